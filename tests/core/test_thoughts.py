"""Promise 12: a part never passes for the whole."""

import pytest

from lingcomp import Compressor, Passage, compress
from lingcomp.explain import explain
from tests.core.qualified_documents import CUED, UNCUED, Handbook
from tests.core.texts import PROSE

RATIOS = (2, 4, 7, 12)


def shortened(passages, ratio, query):
    return "\n\n".join(one.text for one in Compressor(ratio).compress_passages(passages, query) if one.text)


@pytest.mark.parametrize("qualifiers", [CUED, UNCUED], ids=["cued", "uncued"])
@pytest.mark.parametrize("seed", range(20))
def test_the_qualifier_of_an_answer_comes_before_any_filler(seed, qualifiers):
    book = Handbook(seed, qualifiers)
    for ratio in RATIOS:
        for question, rule, qualifier in book.facts:
            output = shortened(book.passages, ratio, question)
            assert rule in output
            assert qualifier in output or not any(filler in output for filler in book.notices), output
            # Without a cue, what stands before an answer may give way to other answers.
            assert qualifier in output or ratio > 7 or qualifier.startswith("Branch"), output
            assert book.lists_that_pass_for_whole(output) == [], output


@pytest.mark.parametrize("seed", range(20))
def test_a_cue_holds_for_any_sentence_that_is_kept(seed):
    book = Handbook(seed, CUED)
    for ratio in RATIOS:
        for query in (None, book.facts[0].question, book.procedures[0].question):
            output = shortened(book.passages, ratio, query)
            assert [fact for fact in book.facts if fact.rule in output and fact.qualifier not in output] == [], output


@pytest.mark.parametrize("seed", range(20))
def test_a_procedure_that_is_asked_for_is_whole_or_loses_its_end_and_says_so(seed):
    book = Handbook(seed, UNCUED)
    for ratio in RATIOS:
        for question, steps in book.procedures:
            output = shortened(book.passages, ratio, question)
            shown = [step for step in steps if step in output]
            assert shown == (steps if ratio <= 4 else steps[: max(len(shown), 1)]), output
            assert shown == steps or not any(filler in output for filler in book.notices), output
            assert book.lists_that_pass_for_whole(output) == [], output


def test_the_check_notices_a_list_that_is_silently_short():
    book = Handbook(0, CUED)
    steps = book.procedures[0].steps
    assert book.lists_that_pass_for_whole("\n".join(steps[2:])) == [steps]
    assert book.lists_that_pass_for_whole("\n".join([*steps[2:], "[2 items not shown]"])) == []


DESCALING = [
    "Empty the tank and take out the filter.",
    "Pour in one sachet with a litre of water.",
    "Hold both buttons until the lamp blinks.",
    "Let half of the liquid run through.",
    "Rinse twice before the next cup.",
]


def test_steps_need_no_numbers():
    text = f"## Descaling\n\n{' '.join(DESCALING)}\n\n## History\n\n{PROSE}"
    assert " ".join(DESCALING) in compress(text, 4, "How do I descale?").text
    assert compress(text, 8, "How do I descale?").text.endswith(f"{DESCALING[1]}\n[3 sentences not shown]")


def test_the_heading_of_a_list_may_be_the_title_of_its_chunk():
    steps = "\n".join(f"{number}. {step}" for number, step in enumerate(DESCALING, 1))
    assert steps in shortened([Passage(PROSE), Passage(steps, title="Descaling")], 4, "How do I descale?")


def test_lists_and_short_paragraphs_are_whole_in_other_languages():
    papers = "Mitzubringende Unterlagen:\n- Reisepass\n- zwei Fotos\n- Mietvertrag\n- Geburtsurkunde"
    assert papers in shortened([PROSE, papers], 6, "Welche Unterlagen brauche ich?")
    parking = "Pysäköinti on ilmaista kaksi tuntia. Viikonloppuisin se maksaa euron."
    assert parking in shortened([PROSE, parking], 6, "Onko pysäköinti ilmaista?")


@pytest.mark.parametrize("query", ["Which plan is cheapest?", "What does each plan cost?", "Compare the plans' prices"])
def test_each_thing_gets_its_fact_before_any_gets_more(query):
    prices = {"Otter": 12, "Heron": 7, "Badger": 31, "Lynx": 19}
    more = "Support answers by mail within two days. Backups are made every night. Invoices come as PDF files."
    plans = [f"The {name} plan is for teams. {more} It costs ${price} a month." for name, price in prices.items()]
    output = shortened([plan.replace("It costs", f"The {plan.split()[1]} plan costs") for plan in plans], 3.5, query)
    assert [name for name, price in prices.items() if f"{name} plan costs ${price}" not in output] == []


def test_a_note_says_when_nothing_matches():
    assert any(note.startswith("no match") for note in compress(PROSE, 4, "What do xylophones weigh?").notes)
    for query in (None, "When does the ferry sail?"):
        assert not any(note.startswith("no match") for note in compress(PROSE, 4, query).notes)


def test_explain_names_the_tie_that_kept_a_sentence():
    sentences = explain(f"{PROSE} Parking is free. This does not apply on Sundays.", 12, "Is parking free?").sentences
    assert (sentences[-1].verdict, sentences[-1].cause) == ("kept", "an exception goes with its rule")
