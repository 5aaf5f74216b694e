"""Reads a block or an item into a part, in the ways that the providers' formats share."""

import json
import re
from collections.abc import Mapping
from typing import Any

from lingcomp.errors import InputError
from lingcomp.history.messages import (
    ATTACHMENT,
    CALL,
    MEDIA_TOKENS,
    MESSAGE_TOKENS,
    SEALED,
    SUMMARY,
    TEXT,
    UNKNOWN,
    Part,
)

Raw = Mapping[str, Any]

MAPPINGS = (dict, Mapping)  # the first is much quicker to test for
CACHE_MARKERS = ("cache_control", "prompt_cache_breakpoint")
CITATIONS = ("citations", "annotations")  # they refer to offsets in the text
_UNREAD = frozenset(["type", "id", "role", "signature", "extras", "status", "block", *CACHE_MARKERS, *CITATIONS])
_MEDIA = re.compile("image|audio|video|file|document|screenshot|media|text-plain")
_PAYLOAD = re.compile("source$|data|bytes|base64|url|uri|file(?:_?id)?$|audio$|block$|result$", re.IGNORECASE)
# What a provider's own tools leave in a reply, and text that is not ours to edit.
_ROUTINE = re.compile(
    r"(?:web_search|file_search|code_interpreter|mcp)_call|(?:server|mcp)_tool_(?:use|call)|\w+_tool_result"
    r"|(?:\w+_)?text|refusal|citation\w*|citable"
)
_CHARACTERS_PER_ENCRYPTED_TOKEN = 4


def text_part(block: Raw) -> Part:
    if not isinstance(block.get("text"), str):
        raise InputError("has a text part whose text is not a string")
    return Part(TEXT, block["text"])


def call_part(call: Raw) -> Part:
    inner = call.get("function") or call.get("custom")
    inner = inner if isinstance(inner, MAPPINGS) else call
    arguments = inner.get("arguments") or inner.get("args") or inner.get("input") or inner.get("action") or ""
    if not isinstance(arguments, str):
        arguments = json.dumps(arguments, ensure_ascii=False, default=str, skipkeys=True)
    identity = call.get("call_id") or call.get("toolUseId") or call.get("id") or ""
    names = _names(caller) if isinstance(caller := call.get("caller"), MAPPINGS) else ()
    return Part(CALL, arguments, str(identity), str(inner.get("name", "")), MESSAGE_TOKENS, "", names)


def other_part(block: Raw) -> Part:
    """A block or item that its format has no reading of. One without a type goes by its first key."""
    name = str(block.get("type") or next(iter(block), ""))
    if name == "compaction":
        return passed_part(SUMMARY, block)
    if _ROUTINE.fullmatch(name):
        return passed_part(SEALED, block)
    is_attachment = _MEDIA.search(name) and not name.endswith(("_call", "_output"))
    return passed_part(ATTACHMENT if is_attachment else UNKNOWN, block)


def passed_part(kind: str, block: Raw) -> Part:
    """A block that is never edited, with what a model reads of it: not a signature, and not the bytes of an image."""
    texts, tokens = [], 0
    pending: list[tuple[object, Any, bool]] = [("", block, False)]
    while pending:
        key, value, in_media = pending.pop()
        if isinstance(value, MAPPINGS):
            if not in_media and _is_media(key, value):
                tokens, in_media = tokens + MEDIA_TOKENS, True
            pending += [(name, inner, in_media) for name, inner in value.items() if name not in _UNREAD]
        elif isinstance(value, list | tuple):
            pending += [(key, inner, in_media) for inner in value]
        elif in_media:
            texts += [value] * (isinstance(value, str) and " " in value[:100])  # a caption or a transcript
        elif isinstance(value, bytes) or (isinstance(value, str) and _is_encrypted(key, value)):
            tokens += len(value) // _CHARACTERS_PER_ENCRYPTED_TOKEN
        elif isinstance(value, str | int | float):
            texts.append(str(value))
    return Part(kind, " ".join(reversed(texts)), None, "", tokens, str(block.get("id") or ""), _names(block))


def _names(block: Raw) -> tuple[str, ...]:
    return tuple([value for key, value in block.items() if str(key).endswith(("_id", "Id")) and isinstance(value, str)])


def _is_media(key: object, value: Raw) -> bool:
    """Not a document given as text, and not a call such as `file_search_call` or a patch that creates a file."""
    if not _MEDIA.search(kind := str(value.get("type", key))) or "search" in kind:
        return False
    if isinstance(source := value.get("source"), MAPPINGS) and not {"text", "content"}.isdisjoint(
        [str(source.get("type")), *source]
    ):
        return False
    return any(_PAYLOAD.search(str(name)) for name in value)


def _is_encrypted(key: object, value: str) -> bool:
    return "encrypted" in str(key) or (key == "data" and " " not in value and value.isascii())
