"""Rows under a header: CSV as spreadsheets save it and as they can safely open it, and the sheets of a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from lingcomp.errors import InputError
from lingcomp.files.spreadsheets import FENCE, LINES_ABOVE_HEADER, SEPARATORS, inert
from lingcomp_evaluation.data import fields

_COLUMNS = {*fields.QUESTION, *fields.ANSWERS, *fields.CONTEXT, *fields.ID, *fields.EVIDENCE}
_COLUMNS |= {"document_id", "summary", "abstract", "label", "label_text", "ratio", "output", "compressed"}
# People head a column in their own words, as "User question", "Quote from the handbook" or "Answer 2".
_OWN_WORDS = {
    names: re.compile(rf"\W*(?:{letter}|(?:[\w/']+_){{0,2}}(?:{nouns})s?(?:_text|_(?:from|in)_.*|_?[(/].*|_?\d)?)\W*")
    for names, letter, nouns in (
        (fields.QUESTION, "q", "question|query"),
        (fields.ANSWERS, "a", "answer"),
        (fields.EVIDENCE, "citation", "quotation|quote|evidence|excerpt"),
    )
}
_RULE = re.compile(r":?-+:?")  # under the header of a Markdown table

Rows = Iterator[tuple[str, dict[str, Any]]]  # each with its place in the file
_Place = TypeVar("_Place")


def table_rows(content: str, source: str) -> Rows:
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))
    lines = io.StringIO(content, newline=None).readlines()
    if not (found := _header_among(_readings(lines))):
        opening = next((line.strip()[:40] for line in lines if line.strip()), "")
        raise InputError(
            f"{source} is neither JSON nor a table with a header such as question,answer,context; it begins {opening!r}"
        )
    (start, separator), names = found
    header = _Header(names, f"{source}, line {start + 1}")
    reader, number = csv.reader(lines[start + 1 :], delimiter=separator, skipinitialspace=True, strict=True), start + 1
    while True:
        line, number = start + reader.line_num + 2, number + 1
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise InputError(f"{source}, line {line}: a quotation mark is misplaced or unclosed ({error})") from error
        if cells is None:
            return
        if cells and FENCE.match(cells[0]) and not any(cells[1:]):
            if FENCE.search("".join(lines[line:])):
                raise InputError(f"{source}, line {line}: a second Markdown fence follows; keep one table in a file")
            return
        if separator == "|" and all(_RULE.fullmatch(cell.strip() or "-") for cell in cells):
            continue
        if any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(
                f"{source}, line {line}: {len(cells)} cells under {len(names)} columns; "
                f"put cells that hold {separator!r} in quotation marks"
            )
        if row := header.row(cells):
            yield f"row {number}, " * (number != line) + f"line {line}", row


def workbook_rows(sheets: Mapping[str, Sequence[Sequence[str]]], source: str) -> Rows:
    """Of every sheet that has a header. The others hold notes."""
    headers = {name: found for name, rows in sheets.items() if (found := _header_of(rows))}
    if not headers:
        raise InputError(f"{source} has no sheet with a header such as question, answer and quotation")
    for name, (start, names) in headers.items():
        sheet = f"sheet {name}, " * (len(sheets) > 1)
        header = _Header(names, f"{source}, {sheet}row {start + 1}")
        for number, cells in enumerate(sheets[name][start + 1 :], start + 2):
            if row := header.row(cells):
                yield f"{sheet}row {number}", row


def quotes_answers(sheet: Sequence[Sequence[str]]) -> bool:
    """Whether it has a column of questions, and one of quotations."""
    names = {*found[1], *_meant(found[1])} if (found := _header_of(sheet)) else set()
    return bool(names.intersection(fields.QUESTION) and names.intersection(fields.EVIDENCE))


def has_header(content: str) -> bool:
    return bool(_header_among(_readings(content.splitlines())))


class _Header:
    def __init__(self, names: list[str], where: str) -> None:
        if twice := [name for name in names if name in _COLUMNS and names.count(name) > 1]:
            raise InputError(f"{where}: two columns are named {twice[0]!r}")
        self._names, self._meant = names, _meant(names)
        if unclear := [(field, found) for field, found in self._meant.items() if not _go_together(field, found)]:
            field, (first, second, *_) = unclear[0]
            raise InputError(f"{where}: both {first!r} and {second!r} could be the {field}; name one of them {field!r}")

    def row(self, cells: Sequence[str]) -> dict[str, Any] | None:
        """None for an empty row, the header again, or a row that was numbered or labelled and never filled in."""
        row: dict[str, Any] = {name: cell.strip() for name, cell in zip(self._names, cells, strict=False) if name}
        if _names(cells[: len(self._names)]) == self._names:
            return None
        for field, names in self._meant.items():
            values = [row[name] for name in names if row.get(name)]
            row[field] = values[0] if len(values) == 1 else values
        asked = any(name in row for name in fields.QUESTION)
        needed = (*fields.QUESTION, *fields.ANSWERS, *fields.EVIDENCE, *fields.CONTEXT, "summary", "abstract")
        return row if any(row.get(name) for name in (needed if asked else row)) else None


def _names(cells: Sequence[str]) -> list[str]:
    return [fields.field_name(cell[:100]) for cell in cells]


def _meant(names: Sequence[str]) -> dict[str, list[str]]:
    """For each field that has no column of its own name, the columns that say it in other words."""
    found = {
        known[0]: list(filter(pattern.fullmatch, names))
        for known, pattern in _OWN_WORDS.items()
        if not set(known).intersection(names)
    }
    return {field: columns for field, columns in found.items() if columns}


def _go_together(field: str, names: Sequence[str]) -> bool:
    """Several answers or quotations may stand in numbered columns."""
    return len(names) == 1 or (field not in fields.QUESTION and len({name.rstrip("_123456789") for name in names}) == 1)


def _readings(lines: Sequence[str]) -> list[tuple[tuple[int, str], list[str]]]:
    """The cells of the first lines, by each separator."""
    filled = ((index, line) for index, line in enumerate(lines) if line.strip(SEPARATORS + " \n"))
    return [
        ((index, separator), next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
        for index, line in islice(filled, LINES_ABOVE_HEADER)
        for separator in SEPARATORS
    ]


def _header_of(sheet: Sequence[Sequence[str]]) -> tuple[int, list[str]] | None:
    filled = ((index, cells) for index, cells in enumerate(sheet) if any(cells))
    return _header_among(list(islice(filled, LINES_ABOVE_HEADER)))


def _header_among(rows: Sequence[tuple[_Place, Sequence[str]]]) -> tuple[_Place, list[str]] | None:
    """The first row that names two fields. Our own names come first, since a title may speak of questions too."""
    named = [(place, _names(cells)) for place, cells in rows]
    exact = ((place, names) for place, names in named if len(_COLUMNS.intersection(names)) > 1)
    loose = ((place, names) for place, names in named if len(_COLUMNS.intersection(names)) + len(_meant(names)) > 1)
    return next(exact, None) or next(loose, None)


def to_csv(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    csv.writer(out).writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue()
