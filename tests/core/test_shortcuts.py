"""Each quick look that spares a text some work gives what the work would have given."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lingcomp import Compressor
from lingcomp.counting import count_words
from lingcomp.document import prominence
from lingcomp.document.formats import FORMATS, table
from lingcomp.document.formats.code import is_code
from lingcomp.document.formats.log import is_log
from lingcomp.document.layout import lay_out
from lingcomp.document.lines import Lines
from lingcomp.language import sentences
from lingcomp.unspaced import UNSPACED
from tests.core import texts
from tests.core.owned_documents import Document

# Beginnings and middles of lines of every format, to be put together at random.
PARTS = """
    The Exception Caused by in File Traceback Jan E I A Error Note Section Table SELECT INFO ValueError def import ok at
    x a.py main() 5 12:30:45 1. (a) a) iv) - + * • # = : , ; . ? " ' [ ] { } < > | / \\ $ % failed status 503 WARN
""".split()  # noqa: SIM905
GLUES = [" ", " ", " ", "", "  ", ": ", ", "]
line = st.lists(st.tuples(st.sampled_from(PARTS), st.sampled_from(GLUES)), min_size=1, max_size=7).map(
    lambda parts: "".join(part + glue for part, glue in parts).strip()
)
SAMPLES = [*texts.BLOCKS, *(Document(seed).text for seed in range(40))]


def wrongly_usual(text):
    lines = Lines(text)
    usual = [one for one, is_unusual in zip(lines.texts, lines.unusual, strict=True) if not is_unusual]
    openings = [one.opening for one in FORMATS if one.opening]
    return [one for one in usual if is_code(one) or is_log(one) or any(re.match(its, one) for its in openings)]


@settings(max_examples=300)
@given(st.sampled_from(["The", "- Jan", "1. File", "(a) Exception", "Caused", "Error:", "E"]), line)
def test_a_usual_line_opens_no_format_and_is_neither_code_nor_log(start, rest):
    assert wrongly_usual(f"{start} {rest}\n{start}{rest}") == []


def test_no_format_has_a_telling_line_that_is_taken_for_a_usual_one():
    others = ['Exception in thread "main" java.lang.Error', "Caused by: Broken pipe", "Found items: [1]", "Name: X = 1"]
    assert wrongly_usual("\n".join([*SAMPLES, *others])) == []
    assert Lines("Tickets are sold on board.\n- Bring a coat\nAnna: Yes.").unusual == [False] * 3


@settings(max_examples=300)
@given(line)
def test_a_text_that_the_splitter_is_spared_is_one_sentence(text):
    if not sentences._MAY_DIVIDE(text, 0, len(text) - 1):
        assert sentences._boundaries(text) == [0]


@given(
    st.lists(st.lists(st.sampled_from(["a", "b c", "7"]), min_size=3, max_size=3), min_size=2, max_size=7), st.data()
)
def test_a_paragraph_that_is_not_searched_for_a_table_has_none(rows, data):
    separator, ending = data.draw(st.sampled_from([",", ", ", ";", " ", "  ", "\t", " | "])), data.draw(st.booleans())
    lines = [separator.join(row) + "," * ending for row in rows]
    cells = table._cell_pattern(lines[0])
    assert table._may_be_rows(lines) or not (cells and table._length(lines, 0, cells))


@settings(max_examples=300)
@given(line)
def test_every_fault_is_found(text):
    whole = prominence._FAULT.search(text)
    found = prominence.fault_in(text)
    assert (found and found.span()) == (whole.span() if whole and not prominence.has_passed(text) else None)


@given(texts.any_text | st.text(" \t\n\x1c\xa0\u2003\u200b\ud800aé船"))
def test_words_are_counted_as_a_plain_reading_counts_them(text):
    words = text.split()
    assert count_words(text) == max(len(words), (len("".join(words)) + 3 * len(UNSPACED.findall(text))) // 8)


@given(st.lists(texts.any_text, min_size=2, max_size=3))
def test_a_label_has_the_same_terms_among_others_as_alone(labels):
    alone = [row for label in labels for row in lay_out([], [label]).all_terms.tolist()]
    assert lay_out([], labels).all_terms.tolist() == alone


@pytest.mark.parametrize("length", range(6, 11))
def test_each_han_character_is_a_word_whatever_the_length_of_its_run(length):
    name = "港口轮渡售票中心大楼"[:length]
    assert list(lay_out([f"Go to {name} now."]).words) == ["Go", "to", *name, "now."]


def test_a_size_is_remembered_for_its_own_counter_alone():
    text = texts.FERRY.text
    counters = ["words", len, lambda text: 2 * len(text), "words"]
    sizes = [Compressor(2, counter=counter).compress(text).size_before for counter in counters]
    assert sizes == [len(text.split()), len(text), 2 * len(text), len(text.split())]
    assert Compressor(max_tokens=20).compress(text).size_before > len(text.split())
