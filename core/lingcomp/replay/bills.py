"""What a conversation's requests would cost under the two kinds of prompt cache, in tokens at the plain input price."""

import json
from collections.abc import Callable, Sequence
from itertools import accumulate, takewhile
from typing import NamedTuple

from lingcomp.history.messages import CALL, MESSAGE_TOKENS, SYSTEM, Message, Part
from lingcomp.history.schedule import READ, WRITE

_LEAST_CACHED = 1024  # tokens
_LOOK_BACK = 20  # messages before a breakpoint


class Sent(NamedTuple):
    """A message as a cache compares it."""

    role: str
    text: str
    tokens: int


class Charge(NamedTuple):
    """For one request. `is_rewritten` says that it does not start with the last one."""

    tokens: int
    prefix: float
    breakpoint: float
    is_rewritten: bool


def as_sent(message: Message, count: Callable[[str], int]) -> Sent:
    text = "\n".join(filter(None, map(_text_of, message.parts)))
    return Sent(message.role, text, count(text) + MESSAGE_TOKENS + sum([part.tokens for part in message.parts]))


def _text_of(part: Part) -> str:
    """A framework may respace a call's arguments, which must not look like a saving."""
    if part.kind != CALL:
        return part.text
    try:
        return f"{part.tool} {json.dumps(json.loads(part.text or '{}'), ensure_ascii=False, separators=(',', ':'))}"
    except (ValueError, RecursionError):
        return f"{part.tool} {part.text}"


class Meter:
    """Prices the requests of one conversation in turn, as if the cache never expired.

    A `prefix` cache finds any start shared with the last request, and is free to write. A `breakpoint` cache finds only
    what ended an earlier request or its system prompt, and charges more to write.
    """

    def __init__(self) -> None:
        self._last: Sequence[Sent] = []
        self._written: set[int] = set()

    def charge(self, request: Sequence[Sent]) -> Charge:
        ends = [0, *accumulate(message.tokens for message in request)]
        last, self._last = self._last, request
        same = shared_start(last, request)
        shared = ends[same] + (_shared_tokens(last[same], request[same]) if same < min(len(last), len(request)) else 0)
        return Charge(ends[-1], ends[-1] - (1 - READ) * shared, self._at_breakpoints(request, ends), same < len(last))

    def _at_breakpoints(self, request: Sequence[Sent], ends: list[int]) -> float:
        starts = list(accumulate(request, lambda start, message: hash((start, message)), initial=0))
        breakpoints = [len(request), len(list(takewhile(lambda message: message.role == SYSTEM, request)))]
        looked_at = [count for point in breakpoints for count in range(max(point - _LOOK_BACK, 0), point + 1)]
        found = max([ends[count] for count in looked_at if starts[count] in self._written], default=0)
        self._written.update(starts[point] for point in breakpoints if ends[point] >= _LEAST_CACHED)
        return READ * found + (WRITE if ends[-1] >= _LEAST_CACHED else 1) * (ends[-1] - found)


def shared_start(old: Sequence[object], new: Sequence[object]) -> int:
    pairs = enumerate(zip(old, new, strict=False))
    return next((index for index, (one, other) in pairs if one != other), min(len(old), len(new)))


def _shared_tokens(old: Sent, new: Sent) -> float:
    """Of a message that changed, those before the change."""
    if old.role != new.role or not new.text:
        return 0
    return min(old.tokens, new.tokens * shared_start(old.text, new.text) / len(new.text))
