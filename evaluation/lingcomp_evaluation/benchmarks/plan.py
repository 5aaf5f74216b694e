"""The runs behind docs/benchmarks.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lingcomp_evaluation import Run, evaluate
from lingcomp_evaluation.benchmarks.sets import CHATS, LANGUAGES, MORE, REAL, SHUFFLED, WHOLE_TEXTS, WIKIPEDIA, items_of
from lingcomp_evaluation.data.splits import split
from lingcomp_evaluation.ratios import AUTO, Ratio
from lingcomp_evaluation.systems.catalogue import TOP_K

SETS = (*REAL, *MORE, *WIKIPEDIA, *LANGUAGES)
READER = "local:google/flan-t5-base"
OURS, START = "default", "truncation"  # one whole text has no top-k to lower
_PEERS = ("bm25", "llmslim")
READ = {"covidqa": TOP_K, "hotpotqa": TOP_K, "race": START}


@dataclass(frozen=True)
class Stage:
    """Ours is the first of the `systems`, and any free way to a shorter prompt the second."""

    sets: Sequence[str]
    systems: Sequence[str] = (OURS, TOP_K, *_PEERS)
    ratios: Sequence[Ratio] = (4,)
    limit: int | None = None
    read: bool = False


STAGES = {
    "real": Stage(REAL, ratios=(2, 4, 8)),
    "more": Stage(MORE),
    "passages": Stage((*SHUFFLED, *LANGUAGES)),
    "texts": Stage(WHOLE_TEXTS, (OURS, START, *_PEERS)),
    "auto": Stage(SETS, [OURS], [AUTO]),
    "chats": Stage(CHATS, ["history"], (4, AUTO), limit=150),
    **{f"read-{name}": Stage([name], (OURS, rival), limit=60, read=True) for name, rival in READ.items()},
}


def run_stage(name: str, data: Path, runs: Path) -> Run:
    """Outputs and replies are cached in `runs`, so a later run makes only those that a change to lingcomp alters."""
    stage = STAGES[name]
    return evaluate(
        [item for each in stage.sets for item in items_of(data, each)],
        list(stage.systems),
        out=runs / name,
        ratios=stage.ratios,
        split="test",
        limit=stage.limit,
        readers=[READER] * stage.read,
        direct_only=True,
        concurrency=1,
        cache=runs / "cache.sqlite",
        overwrite=True,
    )


def training_ids(data: Path) -> dict[str, list[str]]:
    return {name: [item.id for item in split(items_of(data, name), "train")] for name in SETS}
