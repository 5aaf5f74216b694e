"""Reads a history as it was given, and names the message that cannot be read."""

from collections.abc import Callable, Iterable, Mapping

from lingcomp.engine.pipeline import MAX_CHARACTERS
from lingcomp.errors import InputError
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.parts import MAPPINGS, Raw
from lingcomp.history.messages import Message
from lingcomp.history.sdk_objects import as_dict


def read_messages(given: object, format_of: Callable[[Raw], OpenAIChat]) -> tuple[list[Raw], list[Message]]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"messages must be a list of dicts with a role and a content, not {type(given).__name__}")
    raws, messages = list(given), []
    for index, raw in enumerate(raws):
        try:
            raws[index], message = _read(raw, format_of)
            messages.append(message)
        except InputError as error:
            raise InputError(f"message {index} {error}") from None
    if (length := sum([len(part.text) for message in messages for part in message.parts])) > MAX_CHARACTERS:
        raise InputError(f"the history has {length:,} characters and one call takes {MAX_CHARACTERS:,}; split it")
    return raws, messages


def _read(raw: object, format_of: Callable[[Raw], OpenAIChat]) -> tuple[Raw, Message]:
    """A dict may hold an SDK's objects too. It is searched for them only if it cannot be read as it is."""
    if isinstance(raw, MAPPINGS):
        try:
            return raw, format_of(raw).read(raw)
        except InputError:
            pass
    plain = as_dict(raw)
    return plain, format_of(plain).read(plain)
