"""`lingcomp replay`."""

import io
import json
import shutil
import sys
import textwrap
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import progress
from rich.console import Console

from lingcomp.cli.arguments import Counter, Keep, MaxTokens, ProgramName, program_named, ratio_from
from lingcomp.cli.pages import check_target, write_page
from lingcomp.counting import ESTIMATED_TOKENS, counter_for
from lingcomp.errors import InputError
from lingcomp.history.compressor import HistoryCompressor
from lingcomp.replay import report
from lingcomp.replay.advice import advice_on
from lingcomp.replay.outcome import Outcome, replayed
from lingcomp.replay.page import page
from lingcomp.replay.saved import Saved, read_saved
from lingcomp.replay.simulation import call_ends
from lingcomp.wording import counted, printable

_FAULTS_SHOWN = 10
_WIDEST = 100


def replay(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE|FOLDER", help="Conversations, as JSON or JSON Lines.")],
    ratio: Annotated[
        float | None,
        typer.Option(
            "--ratio",
            "-r",
            parser=ratio_from,
            metavar="NUMBER|auto",
            help="auto by default, unless --max-tokens is given.",
        ),
    ] = None,
    max_tokens: MaxTokens = None,
    recall: Annotated[float | None, typer.Option(help="An excerpt's share of the budget, from 0 to 1.")] = None,
    keep_last: Annotated[int | None, typer.Option(help="So many of the latest messages stay whole.")] = None,
    keep_tool: Annotated[
        list[str] | None, typer.Option(help="A tool whose results stay whole; may be repeated.")
    ] = None,
    caching: Annotated[bool, typer.Option(help="Whether the compressor plans for a prompt cache.")] = True,
    read_back: Annotated[bool, typer.Option("--read-back", help="As if the agent could read originals.")] = False,
    keep: Keep = None,
    program: ProgramName = "default",
    counter: Counter = "words",
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as data.")] = False,
    html: Annotated[Path | None, typer.Option(metavar="PAGE.html", help="Write a page with every call's view.")] = None,
) -> None:
    """Show what shortening your saved conversations would save, and what the model would no longer see."""
    given: dict[str, Any] = {
        "ratio": "auto" if ratio is None and max_tokens is None else ratio,
        "max_tokens": max_tokens,
        "recall": recall,
        "keep_last": keep_last,
        "keep_tools": keep_tool or None,
        "caching": caching and None,
        "read_back": read_back or None,
        "keep": keep or None,
        "program": None if program == "default" else program,
        "counter": None if counter == "words" else counter,
    }
    options = {name: value for name, value in given.items() if value is not None}
    loaded: dict[str, Any] = {**options, "program": program_named(program)}
    compressor = HistoryCompressor(**loaded)
    if html is not None:
        check_target(html, paths)
    saved = _read(paths)
    outcome = _with_progress(saved, compressor, counter)
    advice = advice_on(outcome, options)
    if html is not None:
        write_page(html, page(outcome, advice))
        _say(f"the page is {html}")
    if as_json:
        print(json.dumps({**report.as_data(outcome, advice), "skipped": saved.faults}))
    else:
        _print(report.paragraphs(outcome, advice))


def _read(paths: list[Path]) -> Saved:
    saved = read_saved(paths)
    if not saved.conversations:
        others = f" (and {len(saved.faults) - 1:,} more that cannot be read)" * (len(saved.faults) > 1)
        raise InputError(printable(saved.faults[0]) + others)
    for fault in saved.faults[:_FAULTS_SHOWN]:
        _say(f"skipped: {fault}")
    if (more := len(saved.faults) - _FAULTS_SHOWN) > 0:
        _say(f"skipped {more:,} more; --json lists them")
    if saved.earlier:
        _say(f"{counted(saved.earlier, 'request')} that a later one repeats or continues counted only as its calls")
    return saved


def _with_progress(saved: Saved, compressor: HistoryCompressor, counter: str) -> Outcome:
    tokens = ESTIMATED_TOKENS if counter == "words" else counter_for(counter)
    console = Console(stderr=True)
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), "calls", progress.TimeRemainingColumn()
    with progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        calls = sum(len(call_ends(one.messages)) for one in saved.conversations)
        advance = partial(bar.advance, bar.add_task("", total=calls))
        return replayed(saved.conversations, compressor, tokens, advance)


def _say(text: str) -> None:
    print("lingcomp:", " ".join(printable(text).split()), file=sys.stderr)


def _print(paragraphs: list[str | list[str]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    width = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST)
    wrap = partial(textwrap.wrap, width=width, break_on_hyphens=False)
    print("\n\n".join("\n".join(wrap(one) if isinstance(one, str) else one) for one in paragraphs))
