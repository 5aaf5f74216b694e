"""Workbooks of Excel and LibreOffice, as rows of the texts that their cells show."""

import io
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.etree import ElementTree

from lingcomp.errors import needs_extra
from lingcomp_evaluation.data import grids, office
from lingcomp_evaluation.data.cell_formats import shown

ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
# A stray cell far out makes a sheet billions of cells large. Such a one is streamed, which fills in less.
_MOST_CELLS = 2_000_000
_TABLE, _TEXT, _STYLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "text", "style"))
_MOST_REPEATS = 1024  # OpenDocument pads a sheet with one empty row, repeated a million times

Sheet = list[list[str]]
_Area = tuple[int, int, int, int]  # of merged cells: top, bottom, left and right, as the bounds of slices


def sheets_of(data: bytes) -> dict[str, Sheet]:
    """The visible ones, by name. A formula gives the value that was saved with it."""
    read = {office.XLSX: _xlsx, office.XLS: _xls, office.ODS: _ods}[office.kind_of(data)]
    with office.failing_as("workbook"):
        return {name: _unmerged(rows, merged) for name, rows, merged in read(data)}


def _xlsx(data: bytes) -> Iterator[tuple[str, Sheet, list[_Area]]]:
    with needs_extra("eval"):
        import openpyxl
        from openpyxl.utils.escape import unescape
    load = partial(openpyxl.load_workbook, io.BytesIO(data), data_only=True, rich_text=True)
    for sheet in (each for each in load().worksheets if each.sheet_state == "visible"):
        merged = [(each.min_row - 1, each.max_row, each.min_col - 1, each.max_col) for each in sheet.merged_cells]
        if sheet.max_row * sheet.max_column > _MOST_CELLS:
            sheet = load(read_only=True)[sheet.title]
            sheet.reset_dimensions()
        yield sheet.title, [[unescape(_text(cell)) for cell in row] for row in sheet.rows], merged


def _text(cell: Any) -> str:
    if not isinstance(cell.value, list):
        return shown(cell.value, cell.number_format or "")
    # Runs in several fonts.
    raised = (getattr(getattr(run, "font", None), "vertAlign", None) == "superscript" for run in cell.value)
    runs = zip(map(str, cell.value), raised, strict=True)
    return "".join("^" * (is_raised and any(map(str.isdigit, run))) + run for run, is_raised in runs)


def _xls(data: bytes) -> Iterator[tuple[str, Sheet, list[_Area]]]:
    with needs_extra("eval"):
        import xlrd
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    values = {
        xlrd.XL_CELL_DATE: partial(xlrd.xldate_as_datetime, datemode=book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
    }

    def text(cell: Any) -> str:
        value = values[cell.ctype](cell.value) if cell.ctype in values else cell.value
        return shown(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")

    for sheet in (each for each in book.sheets() if not each.visibility):
        yield sheet.name, [list(map(text, row)) for row in sheet.get_rows()], sheet.merged_cells


def _ods(data: bytes) -> Iterator[tuple[str, Sheet, list[_Area]]]:
    """It stores what each cell shows, so no format has to be applied."""
    root = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    styles = root.iterfind(f".//{_STYLE}table-properties[@{_TABLE}display='false']/..")
    hidden = {style.get(f"{_STYLE}name") for style in styles}
    for blank in (*root.iter(f"{_TEXT}s"), *root.iter(f"{_TEXT}tab"), *root.iter(f"{_TEXT}line-break")):
        blank.text = " "

    def count(element: ElementTree.Element, what: str) -> int:
        return min(int(element.get(f"{_TABLE}number-{what}", 1)), _MOST_REPEATS)

    for table in (each for each in root.iter(f"{_TABLE}table") if each.get(f"{_TABLE}style-name", "") not in hidden):
        rows: Sheet = []
        merged = []
        for row in table.iter(f"{_TABLE}table-row"):
            cells: list[str] = []
            for cell in row:
                down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
                merged += [(len(rows), len(rows) + down, len(cells), len(cells) + across)] * (down + across > 2)
                text = "\n".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
                cells += [text] * count(cell, "columns-repeated")
            while cells and not cells[-1]:
                cells.pop()
            rows += [cells.copy() for _ in range(count(row, "rows-repeated"))]
        yield table.get(f"{_TABLE}name", ""), rows, merged


def _unmerged(rows: Sheet, merged: list[_Area]) -> Sheet:
    for top, bottom, left, right in merged:
        text = "".join("".join(row[left : left + 1]) for row in rows[top : top + 1])
        if text and sum(map(bool, rows[top])) > 1:  # else it is a title
            for row in rows[top:bottom]:
                row += [""] * (right - len(row))
                row[left:right] = [text] * (right - left)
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
