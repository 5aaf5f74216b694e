"""OpenAI's chat format, which many servers speak. The other formats state only where they differ from it."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timezone
from typing import Any

from lingcomp.errors import InputError
from lingcomp.history import messages as model
from lingcomp.history.formats.parts import (
    CACHE_MARKERS,
    CITATIONS,
    MAPPINGS,
    Raw,
    call_part,
    other_part,
    passed_part,
    text_part,
)
from lingcomp.history.messages import ASSISTANT, CALL, RESULT, SEALED, SYSTEM, TEXT, TOOL, USER, Message, Part, Texts

Path = tuple[str | int, ...]  # from a message to one of its strings or blocks
Slots = Iterator[tuple[Part, Path]]

TIME_KEYS = ("timestamp", "created_at", "date", "time")
_ROLES = {SYSTEM: SYSTEM, "developer": SYSTEM, USER: USER, ASSISTANT: ASSISTANT, TOOL: TOOL, "function": TOOL}
_IN_RESULTS = (model.ATTACHMENT, model.UNKNOWN)


class OpenAIChat:
    text_types: tuple[str, ...] = ("text",)

    def recognises(self, raw: Raw) -> bool:
        return True

    def tool(self, name: str, description: str, schema: dict[str, Any]) -> dict[str, Any]:
        return {"type": "function", "function": {"name": name, "description": description, "parameters": schema}}

    def read(self, raw: Raw) -> Message:
        """Raises an `InputError` that goes on from "message 7"."""
        role, content, name = self.role(raw), raw.get("content"), raw.get("name")
        if len(raw) == 2 and type(content) is str and role != TOOL:
            return Message(role, (Part(TEXT, content),))
        if len(raw) == 3 and type(content) is str and role == TOOL and type(raw.get("tool_call_id")) is str:
            return Message(role, (Part(RESULT, content, raw["tool_call_id"]),))
        parts = tuple([part for part, _ in self.slots(raw)])
        if role == USER and parts and all(part.call is not None for part in parts):
            role = TOOL
        name = name if isinstance(name, str) else None
        may_be_silent = isinstance(content, str) and any(part.kind == CALL for part in parts)
        restarts = bool(parts) and parts[0].kind == model.SUMMARY and bool(blocks_of(raw)[0].get("content"))
        return Message(role, parts, name, _time(raw), may_be_silent=may_be_silent, restarts=restarts)

    def role(self, raw: Raw) -> str:
        if not isinstance(role := raw.get("role"), str) or role not in _ROLES:
            raise InputError(f"has the role {role!r:.40}; the roles are {', '.join(_ROLES)}")
        return _ROLES[role]

    def slots(self, raw: Raw) -> Slots:
        """The parts of a message, each with its place."""
        role, content = self.role(raw), raw.get("content")
        if content is None and role in (SYSTEM, USER):
            if raw.keys() <= {"role", "content", "name", "type"}:
                raise InputError("has no content")
            yield passed_part(model.UNKNOWN, raw), ()
        if role == TOOL:
            yield from self.result_slots(content, ("content",), raw.get("tool_call_id"))
            return
        is_cited, called = raw.get("annotations") or raw.get("citations"), set()
        for part, path in self.content_slots(content, ("content",)):
            called.add(part.call)
            yield part._replace(kind=SEALED) if is_cited and part.kind == TEXT else part, path
        if role != ASSISTANT:
            return
        calls = raw.get("tool_calls") or ([raw["function_call"]] if raw.get("function_call") else ())
        if not isinstance(calls, list | tuple) or not all(isinstance(call, MAPPINGS) for call in calls):
            raise InputError("needs a list of dicts as its tool_calls")
        # Frameworks may list a call both among the blocks and beside them.
        yield from ((part, ()) for part in map(call_part, calls) if part.call not in called)
        for key, kind in _BESIDE_CONTENT:
            if raw.get(key):
                yield passed_part(kind, {"type": key, "content": raw[key]}), (key,)

    def content_slots(self, content: Any, path: Path) -> Slots:
        if isinstance(content, str):
            yield Part(TEXT, content), path
            return
        if not isinstance(content, list | tuple | None):
            raise InputError(f"needs a string or a list of parts as content, not {type(content).__name__}")
        for number, block in enumerate(content or ()):
            if isinstance(block, str):
                yield Part(TEXT, block), (*path, number)
            elif isinstance(block, MAPPINGS):
                yield from self.block_slots(block, (*path, number))
            else:
                raise InputError(f"has a part that is a {type(block).__name__}, not a dict or a string")

    def block_slots(self, block: Raw, path: Path) -> Slots:
        if block.get("type") in self.text_types and not any(map(block.get, CITATIONS)):
            yield text_part(block), path
        else:
            yield other_part(block), path

    def result_slots(self, content: Any, path: Path, call: object) -> Slots:
        answers = "" if call is None else str(call)
        for part, place in list(self.content_slots(content, path)) or [(Part(SEALED), path)]:
            kind = RESULT if part.kind in (TEXT, RESULT) else part.kind if part.kind in _IN_RESULTS else SEALED
            yield Part(kind, part.text, answers, "", part.tokens), place

    def text_block(self, text: str, raw: Raw) -> dict[str, Any]:
        return {"type": "text", "text": text}

    def edited(self, block: Raw, text: str) -> dict[str, Any]:
        return {**block, "text": text}

    def written(self, raw: Raw, texts: Texts) -> dict[str, Any]:
        """A copy that shows these texts. Every block but thinking keeps its place, as ids and signatures need."""
        sent: Any = dict(raw)
        for (part, path), text in reversed(list(zip(self.slots(raw), texts, strict=True))):
            if text == part.text:
                continue
            holder = sent
            for key in path[:-1]:
                inner = holder[key]
                holder[key] = dict(inner) if isinstance(inner, MAPPINGS) else list(inner)
                holder = holder[key]
            old = holder[path[-1]]
            if text is None:
                del holder[path[-1]]
            elif part.kind == model.ATTACHMENT:
                holder[path[-1]] = self.text_block(text, raw) | markers_of(old)
            else:
                holder[path[-1]] = (text or None) if isinstance(old, str) else self.edited(old, text)
        if sent.get("content") == [] and raw["content"] and not sent.get("tool_calls"):
            sent["content"] = [self.text_block(model.OMITTED, raw)]
        return dict(sent)

    def placeholder(self, raw: Raw, text: str) -> dict[str, Any]:
        return {"role": raw["role"], "content": text}

    def with_preface(self, raw: Raw, preface: str) -> dict[str, Any]:
        """A user's turn after its excerpt, or any turn or reply after the mark of a gap.

        A lone text block is treated as a string is, since users turn one into the other to mark it for a cache.
        """
        content = raw.get("content") or ""
        if isinstance(content, str):
            return {**raw, "content": preface + content if content else preface.rstrip()}
        if [part.kind for part, _ in self.slots(raw)] == [TEXT] and "type" in blocks_of(raw)[0]:
            return {**raw, "content": [self.edited(content[0], preface + content[0]["text"]), *content[1:]]}
        return {**raw, "content": [self.text_block(preface, raw), *content]}

    def cache_marker(self, raw: Raw) -> dict[str, Any]:
        """The last one in the message, if it has any."""
        return next(filter(None, map(markers_of, [*reversed(blocks_of(raw)), raw])), {})

    def with_cache_marker(self, raw: Raw, marker: dict[str, Any]) -> dict[str, Any]:
        *others, last = [raw["content"]] if isinstance(raw["content"], str) else raw["content"]
        block: Raw = self.text_block(last, raw) if isinstance(last, str) else last
        return {**raw, "content": [*others, {**block, **marker}]}


# DeepSeek's, vLLM's and OpenRouter's reasoning, and Claude's as LiteLLM gives it.
_BESIDE_CONTENT = (
    ("reasoning_content", model.REASONING),
    ("reasoning", model.REASONING),
    ("thinking_blocks", model.THINKING),
    ("refusal", SEALED),
    ("audio", SEALED),
)
EXTRA_KEYS = (*TIME_KEYS, *CITATIONS, *dict(_BESIDE_CONTENT), "function_call", "tool_calls")


def blocks_of(raw: Raw) -> Sequence[Raw]:
    """Those of its content; a bare string among them counts as an empty block."""
    content = raw.get("content")
    return [one if isinstance(one, MAPPINGS) else {} for one in content] if isinstance(content, list | tuple) else ()


def markers_of(block: Raw) -> dict[str, Any]:
    return {key: block[key] for key in CACHE_MARKERS if block.get(key)}


def _time(raw: Raw) -> str | None:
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
