"""`lingcomp programs`."""

import json
import shutil
import sys
import textwrap
from typing import Annotated

import typer

from lingcomp.programs.catalogue import BUILT_IN, Entry
from lingcomp.programs.registry import resolve

_FIELDS = ("name", "level", "operation", "needs", "summary")


def programs(
    name: Annotated[str | None, typer.Argument(help="Print this program's source, to start your own from.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the records as JSON.")] = False,
) -> None:
    """List the built-in programs, each with its level, operation, needs and one line."""
    entries = list(BUILT_IN.values()) if name is None else [BUILT_IN[resolve(name).name]]
    if as_json:
        typer.echo(json.dumps([{field: getattr(entry, field) for field in _FIELDS} for entry in entries]))
    elif name is not None:
        typer.echo(entries[0].source, nl=False)
    else:
        typer.echo(_listing(entries))


def _listing(entries: list[Entry]) -> str:
    """A line for each program, for grep; in a terminal too narrow for that, the summary goes below."""
    rows = [
        _FIELDS,
        *((one.name, one.level, one.operation, ", ".join(one.needs) or "-", one.summary) for one in entries),
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    heads = ["".join(map(str.ljust, row[:-1], widths)) for row in rows]
    room = shutil.get_terminal_size().columns
    if not sys.stdout.isatty() or sum(widths) <= room:
        return "\n".join(head + row[-1] for head, row in zip(heads, rows, strict=True))
    summaries = [textwrap.indent(textwrap.fill(one.summary, max(room - 4, 20)), "    ") for one in entries]
    below = [
        f"{typer.style(head.rstrip(), bold=True)}\n{text}" for head, text in zip(heads[1:], summaries, strict=True)
    ]
    return "\n".join([heads[0].rstrip(), *below])
