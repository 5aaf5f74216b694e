"""Conversations as `lingcomp replay` reads them, put into the one format that the evaluation has."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from lingcomp.errors import InputError
from lingcomp.files import read_text
from lingcomp.history.messages import ASSISTANT, CALL, RESULT, SYSTEM, TEXT, TOOL, Message, Part
from lingcomp.replay.saved import Conversation, conversations_in, longest
from lingcomp_evaluation.data import fields
from lingcomp_evaluation.data.fields import Row, named_alike
from lingcomp_evaluation.data.records import Record

_KEPT_FIELDS = (*fields.ID, "source")


def asks(row: Row) -> bool:
    """Whether it has questions of its own. The `input` of a request is no question."""
    found = fields.first(row, (*(name for name in fields.QUESTION if name != "input"), "qa"))
    return found is not None or (isinstance(row.get("input"), str) and fields.first(row, fields.ANSWERS) is not None)


def conversations_at(path: Path) -> list[Conversation]:
    """Empty if the file is something else."""
    faults: list[str] = []
    try:
        found = list(conversations_in(read_text(path), str(path), faults))
    except InputError:
        return []
    if faults:
        raise InputError(faults[0] + f"; and {len(faults) - 1} more" * (len(faults) > 1))
    return found


def as_records(files: dict[Path, list[Conversation]]) -> list[Record]:
    paths = {id(one): path for path, conversations in files.items() for one in conversations}
    records = []
    for one in longest(files.values())[0]:
        given = named_alike(one.record) if isinstance(one.record, dict) else {}
        tools = [{"role": SYSTEM, "content": one.request.tools}] * bool(one.request.tools)
        row = {name: given[name] for name in _KEPT_FIELDS if name in given}
        path = paths[id(one)]
        place = one.name.removeprefix(str(path)).removeprefix(", ") or "line 1"
        records.append(Record(path, place, {**row, "messages": [*tools, *as_chat(one.messages)]}))
    return records


def as_chat(messages: Iterable[Message]) -> list[dict[str, Any]]:
    """In OpenAI's chat format, with texts, calls and results alone."""
    chat: list[dict[str, Any]] = []
    for message in messages:
        chat += _results(message)
        said = "\n".join(part.text for part in message.parts if part.kind == TEXT)
        calls = [_call(part) for part in message.parts if part.kind == CALL]
        if message.continues and message.role == ASSISTANT and chat and chat[-1]["role"] == ASSISTANT:
            last = chat.pop()
            said, calls = "\n".join(filter(None, [last["content"], said])), [*last["tool_calls"], *calls]
        if message.role != TOOL:
            own = {"name": message.name, "timestamp": message.time, "tool_calls": calls}
            chat.append({"role": message.role, "content": said, **own})
    return chat


def _results(message: Message) -> Iterator[dict[str, Any]]:
    """Not those of a provider's own tools, which come inside a reply."""
    by_call: dict[str, list[Part]] = {}
    for part in message.parts if message.role != ASSISTANT else ():
        if part.call is not None:
            by_call.setdefault(part.call, []).append(part)
    for call, parts in by_call.items():
        yield {"role": TOOL, "content": _text(parts), "tool_call_id": call or "unnamed", "name": message.name}


def _text(parts: Sequence[Part]) -> str:
    return "\n".join(part.text for part in parts if part.kind == RESULT)


def _call(part: Part) -> dict[str, Any]:
    """Frameworks want an object as the arguments, which those of a custom tool are not."""
    try:
        is_object = isinstance(json.loads(part.text or "{}"), dict)
    except (ValueError, RecursionError):
        is_object = False
    arguments = (part.text or "{}") if is_object else json.dumps({"input": part.text})
    return {"id": part.call or "unnamed", "type": "function", "function": {"name": part.tool, "arguments": arguments}}
