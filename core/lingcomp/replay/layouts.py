"""Finds the messages in JSON as people have it: a list, a request's body, a line of a log, or LangChain's own form."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lingcomp.errors import InputError

_MESSAGES = ("messages", "input", "contents")
_SYSTEM = ("system", "instructions", "systemInstruction", "system_instruction")
_TOOLS = ("tools", "toolConfig")
_ENVELOPES = ("message", "payload", "item")
_DEEPEST = 4  # levels of a record that are searched
_LANGCHAIN_ROLES = {"human": "user", "ai": "assistant", "tool": "tool", "system": "system", "function": "function"}
_LANGCHAIN_CALLS = ("tool_call", "function_call")  # blocks that repeat the message's `tool_calls`


@dataclass(frozen=True)
class Request:
    """A system prompt that stood beside the messages is the first of them here. `tools` is their schemas, as JSON."""

    messages: list[Any]
    tools: str = ""
    is_langchain: bool = False


def is_message(value: Any) -> bool:
    if not isinstance(value, dict) or "messages" in value:
        return False
    return isinstance(value.get("role"), str) or isinstance(value.get("parts"), list) or bool(_langchain_role(value))


def is_message_list(value: Any) -> bool:
    """Others among them may be items that have no role, or faults that the reader of messages will name."""
    return isinstance(value, list) and any(map(is_message, value))


def message_in(record: Any) -> Any:
    """What a line of a session's log holds, if that is a message or one of OpenAI's items."""
    for inner in (record.get(key) for key in _ENVELOPES if isinstance(record, dict)):
        if is_message(inner):
            return inner
        # An event that reports a call has its id too.
        kind = str(inner.get("type")) if isinstance(inner, dict) else ""
        if kind == "reasoning" or kind.endswith(("_call", "_call_output")):
            return inner
    return None


def request_in(record: Any) -> Request | None:
    """The longest list of messages in the record, with what was sent beside it."""
    if is_message_list(record):
        return request_of(record)
    found = [
        (key in _MESSAGES, len(inner), body, inner)
        for body in _objects(record, _DEEPEST)
        for key, inner in body.items()
        if is_message_list(inner) or (key == "input" and _is_held_by_server(body))
    ]
    if not found:
        return None
    *_, body, messages = max(found, key=lambda one: one[:2])
    if _is_held_by_server(body):
        raise InputError("the provider holds this history (previous_response_id), so the request has only its end")
    # Google's SDK has these in `config`.
    beside = {**body["config"], **body} if isinstance(body.get("config"), dict) else body
    system = "\n".join(text for key in _SYSTEM for text in _texts(beside.get(key)))
    tools = [beside[key] for key in _TOOLS if isinstance(beside.get(key), list | dict) and beside[key]]
    return request_of(
        [{"role": "system", "content": system}] * bool(system) + messages,
        json.dumps(tools, ensure_ascii=False, separators=(",", ":")) if tools else "",
    )


def request_of(messages: list[Any], tools: str = "") -> Request:
    roles = list(map(_langchain_role, messages))
    plain = [_from_langchain(one, role) if role else one for one, role in zip(messages, roles, strict=True)]
    return Request(plain, tools, any(roles))


def _is_held_by_server(body: dict[str, Any]) -> bool:
    return bool(body.get("previous_response_id"))


def _objects(value: Any, depth: int) -> Iterator[dict[str, Any]]:
    """Logs may have a body as JSON inside a string."""
    if isinstance(value, str) and value.startswith("{"):
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
    if isinstance(value, dict) and depth:
        yield value
        for inner in value.values():
            yield from _objects(inner, depth - 1)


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
