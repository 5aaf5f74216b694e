"""A run's progress and results in the terminal."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table as Grid
from rich.text import Text

from lingcomp_evaluation.report import table
from lingcomp_evaluation.runs.coverage import Doubt
from lingcomp_evaluation.runs.folder import Run

_WIDTH_IN_A_PIPE = 160
_DOUBTS_SHOWN = 20


def printable(text: str) -> str:
    """Names and errors come from files and servers, and must not steer the terminal."""
    encoding = sys.stdout.encoding or "utf-8"
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).encode(encoding, "replace").decode(encoding)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal, and in a log a line for each step."""
    console, last = Console(stderr=True), None

    def log(label: str, done: int, total: int) -> None:
        nonlocal last
        if label != last:
            print(printable(last := label), file=sys.stderr, flush=True)

    if not console.is_terminal:
        yield log
        return
    columns = (BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("loading", total=None)
        yield lambda label, done, total: bar.update(task, description=printable(label), completed=done, total=total)


def results_console() -> Console:
    console = Console()
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    return console


def print_run(run: Run) -> None:
    console = results_console()
    for name, ids in run.items.items():
        if rows := [row for row in run.rows if row.dataset == name]:
            print_table(console, f"{name}, {len(ids)} items", table.overview(rows))
        print_table(console, *table.bills(run, name))
    print_table(console, "Failed, and left out of the scores", table.failures(run))
    print_table(console, "Spent", table.spending(run))
    print_coverage(console, run.notes, run.doubts)
    for verdict in run.verdicts:
        title = "Verdict" + f" on {verdict.dataset}" * (len(run.verdicts) > 1)
        console.print(Text(printable(f"{title}: {verdict.headline}"), style="bold"))
        if verdict.line:
            console.print(Text(f"\n    {printable(verdict.line)}\n"), soft_wrap=True)
        console.print(
            *(Text(printable(reason)) for reason in verdict.reasons), "", sep="\n", soft_wrap=not console.is_terminal
        )


def print_coverage(console: Console, notes: Sequence[str], found: Sequence[Doubt]) -> None:
    for title, doubts in table.doubts(found).items():
        console.print(Text(title, style="bold"))
        lines = []
        for doubt in doubts[:_DOUBTS_SHOWN]:
            lines += [f"{doubt.where}: {doubt.question}", f"    {doubt.cause}"]
            lines += [f"    nearest: {doubt.nearest}"] * bool(doubt.nearest)
        lines += [f"The report of `lingcomp eval` names the other {len(doubts) - _DOUBTS_SHOWN}."] * (
            len(doubts) > _DOUBTS_SHOWN
        )
        console.print(*(Text(printable(line)) for line in lines), "", sep="\n", soft_wrap=not console.is_terminal)
    for note in notes:
        console.print(Text(printable(note)), "", sep="\n", soft_wrap=not console.is_terminal)


def print_table(console: Console, title: str, content: table.Table) -> None:
    if not content.rows:
        return
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(content.header):
        grid.add_column(Text(name), justify="left" if index < content.words else "right", overflow="fold")
    for row in content.rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console.print(Text(printable(title), style="bold"), grid, "", sep="")
