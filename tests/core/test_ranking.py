"""What `default` makes of the retriever's order and scores, of a sentence's surroundings, and of names."""

import random

import pytest
import tiktoken
from langchain_core.documents import Document
from llama_index.core.schema import MetadataMode, NodeWithScore, TextNode

from lingcomp import Compressor, LingcompError, Passage, compress, rules
from lingcomp.counting import estimate_tokens
from lingcomp.explain import explain
from lingcomp.passage_names import names_in
from lingcomp_integrations.langchain import LinguisticCompressor
from lingcomp_integrations.llamaindex import LinguisticPostprocessor
from tests.core.parsing import context_of
from tests.core.texts import CHEESE, ENGINEER, FERRY, LIGHTHOUSE, PASSAGES, PROSE, TWO_HOPS

TEXTS = [passage.text for passage in PASSAGES]
PERMIT = "A mooring permit is issued by the harbour office. Most applicants hear back within nine working days."


def kept(passages, ratio, query=None, **options):
    return [result.text for result in Compressor(ratio, **options).compress_passages(passages, query)]


@pytest.mark.parametrize("query", ["And how soon would I know?", "Does that happen quickly?"])
def test_a_follow_up_that_shares_no_word_goes_by_the_retrievers_order(query):
    assert kept([PERMIT, *TEXTS], 8, query)[0] == PERMIT
    assert "nine working days" not in kept([*TEXTS, PERMIT], 8, query)[-1]


def test_an_unranked_order_counts_for_nothing():
    passages = [Passage(text) for text in TEXTS]
    for rule in (rules.trusted_rank, rules.far_down, rules.first_source):
        assert rule(context_of(*TEXTS, query="Is it far?")).any()
        assert not rule(context_of(*TEXTS, query="Is it far?", ranked=False)).any()
    forward = kept(passages, 4, "When was the keeper born?", ranked=False)
    assert kept(passages[::-1], 4, "When was the keeper born?", ranked=False)[::-1] == forward


def test_a_sharp_query_overrules_the_order():
    assert "stored in cellars" in kept([FERRY, LIGHTHOUSE, ENGINEER, CHEESE], 12, "Where are Brackle wheels stored?")[3]


@pytest.mark.parametrize("scale", [lambda x: x, lambda x: 1000 * x + 5000, lambda x: 12 * x - 11, lambda x: x / 1e4])
@pytest.mark.parametrize("place", [0, 2])
def test_a_clear_winner_stays_on_any_scale_and_in_any_place(scale, place):
    others = [Passage(text, score=scale(score)) for text, score in zip(TEXTS, (0.04, 0.03, 0.02, 0.01), strict=True)]
    passages = [*others[:place], Passage(PERMIT, score=scale(0.97)), *others[place:]]
    assert kept(passages, 16, "May I leave my ferry at the quay?")[place]


@pytest.mark.parametrize(("ranked", "best"), [(True, 0), (False, 3)])
def test_scores_that_rise_down_a_ranking_are_distances(ranked, best):
    passages = [Passage(text, score=score) for text, score in zip(TEXTS, (0.2, 0.5, 0.6, 0.9), strict=True)]
    seen = {}

    def program(context):
        seen.update(new=rules.trusted_rank(context).argmax(), old=rules.retriever_rank(context).argmax())
        seen.update({name: context.sentence_passage[sentence] for name, sentence in seen.items()})
        return rules.Plan(sentences=rules.lead(context))

    kept(passages, 4, "Is it far?", program=program, ranked=ranked)
    assert seen == {"new": best, "old": 3}


def test_the_steps_under_a_matching_heading_are_kept():
    manual = (
        "## Descaling the kettle\n\nFill it with vinegar and water. Boil once. Rinse it twice before use.\n\n"
        "## Storage\n\nWind the cord round the base. Keep it in a dry cupboard away from frost."
    )
    output = kept([*TEXTS[:2], manual], 4, "How do I descale the kettle?")[2]
    assert "Fill it with vinegar and water. Boil once. Rinse it twice before use." in output
    assert "cupboard" not in output


def test_the_next_speakers_reply_is_kept():
    talk = "Ana: What did we settle on for the casing colour?\nBo: We went with dark green in the end.\nAna: Good."
    assert "dark green" in kept([TEXTS[1], talk, TEXTS[0]], 4, "What casing colour was settled on?")[1]


@pytest.mark.parametrize(
    ("metadata", "names"),
    [
        ([{"title": "Ferry"}, {"title": 7}, {}], ["Ferry", None, None]),
        ([{"source": "/srv/leases/oak_lane.pdf"}, {"source": "/srv/leases/elm%20row.pdf"}], ["oak lane", "elm row"]),
        ([{"file_name": "OakLane.pdf"}, {"file_name": "iPod.pdf"}], ["Oak Lane OakLane", "iPod"]),
        ([{"file_path": "C:\\oak\\lease.docx"}, {"file_path": "C:\\elm\\lease.docx"}], ["oak", "elm"]),
        ([{"source": "a.md", "Header 1": "Fares"}, {"source": "a.md", "header_path": "/Dogs/"}], ["Fares", "Dogs"]),
        ([{"title": "Lease (draft)", "file_name": "oak.pdf"}, {"file_name": "elm.pdf"}], ["Lease oak (draft)", "elm"]),
    ],
)
def test_a_name_comes_from_what_loaders_set(metadata, names):
    assert names_in(metadata) == names


@pytest.mark.parametrize("key", ["source", "file_name", "Header 2", "title"])
def test_the_same_text_in_two_sources_is_two_facts_if_both_are_asked_about(key):
    documents = [Document(FERRY.text, metadata={key: name}) for name in ("Oster", "Tarnwick", "Bergen", "Leeds")]
    left = LinguisticCompressor(6).compress_documents(documents, "Where are tickets sold in Tarnwick and Leeds?")
    assert {one.metadata[key] for one in left if "Tickets" in one.page_content} == {"Tarnwick", "Leeds"}


def test_auto_compresses_a_sharp_question_harder_than_a_vague_one():
    sharp = Compressor("auto").compress_passages(PASSAGES, "How long are Brackle wheels stored in cellars?")
    vague = Compressor("auto").compress_passages(PASSAGES, "What else should I know?")
    assert "nine months" in sharp[1].text
    assert 2 * sum(one.size_after for one in sharp) < sum(one.size_after for one in vague)
    assert sharp[1].ratio == sharp[1].size_before / sharp[1].size_after
    assert sharp[1].notes == ()


def test_max_tokens_caps_auto():
    assert 0 < estimate_tokens(compress(PROSE, "auto", "What else?", max_tokens=40).text) <= 40


def test_auto_works_in_the_adapters_and_in_explain_and_is_saved():
    expected = [text for text in kept(TEXTS, "auto", TWO_HOPS) if text]
    compressor = LinguisticCompressor.model_validate_json(LinguisticCompressor("auto").model_dump_json())
    assert [one.page_content for one in compressor.compress_documents(map(Document, TEXTS), TWO_HOPS)] == expected
    postprocessor = LinguisticPostprocessor.from_json(LinguisticPostprocessor("auto").to_json())
    nodes = [NodeWithScore(node=TextNode(text=text)) for text in TEXTS]
    assert [one.text for one in postprocessor.postprocess_nodes(nodes, query_str=TWO_HOPS)] == expected
    explanation = explain(TEXTS, "auto", TWO_HOPS)
    assert [one.text for one in explanation.results if one.text] == expected
    assert "<html" in explanation.html()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Compressor("auto", program="seed/rare-words"), "does not say which sentences are needed"),
        (lambda: compress(PROSE, "auto", program=lambda context: rules.Plan(rules.lead(context))), "does not say"),
        (lambda: Compressor(ranked="no"), "ranked must be True or False"),
    ],
)
def test_what_cannot_serve_an_option_refuses_it(call, cause):
    with pytest.raises(LingcompError, match=cause):
        call()


@pytest.mark.parametrize("ratio", [None, 2, "auto"])
@pytest.mark.parametrize("limit", [40, 90, 150, 400])
def test_max_tokens_covers_the_metadata_that_llamaindex_shows(ratio, limit):
    nodes = [
        NodeWithScore(
            node=TextNode(text=text, metadata={"path": f"guides/island/2031/part_{n}.pdf", "by": "the harbour office"})
        )
        for n, text in enumerate(TEXTS)
    ]
    left = LinguisticPostprocessor(ratio, max_tokens=limit, counter="cl100k_base").postprocess_nodes(
        nodes, query_str="tickets"
    )
    encode = tiktoken.get_encoding("cl100k_base").encode
    assert "Tickets" in left[0].text
    assert sum(len(encode(one.node.get_content(MetadataMode.LLM))) for one in left) <= limit


@pytest.mark.parametrize(
    ("alphabet", "length"),
    [("0123456789", 1), ("0123456789abcdef", 2), ("acgt", 10), ("acgt", 70), ("abcdefghijklmnopqrstuvwxyz", 1),
     ("abcdefghijklmnopqrstuvwxyz_", 9), ("աբգդեզէըթժ", 6), ("ሀሁሂሃሄህሆለሉ", 5), ("∀∁∂∃∄∅∆∇", 2)],
)  # fmt: skip
def test_the_estimate_of_tokens_is_safe_for_what_is_no_english(alphabet, length):
    pick = random.Random(0).choices
    text = " ".join("".join(pick(alphabet, k=length)) for _ in range(200))
    assert estimate_tokens(text) >= len(tiktoken.get_encoding("cl100k_base").encode(text))


@pytest.mark.parametrize(
    "sentences",
    [
        ["Le permis du 3 févr. 2019 ne vaut plus, cf. chap. 2 de la loi.", "Il est né en 1950.", "Le lac est froid."],
        [
            "Der 1. FC Köln hat die ca. 50 Mio. Euro zzgl. MwSt. nicht gezahlt.",
            "Ludwig II. König zu nennen ist üblich.",
        ],
        ["Los EE. UU. no firmaron el art. 4 en la Av. Libertad.", "El tratado sigue en vigor."],
        ["Il sig. Rossi non paga ai sensi dell'art. 5 del d.lgs. 196 che vale.", "La legge è chiara."],
        ["Umowa z 3 maja 2019 r. nie jest ważna, zob. art. 5 ust. 2 ustawy.", "Jest to tzw. Wielki Plan."],
        ["В 2019 г. закон не действовал в г. Москве по ст. 5 кодекса.", "Он был отменён позже."],
        ["Det gäller t.ex. Stockholm och inte Malmö.", "Han är född där."],
    ],
)
def test_other_languages_are_not_cut_at_abbreviations_or_ordinals(sentences):
    text = " ".join(sentences)
    assert [text[one.start : one.end] for one in explain(text, 1).sentences] == sentences


def test_a_citation_does_not_break_a_sentence_off():
    cited = "Gulls spread the virus with ease (Quill et al., 2017) in the colder months."
    assert cited in compress(f"{CHEESE.text} {cited} {FERRY.text}", 5, "Do gulls spread the virus?").text


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("query", ["Is there any food?", "Where do I get food?"])
def test_the_only_passage_with_the_querys_words_is_kept_wherever_it_was_ranked(query, place):
    entries = [
        "Q: Can I bring my dog?\nA: Yes, on a lead and on the open deck only.",
        "Q: Where can I park?\nA: Use the long-stay field behind the lifeboat station.",
        "Q: Do children pay?\nA: Those under twelve travel at half price with an adult.",
        "Q: How early should I arrive?\nA: The gate closes twenty minutes before departure.",
    ]
    entries.insert(place, "Q: Is food sold on the ferry?\nA: A kiosk has sandwiches and hot drinks until six.")
    assert "kiosk" in Compressor(4).compress_passages(entries, query)[place].text
