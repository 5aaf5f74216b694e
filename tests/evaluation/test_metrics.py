import pytest

from lingcomp.results import Passage
from lingcomp_evaluation import Item
from lingcomp_evaluation.metrics import answers
from lingcomp_evaluation.metrics.retention import Retention

EVIDENCE = "The ferry does not sail in a storm from the north."
CONTEXT = f"It is green. {EVIDENCE} Yes, tickets cost 18 crowns."


def retention(output, answer="18 crowns", context=CONTEXT):
    return Retention(Item("1", "What do ferry tickets cost?", (answer,), (Passage(context),), (EVIDENCE,)))(output)


def test_the_context_itself_keeps_everything():
    assert set(retention(CONTEXT).values()) == {1}
    assert set(retention("").values()) == {0}


def test_evidence_survives_the_loss_of_small_words_but_not_of_its_negation():
    telegraphic = retention("ferry not sail storm from north")
    assert (telegraphic["evidence"], telegraphic["evidence_verbatim"]) == (1, 0)
    flipped = retention("The ferry does sail in a storm from the north.")
    assert (flipped["evidence"], flipped["evidence_partial"]) == (0, pytest.approx(3 / 5))


def test_word_soup_earns_terms_only():
    soup = retention(" ".join(sorted(CONTEXT.split(), key=str.lower)).replace("18 ", "") + " 18")
    assert (soup["answer"], soup["evidence"], soup["answer_terms"], soup["query_terms"]) == (0, 0, 1, 1)


def test_an_answer_is_matched_by_whole_words():
    assert retention("118 crowns")["answer"] == 0


@pytest.mark.parametrize("answer", ["yes", "twenty pounds"])
def test_an_answer_that_is_not_quoted_from_the_context_is_not_counted(answer):
    assert "answer" not in retention(CONTEXT, answer)


def test_answers_are_found_in_text_without_spaces():
    assert [retention(kept, "北京", "首都是北京。很大。")["answer"] for kept in ("是北京。", "很大。")] == [1, 0]


def test_f1_and_exact_match_ignore_case_articles_and_punctuation():
    assert answers.exact_match("The U.S. Navy!", ["army", "us navy"]) == 1
    assert answers.exact_match("navy", ["us navy"]) == 0
    assert answers.token_f1("the old stone bridge", ["tunnel", "a bridge"]) == 0.5


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ("B", "green"),
        ("(b)", "green"),
        ("**C**", "dark green"),
        ("C. It says so.", "dark green"),
        ("The answer is B.", "green"),
        ("A dark green one", "dark green"),
        ("red or green", None),
        ("F", None),
    ],
)
def test_a_choice_is_read_by_its_letter_or_its_words(reply, expected):
    assert answers.chosen(reply, ["red", "green", "dark green"], lettered=True) == expected


def test_rouge_stems_and_takes_the_best_reference():
    scores = answers.rouge("boats sailing north", ["trains", "boat sails south"])
    assert scores == pytest.approx({"rouge1": 2 / 3, "rouge2": 1 / 2, "rougeL": 2 / 3})


def test_macro_f1_weighs_labels_equally():
    assert answers.macro_f1(["a", "a", "a", "b"], ["a", "a", None, "a"]) == pytest.approx((2 / 3 + 0) / 2)
