import copy
import json
import pickle
import re

import pytest
from llama_index.core import Document, MockEmbedding, VectorStoreIndex
from llama_index.core.ingestion import IngestionCache, IngestionPipeline
from llama_index.core.llms import MockLLM
from llama_index.core.node_parser import SentenceSplitter
from llama_index.core.query_engine import CitationQueryEngine
from llama_index.core.schema import ImageNode, IndexNode, MediaResource, MetadataMode, Node, NodeWithScore, TextNode

from lingcomp import LingcompError, compress, load_program
from lingcomp_integrations.llamaindex import LinguisticPostprocessor
from tests.core.texts import PASSAGES, PROSE, TWO_HOPS

# As the first release saved them.
SAVED_SETTINGS = (
    '{"ratio": 3.0, "program": "default", "max_tokens": null, "counter": "words", "keep": ["horn", {"pattern": "19..", '
    '"flags": 32}], "nlp": null, "wordnet": null, "title_key": "title", "metadata_key": "lingcomp", '
    '"class_name": "LinguisticPostprocessor", "format": 1, "release": "0.1.0"}'
)


def documents():
    return [Document(text=one.text, id_=one.title, metadata={"title": one.title}) for one in PASSAGES]


@pytest.fixture(scope="module")
def index():
    return VectorStoreIndex.from_documents(documents(), embed_model=MockEmbedding(embed_dim=4))


async def test_a_query_engine_sends_the_answer_and_none_of_our_metadata(index):
    engine = index.as_query_engine(
        llm=MockLLM(), similarity_top_k=4, node_postprocessors=[LinguisticPostprocessor(3.5)]
    )
    prompt = str(engine.query(TWO_HOPS))  # the mock model answers with its prompt
    assert "born in Tarnwick" in prompt
    assert not any(word in prompt for word in ("cheese", "lingcomp", "spans"))
    assert str(await engine.aquery(TWO_HOPS)) == prompt


def test_citations_keep_their_sources(index):
    engine = CitationQueryEngine.from_args(
        index, llm=MockLLM(), similarity_top_k=4, node_postprocessors=[LinguisticPostprocessor(3.5)]
    )
    response = engine.query(TWO_HOPS)
    cited = {source.node.ref_doc_id for source in response.source_nodes}
    assert cited - {"Halvay ferry"} == {"Skerry Point Light", "Morna Quill"}
    assert "spans" not in str(response)


def test_ids_scores_and_relationships_survive_and_stale_offsets_do_not(index):
    retrieved = index.as_retriever(similarity_top_k=4).retrieve(TWO_HOPS)
    original = copy.deepcopy(retrieved)
    shortened = LinguisticPostprocessor(4).postprocess_nodes(retrieved, query_str=TWO_HOPS)
    assert retrieved == original
    assert shortened
    for scored in shortened:
        (source,) = [one for one in original if one.node_id == scored.node_id]
        assert (scored.score, scored.node.relationships) == (source.score, source.node.relationships)
        assert scored.node.start_char_idx is scored.node.end_char_idx is None
        assert all(
            source.text[a:b] in scored.text for a, b in json.loads(json.dumps(scored.metadata))["lingcomp"]["spans"]
        )
        assert "lingcomp" not in scored.node.get_content(MetadataMode.EMBED)


@pytest.mark.parametrize(
    "node",
    [
        TextNode(text=PROSE),
        Document(text=PROSE),
        Node(text_resource=MediaResource(text=PROSE)),
        IndexNode(text=PROSE, index_id="i"),
    ],
    ids=lambda node: type(node).__name__,
)
def test_each_kind_of_node_keeps_its_class(node):
    (scored,) = LinguisticPostprocessor(4).postprocess_nodes([NodeWithScore(node=node)])
    assert (type(scored.node), scored.node.node_id) == (type(node), node.node_id)
    assert scored.node.get_content() == compress(PROSE, 4).text
    assert node.get_content() == PROSE


def test_an_image_is_not_lost_with_its_caption():
    images = [ImageNode(image_url="picture.png"), ImageNode(image_path="cheese.png", text=PASSAGES[1].text)]
    nodes = [NodeWithScore(node=node) for node in (*images, TextNode(text=PASSAGES[0].text))]
    shortened = LinguisticPostprocessor(8).postprocess_nodes(nodes, query_str="ferry tickets")
    assert [one.node_id for one in shortened] == [one.node_id for one in nodes]
    assert shortened[1].node.text == ""


async def test_at_ingestion_a_shared_cache_tells_ratios_apart():
    cache, sizes = IngestionCache(), []
    for ratio in (2, 3):
        pipeline = IngestionPipeline(transformations=[SentenceSplitter(), LinguisticPostprocessor(ratio)], cache=cache)
        nodes = await pipeline.arun(documents=documents())
        assert [node.ref_doc_id for node in nodes] == [one.title for one in PASSAGES]
        sizes.append(sum(len(node.text.split()) for node in nodes))
    assert sizes[1] < sizes[0] <= len(PROSE.split()) / 2


def test_settings_round_trip_and_those_of_the_first_release_open():
    postprocessor = LinguisticPostprocessor(3, keep=["horn", re.compile("19..")])
    for restored in (
        LinguisticPostprocessor.from_json(SAVED_SETTINGS),
        LinguisticPostprocessor.from_json(postprocessor.to_json()),
        LinguisticPostprocessor.model_validate(postprocessor.model_dump()),
        pickle.loads(pickle.dumps(postprocessor)),
    ):
        assert restored.to_dict() == postprocessor.to_dict()
    with pytest.raises(LingcompError, match="newer lingcomp"):
        LinguisticPostprocessor.from_dict({**postprocessor.to_dict(), "format": 2})


def test_a_loaded_program_is_saved_by_hash_and_supplied_again(tmp_path):
    for name, body in (("one.py", "text"), ("other.py", "text.upper()")):
        (tmp_path / name).write_text(f"def compress(text):\n    return {body}\n")
    program = load_program(tmp_path / "one.py")
    saved = json.loads(LinguisticPostprocessor(program=program).to_json())
    assert LinguisticPostprocessor.from_dict(saved, program=program).program is program
    with pytest.raises(LingcompError, match="supply it again"):
        LinguisticPostprocessor.from_dict(saved)
    with pytest.raises(LingcompError, match=r"not the one\.py"):
        LinguisticPostprocessor.from_dict(saved, program=load_program(tmp_path / "other.py"))


def test_what_cannot_be_saved_is_an_error_and_stays_in_place():
    postprocessor = LinguisticPostprocessor(counter=lambda text: len(text))
    with pytest.raises(ValueError, match="cannot be saved"):
        postprocessor.to_dict()
    with pytest.raises((pickle.PicklingError, AttributeError)):
        pickle.dumps(postprocessor)
    assert postprocessor.counter("four") == 4


def test_a_mistyped_option_is_an_error():
    with pytest.raises(LingcompError, match="did you mean 'max_tokens'"):
        LinguisticPostprocessor(max_token=50)
