"""Reads the conversations in a file or a folder."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, islice
from pathlib import Path
from typing import Any

from lingcomp.errors import InputError
from lingcomp.files import read_text
from lingcomp.history.formats import format_of
from lingcomp.history.messages import SYSTEM, Message
from lingcomp.history.reading import read_messages
from lingcomp.replay import layouts
from lingcomp.replay.layouts import Request
from lingcomp.replay.simulation import call_ends

_SUFFIXES = (".json", ".jsonl", ".ndjson", ".traj", ".log", ".gz")
_SPACE = re.compile(r"\s*")


@dataclass(frozen=True)
class Conversation:
    """`messages` are those of `request`, in our model. `record` is the JSON that held them."""

    name: str
    request: Request
    messages: list[Message]
    record: Any = None


@dataclass
class Saved:
    """`faults` name what could not be read, one line each. `earlier` counts the requests that a later one continues."""

    conversations: list[Conversation] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    earlier: int = 0


def as_messages(given: Iterable[Any]) -> list[Message]:
    return read_messages(given, format_of)[1]


def read_saved(paths: Sequence[Path]) -> Saved:
    saved, files = Saved(), [file for path in paths for file in _files(path)]

    def of_file(file: Path) -> Iterator[Conversation]:
        try:
            yield from conversations_in(read_text(file), str(file), saved.faults)
        except InputError as error:
            saved.faults.append(str(error))

    saved.conversations, saved.earlier = longest(map(of_file, dict.fromkeys(files)))
    folder = f"{files[0].parent}{os.sep}"
    if all(str(file).startswith(folder) for file in files):
        saved.conversations = [replace(one, name=one.name.removeprefix(folder)) for one in saved.conversations]
    return saved


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    visible = (one for one in path.rglob("*") if not any(part[0] == "." for part in one.relative_to(path).parts))
    if files := sorted(one for one in visible if one.suffix.lower() in _SUFFIXES and one.is_file()):
        return files
    raise InputError(f"{path} holds no conversation: it has no file that ends in {', '.join(_SUFFIXES)}")


def longest(files: Iterable[Iterable[Conversation]]) -> tuple[list[Conversation], int]:
    """A log has each call's request, and the last stands for all. Gives those that none continues, and counts the rest.

    An equal one in the same file is a retry.
    """
    kept: dict[int, dict[int, Conversation]] = {}  # by the hash of the messages, and by file
    continued: set[int] = set()
    count = 0
    for number, conversations in enumerate(files):
        for conversation in conversations:
            said = (message for message in conversation.messages if message.role != SYSTEM)
            *starts, whole = accumulate(said, lambda start, message: hash((start, message)), initial=0)
            continued.update(starts)
            for start in starts:
                kept.pop(start, None)
            if whole not in continued:
                kept.setdefault(whole, {})[number] = conversation
            count += 1
    found = [conversation for by_file in kept.values() for conversation in by_file.values()]
    return found, count - len(found)


def conversations_in(text: str, source: str, faults: list[str]) -> Iterator[Conversation]:
    """One that cannot be read is added to `faults`, and the others are still given."""
    loose, has_requests = [], False
    for name, record in _records(text, source):
        try:
            if layouts.is_message(record) or not (request := layouts.request_in(record)):
                loose.append(record)
                continue
            has_requests = True
            yield _conversation(name, request, record)
        except InputError as error:
            has_requests = True
            faults.append(f"{name}: {error}")
    if has_requests:
        return
    messages = loose if layouts.is_message_list(loose) else list(filter(None, map(layouts.message_in, loose)))
    if not layouts.is_message_list(messages):
        raise InputError(f"{source} holds no conversation: {_described(loose)}, and no message with a role")
    try:
        yield _conversation(source, layouts.request_of(messages), None)
    except InputError as error:
        faults.append(f"{source}: {error}")


def holds_conversation(text: str) -> bool:
    try:
        return any(conversations_in(text, "", []))
    except InputError:
        return False


def _conversation(name: str, request: Request, record: Any) -> Conversation:
    messages = as_messages(request.messages)
    if not call_ends(messages):
        raise InputError("nothing in it was sent to a model: it has no user's message or tool's result")
    return Conversation(name, request, messages, record)


def _records(text: str, source: str) -> Iterator[tuple[str, Any]]:
    """The lines of JSON Lines, the members of an array, or the one object, each with a name for its place."""
    values = _values(text, source)
    head = list(islice(values, 2))
    if len(head) > 1:
        yield from ((f"{source}, line {line}", value) for line, value in chain(head, values))
    elif isinstance(only := head[0][1], list):
        yield from ((f"{source}, item {number}", value) for number, value in enumerate(only, 1))
    else:
        yield source, only


def _values(text: str, source: str) -> Iterator[tuple[int, Any]]:
    if text.lstrip()[:1] not in ("[", "{"):
        raise InputError(f"{source} holds no conversation: it is {'not JSON' if text.strip() else 'empty'}")
    decoder, line, counted, position = json.JSONDecoder(), 1, 0, 0
    while (space := _SPACE.match(text, position)) and (position := space.end()) < len(text):
        line, counted = line + text.count("\n", counted, position), position
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            hint = "; is the file cut off?" * (error.pos >= len(text.rstrip()) or "Unterminated" in error.msg)
            raise InputError(
                f"{source}, line {error.lineno}: not valid JSON ({error.msg.removesuffix(' starting at')}){hint}"
            ) from None
        except (RecursionError, ValueError):
            raise InputError(f"{source}, line {line}: JSON that is too deep or too large to read") from None
        yield line, value


def _described(records: list[Any]) -> str:
    if not records:
        return "it has an empty list"
    if isinstance(records[0], dict) and records[0]:
        return f"it has the keys {', '.join(key[:30] for key in islice(records[0], 5))}"
    return f"it has values such as {json.dumps(records[0])[:30]}"
