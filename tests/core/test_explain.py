import gc
import os
import pickle
import re
import subprocess
import sys
from dataclasses import asdict
from html.parser import HTMLParser
from types import ModuleType

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lingcomp import Compressor, LingcompError, Passage, compress, rules
from lingcomp.explain import explain
from tests.core import texts
from tests.core.browser import opened
from tests.core.corpora import LINGCOMP, command
from tests.core.texts import FERRY, PASSAGES, PROSE, TWO_HOPS

MARKUP = '</span></script><script>document.title="run"</script><img src=x onerror="document.title=\'run\'"> &amp; [red]'


class Shown(HTMLParser):
    """The tags of a page, and the text of its kept and dropped pieces."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.kind = [], {"piece on": "", "piece": ""}, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.kind = dict(attrs).get("class", self.kind)

    def handle_data(self, data):
        if self.kind in self.text:
            self.text[self.kind] += data + " "


def sentence_with(explanation, passages, words):
    return next(one for one in explanation.sentences if words in passages[one.passage][one.start : one.end])


@settings(max_examples=40)
@given(st.lists(texts.any_text, max_size=3), texts.ratios, texts.queries)
def test_the_marks_are_exactly_what_the_compressor_keeps(passages, ratio, query):
    explanation = explain(passages, ratio, query)
    assert explanation.results == Compressor(ratio).compress_passages(passages, query)
    for number, (text, result) in enumerate(zip(passages, explanation.results, strict=True)):
        own = [one for one in explanation.sentences if one.passage == number]
        assert "".join("".join(text[one.start : one.end] for one in own).split()) == "".join(text.split())
        marked = "".join(text[start:end] for one in own for start, end in one.kept)
        kept = "".join(text[start:end] for start, end in result.spans)
        # JSON's own punctuation is written by the renderer.
        assert re.sub(r"[\s,\]}\"]", "", marked) == re.sub(r"[\s,\]}\"]", "", kept)
    assert str(explanation).encode()


def test_a_rule_weighs_what_it_adds_in_any_program():
    def program(context):
        return rules.Plan(sentences=3 * rules.has_number(context) - 2 * rules.lead(context))

    first, second = explain("Gulls sleep on the roof. Boats leave at 9 daily.", 2, program=program).sentences
    assert (first.verdict, first.rank, first.rules) == ("dropped", 2, (("lead", -2.0),))
    assert (second.verdict, second.priority, second.rules) == ("kept", 2.0, (("has_number", 3.0), ("lead", -1.0)))


def test_a_rule_that_lifts_every_sentence_alike_is_named_last():
    def program(context):
        return rules.Plan(sentences=rules.has_number(context) + 9 * rules.first_sentence(context))

    explanation = explain(["Gulls nest on the cliffs here.", "The ferry takes 40 cars."], 2, program=program)
    assert explanation.sentences[1].rules == (("has_number", 1.0), ("first_sentence", 9.0))


def test_an_outer_heading_that_gave_way_is_not_called_empty():
    text = "# The long title of it\n\n## Fares\nChildren travel free on board.\n\n## Dogs\nDogs stay on the deck."
    title, heading, *_ = explain(text, 2.5, "Do children travel free?").sentences
    assert (title.verdict, title.cause, heading.verdict) == ("dropped", "no room for it", "kept")


def test_what_overrules_the_priorities_is_named():
    passages = [PROSE, FERRY.text, FERRY.text]
    explanation = explain(passages, 4, "When does the ferry sail?", keep="barley")
    assert sentence_with(explanation, passages, "barley").cause == "pinned"
    assert explain(texts.TABLE, 3, "bolt-7").sentences[0].cause == "other kept text needs it"
    assert {one.cause for one in explanation.sentences if one.passage == 2} == {"repeats other text"}
    assert {one.cause for one in explain(PROSE, 1).sentences} == {"it all fits"}


def test_programs_that_choose_words_or_write_text_are_explained():
    assert any(
        one.rules and one.verdict == "shortened" for one in explain(PROSE, 4, program="seed/rare-words").sentences
    )
    odd_words = explain("one two three four", 2, program=lambda text: " ".join(text.split()[::2]))
    assert str(odd_words).startswith("~ one [-two-] three [-four-]")


@pytest.mark.parametrize("wrong", [None, b"bytes", [1], {"a": "b"}])
def test_wrong_input_is_refused(wrong):
    with pytest.raises(LingcompError, match="passage"):
        explain(wrong)


def test_users_text_stays_text_in_a_notebook():
    html = explain([Passage(f"{MARKUP}\n\n{PROSE}", title=MARKUP)], 2, MARKUP)._repr_html_()
    assert not {"script", "img"} & {*Shown(html).tags, *Shown(compress(MARKUP, 1)._repr_html_()).tags}


def test_in_a_notebook_a_result_shows_what_was_dropped_and_is_still_a_plain_value(monkeypatch):
    monkeypatch.delitem(sys.modules, "IPython", raising=False)
    plain = compress(PROSE, 4, TWO_HOPS)
    assert not any(isinstance(held, tuple) and TWO_HOPS in held for held in gc.get_referents(plain))
    assert "Tarnwick" in plain._repr_html_()
    monkeypatch.setitem(sys.modules, "IPython", ModuleType("IPython"))
    result = compress(PROSE, 4, TWO_HOPS)
    shown = Shown(html := result._repr_html_()).text
    assert "Tarnwick" in shown["piece on"]
    assert "barley soup" in shown["piece"]
    assert "match_with_owners" in html
    assert (result, asdict(result), pickle.dumps(result)) == (plain, asdict(plain), pickle.dumps(plain))


def test_the_command_uses_colour_on_a_terminal_and_passes_on_no_control_codes():
    text = f"\x1b]0;title\x07 [red]Soup[/red] is hot. {PROSE}"
    environment = {name: value for name, value in os.environ.items() if name not in ("NO_COLOR", "FORCE_COLOR")}

    def printed(**variables):
        arguments = [LINGCOMP, "explain", "--query", TWO_HOPS]
        return subprocess.check_output(arguments, input=text.encode(), env=environment | variables).decode()

    plain, coloured = printed(), printed(FORCE_COLOR="1", TERM="xterm")
    assert "- [-Cooks grate it over barley soup.-]\n    dropped" in plain
    assert "\x1b" not in plain
    assert "\x1b[2;9mCooks grate it over barley soup." in coloured
    assert "␛]0;title␇ [red]Soup[/red]" in coloured


def test_the_command_never_writes_its_page_over_a_source(tmp_path):
    for name, cause in (("notes.txt", "the name of the page"), ("notes.html", "would be overwritten")):
        (source := tmp_path / name).write_text(PROSE)
        assert cause in command("explain", source, "--html", source).stderr
        assert source.read_text() == PROSE


def test_the_slider_shows_the_compressors_output_at_each_stop_and_runs_no_users_markup(tmp_path):
    source = "\n\n".join([MARKUP, *(passage.text for passage in PASSAGES)])
    (tmp_path / "in.txt").write_text(source)
    query = f"{TWO_HOPS} {MARKUP}"
    done = command("explain", tmp_path / "in.txt", "-q", query, "--ratio", 3.5, "--html", tmp_path / "cut.html")
    assert done.returncode == 0, done.stderr
    with opened(tmp_path / "cut.html") as page:
        for key, ratio in (("Shift", 3.5), ("ArrowRight", 4), ("End", 20), ("Home", 1)):
            page.get_by_label("Ratio").press(key)
            result = compress(source, ratio, query)
            assert page.inner_text("output") == f"{ratio:g}×"
            assert page.inner_text(".output") == result.text
            kept = "".join(source[start:end] for start, end in result.spans)
            assert "".join("".join(page.locator(".piece.on").all_text_contents()).split()) == "".join(kept.split())
        assert (page.title(), page.inner_text("h1")) == ("What lingcomp cut", query)
