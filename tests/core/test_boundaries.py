"""Where a unit ends: never inside a sentence, and always where another item, turn or section begins."""

import pytest

from lingcomp import Compressor, compress
from lingcomp.document import kinds
from tests.core.parsing import context_of, units_of

PADDING = " The quay was rebuilt after the storm. Its lamps are lit at dusk. Gulls nest on the roof of the shed." * 2


def owners_of(text, wanted):
    units, parents = units_of(text), context_of(text).tree.parent.tolist()
    unit, owners = units.index(wanted), []
    while (unit := parents[unit]) >= 0:
        owners.append(units[unit])
    return owners


@pytest.mark.parametrize(
    "sentence",
    [
        "The keys went to Ms. Ortega on Friday.",
        "The chart is in Vol. 2 of the atlas.",
        "Two peaks were seen (Fig. 3) in May, and one (Fig. 4) in June.",
        "The hull is of oak (12) and the mast is of pine (13) .",
        "Okafor et al. [31] found no rust.",
        "Okafor et al. (4) found no rust.",
        "Bake until the inner temp. reaches the mark.",
        "It ran (a) on diesel and (b) on batteries.",
        "THE SELLER SHALL NOT\nBE LIABLE FOR ANY LOSS OF DATA OR OF PROFITS, HOWEVER CAUSED AND ON WHATEVER THEORY.",
        "If the network is not found, open the menu and select\nAdd Network\nat the bottom of the list.",
        "The church was built\nc. 1500 and was the subject of Abbey\nv. Parish.",
    ],
)
def test_a_sentence_is_one_unit(sentence):
    assert units_of(f"It rained all week. {sentence} Then the sun came out.")[1:] == [
        sentence,
        "Then the sun came out.",
    ]


def test_sentences_of_a_writer_who_uses_no_capitals_stay_apart():
    assert len(units_of("Thanks! the key is under the mat. the code is blue. call me later.")) == 4


def test_a_negation_on_a_line_of_its_own_stays_with_its_verb():
    assert units_of("Never\nReset\nthe device during an update.") == ["Never\nReset\nthe device during an update."]


@pytest.mark.parametrize(
    "exception",
    ["However, this rule does not apply to saver fares.", "Except on Sundays.", "That is no longer the case."],
)
def test_a_sentence_that_takes_back_the_one_before_stays_with_it(exception):
    text = f"Tickets can be refunded. {exception}{PADDING}"
    assert f"Tickets can be refunded. {exception}" in compress(text, 3, "Can tickets be refunded?").text
    assert "refunded" not in compress(text, query="Can tickets be refunded?", max_tokens=10).text


@pytest.mark.parametrize("text", ["That is false. " * 100, "We sail " + "far and " * 27 + "wide. That is not true."])
def test_exceptions_never_leave_prose_empty(text):
    assert compress(text, 4).text


def test_a_sentence_that_only_looks_like_an_exception_may_go():
    text = f"Tickets can be refunded. Except on Sundays, the office opens at nine.{PADDING}"
    assert compress(text, 10, "Can tickets be refunded?").text == "Tickets can be refunded."


def test_letters_and_numerals_with_a_full_stop_mark_items():
    text = "You shall not:\na. copy it;\nb. show it to:\ni. the press; or\nii. a rival; or\nc. sell it."
    assert owners_of(text, "ii. a rival; or") == ["b. show it to:", "You shall not:"]
    assert owners_of(text, "c. sell it.") == ["You shall not:"]


@pytest.mark.parametrize("heading", ["Version {} (2031-05-01)", "h2. Version {}"])
def test_a_heading_owns_its_list(heading):
    text = f"{heading.format(2)}\n* Added export.\n\n{heading.format(1)}\n* Added import."
    assert owners_of(text, "* Added import.") == [heading.format(1)]


def test_a_question_with_a_bullet_owns_its_answer_though_no_blank_line_is_above_it():
    text = "* Where do I park?\n\nPark on the quay.\n* Can I bring a dog?\n\nOnly on a lead."
    assert owners_of(text, "Only on a lead.") == ["* Can I bring a dog?"]


def test_a_question_whose_answer_the_chunk_lacks_is_left_out():
    text = f"* Where do I park?\n\nPark on the quay.{PADDING}\n* Can I bring a dog?"
    assert "dog" not in compress(text, 2, "Can I bring a dog?").text


def test_a_whole_sentence_comes_before_one_that_the_chunk_tears():
    passages = ["It is cold. The night ferry leaves the quay at", "It is dark. The night ferry leaves the quay at ten."]
    kept = Compressor(2).compress_passages(passages, "Does the night ferry leave the quay?")
    assert [one.text for one in kept] == ["", "The night ferry leaves the quay at ten."]


def test_an_empty_turn_is_no_part_of_the_one_before():
    turn = "Anna: I think that the blue one is by far the best of the three that we saw"
    assert units_of(f"{turn}\nBen:\nAnna: Do you agree?")[0] == turn


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("The duty does not cover:\n(i) facts that are known to the public (through no act of the buyer);", kinds.LIST),
        ("Menu\nSound\nCaptions\nSet\nCaption\nto watch programs with captions.\nMode\nCC1\nCC4\nText1", kinds.PROSE),
        ("create table fares (\n  id integer,\n  price numeric\n);", kinds.CODE),
        ('for f in *.log; do\n  mv "$f" old/\ndone', kinds.CODE),
        ("# The most connections at once.\n# raise it with care\nlimit 40", kinds.CODE),
        ("# Report\n# Third Quarter\n\nCosts fell.", kinds.PROSE),
    ],
)
def test_prose_and_code_are_told_apart(text, kind):
    found = context_of(text).tree.kind.tolist()
    assert kind in found
    assert (max(found) > kinds.HEADING) == (kind == kinds.CODE)


@pytest.mark.parametrize("opening", ["ferry:\n  port: 80\n  rules: >", "commit 4f2a\nAuthor: Ann\nDate: today\n"])
def test_a_sentence_that_is_wrapped_in_a_value_does_not_break_off(opening):
    sentence = "    Lorries of over seven tonnes must not\n    board at the north quay."
    text = f"{opening}\n{sentence}\n    Vans may.\n\n{PADDING}"
    assert max(context_of(text).tree.kind) == kinds.CODE
    kept = [compress(text, ratio, "Who can board at the north quay?").text for ratio in (1.5, 2, 3, 4, 6, 8)]
    assert sentence in kept[0]
    assert [one for one in kept if "board" in one and sentence not in one] == []


SETTINGS = """[primary]
# Never point this at the replica.
host = "db1.local"

port = 5432

# Reads go here
[replica]
banner = \"\"\"
[closed]
\"\"\"

port = 5433

[[users]]
name = "bob"
shell = "/bin/sh"

role = "guest"
"""


@pytest.mark.parametrize("frame", ["{}", "```toml\n{}```", "```\n{}```", "{}\n# Next steps\n\nRestart it."])
def test_a_setting_is_owned_by_its_section(frame):
    text = frame.format(SETTINGS)
    assert [owners_of(text, line)[0] for line in ("port = 5432", "port = 5433")] == ["[primary]", "[replica]"]
    assert '[[users]]\nname = "bob"' in compress(text, 1.8, "Who is a guest?").text


def test_settings_inside_yaml_keep_their_key():
    text = "data:\n  shop.ini: |\n    [primary]\n    port = 1\n\n    [replica]\n    port = 2\n  other: 3"
    assert owners_of(text, "port = 2")[-2:] == ["shop.ini: |", "data:"]


def test_an_unclosed_bracket_ends_with_its_paragraph():
    assert context_of("[face]\nsad = :[\n\nIt is sad. We know.").tree.kind.tolist()[2:] == [kinds.PROSE] * 2


def test_what_follows_the_settings_is_prose_again():
    assert owners_of(f"{SETTINGS}\n# Next steps\n\nRestart it.", "Restart it.") == ["# Next steps"]
