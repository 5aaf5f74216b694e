"""Reads messages in the OpenAI format, and writes copies with other text. Only plain text is ever edited."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timezone
from typing import Any, NamedTuple

from lingcomp.engine.markers import MESSAGE_OMITTED
from lingcomp.errors import InputError

SYSTEM, USER, ASSISTANT, TOOL = "system", "user", "assistant", "tool"
_ROLES = {SYSTEM: SYSTEM, "developer": SYSTEM, USER: USER, ASSISTANT: ASSISTANT, TOOL: TOOL, "function": TOOL}
_USUAL_KEYS = frozenset(["role", "content", "name", "tool_call_id"])
_OPTIONAL_TEXT = (str, type(None))
TIME_KEYS = ("timestamp", "created_at", "date", "time")
_TEXT_TYPES = ("text", "input_text", "output_text")
_CALL_TYPES = ("tool_use", "tool_call", "function_call")
_MEDIA_TYPES = ("image", "audio", "video", "file", "document")
# These refer to offsets in the text, or vouch for it.
_SEALS = ("citations", "annotations", "signature")
_MAPPINGS = (dict, Mapping)  # the first is much quicker to test for
_CACHE_MARKERS = ("cache_control", "cachePoint")


class Call(NamedTuple):
    id: str | None
    tool: str
    arguments: str


class Message(NamedTuple):
    """What compression needs to know of a message."""

    role: str
    name: str | None
    time: str | None
    texts: tuple[str, ...]  # the parts that may be edited
    sealed: str = ""  # the text of the parts that may not
    media: int = 0
    anchored: bool = False  # it holds something that must pass through
    calls: tuple[Call, ...] = ()
    answers: str | None = None  # the id of a call


def listed(messages: object) -> list[Any]:
    if isinstance(messages, str | bytes | Mapping) or not isinstance(messages, Iterable):
        raise InputError(f"messages must be a list of dicts with a role and a content, not {type(messages).__name__}")
    return list(messages)


def read(raw: Any, index: int) -> Message:
    if not isinstance(raw, _MAPPINGS):
        hint = "; convert it with model_dump(exclude_none=True)" if hasattr(raw, "model_dump") else ""
        raise InputError(f"message {index} must be a dict, not {type(raw).__name__}{hint}")
    role, content = raw.get("role"), raw.get("content")
    if not isinstance(role, str) or role not in _ROLES:
        raise InputError(f"message {index} has the role {role!r:.40}; the roles are {', '.join(_ROLES)}")
    role = _ROLES[role]
    if type(content) is str and len(raw) == 2:
        return Message._make((role, None, None, (content,), "", 0, False, (), None))
    if type(content) is str and raw.keys() <= _USUAL_KEYS:
        name, answers = raw.get("name"), raw.get("tool_call_id")
        if isinstance(name, _OPTIONAL_TEXT) and isinstance(answers, _OPTIONAL_TEXT):
            return Message(role, name, None, (content,), "", 0, False, (), answers)
    if not isinstance(content, str | list | tuple | None):
        raise InputError(f"message {index} needs a string or a list of parts as content, not {type(content).__name__}")
    if content is None and role in (SYSTEM, USER):
        raise InputError(f"message {index} has no content")
    name, answers = raw.get("name"), raw.get("tool_call_id")
    message = Message(
        role,
        name if isinstance(name, str) else None,
        _time(raw),
        (content,) if isinstance(content, str) else (),
        anchored="cache_control" in raw or bool(raw.get("audio") or raw.get("refusal")),
        calls=_calls(raw, index) if role == ASSISTANT else (),
        answers=None if answers is None else str(answers),
    )
    if isinstance(content, list | tuple):
        message = _with_parts(message, content, index)
    if raw.get("annotations") or raw.get("citations"):
        message = message._replace(texts=(), sealed=" ".join([*message.texts, message.sealed]), anchored=True)
    return message


def _time(raw: Mapping[str, Any]) -> str | None:
    for key in TIME_KEYS:
        if (value := raw.get(key)) is None:
            continue
        if isinstance(value, int | float) and 0 < value < 1e13:
            value = datetime.fromtimestamp(value if value < 1e11 else value / 1000, timezone.utc)
        if isinstance(value, datetime):
            return value.strftime("%Y-%m-%d %H:%M %Z").strip()
        if isinstance(value, str | date):
            return str(value)
    return None


def _calls(raw: Mapping[str, Any], index: int) -> tuple[Call, ...]:
    calls = raw.get("tool_calls") or ([raw["function_call"]] if raw.get("function_call") else ())
    if not isinstance(calls, list | tuple) or not all(isinstance(call, _MAPPINGS) for call in calls):
        raise InputError(f"message {index} needs a list of dicts as its tool_calls")
    return tuple(map(_call, calls))


def _call(call: Mapping[str, Any]) -> Call:
    inner = call.get("function") or call.get("custom")
    inner = inner if isinstance(inner, _MAPPINGS) else call
    arguments = inner.get("arguments") or inner.get("args") or inner.get("input") or ""
    identity = call.get("call_id", call.get("id"))
    return Call(None if identity is None else str(identity), str(inner.get("name", "")), _as_text(arguments))


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)


def is_plain(part: Any) -> bool:
    if isinstance(part, str):
        return True
    if part.get("type") not in _TEXT_TYPES or any(map(part.get, _SEALS)):
        return False
    return not (isinstance(extras := part.get("extras"), Mapping) and any(map(extras.get, _SEALS)))


def _with_parts(message: Message, parts: Sequence[Any], index: int) -> Message:
    texts, sealed, calls, media, anchored = [], [], list(message.calls), 0, message.anchored
    for part in parts:
        if not isinstance(part, str | Mapping):
            raise InputError(f"message {index} has a part that is a {type(part).__name__}, not a dict or a string")
        if isinstance(part, str):
            texts.append(part)
        elif is_plain(part):
            if not isinstance(part.get("text"), str):
                raise InputError(f"message {index} has a text part whose text is not a string")
            texts.append(part["text"])
            anchored |= any(key in part for key in _CACHE_MARKERS)
        elif part.get("type") in _CALL_TYPES:
            if all(call.id != _call(part).id for call in calls):
                calls.append(_call(part))
        else:
            anchored = True
            media += _is_media(part)
            sealed += _words_in(part)
            if part.get("type") == "tool_result":
                message = message._replace(role=TOOL, answers=str(part.get("tool_use_id")))
    return message._replace(
        texts=tuple(texts), sealed=" ".join(sealed), media=media, anchored=anchored, calls=tuple(calls)
    )


def _is_media(part: Mapping[str, Any]) -> bool:
    return any(kind in str(part.get("type")) for kind in _MEDIA_TYPES)


def _words_in(value: object) -> list[str]:
    """What a model reads of a part that passes through: not its signature, and not the bytes of an image."""
    if isinstance(value, str):
        return [value]
    if isinstance(value, list | tuple):
        return [text for inner in value for text in _words_in(inner)]
    if not isinstance(value, Mapping) or _is_media(value):
        return []
    return _words_in([value.get(key) for key in ("text", "thinking", "reasoning", "summary", "refusal", "content")])


def written(raw: Mapping[str, Any], message: Message, texts: Sequence[str]) -> dict[str, Any]:
    """A copy with these texts in place of its editable parts. A part with nothing left is removed."""
    content = raw.get("content")
    if isinstance(content, str):
        return {**raw, "content": texts[0] or None}
    parts: list[Any] = []
    remaining = iter(texts)
    for part in content or ():
        if not is_plain(part):
            parts.append(part)
        elif isinstance(part, str):
            parts += filter(None, [next(remaining)])
        elif (text := next(remaining)) or any(key in part for key in _CACHE_MARKERS):
            parts.append({**part, "text": text or MESSAGE_OMITTED})
    return {**raw, "content": parts or (None if message.calls else MESSAGE_OMITTED)}


def with_excerpt(raw: Mapping[str, Any], excerpt: str) -> dict[str, Any]:
    content = raw["content"]
    if isinstance(content, str):
        return {**raw, "content": f"{excerpt}\n\n{content}"}
    kind = (
        "input_text"
        if any(not isinstance(part, str) and part.get("type") == "input_text" for part in content)
        else "text"
    )
    return {**raw, "content": [{"type": kind, "text": f"{excerpt}\n\n"}, *content]}
