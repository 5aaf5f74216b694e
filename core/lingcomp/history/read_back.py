"""The tool by which an agent reads the original of what it was shown shortened."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from lingcomp.errors import OptionError
from lingcomp.history.formats import FORMATS, format_of
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.parts import Raw
from lingcomp.history.messages import CALL, RESULT, SYSTEM, TEXT, Part
from lingcomp.history.reading import read_messages

__all__ = ["read_original", "tool_definition"]

NAME = "read_original"
DESCRIPTION = (
    "Read an earlier tool result or message in full. Earlier messages are shortened in your view only; no file or "
    "record was changed. The reference is the code that a shortened message gives, the id of a tool call, or a few "
    "exact words from the call's arguments or from the message. The newest match is returned."
)


def tool_definition(format: str = "openai") -> dict[str, Any]:
    """The tool that reads an original, for "openai" (chat), "responses", "anthropic", "bedrock" or "gemini"."""
    if format not in FORMATS:
        raise OptionError(f"unknown format {format!r}; the formats are anthropic, bedrock, openai, responses, gemini")
    schema = {"type": "object", "properties": {"reference": {"type": "string"}}, "required": ["reference"]}
    return FORMATS[format].tool(NAME, DESCRIPTION, {**schema, "additionalProperties": False})


def read_original(
    messages: Iterable[Mapping[str, Any]], reference: str, format_of: Callable[[Raw], OpenAIChat] = format_of
) -> str:
    """Answers a call of the tool `read_original`, from the whole history. If nothing matches, says what to try."""
    calls: dict[str | None, Part] = {}
    found: list[tuple[str, Part | None]] = []  # each text, with the call that it answers
    for message in read_messages(messages, format_of)[1]:
        calls |= {part.call: part for part in message.parts if part.kind == CALL}
        if message.role != SYSTEM and not any(part.tool == NAME for part in message.parts):
            found += [(part.text, calls.get(part.call)) for part in message.parts if part.kind in (TEXT, RESULT)]
    # Earlier readings are only copies.
    found = [(text, call) for text, call in reversed(found) if text and not (call and call.tool == NAME)]
    wanted = _folded(str(reference))
    code = wanted.removeprefix(NAME).strip("()\"'")
    called = next((call for _, call in found if call and call.call == str(reference).strip()), None)
    for matches in (
        ["\n".join(text for text, call in reversed(found) if call is called)] if called else (),
        (text for text, _ in found if _code(text) == code),
        (text for text, call in found if call and wanted in _folded(call.tool + call.text)),
        (text for text, _ in found if wanted in _folded(text)),
    ):
        if wanted and (text := next(iter(matches), "")):
            return text
    return f"No earlier message matches {reference!r}. Give a marker's code, a tool call's id, or fewer exact words."


def how_to_read(original: str) -> str:
    """It names the text by its content, since ids may be missing or used twice. It needs no escaping in JSON."""
    return f"{NAME}({_code(original)}) returns it whole"


def _code(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:8]


def _folded(text: str) -> str:
    """The view has JSON without its spaces."""
    return "".join(text.split()).casefold()
