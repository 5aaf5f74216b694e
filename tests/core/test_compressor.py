"""Options, results and programs, as a caller meets them."""

import base64
import dataclasses
import pickle
import random
import re
import subprocess
import sys

import numpy as np
import pytest
import tiktoken

from lingcomp import Compressor, LingcompError, Passage, compress, load_program, rules
from lingcomp.counting import count_words, estimate_tokens
from tests.core import texts
from tests.core.texts import PROSE


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ratio": 0.25}, "to keep 25% of the text, use 4"),
        ({"ratio": 0}, "at least 1"),
        ({"ratio": True}, "finite number"),
        ({"ratio": "4"}, "finite number"),
        ({"ratio": float("nan")}, "finite number"),
        ({"ration": 4}, "did you mean 'ratio'"),
        ({"max_tokens": 0}, "at least 1"),
        ({"max_tokens": 2.5}, "whole number"),
        ({"program": "defualt"}, "did you mean 'default'"),
        ({"program": "mine.py"}, "load_program"),
        ({"counter": "cl100"}, "unknown counter"),
        ({"counter": 3}, "counter must be"),
        ({"keep": [""]}, "not blank"),
        ({"keep": 7}, "keep must be"),
    ],
)
def test_a_senseless_option_is_refused_with_its_cause(options, cause):
    with pytest.raises(LingcompError, match=cause):
        Compressor(**options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: compress(b"bytes"), "must be a string, not bytes"),
        (lambda: compress(["a", "b"]), "use compress_passages"),
        (lambda: compress("a", query=3), "query must be"),
        (lambda: Compressor().compress_passages("one text"), "must be a list"),
        (lambda: Compressor().compress_passages(["a", None]), "passage 1"),
        (lambda: Passage("a", score=float("inf")), "finite"),
        (lambda: compress(PROSE, counter=str.split), "must return a count"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(LingcompError, match=cause):
        call()


def test_the_ratio_is_four_unless_max_tokens_stands_alone():
    assert compress(PROSE) == compress(PROSE, 4)
    assert compress(PROSE, max_tokens=10_000).text == PROSE
    assert compress(PROSE, 1).text == PROSE


def test_the_tighter_of_ratio_and_max_tokens_holds():
    assert compress(PROSE, 4, max_tokens=10_000).text == compress(PROSE, 4).text
    tight = compress(PROSE, 1.5, max_tokens=40, counter="cl100k_base")
    assert 36 <= len(tiktoken.get_encoding("cl100k_base").encode(tight.text)) == tight.size_after <= 40
    assert tight.unit == "cl100k_base tokens"


def test_a_result_is_frozen_and_has_no_ratio_when_empty():
    results = Compressor(8).compress_passages(texts.PASSAGES, texts.TWO_HOPS)
    assert (results[1].text, results[1].spans, results[1].ratio) == ("", (), None)
    assert results[3].ratio == results[3].size_before / results[3].size_after
    assert pickle.loads(pickle.dumps(results)) == results
    with pytest.raises(dataclasses.FrozenInstanceError):
        results[0].text = ""
    assert Compressor().compress_passages([]) == []


def test_a_tiny_input_keeps_its_sense_and_says_so():
    result = compress("Do not open valve 7.", 4)
    assert result.text == "Do not open valve 7."
    assert "over budget" in result.notes[0]


def test_when_nothing_can_fit_the_notes_say_so():
    result = compress("x" * 4000, 4)
    assert (result.text, result.notes[0][:12]) == ("", "nothing kept")


def test_pins_may_be_patterns_and_may_span_a_line_break():
    text = PROSE.replace("barley soup", "barley\nsoup")
    kept = compress(text, 6, "ferry tickets", keep=["barley soup", re.compile(r"\b19\d\d\b")]).text
    assert all(pin in kept for pin in ("barley\nsoup", "1950", "1988"))


@pytest.mark.parametrize(
    ("text", "count"), [("two words", 2), ("", 0), ("x" * 80, 10), ("灯塔建在北岸", 3), ("é " * 9, 9)]
)
def test_text_without_spaces_counts_by_its_length(text, count):
    assert count_words(text) == count
    assert count_words(text.replace(" ", "")) <= count


@pytest.mark.parametrize("text", [PROSE, *texts.BLOCKS, base64.b64encode(random.Random(0).randbytes(600)).decode()])
def test_the_token_estimate_errs_on_the_safe_side(text):
    assert estimate_tokens(text) >= len(tiktoken.get_encoding("cl100k_base").encode(text))


def test_a_program_file_is_used_as_it_is_and_survives_pickling(tmp_path):
    file = tmp_path / "numbers.py"
    file.write_text(
        "from lingcomp import rules\ndef program(c):\n    return rules.Plan(sentences=rules.has_number(c))\n"
    )
    compressor = pickle.loads(pickle.dumps(Compressor(10, program=load_program(file))))
    assert compressor.compress(PROSE).text.startswith("The Halvay ferry sails twice a day in summer.")


@pytest.mark.parametrize(
    ("source", "cause"),
    [("def program(", "SyntaxError"), ("x = 1", "neither program"), ("TOOLKIT = 99", "upgrade lingcomp")],
)
def test_a_broken_program_file_is_refused(source, cause, tmp_path):
    (tmp_path / "broken.py").write_text(source)
    with pytest.raises(LingcompError, match=cause):
        load_program(tmp_path / "broken.py")


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        (lambda context: None, "must return a rules.Plan"),
        (lambda context: rules.Plan(), "needs priorities"),
        (lambda context: rules.Plan(sentences=rules.rarity(context)), "one number for each of the 17 sentences"),
        (lambda context: rules.Plan(sentences=rules.lead(context) * np.nan), "NaN"),
        (lambda context: rules.Plan(sentences=rules.lead(context), droppable=rules.rarity(context)), "True or False"),
        (lambda text: 7, "must return a string"),
    ],
)
def test_an_invalid_plan_is_refused(program, cause):
    with pytest.raises(LingcompError, match=cause):
        compress(PROSE, program=program)


def test_a_text_function_is_truncated_or_filled_to_each_passages_share():
    passages = ["one two three four five six seven eight", "a b c d"]
    shouting = Compressor(2, program=lambda text: text.upper()).compress_passages(passages)
    assert [(one.text, one.spans) for one in shouting] == [("ONE TWO THREE FOUR", ()), ("A B", ())]
    last_word = Compressor(2, program=lambda text: text.split()[-1]).compress_passages(passages)
    assert [one.text for one in last_word] == ["one two three eight", "a d"]


def test_the_default_program_loads_no_framework_and_no_parser():
    script = "import sys, lingcomp; lingcomp.compress('One two. Three four. ' * 9); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"spacy", "nltk", "torch", "pydantic", "langchain_core", "llama_index", "tiktoken", "ray"} & set(loaded)
