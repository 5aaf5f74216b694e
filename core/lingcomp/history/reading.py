"""Reads a history as it was given, and names the message that cannot be read."""

from collections.abc import Callable, Iterable, Mapping

from lingcomp.engine.pipeline import MAX_CHARACTERS
from lingcomp.errors import InputError
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.parts import MAPPINGS, Raw
from lingcomp.history.messages import Message


def read_messages(given: object, format_of: Callable[[Raw], OpenAIChat]) -> tuple[list[Raw], list[Message]]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"messages must be a list of dicts with a role and a content, not {type(given).__name__}")
    raws, messages = list(given), []
    for index, raw in enumerate(raws):
        if not isinstance(raw, MAPPINGS):
            hint = "; convert it with model_dump(exclude_none=True)" if hasattr(raw, "model_dump") else ""
            raise InputError(f"message {index} must be a dict, not {type(raw).__name__}{hint}")
        try:
            messages.append(format_of(raw).read(raw))
        except InputError as error:
            raise InputError(f"message {index} {error}") from None
    if (length := sum([len(part.text) for message in messages for part in message.parts])) > MAX_CHARACTERS:
        raise InputError(f"the history has {length:,} characters and one call takes {MAX_CHARACTERS:,}; split it")
    return raws, messages
