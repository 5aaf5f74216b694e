"""`python -m lingcomp_evolution.paper_tables DATA` measures the tables of docs/paper.md, and prints them."""

from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean
from typing import Annotated, Any

import typer

from lingcomp.errors import LingcompError
from lingcomp.parser.parsers import parser_for
from lingcomp.programs.catalogue import EVOLVED
from lingcomp_evaluation import Item, Run, evaluate
from lingcomp_evaluation.benchmarks.plan import READER
from lingcomp_evaluation.benchmarks.sets import items_of
from lingcomp_evaluation.benchmarks.tables import markdown_table
from lingcomp_evaluation.report.significance import significance
from lingcomp_evaluation.runs.samples import UNCOMPRESSED
from lingcomp_evaluation.runs.summary import Row
from lingcomp_evaluation.systems.catalogue import is_ours
from lingcomp_evolution.fitness import overlap

_READ_SETS = ("hotpotqa", "race")
_GATE_SETS = ("race", "qasper", "hotpotqa", "longmemeval")
_WINNERS = {entry.name: float(entry.name.partition("-")[2]) for entry in EVOLVED}
_SMALL = "distilbert/distilgpt2"
SYSTEMS = (
    *_WINNERS,
    "default",
    f"selective-context:{_SMALL}",
    f"llmlingua:{_SMALL}",
    f"longllmlingua:{_SMALL}",
    "llmlingua-2:microsoft/llmlingua-2-bert-base-multilingual-cased-meetingbank",
    "selection-p:gpt2-150-steps",
    "frugalprompt:google-bert/bert-base-uncased",
    "r2c:google-t5/t5-small",
    f"partprompt:{_SMALL}",
)


def main(
    data: Annotated[Path, typer.Argument(help="A folder with a file or folder named after each set.")],
    runs: Annotated[Path, typer.Option(help="Where the runs and their cache go.")] = Path("lingcomp-runs/paper"),
    system: Annotated[list[str] | None, typer.Option(help="Only these rows. Repeats.")] = None,
    limit: Annotated[int, typer.Option(help="Test items of each set.")] = 24,
    gates: Annotated[bool, typer.Option("--gates", help="Hold the four winners to the gates instead.")] = False,
) -> None:
    """Run this first without torch, which spaCy would load, to time and weigh lingcomp's programs; then with it."""
    options = {"split": "test", "limit": limit, "cache": runs / "cache.sqlite", "overwrite": True}
    try:
        runs.mkdir(parents=True, exist_ok=True)
        typer.echo(_gates(data, options) if gates else _comparison(data, system or SYSTEMS, runs, options))
    except (LingcompError, OSError) as error:
        raise SystemExit(f"error: {error}") from error


def _items(data: Path, names: Iterable[str]) -> list[Item]:
    return [item for name in names for item in items_of(data, name)]


def _reading() -> dict[str, Any]:
    return {"readers": [READER], "concurrency": 1} if find_spec("torch") else {}


def _comparison(data: Path, systems: Sequence[str], runs: Path, options: dict[str, Any]) -> str:
    items, options = _items(data, _READ_SETS), options | {"ratios": [4], "memory": True}
    for name in filter(is_ours, systems):
        parser_for(None).cache.clear()  # or it would find the parses of the one before
        evaluate(items, name, **options)
    if not _reading():
        return "The time and memory of lingcomp's programs are cached. For the table, run this again with torch."
    run = evaluate(items, systems, out=runs / "table", **options, **_reading())
    header = ["System", *_READ_SETS, "Ratio reached", "CPU ms for 1,000 words", "Peak MB"]
    tables = [markdown_table(header, [_cells(run, name) for name in (UNCOMPRESSED, *systems)])]
    for name in _READ_SETS:
        if (found := significance(run, name)).rows:
            tables.append(markdown_table([name, *found.header[1:]], found.rows))
    return "\n\n".join(tables)


def _cells(run: Run, system: str) -> list[str]:
    rows = [row for row in run.rows if row.system == system]
    if system == UNCOMPRESSED:
        return [system, *map(_score, rows), "", "", ""]
    done = [sample for sample in run.samples if sample.system == system]
    time = 1e6 * sum(each.cpu_seconds for each in done) / sum(each.words_before for each in done)
    reached = ", ".join(f"{row.word_ratio:.1f}" for row in rows)
    return [f"`{system}`", *map(_score, rows), reached, f"{time:,.0f}", f"{rows[0].peak_memory_mb or 0:,.0f}"]


def _score(row: Row) -> str:
    if (found := row.quality) is None:
        return ""
    scored = row.counts[row.headline or ""]
    text = f"{100 * found.value:.0f} [{100 * found.low:.0f}, {100 * found.high:.0f}]"
    return text if scored == row.items else f"{text} ({scored} items)"


def _gates(data: Path, options: dict[str, Any]) -> str:
    """Each winner at its own ratio. Every set weighs the same."""
    items, rows = _items(data, _GATE_SETS), []
    sources = {(item.dataset, item.id): item.context for item in items}
    for name, ratio in _WINNERS.items():
        run = evaluate(items, name, ratios=[ratio], **options)
        texts = [(each.dataset, each.text, sources[each.dataset, each.id]) for each in run.samples if each.text]
        shares = [overlap([pair for dataset, *pair in texts if dataset == each], 3) for each in _GATE_SETS]
        reached = fmean(row.word_ratio or 0 for row in run.rows if row.system == name)
        rows.append([f"`{name}`", f"{reached:.2f}", *(f"{100 * each:.0f}" for each in (fmean(shares), *shares))])
        if _reading():
            read = evaluate(_items(data, _READ_SETS), name, ratios=[ratio], **options, **_reading())
            scores = [row.quality.value for row in read.rows if row.quality]  # by set: uncompressed, compressed
            rows[-1].append(f"{100 * sum(scores[1::2]) / sum(scores[::2]):.0f}")
    header = ["Winner", "Ratio reached", "Trigrams from the source, %", *_GATE_SETS, "Of the uncompressed score, %"]
    return markdown_table(header[: len(rows[0])], rows)


if __name__ == "__main__":
    typer.run(main)
