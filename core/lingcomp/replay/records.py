"""The JSON in a saved file: one value, several in a row, or what follows the prefix of each line of a log."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import PurePath
from typing import Any

from lingcomp.errors import InputError

_NEXT_VALUE = re.compile(r"(?=\S)")
# A value that is spread over lines indents all but its first and last, so this never starts inside one.
_NEXT_LINE = re.compile(r"^(?=[\[{])", re.MULTILINE)
_NEXT_LOGGED = re.compile(r'^(?=\S).*?(?=(?:\[\s*)?\{\s*")', re.MULTILINE)


def records_in(text: str, source: str, faults: list[str]) -> Iterator[tuple[str, Any]]:
    """The lines of JSON Lines, the members of an array, or the one object, each with a name for its place.

    What is not valid JSON is added to `faults`, and the lines after it are still read.
    """
    is_log = ".log" in PurePath(source).suffixes
    if not (_NEXT_LOGGED.search(text) if is_log else text.lstrip().startswith(("[", "{"))):
        raise InputError(f"{source} holds no conversation: it is {'not JSON' if text.strip() else 'empty'}")
    values = _values(text, source, is_log, faults)
    head = list(islice(values, 2))
    if len(head) != 1 or faults:
        yield from ((f"{source}, line {line}", value) for line, value in chain(head, values))
    elif isinstance(only := head[0][1], list):
        yield from ((f"{source}, item {number}", value) for number, value in enumerate(only, 1))
    else:
        yield source, only


def _values(text: str, source: str, is_log: bool, faults: list[str]) -> Iterator[tuple[int, Any]]:
    after_value, after_fault = (_NEXT_LOGGED, _NEXT_LOGGED) if is_log else (_NEXT_VALUE, _NEXT_LINE)
    decoder, line, counted, found = json.JSONDecoder(), 1, 0, after_value.search(text)
    while found:
        start = found.end()
        line, counted = line + text.count("\n", counted, start), start
        try:
            value, end = decoder.raw_decode(text, start)
        except (RecursionError, ValueError) as error:
            faults.append(f"{source}, {_cause(error, line)}")
            found = after_fault.search(text, start + 1)
        else:
            yield line, value
            found = after_value.search(text, end)


def _cause(error: Exception, line: int) -> str:
    if not isinstance(error, json.JSONDecodeError):
        return f"line {line}: JSON that is too deep or too large to read"
    is_at_end = "Unterminated" in error.msg or not _NEXT_VALUE.search(error.doc, error.pos)
    hint = "; is the file cut off?" * is_at_end
    return f"line {error.lineno}: not valid JSON ({error.msg.removesuffix(' starting at').removesuffix(' at')}){hint}"
