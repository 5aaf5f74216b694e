"""Excel workbooks, as rows of the texts that their cells show."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from lingcomp.errors import needs_extra
from lingcomp_evaluation.data import grids
from lingcomp_evaluation.data.cell_formats import shown
from lingcomp_evaluation.data.office import failing_as

# A stray cell far out makes a sheet billions of cells large. Such a one is streamed, which fills in less.
_MOST_CELLS = 2_000_000

Sheet = list[list[str]]


def sheets_of(data: bytes) -> dict[str, Sheet]:
    """The visible ones, by name. A formula gives the value that was saved with it."""
    with needs_extra("eval"):
        import openpyxl
        from openpyxl.utils.escape import unescape
    with failing_as("workbook"):
        load = partial(openpyxl.load_workbook, io.BytesIO(data), data_only=True, rich_text=True)
        book, sheets = load(), {}
        for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
            merged = list(sheet.merged_cells.ranges)
            if sheet.max_row * sheet.max_column > _MOST_CELLS:
                sheet = load(read_only=True)[sheet.title]
                sheet.reset_dimensions()
            rows = [[unescape(_text(cell)) for cell in row] for row in sheet.rows]
            sheets[sheet.title] = _unmerged(rows, merged)
    return sheets


def _text(cell: Any) -> str:
    if not isinstance(cell.value, list):
        return shown(cell.value, cell.number_format or "")
    # Runs in several fonts.
    raised = (getattr(getattr(run, "font", None), "vertAlign", None) == "superscript" for run in cell.value)
    runs = zip(map(str, cell.value), raised, strict=True)
    return "".join("^" * (is_raised and any(map(str.isdigit, run))) + run for run, is_raised in runs)


def _unmerged(rows: Sheet, merged: list[Any]) -> Sheet:
    for area in merged:
        top, left = area.min_row - 1, area.min_col - 1
        text = "".join("".join(row[left : left + 1]) for row in rows[top : top + 1])
        if text and sum(map(bool, rows[top])) > 1:  # else it is a title
            for row in rows[top : area.max_row]:
                row += [""] * (area.max_col - len(row))
                row[left : area.max_col] = [text] * (area.max_col - left)
    return rows


def as_markdown(sheets: dict[str, Sheet]) -> str:
    texts = {name: "\n\n".join(map(grids.as_markdown, _tables(rows))) for name, rows in sheets.items()}
    return "\n\n".join(f"## {name}\n\n{text}" for name, text in texts.items() if text)


def _tables(rows: Sheet) -> Iterator[Sheet]:
    """An empty row ends a table if a title follows, or a row of words alone where the table has figures too."""
    table: Sheet = []
    after_gap = False
    for row in rows:
        values = [cell for cell in row if cell.strip()]
        if values and table and after_gap and (len(values) == 1 or (_has_figure(table[-1]) and not _has_figure(row))):
            yield table
            table = []
        table += [row] * bool(values)
        after_gap = not values
    yield table


def _has_figure(row: list[str]) -> bool:
    return any(cell and not any(map(str.isalpha, cell)) for cell in row)
