"""Agents' runs, replayed call by call as `lingcomp replay` does it."""

import json
from pathlib import Path
from typing import NamedTuple

from lingcomp import HistoryCompressor
from lingcomp.errors import InputError
from lingcomp.files.writing import write_whole
from lingcomp.replay.outcome import CLEARING, OURS, replayed
from lingcomp.replay.saved import read_saved
from lingcomp.replay.simulation import Total
from lingcomp_evaluation.benchmarks.sets import AGENTS, path_of
from lingcomp_evaluation.ratios import AUTO

STAGE, _FIGURES = "agents", "figures.json"


class Figures(NamedTuple):
    """Of one data set. `used` counts the names that replies take from the history."""

    runs: int
    calls: int
    used: int
    totals: dict[str, Total]


def replay_agents(data: Path, runs: Path) -> None:
    figures = {name: _figures(path_of(data, name)) for name in AGENTS}
    write_whole(runs / STAGE / _FIGURES, json.dumps(figures, default=vars))


def read_figures(runs: Path) -> dict[str, Figures]:
    saved = json.loads((runs / STAGE / _FIGURES).read_bytes())
    return {
        name: Figures(count, calls, used, {way: Total(**each) for way, each in totals.items()})
        for name, (count, calls, used, totals) in saved.items()
    }


def _figures(path: Path) -> Figures:
    saved = read_saved([path])
    if saved.faults or not saved.conversations:
        raise InputError(saved.faults[0] if saved.faults else f"{path} holds no conversation")
    auto, halved = (replayed(saved.conversations, HistoryCompressor(ratio)) for ratio in (AUTO, 2))
    totals = {AUTO: auto.totals[OURS], "2x": halved.totals[OURS], CLEARING: auto.totals[CLEARING]}
    return Figures(len(auto.runs), auto.calls, auto.used, totals)
