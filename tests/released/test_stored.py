"""What releases wrote still opens and resumes: stored/0.2.0 is of that version, and the rest of 0.1.0.

The HTML reports are left out.
"""

import gzip
import json
import pickle
import re
import shutil
from dataclasses import asdict
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from langchain_core.documents import Document
from llama_index.core.llms import ChatMessage
from llama_index.core.schema import NodeWithScore, TextNode

from lingcomp import compress, load_program
from lingcomp.cli.corpus import corpus
from lingcomp_evaluation import FolderRetriever, evaluate, load_items, read_run
from lingcomp_evaluation.models.calls import CallsStopped
from lingcomp_evolution import evolve, read_search
from lingcomp_evolution.settings import read_options
from lingcomp_integrations import LinguisticCompressor, LinguisticMemory, LinguisticPostprocessor
from tests.evolution.conftest import quick  # noqa: F401

STORED = Path(__file__).with_name("stored")


def lines(data):
    return [json.loads(line) for line in data.splitlines()]


RECORDS = lines((STORED / "corpus/in.jsonl").read_bytes())
TEXT, QUESTION = RECORDS[0]["text"], "How many pairs of terns nest there?"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


def holds(new, old):
    """Later releases may add fields, and may drop or change none."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def unpacked(path):
    return gzip.decompress(path.read_bytes()) if ".gz" in str(path) else path.read_bytes()


@pytest.mark.parametrize("name", ["out.jsonl", "out.jsonl.gz", "out.parquet"])
def test_a_corpus_run_goes_on_from_its_checkpoint(name, capsys):
    out, parquet = Path("corpus", name), name.endswith("parquet")
    stored = lines(unpacked(Path(f"{out}.partial/output")))
    done = [each for each in stored if isinstance(each, str)] if parquet else [each["text"] for each in stored]
    corpus(Path("corpus/in.parquet" if parquet else "corpus/in.jsonl"), out, ratio=2.0, keep=["Varn"], workers=1)
    rows = pq.read_table(out).to_pylist() if parquet else lines(unpacked(out))
    rest = [compress(each["text"], 2, keep=["Varn"]).text for each in RECORDS[len(done) + 1 :]]
    assert [row["text"] for row in rows] == done + rest
    assert [row["id"] for row in rows] == [0, *range(2, 8)]
    assert re.search(rf"resumed after {len(done) + 1}; 1 set aside", capsys.readouterr().err)
    assert not Path(f"{out}.partial").exists()


@pytest.mark.parametrize("name", ["text.py", "words.py"])
def test_a_program_of_text_or_of_words_gives_what_it_gave(name):
    before = json.loads(Path("programs/outputs.json").read_text())
    assert compress(TEXT, 3, program=load_program(f"programs/{name}")).text == before[name]


@pytest.mark.parametrize("path", ["search-stopped/best.py", "programs/syntactic.py"])
def test_a_program_of_sentences_still_finds_the_answer(path):
    result = compress(TEXT, 3, QUESTION, program=load_program(path))
    assert "900 pairs" in result.text
    assert result.ratio >= 3


def check_passage_settings(component):
    assert (component.ratio, component.max_tokens) == (3, 300)
    assert (component.title_key, component.metadata_key) == ("name", "cut")
    assert list(component.keep) == ["Varn", re.compile(r"19\d\d", re.IGNORECASE)]


def test_the_settings_and_the_pickle_of_a_langchain_compressor_open():
    saved = Path("settings/compressor.json").read_text()
    restored = LinguisticCompressor.model_validate_json(saved)
    assert holds(restored.model_dump(), json.loads(saved))
    for compressor in (restored, pickle.loads(Path("settings/compressor.pickle").read_bytes())):
        check_passage_settings(compressor)
        [document] = compressor.compress_documents([Document(TEXT)], QUESTION)
        assert "900 pairs" in document.page_content
        assert document.metadata["cut"]["size_after"] < len(TEXT.split())


def test_the_settings_and_the_pickle_of_a_llamaindex_postprocessor_open():
    restored = LinguisticPostprocessor.from_json(Path("settings/postprocessor.json").read_text())
    unpickled = pickle.loads(Path("settings/postprocessor.pickle").read_bytes())
    check_passage_settings(restored)
    check_passage_settings(unpickled)
    saved = json.loads(Path("settings/postprocessor-with-program.json").read_text())
    tuned = LinguisticPostprocessor.from_dict(saved, program=load_program("search-stopped/best.py"))
    for postprocessor in (restored, unpickled, tuned):
        [node] = postprocessor.postprocess_nodes([NodeWithScore(node=TextNode(text=TEXT))], query_str=QUESTION)
        assert "900 pairs" in node.text
        assert len(node.text) < len(TEXT)


def test_the_settings_of_a_llamaindex_memory_open():
    saved = json.loads(Path("settings/memory.json").read_text())
    memory = LinguisticMemory.from_dict(saved)
    del saved["format"]
    assert holds(memory.to_dict(), saved)
    memory.put(ChatMessage(role="user", content=QUESTION))
    assert [message.content for message in memory.get()] == [QUESTION]


@pytest.mark.parametrize("folder", ["run", "0.2.0/run"])
def test_a_run_opens_whole(folder):
    saved, run = json.loads(Path(folder, "run.json").read_text()), asdict(read_run(folder))
    saved = {name: saved[name] for name in saved.keys() - {"kind", "format", "account", "attempt", "finished"}}
    assert holds(run, {**saved, "samples": lines(Path(folder, "samples.jsonl").read_bytes())})


def test_a_run_that_is_made_again_in_its_folder_is_kept_there():
    before, items = read_run("0.2.0/run"), load_items("0.2.0/sheet.csv", retriever=FolderRetriever("0.2.0/docs"))
    options = {name: before.settings[name] for name in ("ratios", "retrieval")}
    run = evaluate(items, before.settings["systems"], out="0.2.0/run", **options)
    assert (run.items, read_run("0.2.0/run/earlier-1")) == (before.items, before)


class PaidAlready:
    price = None

    def __init__(self, name):
        self.name, self.identity = name, f"stored {name}"

    def complete(self, request):
        raise CallsStopped("this was paid for already")


def test_a_run_keeps_its_split_and_pays_for_nothing_again():
    before = read_run("run")
    models = {"readers": PaidAlready("reader"), "rebuilder": PaidAlready("rebuilder"), "judge": PaidAlready("judge")}
    run = evaluate("towns.jsonl", "truncation", ratios=[2], split="test", limit=4, out="run", **models)
    assert (run.stopped, run.items, run.spending) == (None, before.items, before.spending)
    assert [row.quality for row in run.rows] == [row.quality for row in before.rows]


@pytest.mark.parametrize("folder", ["search-stopped", "search-finished"])
def test_a_search_opens_whole_and_goes_on_with_its_split(folder, quick):  # noqa: F811
    saved, before = json.loads(Path(folder, "search.json").read_text()), read_search(folder)
    saved = {name: saved[name] for name in saved.keys() - {"kind", "format"}}
    assert holds(asdict(before), {**saved, "candidates": lines(Path(folder, "candidates.jsonl").read_bytes())})
    search = evolve("towns.jsonl", out=folder, **read_options(Path(folder, "settings.toml")))
    assert (search.items, search.generation, len(search.test)) == (before.items, 2, 2)
    assert search.candidates[: len(before.candidates)] == before.candidates


def test_a_finished_search_keeps_its_winner(quick):  # noqa: F811
    evolve("towns.jsonl", out="search-finished", **read_options(Path("search-finished/settings.toml")))
    assert Path("search-finished/best.py").read_text() == (STORED / "search-finished/best.py").read_text()
