import copy
import json
import pickle
import re

import pytest
from langchain_classic.retrievers import ContextualCompressionRetriever
from langchain_classic.retrievers.document_compressors import DocumentCompressorPipeline
from langchain_core.documents import Document
from langchain_core.embeddings import DeterministicFakeEmbedding
from langchain_core.vectorstores import InMemoryVectorStore
from langchain_text_splitters import RecursiveCharacterTextSplitter

import lingcomp_integrations
from lingcomp import Compressor, LingcompError
from lingcomp_integrations.langchain import LinguisticCompressor
from tests.core.texts import PASSAGES, TWO_HOPS


@pytest.fixture
def documents():
    return [Document(one.text, id=one.title, metadata={"title": one.title, "tags": ["isles"]}) for one in PASSAGES]


@pytest.fixture
def retriever(documents):
    return InMemoryVectorStore.from_documents(documents, DeterministicFakeEmbedding(size=8)).as_retriever()


async def test_a_real_retriever_gives_the_same_answer_sync_and_async(retriever):
    compressing = ContextualCompressionRetriever(base_compressor=LinguisticCompressor(3.5), base_retriever=retriever)
    found = compressing.invoke(TWO_HOPS)
    assert {document.id for document in found} - {"Halvay ferry"} == {"Skerry Point Light", "Morna Quill"}
    assert any("born in Tarnwick" in document.page_content for document in found)
    assert await compressing.ainvoke(TWO_HOPS) == found


def test_outputs_carry_the_cores_sizes_and_spans_as_json(documents):
    results = [one for one in Compressor(4).compress_passages(PASSAGES, TWO_HOPS) if one.text]
    for document, result in zip(LinguisticCompressor(4).compress_documents(documents, TWO_HOPS), results, strict=True):
        assert document.page_content == result.text
        assert json.loads(json.dumps(document.metadata)) == document.metadata
        assert document.metadata["lingcomp"] == {
            "size_before": result.size_before,
            "size_after": result.size_after,
            "unit": "words",
            "spans": [list(span) for span in result.spans],
            "notes": [],
        }


def test_inputs_share_nothing_with_outputs(documents):
    original = copy.deepcopy(documents)
    for document in LinguisticCompressor(2).compress_documents(documents, "ferry"):
        document.metadata["tags"].append("changed")
    assert documents == original


def test_it_follows_a_splitter_in_a_pipeline(retriever):
    splitter = RecursiveCharacterTextSplitter(chunk_size=200, chunk_overlap=60)
    pipeline = DocumentCompressorPipeline(transformers=[splitter, LinguisticCompressor(5)])
    found = ContextualCompressionRetriever(base_compressor=pipeline, base_retriever=retriever).invoke("fog horn")
    assert " ".join(document.page_content for document in found).count("fog horn") == 1


async def test_as_a_transformer_each_document_has_its_own_budget(documents):
    transformed = LinguisticCompressor(2).transform_documents(documents)
    assert [one.page_content for one in transformed] == [Compressor(2).compress_passages([p])[0].text for p in PASSAGES]
    assert await LinguisticCompressor(2).atransform_documents(documents) == transformed


def test_the_keys_for_title_and_report_are_options():
    texts = ["It sails at noon from the quay.", "It ripens for months in a cellar."]
    documents = [
        Document(text, metadata={"name": name}) for text, name in zip(texts, ["Ferry", "Brackle"], strict=True)
    ]
    (found,) = LinguisticCompressor(2, title_key="name", metadata_key=None).compress_documents(documents, "Brackle")
    assert (found.page_content, found.metadata) == (texts[1], {"name": "Brackle"})


def test_odd_metadata_and_empty_input_are_accepted():
    documents = [Document(""), Document(PASSAGES[0].text, metadata={"title": 7, "score": "high"})]
    assert len(LinguisticCompressor(2).compress_documents(documents, "")) == 1
    assert LinguisticCompressor().compress_documents([], "query") == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ration": 2}, "did you mean 'ratio'"),
        ({"ratio": 0.25}, "use 4"),
        ({"ratio": True}, "finite"),
        ({"title_key": 1}, "title_key"),
    ],
)
def test_a_bad_option_names_its_cause(options, cause):
    with pytest.raises(LingcompError, match=cause):
        LinguisticCompressor(**options)


def test_settings_round_trip_as_plain_data():
    compressor = LinguisticCompressor(3, keep=["horn", re.compile("19..", re.IGNORECASE)], max_tokens=90)
    assert LinguisticCompressor.model_validate_json(compressor.model_dump_json()) == compressor
    assert pickle.loads(pickle.dumps(compressor)) == copy.deepcopy(compressor) == compressor
    with pytest.raises(ValueError, match="cannot be saved"):
        LinguisticCompressor(counter=len).model_dump_json()


def test_the_class_is_also_at_the_top_of_the_package():
    assert lingcomp_integrations.LinguisticCompressor is LinguisticCompressor
