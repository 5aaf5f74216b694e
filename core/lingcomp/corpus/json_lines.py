"""JSON Lines. Only the one value is rewritten, so every other field keeps its exact spelling."""

import json
import re
from collections.abc import Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from lingcomp.corpus.lines import BLANK, NOT_TEXT, REJECTS_SUFFIX, Lines, decoded, rewritten
from lingcomp.corpus.task import Batch, Done, Shortener, Task, Work, field_named, no_such_field
from lingcomp.errors import InputError
from lingcomp.files.text import HEAD

_FIRST_LINES = 1000
# Python refuses a very long number, and its value does not matter here.
_DECODER = json.JSONDecoder(parse_int=lambda digits: int(digits[:40]))
_OPENING = re.compile(r"\{[ \t\r\n]*(\}$)?")
_COLON = re.compile(r"[ \t\r\n]*:[ \t\r\n]*")
_AFTER_VALUE = re.compile(r"[ \t\r\n]*(?:,[ \t\r\n]*(?=\")|\}$)")


@dataclass(frozen=True, slots=True)
class _Field:
    value: Any
    start: int
    end: int


class JsonLines:
    rejects_suffix = REJECTS_SUFFIX

    def __init__(self, lines: Lines, task: Task, *, gzipped: bool) -> None:
        self._lines = lines
        self.work: Work = partial(_compress, task, lines.encoding, gzipped)
        with closing(self.batches(HEAD)) as batches:
            check_fields((line for batch in batches for line in batch.records), task, lines)

    def batches(self, size: int) -> Generator[Batch, None, None]:
        return self._lines.batches(size)

    def finished(self, output: Path, rejects: Path) -> tuple[Path, Path]:
        return output, rejects


def check_fields(records: Iterable[bytes], task: Task, file: Lines) -> None:
    """Refuses a file whose first records all lack a field of the task."""
    wanted, opening = {task.field, task.query_field or task.field}, None
    names: dict[str, None] = {}
    for record in islice((each for each in records if each.strip(BLANK)), _FIRST_LINES):
        opening = opening or record.decode(file.encoding, "replace").lstrip("\ufeff")
        try:
            names |= dict.fromkeys(found := list(_fields(decoded(record.strip(BLANK), file.encoding))))
        except InputError:
            continue
        if not (wanted := {name for name in wanted if field_named(name, found) is None}):
            return
    if names:
        raise no_such_field(min(wanted), names, file.path)
    if opening and "\ufffd" in opening:
        raise InputError(f"{file.path} is {NOT_TEXT.format(file.encoding)}")
    if opening:
        raise InputError(
            f"{file.path} is neither Parquet nor a JSON object on each line; it begins {opening[:40]!r}. "
            "A JSON array of objects is read too. For CSV, end the output's name in .csv"
        )


def _fields(line: str) -> dict[str, _Field]:
    """The fields of the object that fills the line, with the offsets of their values."""
    mark = _OPENING.match(line)
    if not mark:
        raise InputError("not a JSON object")
    if mark[1]:
        return {}
    fields: dict[str, _Field] = {}
    position = mark.end()
    try:
        while position < len(line) or not fields:
            name, position = _DECODER.raw_decode(line, position)
            if not isinstance(name, str) or not (colon := _COLON.match(line, position)):
                raise json.JSONDecodeError("Expecting a name and a colon", line, position)
            value, position = _DECODER.raw_decode(line, colon.end())
            fields[name] = _Field(value, colon.end(), position)
            if not (after := _AFTER_VALUE.match(line, position)):
                raise json.JSONDecodeError("Expecting another field or the end", line, position)
            position = after.end()
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON ({error.msg.removesuffix(' at')}, at character {error.pos + 1})") from error
    except RecursionError as error:
        raise InputError("JSON that is nested too deeply") from error
    return fields


def with_new_value(line: str, task: Task, shorten: Shortener) -> str:
    fields = _fields(line)
    if (name := field_named(task.field, list(fields))) is None:
        raise InputError(f"no field {task.field!r}")
    query = field_named(task.query_field, list(fields)) if task.query_field else None
    value = json.dumps(shorten(fields[name].value, fields[query].value if query else None), ensure_ascii=False)
    if (target := fields.get(task.into or name)) is None:
        end = len(line[:-1].rstrip())
        return f"{line[:end]}, {json.dumps(task.into, ensure_ascii=False)}: {value}{line[end:]}\n"
    return f"{line[: target.start]}{value}{line[target.end :]}\n"


def _compress(task: Task, encoding: str, gzipped: bool, batch: Batch) -> Done:
    shorten = Shortener(task)

    def rewrite(line: bytes) -> str:
        text = decoded(line.strip(BLANK), encoding)
        return text and with_new_value(text, task, shorten)

    return rewritten(enumerate(batch.records, batch.first), rewrite, shorten.tally, encoding, gzipped)
