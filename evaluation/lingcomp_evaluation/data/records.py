"""A file as rows that know their place: JSON, JSON Lines, CSV or Excel, told apart by the content."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from lingcomp.errors import InputError
from lingcomp.files import decode
from lingcomp.files.spreadsheets import FENCE
from lingcomp.files.text import read_bytes
from lingcomp_evaluation.data import office
from lingcomp_evaluation.data.fields import Row, named_alike
from lingcomp_evaluation.data.tables import Rows, has_header, table_rows, workbook_rows
from lingcomp_evaluation.data.workbooks import sheets_of

_JSON_START = re.compile(r"\s*(\{|\[\s*[\[{\]])")
_BETWEEN_ROWS = re.compile(r"[\s,\ufeff]*")


@dataclass(frozen=True)
class Record:
    path: Path
    place: str
    row: Row

    @property
    def where(self) -> str:
        return f"{self.path}, {self.place}"


def read_records(path: Path) -> list[Record]:
    return [Record(path, place, named_alike(row)) for place, row in _rows(read_bytes(path), path)]


def _rows(data: bytes, path: Path) -> Rows:
    if (kind := office.kind_of(data)) in office.WORKBOOKS or kind in office.CAUSES:
        try:
            if kind in office.CAUSES:
                raise InputError(office.CAUSES[kind])
            sheets = sheets_of(data)
        except InputError as error:
            raise InputError(f"{path} is not text, nor a workbook that can be read: {error}") from error
        return workbook_rows(sheets, str(path))
    content = decode(data, str(path))
    if not content.strip():
        raise InputError(f"{path} is empty")
    content = _without_fences(content)
    return _json_rows(content, path) if _JSON_START.match(content) else table_rows(content, str(path))


def _without_fences(content: str) -> str:
    """JSON as a chat assistant gives it. What stands outside the fences becomes blank, so lines keep their numbers."""
    parts = FENCE.split(content)
    if len(parts) == 1 or not _JSON_START.match(parts[1]) or has_header(parts[0]):
        return content
    return "".join(part if index % 2 else "\n" * part.count("\n") for index, part in enumerate(parts))


def _json_rows(content: str, path: Path) -> Rows:
    """Objects one after another, or in one array. They are decoded singly, so that each has its line."""
    content = content.replace("\r\n", "\n").replace("\r", "\n").rstrip()
    position, end = len(content) - len(content.lstrip()), len(content)
    if content[position] == "[":
        if not content.endswith("]"):
            raise InputError(
                f"{path}, line {content.count(chr(10)) + 1}: the array is not closed; is the file cut off?"
            )
        position, end = position + 1, end - 1
    decoder, line, counted = json.JSONDecoder(), 1, 0
    while (gap := _BETWEEN_ROWS.match(content, position)) and (position := gap.end()) < end:
        line, counted = line + content.count("\n", counted, position), position
        try:
            row, position = decoder.raw_decode(content, position)
        except json.JSONDecodeError as error:
            reached = "" if error.lineno == line else f" on line {error.lineno}"
            raise InputError(f"{path}, line {line}: not valid JSON ({error.msg}{reached})") from error
        except (RecursionError, ValueError) as error:
            raise InputError(f"{path}, line {line}: JSON that is too deep or too large to read") from error
        if not isinstance(row, dict):
            raise InputError(f"{path}, line {line}: a row must be a JSON object, not {row!r:.40}")
        yield f"line {line}", row
