"""Rows under a header: CSV as it is saved or typed, a Markdown table, and the sheets of a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from lingcomp.errors import InputError
from lingcomp.files.spreadsheets import FENCE, LINES_ABOVE_HEADER, SEPARATORS, inert
from lingcomp_evaluation.data import fields, headers
from lingcomp_evaluation.data.fields import BadRow, first

_EXAMPLE = "a header such as question,answer,quotation"
_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*(?:\||$)){2,}\s*")  # under the header of a Markdown table
_UNESCAPED_BAR = re.compile(r"(?<!\\)\|")
# What people type to say that a cell has nothing. "None" may be an answer, but it is no quotation.
_NO_ANSWER = re.compile(r"[-–—?]+|#N/A")
_NO_QUOTATION = re.compile(r"\W*(?:n/?a|none|tbd|todo)?\W*", re.IGNORECASE)
_PLACEHOLDERS = dict.fromkeys(fields.ANSWERS, _NO_ANSWER) | dict.fromkeys(fields.EVIDENCE, _NO_QUOTATION)

Rows = Iterator[tuple[str, dict[str, Any]]]  # each with its place in the file
_Lines = Iterator[tuple[str, Sequence[str]]]  # likewise, but as cells
_Sheet = Sequence[Sequence[str]]


def table_rows(content: str, source: str) -> Rows:
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))
    lines = io.StringIO(content, newline=None).readlines()
    if not (found := headers.header_among(_readings(lines))):
        if inner := _in_one_column(list(csv.reader(lines))):
            return table_rows(inner, source)
        opening = next((line.strip()[:40] for line in lines if line.strip()), "")
        raise InputError(f"{source} is neither JSON nor a table with {_EXAMPLE}; it begins {opening!r}")
    (start, separator), names = found
    if separator == "|" and _RULE.fullmatch("".join(lines[start + 1 : start + 2])):
        body = _markdown_cells(lines, start, len(names), source)
    else:
        body = _csv_cells(lines, start, separator, names, source)
    return _under(names, body, f"{source}, line {start + 1}")


def workbook_rows(sheets: Mapping[str, _Sheet], source: str) -> Rows:
    """Of every sheet that has a header, or if some have questions, of those. The others hold notes."""
    found = {name: header for name, rows in sheets.items() if (header := _header_of(rows))}
    found = {name: header for name, header in found.items() if headers.has(header[1], fields.QUESTION)} or found
    if not found:
        if not (inner := next(filter(None, map(_in_one_column, sheets.values())), None)):
            raise InputError(f"{source} has no sheet with {_EXAMPLE}")
        yield from table_rows(inner, source)
    for name, (start, names) in found.items():
        sheet = f"sheet {name}, " * (len(sheets) > 1)
        body = ((f"{sheet}row {number}", cells) for number, cells in enumerate(sheets[name][start + 1 :], start + 2))
        yield from _under(names, body, f"{source}, {sheet}row {start + 1}")


def quotes_answers(sheet: _Sheet) -> bool:
    """Whether it has a column of questions, and one of quotations."""
    names = found[1] if (found := _header_of(sheet)) else []
    return headers.has(names, fields.QUESTION) and headers.has(names, fields.EVIDENCE)


def has_header(content: str) -> bool:
    return bool(headers.header_among(_readings(content.splitlines())))


def _in_one_column(sheet: _Sheet) -> str | None:
    """Excel opens a CSV with another region's separator as one column, and saves it so."""
    content = "\n".join("".join(cells) for cells in sheet)
    return content if all(sum(map(bool, cells)) < 2 for cells in sheet) and has_header(content) else None


def _markdown_cells(lines: Sequence[str], start: int, width: int, source: str) -> _Lines:
    """Quotation marks are text here, and a line without a bar is a remark."""
    for number, line in enumerate(lines[start + 1 :], start + 2):
        cells = [re.sub(r"<br ?/?>", "\n", cell.replace(r"\|", "|")) for cell in _UNESCAPED_BAR.split(line)]
        if _ends_fence(lines, number, source):
            return
        if len(cells) > 1 and not _RULE.fullmatch(line):
            if _overflows(cells, width):
                raise InputError(f"{source}, line {number}: more cells than columns; write a bar in a cell as \\|")
            yield f"line {number}", cells


def _csv_cells(lines: Sequence[str], start: int, separator: str, names: Sequence[str], source: str) -> _Lines:
    at, row = start + 1, start + 1
    while at < len(lines) and not _ends_fence(lines, line := at + 1, source):
        rest = (lines[index] for index in range(at, len(lines)))
        reader, row, fault = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True), row + 1, None
        try:
            if _overflows(cells := next(reader), len(names)):
                fault = (
                    f"{len(cells)} cells under {len(names)} columns; "
                    f"put cells that hold {separator!r} in quotation marks"
                )
        except csv.Error as error:
            fault = f"a quotation mark is misplaced or unclosed ({error})"
        if fault and not (cells := _typed(lines[at], separator, names)):
            raise InputError(f"{source}, line {line}: {fault}")
        at += 1 if fault else reader.line_num
        yield f"row {row}, " * (row != line) + f"line {line}", cells


def _typed(line: str, separator: str, names: Sequence[str]) -> list[str]:
    """A line that breaks the rules of CSV, as its writer meant it. Empty unless that gives each column one cell.

    Marks inside a quoted cell need not be doubled, and in a sheet of questions a comma before a space is prose.
    """
    ends = [re.escape(separator)] + [f"{separator}(?! )"] * (
        separator in ",;" and not headers.has(names, fields.CONTEXT)
    )
    for end in ends:
        cell = re.compile(rf' *(?:["“](.*?)["”] *|(.*?))(?:{end}|\n)')
        found = cell.findall(line.rstrip("\n") + "\n")
        is_open = any(plain.startswith('"') and plain.count('"') % 2 for _, plain in found)
        cells = [plain or re.sub(r'["\\]"', '"', quoted) for quoted, plain in found]
        if len(cells) >= len(names) and not (is_open or _overflows(cells, len(names))):
            return cells
    return []


def _overflows(cells: Sequence[str], width: int) -> bool:
    return any(cell.strip() for cell in cells[width:])


def _ends_fence(lines: Sequence[str], number: int, source: str) -> bool:
    if not FENCE.match(lines[number - 1].rstrip(SEPARATORS + "\n")):
        return False
    if FENCE.search("".join(lines[number:])):
        raise InputError(f"{source}, line {number}: a second Markdown fence follows; keep one table in a file")
    return True


def _under(names: list[str], body: _Lines, where: str) -> Rows:
    """Without empty rows, the header again, and rows that were numbered or labelled and never filled in."""
    try:
        meant = headers.meanings(names)
    except BadRow as error:
        raise InputError(f"{where}: {error}") from error
    content = (*fields.QUESTION, *fields.ANSWERS, *fields.EVIDENCE, *fields.CONTEXT, "summary", "abstract")
    needed = content if headers.has(names, fields.QUESTION) else names
    rows: list[tuple[str, dict[str, Any]]] = []
    for place, cells in body:
        row = headers.filled({name: cell.strip() for name, cell in zip(names, cells, strict=False) if name}, meant)
        row |= {name: "" for name, empty in _PLACEHOLDERS.items() if empty.fullmatch(str(row.get(name, name)))}
        if headers.names_of(cells[: len(names)]) == names or not any(row.get(name) for name in needed):
            continue
        if rows and _continues(row, above := rows[-1][1]):
            above[fields.EVIDENCE[0]] = [*_quotations(above), *_quotations(row)]
        else:
            rows.append((place, row))
    return iter(rows)


def _quotations(row: Mapping[str, Any]) -> list[Any]:
    return fields.listed(first(row, fields.EVIDENCE))


def _continues(row: Mapping[str, Any], above: Mapping[str, Any]) -> bool:
    """Whether it only adds a quotation, under a question that is merged downward or not written again."""
    same = (
        first(row, each) in (None, first(above, each)) for each in (fields.QUESTION, fields.ANSWERS, fields.CONTEXT)
    )
    is_new = _quotations(row) not in ([], _quotations(above))
    return is_new and first(row, fields.ID) in (None, first(above, fields.ID)) and all(same)


def _readings(lines: Sequence[str]) -> list[tuple[tuple[int, str], list[str]]]:
    """The cells of the first lines, by each separator."""
    filled = ((index, line) for index, line in enumerate(lines) if line.strip(SEPARATORS + " \n"))
    return [
        ((index, separator), next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
        for index, line in islice(filled, LINES_ABOVE_HEADER)
        for separator in SEPARATORS
    ]


def _header_of(sheet: _Sheet) -> tuple[int, list[str]] | None:
    filled = ((index, cells) for index, cells in enumerate(sheet) if any(cells))
    return headers.header_among(list(islice(filled, LINES_ABOVE_HEADER)))


def to_csv(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    csv.writer(out).writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue()
