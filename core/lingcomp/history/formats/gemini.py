"""Gemini's `contents`: a message has `parts`, named in camel case on the wire and in snake case by the Python SDK."""

import json
from collections import Counter
from typing import Any

from lingcomp.errors import InputError
from lingcomp.history import messages as model
from lingcomp.history.formats.openai_chat import OpenAIChat, Path, Slots
from lingcomp.history.formats.parts import MAPPINGS, Raw, call_part, passed_part, text_part
from lingcomp.history.messages import ASSISTANT, RESULT, SEALED, TEXT, TOOL, USER, Message, Part, Texts

_SIGNATURES = ("thoughtSignature", "thought_signature")
_CALLS, _RESULTS = ("functionCall", "function_call"), ("functionResponse", "function_response")
_MEDIA = ("inlineData", "inline_data", "fileData", "file_data")
# What Google's own tools leave in a reply.
_ROUTINE = (
    *("executableCode", "executable_code", "codeExecutionResult", "code_execution_result"),
    *("toolCall", "tool_call", "toolResponse", "tool_response"),
)


class Gemini(OpenAIChat):
    def recognises(self, raw: Raw) -> bool:
        return "content" not in raw and ("parts" in raw or raw.get("role") == "model")

    def tool(self, name: str, description: str, schema: dict[str, Any]) -> dict[str, Any]:
        return {"functionDeclarations": [{"name": name, "description": description, "parametersJsonSchema": schema}]}

    def read(self, raw: Raw) -> Message:
        """A reply that was streamed is stored as several messages."""
        role, parts = self.role(raw), tuple([part for part, _ in self.slots(raw)])
        is_result = role == USER and parts and all(part.call is not None for part in parts)
        return Message(TOOL if is_result else role, parts, continues=role == ASSISTANT)

    def role(self, raw: Raw) -> str:
        role = raw.get("role") or USER
        return ASSISTANT if role == "model" else super().role({"role": role})

    def slots(self, raw: Raw) -> Slots:
        """Ids are optional, and often only the call has one. So a result answers the call with its name and place."""
        if not isinstance(parts := raw.get("parts"), list | tuple | None):
            raise InputError(f"needs a list as its parts, not {type(parts).__name__}")
        seen: Counter[object] = Counter()
        answered = None  # an image that directly follows a response is the tool's
        for number, block in enumerate(parts or ()):
            if not isinstance(block, MAPPINGS):
                raise InputError(f"has a part that is a {type(block).__name__}, not a dict")
            if not (key := _key_in(block, _CALLS + _RESULTS)):
                answered = answered if (part := _other_part(block)).kind == model.ATTACHMENT else None
                yield part._replace(call=answered), ("parts", number)
                continue
            if not isinstance(inner := block[key], MAPPINGS):
                raise InputError(f"needs a dict as its {key}, not {type(inner).__name__}")
            seen[name := str(inner.get("name"))] += 1
            identity = f"{name}#{seen[name]}"
            if key in _CALLS:
                yield call_part({**inner, "id": identity}), ("parts", number)
            else:
                yield from _result_slots(inner, answered := identity, ("parts", number))

    def text_block(self, text: str, raw: Raw) -> dict[str, Any]:
        return {"text": text}

    def edited(self, block: Raw, text: str) -> dict[str, Any]:
        """A signature vouches for a text as it was, and a text may come without one."""
        if not (key := _key_in(block, _RESULTS)):
            return {name: value for name, value in block.items() if name not in _SIGNATURES} | {"text": text}
        return {**block, key: {**block[key], "response": _response(block[key].get("response"), text)}}

    def written(self, raw: Raw, texts: Texts) -> dict[str, Any]:
        sent = super().written(raw, texts)
        return sent if sent.get("parts") or not raw.get("parts") else self.placeholder(raw, model.OMITTED)

    def placeholder(self, raw: Raw, text: str) -> dict[str, Any]:
        return {"role": raw.get("role") or USER, "parts": [{"text": text}]}

    def with_preface(self, raw: Raw, preface: str) -> dict[str, Any]:
        return {**raw, "parts": [{"text": preface}, *(raw.get("parts") or ())]}

    def cache_marker(self, raw: Raw) -> dict[str, Any]:
        return {}


def _key_in(block: Raw, keys: tuple[str, ...]) -> str | None:
    """A dump of the SDK's part has every key, and None for all but one."""
    return next((key for key in keys if block.get(key) is not None), None)


def _other_part(block: Raw) -> Part:
    if block.get("text") is not None:
        return text_part(block)._replace(kind=model.REASONING if block.get("thought") else TEXT)
    if _key_in(block, _MEDIA):
        return Part(model.ATTACHMENT, tokens=model.MEDIA_TOKENS)
    rest = {key: value for key, value in block.items() if key not in _SIGNATURES and value is not None}
    return passed_part(SEALED if _key_in(block, _ROUTINE) or not rest else model.UNKNOWN, rest)


def _result_slots(result: Raw, call: str, path: Path) -> Slots:
    response = result.get("response")
    if key := _text_key(response):
        yield Part(RESULT, result["response"][key], call), path
    else:
        yield Part(RESULT, json.dumps(response, ensure_ascii=False, separators=(",", ":"), default=str), call), path
    if isinstance(media := result.get("parts"), list | tuple) and media:
        # The response may refer to these by name, and no text can stand in their place.
        yield Part(SEALED, "", call, "", model.MEDIA_TOKENS * len(media)), path


def _text_key(response: object) -> str | None:
    """A response must be an object, so a tool's text comes under one key, such as "output" or "result"."""
    if not isinstance(response, MAPPINGS) or len(response) != 1:
        return None
    return next((key for key, value in response.items() if isinstance(value, str)), None)


def _response(original: object, text: str) -> dict[str, Any]:
    if key := _text_key(original):
        return {key: text}
    try:
        value = json.loads(text)
    except ValueError:
        value = text
    return value if isinstance(value, dict) else {"output": value}
