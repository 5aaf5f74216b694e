"""`lingcomp programs`."""

import json
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table

from lingcomp.programs.catalogue import BUILT_IN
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
        table = Table(box=None, pad_edge=False)
        for field in _FIELDS:
            table.add_column(field, no_wrap=field == "name", overflow="fold")
        for entry in entries:
            table.add_row(entry.name, entry.level, entry.operation, ", ".join(entry.needs) or "-", entry.summary)
        console = Console(markup=False, highlight=False)
        if not console.is_terminal:
            console.width = 220  # a line for each program, for grep
        console.print(table)
