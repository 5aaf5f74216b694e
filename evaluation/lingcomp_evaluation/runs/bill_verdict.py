"""The verdict on agents' runs. They have no questions, so it weighs the bill against the names that are lost."""

import json
from collections.abc import Sequence

from lingcomp.replay.simulation import gains
from lingcomp.wording import counted
from lingcomp_evaluation.items import Item, are_runs
from lingcomp_evaluation.ratios import AUTO, times
from lingcomp_evaluation.runs.bills import CLEARING, Bill
from lingcomp_evaluation.runs.trades import ENOUGH_ITEMS
from lingcomp_evaluation.runs.verdict import Verdict
from lingcomp_evaluation.systems.catalogue import System


def verdict_on_runs(
    items: Sequence[Item], systems: Sequence[System], bills: Sequence[Bill], max_loss: float
) -> Verdict | None:
    """None unless the items are runs, and a compressor of ours has replayed them."""
    dataset, by_name = items[0].dataset, {each.name: each for each in systems}
    own = [each for each in bills if each.dataset == dataset]
    if not are_runs(items) or not (ours := [each for each in own if each.system in by_name]):
        return None
    some = f" of the {len(items)}" * (own[0].conversations < len(items))
    extent = f"Bills are simulated, on {counted(own[0].conversations, 'run')}{some}."
    extent += " `lingcomp replay` takes any number, and shows what was lost."
    gainers = [each for each in ours if gains(each.prefix, each.breakpoint)]
    if not gainers:
        best = min(ours, key=lambda each: each.breakpoint)
        headline = "these runs are too short to gain; the provider's prompt cache alone does about as well."
        return Verdict(dataset, "cache", headline, [f"At best, {_name(best)} {_trade(best)}.", extent])
    if not (safe := [each for each in gainers if _points(each) <= max_loss]):
        least = min(gainers, key=_points)
        reason = f"Even {_name(least)} {_trade(least)}, and you allow {max_loss:g}%."
        remedy = "Let the agent read originals back (read_back=True), or allow more with --max-loss."
        headline = "no ratio that lowers the bill is safe on these runs."
        return Verdict(dataset, "unsafe", headline, [reason, *_clearing(own), remedy, extent])
    # Of those that read the same, "auto" cuts least before the model has seen it.
    pick = min(safe, key=lambda each: (round(each.breakpoint, 2), each.lost or 0, each.ratio != AUTO))
    reasons = [f"It {_trade(pick)}.", *_clearing(own)]
    reasons += [f"The dearest run would cost {pick.dearest:.0%}."] * (round(pick.dearest, 2) > 1)
    reasons += ["So few names are too few to be sure of the loss; add runs."] * ((pick.used or 0) < ENOUGH_ITEMS)
    code = by_name[pick.system].code
    ratio = json.dumps(AUTO) if pick.ratio == AUTO else times(pick.ratio).removesuffix("x")
    line = f"{code[0]}({', '.join([ratio, *code[1:]])})" if code else None
    return Verdict(dataset, "use", f"use {_name(pick)}.", [*reasons, extent], line)


def _points(bill: Bill) -> float:
    return 100 * (bill.lost or 0) / (bill.used or 1)


def _name(bill: Bill) -> str:
    return f'"{bill.system}"' + (f" at {times(bill.ratio)}" if bill.ratio else "")


def _trade(bill: Bill) -> str:
    return (
        f"costs {bill.breakpoint:.0%} of the bill under a breakpoint cache and {bill.prefix:.0%} under a prefix cache, "
        f"and loses {bill.lost} of the {counted(bill.used or 0, 'name')} that the agent used ({_points(bill):.0f}%)"
    )


def _clearing(bills: Sequence[Bill]) -> list[str]:
    return [f"Clearing old results {_trade(each)}." for each in bills if each.system == CLEARING]
