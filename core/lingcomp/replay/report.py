"""A replay's figures: as a table, as text for a terminal, and as data."""

from dataclasses import asdict
from itertools import chain, islice, zip_longest
from typing import Any

from lingcomp.replay.advice import Advice
from lingcomp.replay.outcome import CLEARING, EVERYTHING, OURS, Outcome, Replayed
from lingcomp.wording import counted, printable

WAYS = {EVERYTHING: "Sending everything", CLEARING: "Clearing old results", OURS: "lingcomp"}
_LOSSES_SHOWN = 8


def method(outcome: Outcome) -> str:
    return (
        f"Bills are simulated: input only, in {outcome.unit}, with a cache that never expires. Anthropic and "
        "OpenAI's newest models have a breakpoint cache, and most others a prefix cache."
    )


def table(outcome: Outcome) -> list[list[str]]:
    """The first row is the header."""
    rows = [["", "Breakpoint bill", "Prefix bill", "Largest prompt", "Names lost"]]
    for way, total in outcome.totals.items():
        bills = f"{total.breakpoint:.0%}", f"{total.prefix:.0%}"
        rows.append([WAYS[way], *bills, f"{total.largest_prompt:,}", f"{total.lost:,} of {outcome.used:,}"])
    return rows


def extent(outcome: Outcome) -> str:
    calls, compactions = counted(outcome.calls, "call"), counted(outcome.totals[OURS].rewrites, "compaction")
    return f"{counted(len(outcome.runs), 'conversation')}, {calls} of the model, {compactions}"


def paragraphs(outcome: Outcome, advice: Advice) -> list[str | list[str]]:
    """A string is prose, which may be wrapped. A list is lines that must stay as they are."""
    rows = table(outcome)
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["   ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
    said: list[str | list[str]] = [f"{extent(outcome)}.", lines, method(outcome)]
    if outcome.totals[OURS].lost:
        said += ["Names that a reply used when lingcomp's view no longer had them:", _losses(outcome)]
    return [*said, advice.text, *([[f"    {_one_line(advice.line)}"]] if advice.line else [])]


def _losses(outcome: Outcome) -> list[str]:
    """A line for each call and source, taken from the conversations in turn."""
    by_turn = filter(
        None, chain.from_iterable(zip_longest(*(_by_call(run, len(outcome.runs)) for run in outcome.runs)))
    )
    shown = list(islice(by_turn, _LOSSES_SHOWN))
    more = outcome.totals[OURS].lost - sum(count for _, count in shown)
    return [*(f"  {_one_line(line)}" for line, _ in shown), *[f"  and {more:,} more; --html shows them"] * (more > 0)]


def _by_call(run: Replayed, conversations: int) -> list[tuple[str, int]]:
    groups: dict[tuple[int, str], list[str]] = {}
    for loss in run.losses:
        groups.setdefault((loss.call, loss.source), []).append(loss.name)
    place = f"{run.conversation.name}, " * (conversations > 1)
    return [
        (f"{place}call {call}: {', '.join(names[:3])} ({source})", len(names[:3]))
        for (call, source), names in groups.items()
    ]


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def as_data(outcome: Outcome, advice: Advice) -> dict[str, Any]:
    each = [
        {
            "name": run.conversation.name,
            **_figures(Outcome([run], outcome.unit)),
            "lost": [loss._asdict() for loss in run.losses],
        }
        for run in outcome.runs
    ]
    return {
        "simulated": True,
        "unit": outcome.unit,
        **_figures(outcome),
        "advice": asdict(advice),
        "conversations": each,
    }


def _figures(outcome: Outcome) -> dict[str, Any]:
    figures: dict[str, Any] = {"calls": outcome.calls, "names_used": outcome.used}
    for way, total in outcome.totals.items():
        calls = [call for run in outcome.runs for call in run.calls[way]]
        figures[way] = {
            "breakpoint_bill": round(total.breakpoint, 4),
            "prefix_bill": round(total.prefix, 4),
            "breakpoint_cost": round(sum(call.breakpoint for call in calls)),
            "prefix_cost": round(sum(call.prefix for call in calls)),
            "dearest": round(total.dearest, 4),
            "largest_prompt": total.largest_prompt,
            "compactions": total.rewrites,
            "names_lost": total.lost,
        }
    return figures
