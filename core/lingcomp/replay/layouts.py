"""Finds the messages in JSON as people have it: a list, a request's body, a line of a log, or LangChain's own form."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from lingcomp.errors import InputError

_MESSAGES = ("messages", "input", "contents")
_SYSTEM = ("system", "instructions", "systemInstruction", "system_instruction")
_TOOLS = ("tools", "toolConfig")
_ENVELOPES = ("message", "payload", "item", "message_data")
_SESSIONS = ("session_id", "conversation_id", "thread_id")
_DEEPEST = 8  # levels of a record that are searched
_LANGCHAIN_ROLES = {"human": "user", "ai": "assistant", "tool": "tool", "system": "system", "function": "function"}
_LANGCHAIN_CALLS = ("tool_call", "function_call")  # blocks that repeat the message's `tool_calls`


@dataclass(frozen=True)
class Request:
    """A system prompt that stood beside the messages is the first of them here. `tools` is their schemas, as JSON."""

    messages: list[Any]
    tools: str = ""
    is_langchain: bool = False


class Body(NamedTuple):
    """A list of messages, the object that has it, and the way to it in a record."""

    place: str
    fields: dict[str, Any]
    messages: list[Any]


def bodies_in(record: Any) -> list[Body]:
    """The requests in a record. A list that no user speaks in is a reply, if it stands beside one."""
    found = [] if _message_in(record) else list(_bodies(record, "", {}, _DEEPEST))
    return [body for body in found if has_user(body.messages) or _is_held_by_server(body.fields)] or found[:1]


def _bodies(value: Any, place: str, holder: dict[str, Any], depth: int) -> Iterator[Body]:
    value = _unquoted(value)
    if _is_message_list(value):
        yield Body(place, holder, value)
    elif isinstance(value, list) and depth:
        for number, inner in enumerate(value):
            yield from _bodies(inner, f"{place}[{number}]", holder, depth - 1)
    elif isinstance(value, dict) and _is_held_by_server(value) and "input" in value:
        yield Body(place, value, [])
    elif isinstance(value, dict) and depth:
        # Beside its own list, a record often has copies of parts of it, as a trajectory has its steps.
        own = [key for key, inner in value.items() if _is_message_list(inner) and has_user(inner)]
        for key in [key for key in own if key in _MESSAGES] or own or value:
            yield from _bodies(value[key], f"{place}.{key}" if place else key, value, depth - 1)


def sessions_in(records: list[Any]) -> dict[str, list[Any]]:
    """The records that are messages, or that each wrap one, by the id of their session where they have one."""
    is_bare, session = _is_message_list(records), ""
    sessions: dict[str, list[Any]] = {}
    for record in records:
        if (message := record if is_bare else _message_in(record)) is not None:
            ids = (str(record[key]) for key in _SESSIONS if isinstance(record, dict) and record.get(key) is not None)
            sessions.setdefault(session := next(ids, session), []).append(message)
    if len(sessions) > 1 and (opening := sessions.pop("", None)):
        next(iter(sessions.values()))[:0] = opening
    return {session: messages for session, messages in sessions.items() if _is_message_list(messages)}


def request_of(messages: list[Any], body: dict[str, Any]) -> Request:
    if _is_held_by_server(body):
        raise InputError("the provider holds this history (previous_response_id), so the request has only its end")
    # Google's SDK has these in `config`.
    beside = {**body["config"], **body} if isinstance(body.get("config"), dict) else body
    system = "\n".join(text for key in _SYSTEM for text in _texts(beside.get(key)))
    tools = [beside[key] for key in _TOOLS if isinstance(beside.get(key), list | dict) and beside[key]]
    roles = list(map(_langchain_role, messages))
    plain = [_from_langchain(one, role) if role else one for one, role in zip(messages, roles, strict=True)]
    return Request(
        [{"role": "system", "content": system}] * bool(system) + plain,
        json.dumps(tools, ensure_ascii=False, separators=(",", ":")) if tools else "",
        any(roles),
    )


def _is_held_by_server(body: dict[str, Any]) -> bool:
    return bool(body.get("previous_response_id"))


def has_user(messages: list[Any]) -> bool:
    """Gemini takes a message without a role for the user's."""
    return any((_langchain_role(one) or one.get("role") or "user") == "user" for one in filter(_is_message, messages))


def _is_message(value: Any) -> bool:
    if not isinstance(value, dict) or "messages" in value:
        return False
    return isinstance(value.get("role"), str) or isinstance(value.get("parts"), list) or bool(_langchain_role(value))


def _is_message_list(value: Any) -> bool:
    """Others among them may be items that have no role, or faults that the reader of messages will name."""
    return isinstance(value, list) and any(map(_is_message, value))


def _message_in(record: Any) -> Any:
    """A message or one of OpenAI's items, if the record is one, or is a line of a session's log that has one."""
    if not isinstance(record, dict):
        return None
    if _is_message(record) or (_is_item(record) and "call_id" in record):
        return record
    wrapped = (_unquoted(record.get(key)) for key in _ENVELOPES)
    return next((inner for inner in wrapped if _is_message(inner) or _is_item(inner)), None)


def _is_item(value: Any) -> bool:
    """Not an event that reports a call, although that has its id too."""
    kind = str(value.get("type")) if isinstance(value, dict) else ""
    return kind == "reasoning" or kind.endswith(("_call", "_call_output"))


def _unquoted(value: Any) -> Any:
    """Logs and tables may have JSON inside a string."""
    if isinstance(value, str) and value.startswith(("{", "[")):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


def _texts(system: Any) -> list[str]:
    """Each provider has its own blocks for a system prompt, and only their text matters."""
    if isinstance(system, dict):
        return _texts(system.get("parts") or system.get("text"))
    if isinstance(system, list):
        return [text for block in system for text in _texts(block)]
    return [system] if isinstance(system, str) and system else []


def _fields(message: dict[str, Any]) -> Any:
    """`dumpd` has them in `kwargs`, `messages_to_dict` in `data`, and `model_dump` in the message itself."""
    return message.get("kwargs") if "lc" in message else message.get("data", message)


def _langchain_role(message: Any) -> str | None:
    if not isinstance(message, dict) or not isinstance(fields := _fields(message), dict) or "content" not in fields:
        return None
    path = message.get("id") if "lc" in message else None
    kind = str(path[-1] if isinstance(path, list) and path else message.get("type"))
    kind = kind.removesuffix("Chunk").removesuffix("Message").lower()
    if kind == "chat":
        return _LANGCHAIN_ROLES.get(role := str(fields.get("role")), role)
    return None if "role" in message else _LANGCHAIN_ROLES.get(kind)


def _from_langchain(message: dict[str, Any], role: str) -> dict[str, Any]:
    fields = _fields(message)
    extras, content = fields.get("additional_kwargs"), fields["content"]
    if isinstance(content, list) and fields.get("tool_calls"):
        content = [one for one in content if not (isinstance(one, dict) and one.get("type") in _LANGCHAIN_CALLS)]
    own = {key: fields[key] for key in ("name", "tool_calls", "tool_call_id") if fields.get(key)}
    return {**(extras if isinstance(extras, dict) else {}), **own, "role": role, "content": content}
