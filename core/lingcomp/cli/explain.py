"""`lingcomp explain`."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from lingcomp.cli.arguments import (
    Counter,
    Files,
    Keep,
    MaxTokens,
    ProgramName,
    Query,
    Ranked,
    Ratio,
    program_named,
    read_inputs,
)
from lingcomp.cli.pages import check_target, write_page
from lingcomp.explain import Explanation
from lingcomp.options import checked_options
from lingcomp.replay.saved import holds_conversation
from lingcomp.results import Passage
from lingcomp.wording import summary


def explain(
    files: Files = None,
    ratio: Ratio = None,
    query: Query = None,
    max_tokens: MaxTokens = None,
    keep: Keep = None,
    program: ProgramName = "default",
    counter: Counter = "words",
    ranked: Ranked = True,
    html: Annotated[Path | None, typer.Option(metavar="PAGE.html", help="Write a page with a ratio slider.")] = None,
) -> None:
    """Show what `compress` keeps and drops, with the rules that decided each sentence."""
    options = checked_options(
        ratio, program=program_named(program), max_tokens=max_tokens, counter=counter, keep=keep or (), ranked=ranked
    )
    if html is not None:
        check_target(html, files or [])
    names, texts = zip(*read_inputs(files), strict=True)
    explanation = Explanation(list(map(Passage, texts)), query, options, names if len(names) > 1 else [""])
    if html is None:
        _print(explanation)
    else:
        write_page(html, explanation.html())
        print(f"{summary(explanation.results)}; the page is {html}", file=sys.stderr)
    if any(map(holds_conversation, texts)):
        print("lingcomp: this conversation was cut as a document; `lingcomp replay` shows a history", file=sys.stderr)


def _print(explanation: Explanation) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    console = Console(soft_wrap=True)
    if console.color_system is None or console.no_color:
        print(explanation)
        return
    for line in explanation.lines(colour=True):
        console.print(line)
