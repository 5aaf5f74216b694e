"""Known facts through the real converters and both frameworks' splitters, then promises 10 to 12 on what is kept."""

import re

import pytest
from langchain_core.documents import Document
from langchain_text_splitters import RecursiveCharacterTextSplitter
from llama_index.core.node_parser import SentenceSplitter
from llama_index.core.schema import NodeWithScore, TextNode

from lingcomp_integrations.langchain import LinguisticCompressor
from lingcomp_integrations.llamaindex import LinguisticPostprocessor
from tests.converters.sources import BRANCHES, CONVERTERS, EXCEPTION, HEADER, ITEMS, LEAD_IN, REGIONS, RULE

RATIO = 4
REGION = re.compile("|".join(REGIONS))


def in_langchain(chunks, query):
    documents = [Document(chunk, metadata={"source": "report"}) for chunk in chunks]
    return [one.page_content for one in LinguisticCompressor(RATIO).compress_documents(documents, query)]


def in_llamaindex(chunks, query):
    nodes = [NodeWithScore(node=TextNode(text=chunk)) for chunk in chunks]
    return [one.text for one in LinguisticPostprocessor(RATIO).postprocess_nodes(nodes, query_str=query)]


SPLITTERS = {
    "unsplit": (lambda text: [text], in_langchain),
    "langchain-400": (RecursiveCharacterTextSplitter(chunk_size=400, chunk_overlap=0).split_text, in_langchain),
    "langchain-1000": (RecursiveCharacterTextSplitter(chunk_size=1000, chunk_overlap=200).split_text, in_langchain),
    "llamaindex-128": (SentenceSplitter(chunk_size=128, chunk_overlap=0).split_text, in_llamaindex),
    "llamaindex-384": (SentenceSplitter(chunk_size=384, chunk_overlap=40).split_text, in_llamaindex),
}


@pytest.fixture(scope="module", params=CONVERTERS)
def converted(request, tmp_path_factory):
    return CONVERTERS[request.param](tmp_path_factory.mktemp("sources"))


@pytest.fixture(params=SPLITTERS)
def pipeline(request, converted):
    """The chunks, and a function from a question to what is kept of them."""
    split, compress = SPLITTERS[request.param]
    chunks = [chunk for text in converted for chunk in split(text)]
    return chunks, lambda query: "\n\n".join(compress(chunks, query))


def region_of(town, text):
    """The one that a reader would take it to be in."""
    return REGION.findall(text.partition(town)[0])[-1:]


def faults_in(kept, chunks):
    source, faults = "\n\n".join(chunks), []
    for branch in BRANCHES:
        if branch.town in kept and region_of(branch.town, kept) != region_of(branch.town, source):
            faults.append(f"{branch.town} is under the wrong region")
    if any(branch.town in kept for branch in BRANCHES) and "|" in kept and not all(name in kept for name in HEADER):
        faults.append("rows have no header")
    if any(item in kept for item in ITEMS) != (LEAD_IN in kept) and any(f"{LEAD_IN}\n" in one for one in chunks):
        faults.append("a list is parted from its lead-in")
    if RULE in kept and EXCEPTION not in kept:
        faults.append("a rule has lost its exception")
    lines = {line.strip() for line in source.split("\n")}
    return faults + [f"{line} is cut" for line in kept.split("\n") if "|" in line and line.strip() not in lines]


def test_each_fact_is_kept_under_its_own_owners(pipeline):
    chunks, kept_for = pipeline
    for number, branch in enumerate(BRANCHES):
        column, value = ("turnover", str(branch.turnover)) if number % 2 else ("manager", branch.manager)
        kept = kept_for(f"What is the {column} of the {branch.town} branch?")
        assert faults_in(kept, chunks) == [], kept
        assert branch.town in kept, kept
        # A splitter may part the two, and then nothing need say that they belong together.
        assert value in kept or not any(branch.town in chunk and value in chunk for chunk in chunks), kept


def test_the_text_beside_a_table_keeps_its_thoughts(pipeline):
    chunks, kept_for = pipeline
    for query, fact in (("May visitors park in the yard?", EXCEPTION), ("Can I bring gas bottles?", "gas bottles")):
        kept = kept_for(query)
        assert faults_in(kept, chunks) == [], kept
        assert fact in kept or not any(fact in chunk for chunk in chunks), kept


def test_the_check_notices_a_wrong_region_and_a_missing_header():
    first, last = BRANCHES[0], BRANCHES[-1]
    chunks = [f"| {first.region} | {first.town} |\n| {last.region} | x |\n| NaN | {last.town} |"]
    kept = f"| {first.region} | {first.town} |\n| NaN | {last.town} |"
    assert faults_in(kept, chunks) == [f"{last.town} is under the wrong region", "rows have no header"]
