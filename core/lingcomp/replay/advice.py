"""What a replay comes to, in plain words."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from lingcomp.replay.outcome import CLEARING, EVERYTHING, OURS, Outcome
from lingcomp.replay.simulation import DEARER, Total, gains
from lingcomp.wording import counted


@dataclass(frozen=True)
class Advice:
    """`line` is the code to paste, if that is the advice."""

    outcome: Literal["use", "too short", "dearer", "no gain"]
    text: str
    line: str | None = None


def advice_on(outcome: Outcome, options: Mapping[str, Any]) -> Advice:
    """`options` are those that were given to the compressor, without its defaults."""
    ours, whole = outcome.totals[OURS], outcome.totals[EVERYTHING]
    bills = f"{ours.breakpoint:.0%} of the bill under a breakpoint cache and {ours.prefix:.0%} under a prefix cache"
    holds_ceiling = whole.largest_prompt > options.get("max_tokens", whole.largest_prompt)
    if gains(ours.breakpoint, ours.prefix) or holds_ceiling:
        sentences = [f"You would pay {bills}.", *_cautions(outcome, ours, options)]
        return Advice("use", " ".join([*sentences, "To use it:"]), _line(outcome, options))
    if max(ours.breakpoint, ours.prefix) >= DEARER and options.get("ratio") != "auto":
        return Advice(
            "dearer", f"These options do not pay here: {bills}. Try --ratio auto, which compacts only when that pays."
        )
    if "ratio" not in options:
        return Advice(
            "no gain", "No prompt is over --max-tokens, so nothing is cut. To lower the bill, add --ratio auto."
        )
    if options.keys() & {"keep_tools", "keep_last", "keep"}:
        return Advice("no gain", "With so much kept whole, nothing is gained. Try it without the options that keep.")
    these = "This conversation is" if len(outcome.runs) == 1 else "These conversations are"
    return Advice("too short", f"{these} too short to gain: the provider's prompt cache alone does about as well.")


def _cautions(outcome: Outcome, ours: Total, options: Mapping[str, Any]) -> list[str]:
    cautions = []
    if ours.dearest >= DEARER and len(outcome.runs) > 1:
        cautions.append(f"The dearest conversation would cost {ours.dearest:.0%}.")
    if over := sum(run.over_maximum for run in outcome.runs):
        cautions.append(f"In {counted(over, 'call')}, what may not be cut is over --max-tokens.")
    rival = outcome.totals.get(CLEARING)
    if rival and rival.breakpoint < ours.breakpoint and rival.prefix < ours.prefix and rival.lost <= ours.lost:
        cautions.append("Clearing old results is cheaper here, and loses no more names.")
    if options.get("read_back"):
        cautions.append("Give the agent the tool that reads originals back; its calls are not in the bill.")
    elif ours.lost:
        cautions.append("If the lost names matter, try --read-back, or --keep-tool for the tool that gave them.")
    return cautions


def _line(outcome: Outcome, options: Mapping[str, Any]) -> str:
    arguments = ", ".join(
        _as_code(value) if name == "ratio" else f"{name}={_as_code(value)}" for name, value in options.items()
    )
    if all(run.conversation.request.is_langchain for run in outcome.runs):
        return f"middleware=[LinguisticMemoryMiddleware({arguments})]"
    return f"HistoryCompressor({arguments}).compress(messages).messages"


def _as_code(value: Any) -> str:
    if isinstance(value, str) and value.endswith(".py"):
        return f"load_program({json.dumps(value, ensure_ascii=False)})"
    if isinstance(value, str | list):
        return json.dumps(value, ensure_ascii=False)
    return f"{value:g}" if isinstance(value, float) else repr(value)
