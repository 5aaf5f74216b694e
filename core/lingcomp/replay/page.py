"""A replay as HTML. It has each message once and, by call, what changes. Its script draws the chosen call."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from lingcomp.explain.page import as_text, asset, whole_page
from lingcomp.history.messages import ATTACHMENT, CALL, REASONING, THINKING, Message, Part
from lingcomp.replay import report
from lingcomp.replay.advice import Advice
from lingcomp.replay.difference import difference
from lingcomp.replay.outcome import OURS, Outcome, Replayed
from lingcomp.wording import printable

_MOST_RUNS = 20


def page(outcome: Outcome, advice: Advice) -> str:
    longest = sorted(outcome.runs, key=lambda run: -sum(call.tokens for call in run.calls[OURS]))[:_MOST_RUNS]
    runs = [run for run in outcome.runs if run in longest]
    ways = {way: report.WAYS[way] for way in outcome.totals}
    data = json.dumps({"ways": ways, "runs": [_data(run, list(ways)) for run in runs]}, separators=(",", ":"))
    data = data.replace("<", "\\u003c")  # so that no text can end the element
    header, *rows = report.table(outcome)
    lines = [_row("th", header), *(_row("td", row) for row in rows)]
    choices = "".join(f"<option>{as_text(run.conversation.name)}</option>" for run in runs)
    some = f"<small>the {len(runs)} longest</small>" * (len(runs) < len(outcome.runs))
    body = f"""<h1>Replay of {report.extent(outcome)}</h1>
<section class="summary"><table>{"".join(lines)}</table>
<div><p>{as_text(advice.text)}</p>{f"<pre>{as_text(advice.line)}</pre>" if advice.line else ""}
<p><small>{as_text(report.method(outcome))}</small></p></div></section>
<p class="choices"><label for="run">Conversation</label> <select id="run" autocomplete="off">{choices}</select> {some}
<label for="cache">Cache</label>
<select id="cache" autocomplete="off"><option>breakpoint</option><option>prefix</option></select></p>
<section class="charts"><figure><figcaption>Prompt, in {as_text(outcome.unit)}</figcaption>
<svg id="sizes" role="img" aria-label="The prompt's size at each call"></svg></figure>
<figure><figcaption>Running bill, in tokens at the plain input price</figcaption>
<svg id="bills" role="img" aria-label="The bill up to each call"></svg></figure></section><p id="legend"></p>
<header><p><label for="call">Call</label> <input id="call" type="range" min="1" autocomplete="off">
<output for="call"></output> <button id="compaction">Next compaction</button> <button id="loss">Next loss</button>
<label><input id="hide" type="checkbox" autocomplete="off"> Hide what was cut</label>
<span class="saving program"></span></p><p id="lost"></p></header>
<div id="view"></div><h2>The reply that was recorded</h2><div id="reply"></div>
<script type="application/json" id="data">{data}</script>"""
    script, style = (asset(name, "lingcomp.replay") for name in ("page.js", "page.css"))
    return whole_page("What lingcomp would send", body, script, style)


def _row(cell: str, texts: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{cell}>{text}</{cell}>' for text in texts)}</tr>"


def _data(run: Replayed, ways: Sequence[str]) -> dict[str, Any]:
    """A change is null for a whole message, or else the number of its form: what it then costs, and its pieces."""
    messages, simulation = run.conversation.messages, run.simulation
    texts = [_text([message]) for message in messages]
    forms: list[Any] = []

    @cache
    def number_of(index: int, form: tuple[Message, ...]) -> int | None:
        if form == (messages[index],):
            return None
        forms.append([sum(simulation.sent(one).tokens for one in form), list(_pieces(texts[index], _text(form)))])
        return len(forms) - 1

    calls = [
        {
            "end": end,
            "replyEnd": simulation.reply(end).stop,
            "changes": [[index, number_of(index, form)] for index, form in changes.items()],
            "compacted": call.is_rewritten,
            "lost": [[name, simulation.origins[name]] for name in call.lost],
        }
        for end, changes, call in zip(simulation.ends, run.changes, run.calls[OURS], strict=True)
    ]
    return {
        "messages": [
            [printable(speaker), text, simulation.sent(message).tokens]
            for speaker, text, message in zip(run.speakers, texts, messages, strict=True)
        ],
        "forms": forms,
        "calls": calls,
        "sizes": {way: [call.tokens for call in run.calls[way]] for way in ways},
        "prefix": {way: list(map(round, accumulate(call.prefix for call in run.calls[way]))) for way in ways},
        "breakpoint": {way: list(map(round, accumulate(call.breakpoint for call in run.calls[way]))) for way in ways},
    }


def _pieces(original: str, shown: str) -> Iterator[int | str]:
    """A length that is kept, minus one that is cut, or a text that is added. A browser counts UTF-16 units."""
    for kind, text in difference(original, shown):
        length = len(text.encode("utf-16-le")) // 2
        yield text if kind == "added" else length if kind == "kept" else -length


def _text(messages: Sequence[Message]) -> str:
    return printable("\n".join(filter(None, (_shown(part) for message in messages for part in message.parts))))


def _shown(part: Part) -> str:
    if part.kind == CALL:
        return f"→ {part.tool}({part.text})"
    if part.kind in (THINKING, REASONING):
        return f"⟨reasoning⟩ {part.text}".rstrip()
    return f"⟨attachment⟩ {part.text}".rstrip() if part.kind == ATTACHMENT else part.text
