"""A result as a notebook shows it."""

from collections.abc import Sequence

from lingcomp.explain import page
from lingcomp.explain.decisions import decide
from lingcomp.explain.explanation import names_of
from lingcomp.options import Options
from lingcomp.results import Passage, Result
from lingcomp.wording import summary

# A notebook shows a cell's value unasked, so that must be quick and leave the file small.
_LONGEST_CALL, _MOST_SENTENCES, _LONGEST_TEXT = 300_000, 300, 20_000


def result_html(result: Result, call: tuple[Sequence[Passage], str | None, Options, int] | None) -> str:
    """`call` has the arguments that made the result, and its place among the results."""
    if call is None or sum(len(passage.text) for passage in call[0]) > _LONGEST_CALL:
        return _kept_text(result)
    passages, query, options, number = call
    own = [sentence for sentence in decide(passages, query, options)[1] if sentence.passage == number]
    shown = page.Call([passage.text for passage in passages], names_of(passages), query, options.program.name)
    html = page.fragment(shown, page.Stop(options.ratio or 1, [result], own[:_MOST_SENTENCES]))
    if (more := len(own) - _MOST_SENTENCES) > 0:
        html += f"<p>and {more:,} more sentences; <code>lingcomp.explain.explain</code> shows them all</p>"
    return html


def _kept_text(result: Result) -> str:
    text = result.text[:_LONGEST_TEXT] + " […]" * (len(result.text) > _LONGEST_TEXT)
    saving, kept = page.as_text(summary([result])), page.as_text(text)
    return page.styled(f'<p class="saving">{saving}</p><div class="output" dir="auto">{kept}</div>')
