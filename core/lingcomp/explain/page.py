"""An explanation as HTML.

The page holds all the stops of its slider at once. An element's `data-stops` has a bit for each stop at which it is
on: a piece of text is then kept, and anything else is then shown. So the script writes no text.
"""

import base64
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from itertools import groupby, pairwise

from lingcomp.explain.decisions import Sentence, heading
from lingcomp.results import Result
from lingcomp.wording import printable, summary

_RULES_SHOWN = 3


@dataclass(frozen=True)
class Call:
    texts: Sequence[str]
    names: Sequence[str]
    query: str | None
    program: str


@dataclass(frozen=True)
class Stop:
    ratio: float
    results: Sequence[Result]
    sentences: Sequence[Sentence]


def as_text(text: str) -> str:
    # Notebooks would take a pair of dollar signs for a formula, unless each stands in an element of its own.
    return escape(printable(text)).replace("$", "<span>$</span>")


def asset(name: str, package: str = "lingcomp.explain") -> str:
    return resources.files(package).joinpath(name).read_text(encoding="utf-8")


def pieces(versions: Sequence[Sentence]) -> Iterator[tuple[int, int, int]]:
    """Divides one sentence: start, end, and a bit for each of its versions that keeps the piece."""
    flips = {versions[0].start: 0, versions[0].end: 0}
    for bit, version in enumerate(versions):
        for edge in (edge for span in version.kept for edge in span):
            flips[edge] = flips.get(edge, 0) ^ 1 << bit
    kept = 0
    for start, end in pairwise(sorted(flips)):
        kept ^= flips[start]
        yield start, end, kept


def styled(body: str) -> str:
    """For a notebook: no script, and styles that touch nothing else."""
    return f'<style>{asset("page.css")}</style><div class="lingcomp tex2jax_ignore mathjax_ignore">{body}</div>'


def fragment(call: Call, stop: Stop) -> str:
    return styled(f'<p class="saving">{as_text(summary(stop.results))}</p>{_rows(call, [stop], 0)}')


def document(call: Call, stops: Sequence[Stop], current: int) -> str:
    ratios = _alternatives((f"{stop.ratio:g}×" for stop in stops), current)
    savings = _alternatives((as_text(summary(stop.results)) for stop in stops), current)
    outputs = _alternatives(
        (as_text("\n\n".join(one.text for one in stop.results if one.text)) for stop in stops), current
    )
    body = f"""<header>
<h1 dir="auto">{as_text(call.query[:500]) if call.query else "No question"}</h1>
<p><label for="ratio">Ratio</label>
<input id="ratio" type="range" min="0" max="{len(stops) - 1}" value="{current}" autocomplete="off">
<output for="ratio">{ratios}</output> <span class="saving">{savings}</span>
<span class="program">program: {as_text(call.program)}</span></p></header>
{_rows(call, stops, current)}
<h2>What the model gets</h2><div class="output" dir="auto">{outputs}</div>"""
    return whole_page("What lingcomp cut", body, asset("page.js"))


def whole_page(title: str, body: str, script: str, more_style: str = "") -> str:
    """One file that may load nothing, and run no script but this one."""
    style = "body{margin:0}" + asset("page.css") + more_style
    policy = f"default-src 'none'; script-src '{_digest(script)}'; style-src '{_digest(style)}'"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="light dark">
<title>{title}</title><style>{style}</style></head>
<body><main class="lingcomp page">{body}
</main><script>{script}</script></body></html>
"""


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _switched(kind: str, stops: int, current: int, content: str) -> str:
    return f'<span class="{kind}{" on" * (stops >> current & 1)}" data-stops="{stops}">{content}</span>'


def _alternatives(by_stop: Iterable[str], current: int) -> str:
    stops: dict[str, int] = {}
    for bit, content in enumerate(by_stop):
        stops[content] = stops.get(content, 0) | 1 << bit
    return "".join(_switched("at", bits, current, content) for content, bits in stops.items())


def _rows(call: Call, stops: Sequence[Stop], current: int) -> str:
    rows = []
    by_sentence = zip(*(stop.sentences for stop in stops), strict=True)
    for passage, sentences in groupby(by_sentence, lambda versions: versions[0].passage):
        source = call.texts[passage]
        if call.names[passage]:
            rows.append(f'<h2 dir="auto">{as_text(call.names[passage])}</h2>')
        for versions in sentences:
            text = "".join(_switched("piece", bits, current, as_text(source[a:b])) for a, b, bits in pieces(versions))
            verdicts = _alternatives((f'<b class="{one.verdict}">{heading(one)}</b>' for one in versions), current)
            rules = _alternatives(map(_rules, versions), current)
            rows.append(
                f'<div class="row"><div class="text" dir="auto">{text}</div>'
                f'<div class="why"><div>{verdicts}</div>{rules}</div></div>'
            )
    return "\n".join(rows)


def _rules(sentence: Sentence) -> str:
    """The weightiest, and the others when the pointer rests on them."""
    named = [escape(f"{name} {weight:+.1f}") for name, weight in sentence.rules]
    chips = [f"<code>{rule}</code>" for rule in named[:_RULES_SHOWN]]
    if rest := named[_RULES_SHOWN:]:
        chips.append(f'<abbr title="{", ".join(rest)}">{len(rest)} more</abbr>')
    return " ".join(chips)
