"""Reads the conversations in a file or a folder."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

from lingcomp.errors import InputError
from lingcomp.files import read_text
from lingcomp.history.formats import format_of
from lingcomp.history.messages import RESULT, SYSTEM, TEXT, UNKNOWN, Message
from lingcomp.history.reading import read_messages
from lingcomp.replay import layouts
from lingcomp.replay.layouts import Request
from lingcomp.replay.records import records_in
from lingcomp.replay.simulation import call_ends

_SUFFIXES = (".json", ".jsonl", ".ndjson", ".traj", ".log", ".gz")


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
    """One that cannot be read is added to `faults`, and the others are still given. With none at all, it raises."""
    broken: list[str] = []
    for name, body, messages, record in _candidates(text, source, broken):
        try:
            request = layouts.request_of(messages, body)
            yield Conversation(name, request, _checked(as_messages(request.messages)), record)
        except InputError as error:
            faults.append(f"{name}: {error}")
    faults += broken


def _candidates(text: str, source: str, broken: list[str]) -> Iterator[tuple[str, dict[str, Any], list[Any], Any]]:
    """Each is a name, a body, its messages and their record: first the requests, then the records that are messages."""
    loose, has_requests = [], False
    for name, record in records_in(text, source, broken):
        bodies = layouts.bodies_in(record)
        loose += [] if bodies else [record]
        has_requests |= bool(bodies)
        for place, body, messages in bodies:
            yield (f"{name}, {place}", body, messages, body) if len(bodies) > 1 else (name, body, messages, record)
    sessions = layouts.sessions_in(loose)
    if not (has_requests or sessions):
        raise InputError(broken[0] if broken else f"{source} holds no conversation: {_described(loose)}")
    for session, messages in sessions.items():
        # Between the requests of a log stand their replies.
        if not has_requests or layouts.has_user(messages):
            yield f"{source}, {session}" if len(sessions) > 1 else source, {}, messages, None


def holds_conversation(text: str) -> bool:
    try:
        return any(conversations_in(text, "", []))
    except InputError:
        return False


def _checked(messages: list[Message]) -> list[Message]:
    if not call_ends(messages):
        raise InputError("nothing in it was sent to a model: it has no user's message or tool's result")
    # What we do not know is sent as it is, and would pass for a conversation that is too short to gain.
    unknown = [_length(message, UNKNOWN) for message in messages]
    if sum(unknown) > sum(_length(message, TEXT, RESULT) for message in messages if message.role != SYSTEM):
        raise InputError(
            f"most of it, such as message {unknown.index(max(unknown))}, is in a format that lingcomp does not take; "
            "save the requests as the provider gets them"
        )
    return messages


def _length(message: Message, *kinds: str) -> int:
    return sum(len(part.text) for part in message.parts if part.kind in kinds)


def _described(records: list[Any]) -> str:
    if not records:
        return "it has an empty list"
    if isinstance(records[0], dict) and records[0]:
        found = f"the keys {', '.join(key[:30] for key in islice(records[0], 5))}"
    else:
        found = f"values such as {json.dumps(records[0])[:30]}"
    return f"it has {found}, and no list of messages with roles"
