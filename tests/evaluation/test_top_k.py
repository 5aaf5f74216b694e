"""The comparison with a lower top-k, on items where it is known by construction what each k keeps."""

from dataclasses import replace

import pytest

from lingcomp import Passage
from lingcomp_evaluation import Item, evaluate, read_run
from lingcomp_evaluation.systems.case import Case
from lingcomp_evaluation.systems.top_k import TopK
from tests.evaluation.test_report import Page

TOP_K = "fewer-documents"


def items(passages, place, count=64):
    """Passages of twenty words. `place(number)` is the one that ends in the two sentences of evidence."""
    made = []
    for number in range(count):
        texts = [" ".join([f"Gulls circle over pier {at}."] * 4) for at in range(passages)]
        facts = (f"Ferry F{number} sails at noon.", f"Ferry F{number} carries no cars.")
        texts[place(number)] = " ".join([*["Nets dry in the sun."] * 2, *facts])
        made.append(Item(str(number), f"What of F{number}?", (), tuple(map(Passage, texts)), facts))
    return made


def keeping(words, sentences=lambda number: 2):
    """A compressor whose output has this many words, and so many sentences of each item's evidence."""

    def mine(ratio):
        def compress(passages, query):
            number = int(query.split()[-1][1:-1])
            facts = [f"Ferry F{number} sails at noon.", f"Ferry F{number} carries no cars."][: sentences(number)]
            return " ".join(facts + ["Gulls circle over pier 9."] * (words // 5 - len(facts)))

        return compress

    return mine


def test_it_keeps_the_same_number_of_whole_passages_and_its_ratio_is_shown(tmp_path):
    given = items(5, lambda number: 0, 4)
    run = evaluate(given, TOP_K, ratios=[1.5, 3, 20], out=tmp_path)
    assert [(row.top_k, row.word_ratio) for row in run.rows[1:]] == [(3, 5 / 3), (2, 2.5), (1, 5)]
    assert {each.text for each in run.samples if each.ratio == 20} == {item.passages[0].text for item in given}


@pytest.mark.parametrize(
    ("scores", "ranked", "kept"),
    [((None,) * 3, True, "Tugs"), ((1, 3, 2), True, "Nets"), ((1, 2, 3), True, "Tugs"), ((None,) * 3, False, "Dogs")],
    ids=["order", "scores", "distances", "no order"],
)
def test_it_follows_the_retriever(scores, ranked, kept):
    passages = tuple(Passage(text, score=score) for text, score in zip(("Tugs", "Nets", "Dogs"), scores, strict=True))
    assert TopK(1, ranked).output(Case("", "", "Any dogs?", passages)).text == kept


def test_a_size_between_two_ks_is_compared_on_the_curve(tmp_path):
    """Ours has 1.75 passages' words, where a top-k of 1 keeps a quarter of the evidence, and one of 2 half."""
    run = evaluate(items(4, lambda number: number % 4), [keeping(35), TOP_K], ratios=4, out=tmp_path)
    [beside], [lead] = run.same_size, [each for each in run.comparisons if each.against == TOP_K]
    assert (beside.k, beside.measures["evidence"], lead.difference) == pytest.approx((1.75, 0.4375, 0.5625))
    assert "loses 75.0 points" in run.verdicts[0].reasons[1]
    assert "a top-k of 1 (4.0x here)" in run.verdicts[0].reasons[1]
    assert "it loses 56.2 points" in run.verdicts[0].reasons[1]
    assert read_run(tmp_path) == run


def test_a_compressor_gains_nothing_by_being_longer_than_it_was_asked():
    [found] = evaluate(items(8, lambda number: number % 2), [keeping(40), TOP_K], ratios=8).verdicts
    assert found.outcome == "top-k"
    assert found.reasons[0].startswith("Try a top-k of 2 (4.0x here).")


def test_a_top_k_gains_nothing_by_being_longer_either():
    """A top-k of 2 is the nearest to 4.5x and loses nothing, but at our size it loses over a third."""
    [found] = evaluate(items(8, lambda number: number % 2), [keeping(25), TOP_K], ratios=4.5).verdicts
    assert found.outcome == "use"


@pytest.mark.parametrize(("passages", "outcome"), [(4, "top-k"), (2, "use")])
def test_a_first_passage_that_always_answers_is_the_advice_unless_it_saves_far_less(passages, outcome):
    [found] = evaluate(items(passages, lambda number: 0), [keeping(10), TOP_K], ratios=4).verdicts
    assert found.outcome == outcome
    assert "a top-k of 1" in " ".join(found.reasons)


def test_a_reader_is_compared_on_the_curve_too(server):
    server.answer = lambda model, prompt: "noon" if "noon" in prompt else "unknown"
    given = [replace(item, answers=("noon",)) for item in items(4, lambda number: number % 4, 4)]
    run = evaluate(given, [keeping(30), TOP_K], ratios=4, readers=server.model())
    assert run.same_size[0].measures["direct"] == pytest.approx(0.375)
    assert run.spending[0].calls == len(server.requests)


def test_the_verdict_says_how_often_all_is_kept_and_when_bm25_does_as_well():
    given, halving = items(8, lambda number: number % 8), keeping(20, lambda number: 2 if number % 16 else 1)
    [found] = evaluate(given, [halving, "bm25"], ratios=8, max_loss=10).verdicts
    assert "keeps 97% of the evidence, and all of the evidence for 60 of 64 questions" in found.reasons[0]
    assert any("BM25 does as well" in reason for reason in found.reasons)
    [found] = evaluate([replace(item, question=f"Gulls X{item.id}?") for item in given], [halving, "bm25"]).verdicts
    assert not any("BM25" in reason for reason in found.reasons)


@pytest.mark.parametrize(("count", "safe"), [(64, "4x"), (40, "4x, though it could lose 8 points"), (12, None)])
def test_the_reports_highest_safe_ratio_is_the_verdicts(tmp_path, count, safe):
    def mine(ratio):
        return keeping(int(160 / ratio), lambda number: 2 * (ratio < 8))(ratio)

    [found] = evaluate(items(8, lambda number: number % 8, count), mine, out=tmp_path).verdicts
    text = " ".join(Page(tmp_path / "report.html").text.split())
    assert found.safe.get("mine") == safe
    assert (found.headline == 'use "mine" at 4x.') == ("highest safe ratio" in text) == bool(safe)
