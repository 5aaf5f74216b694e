"""`lingcomp corpus`."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer
from rich import progress
from rich.console import Console

from lingcomp.cli.arguments import Counter, Keep, MaxTokens, ProgramName, Query, Ranked, Ratio, program_named
from lingcomp.cli.interrupts import on_interrupt
from lingcomp.corpus.job import Job, Progress
from lingcomp.corpus.processes import map_on_processes, usable_cores
from lingcomp.corpus.task import Map, Tally, Task
from lingcomp.errors import InputError, OptionError
from lingcomp.wording import printable, saving

_FAULTS_SHOWN = 10


def corpus(
    source: Annotated[
        Path, typer.Argument(metavar="IN", help="JSON Lines, a JSON array or CSV, gzipped or not, or Parquet.")
    ],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="In the same format; a name in .gz is gzipped.")],
    field: Annotated[str, typer.Option(help="The field to compress: a text, or a list of texts.")] = "text",
    into: Annotated[str | None, typer.Option(help="Write to this field, and keep the original.")] = None,
    ratio: Ratio = None,
    query: Query = None,
    query_field: Annotated[str | None, typer.Option(help="The field that holds each record's own question.")] = None,
    max_tokens: MaxTokens = None,
    keep: Keep = None,
    program: ProgramName = "default",
    counter: Counter = "words",
    ranked: Ranked = True,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes; by default one for each core.")] = None,
    ray: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Ray cluster: auto or HOST:PORT.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace OUT, or a different run.")] = False,
) -> None:
    """Compress one field of every record of a large file. The same command resumes a run that was stopped."""
    if ray is not None and workers is not None:
        raise OptionError("--workers is for this machine; with --ray the cluster's CPUs are used")
    options = {"ratio": ratio, "max_tokens": max_tokens, "keep": keep or [], "counter": counter, "ranked": ranked}
    task = Task({**options, "program": program_named(program)}, field, into, query, query_field)
    job = Job(source, target, task, overwrite=overwrite)
    on_interrupt("The same command resumes the run.")
    with _workers(workers, ray) as map_batches, _progress_bar() as advance:
        outcome = job.run(map_batches, advance)
    tally = outcome.tally
    parts = [f"{tally.written:,} record{'s' * (tally.written != 1)} written to {target}"]
    parts += [saving(tally.size_before, tally.size_after, tally.unit)] * bool(tally.size_before)
    parts += [f"resumed after {outcome.resumed_after:,}"] * bool(outcome.resumed_after)
    parts += [f"{tally.rejected:,} set aside in {outcome.rejects}"] * bool(tally.rejected)
    print("; ".join(parts), file=sys.stderr)
    if tally.rejected and not tally.written:
        raise InputError("every record was bad")


def _workers(count: int | None, ray: str | None) -> AbstractContextManager[Map]:
    if ray is None:
        return nullcontext(partial(map_on_processes, count or usable_cores()))
    # Through an entry point, since the core imports neither Ray nor the integrations.
    on_ray: AbstractContextManager[Map] = metadata.entry_points(group="lingcomp.corpus")["ray"].load()(ray)
    return on_ray


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    console, shown = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True), 0
    columns = progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}", progress.TimeRemainingColumn()
    with progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        line = bar.add_task("starting", total=1)

        def advance(share: float, tally: Tally, faults: list[str]) -> None:
            nonlocal shown
            for fault in faults[: max(_FAULTS_SHOWN - shown, 0)]:
                console.print(f"set aside {printable(fault)}")
            shown += len(faults)
            bar.update(line, completed=share, description=f"{tally.written:,} records")

        yield advance
