"""A message apart from its place: its sizes, how it is shown on arrival, and the least that a compaction leaves."""

import re
from collections.abc import Callable

from lingcomp.document.lossless import condensed
from lingcomp.engine.pipeline import run
from lingcomp.history import read_back, turns
from lingcomp.history.cutting import cut_result, values_of
from lingcomp.history.memo import MEMO, OVERHEAD, recalled
from lingcomp.history.messages import (
    ASSISTANT,
    ATTACHMENT,
    CALL,
    OMITTED,
    REASONING,
    RESULT,
    SEALED,
    SUMMARY,
    TEXT,
    THINKING,
    UNKNOWN,
    USER,
    Message,
    Part,
    Texts,
)
from lingcomp.history.sizes import NOTHING, Room, Scale, total
from lingcomp.results import Passage

# In words.
SMALL_RESULT = 30  # is never changed
LONG_RESULT = 2000  # a longer one may be cut before the model has read it
_LONG_WITH_READ_BACK = 500
_MOST_CONDENSED = 4  # times; the lossless step is not tried for less room
ATTACHMENT_OMITTED = "[image or file not shown]"
_FIXED = (CALL, REASONING, SEALED, SUMMARY, UNKNOWN)


class Entry:
    """Equal messages share one, so that it can stand for its content in a key.

    `calls` are those of the step that the message belongs to. Lists are by part.
    """

    def __init__(self, message: Message, calls: tuple[Part, ...], scale: Scale) -> None:
        self.message, self.scale, parts = message, scale, message.parts
        self.kinds = frozenset([part.kind for part in parts])
        self.calls = tuple([part for part in parts if part.kind == CALL])
        self.answers = next((part.call for part in parts if part.call is not None and part.kind != CALL), None)
        self.characters = sum([len(part.text) for part in parts])
        self.texts: Texts = tuple([part.text for part in parts])
        self.sizes = [NOTHING if part.kind in _FIXED else self._priced(part.text, part.tokens) for part in parts]
        fixed = [part for part in parts if part.kind in _FIXED]
        words = " ".join([f"{part.tool} {part.text}" for part in fixed]).strip()
        self.fixed = self._priced(words, sum([part.tokens for part in fixed])).plus(scale.overhead)
        self.fixed = self.fixed.plus(Room(0, scale.measure(message.name).tokens)) if message.name else self.fixed
        self.whole = total([self.fixed, *self.sizes])
        # What the speaker wrote, as against the results that travel in the same message.
        self.own = self.whole.minus(total(size for part, size in zip(parts, self.sizes, strict=True) if part.call))
        said = message.said()
        self.asks = message.role == USER and self.answers is None and turns.asks(said)
        self.gives_command = message.role == ASSISTANT and turns.gives_command(said)
        self.likeness = turns.likeness_to_output(said) if message.role == USER else turns.PERSON
        self.terms: frozenset[int] | None = None  # filled in when it is first searched

        self.answered = [_answered(part, calls, message) for part in parts]
        self.pinned = [part.kind in (TEXT, RESULT) and _has_pin(part.text, scale) for part in parts]
        self.kept = [call.tool in scale.options.keep_tools for call in self.answered]
        self.stays = any(self.pinned) or any(self.kept)  # `max_tokens` never drops it
        self.is_fixed = self.stays or not self.kinds <= {TEXT, THINKING, REASONING}  # a ratio never does
        self.is_reading = scale.options.read_back and any(call.tool == read_back.NAME for call in self.answered)
        self.cuttable = [
            number
            for number, part in enumerate(parts)
            if part.kind == RESULT
            and not self.kept[number]
            and self.sizes[number].size > SMALL_RESULT * scale.word.size
        ]
        self.least_texts: Texts = tuple([self._least(number) for number in range(len(parts))])
        self.least = self.cost(self.least_texts)
        self._condensed: dict[int, tuple[str, Room]] = {}
        self._first = {number: room for number in self.cuttable if (room := self._room_on_arrival(number))}
        # Ceilings on what `first_texts` costs: by part, in all, and without thinking.
        self.first_sizes = [self._first.get(number, size) for number, size in enumerate(self.sizes)]
        self.first = total([self.fixed, *self.first_sizes])
        thinking = total(size for part, size in zip(parts, self.sizes, strict=True) if part.kind == THINKING)
        self.settled = self.first.minus(thinking)

    def _priced(self, text: str, tokens: int) -> Room:
        size = self.scale.measure(text) if text else NOTHING
        return size.plus(Room(0, tokens)) if tokens and self.scale.maximum else size

    def cost(self, texts: Texts) -> Room:
        shown = zip(texts, self.texts, self.sizes, strict=True)
        sizes = [size if text == whole else self.scale.measure(text) for text, whole, size in shown if text is not None]
        return total([self.fixed, *sizes])

    def without_thinking(self, texts: Texts) -> Texts:
        if THINKING not in self.kinds:
            return texts
        return tuple(
            [None if part.kind == THINKING else one for part, one in zip(self.message.parts, texts, strict=True)]
        )

    def _least(self, number: int) -> str | None:
        part, scale = self.message.parts[number], self.scale
        if number in self.cuttable:
            return cut_result(part.text, "", NOTHING, scale, self.pinned[number])
        if part.kind == THINKING:
            return None
        if part.kind == ATTACHMENT and scale.maximum and not self.kept[number]:
            return ATTACHMENT_OMITTED
        if part.kind != TEXT or scale.omitted.holds(self.sizes[number]):
            return part.text
        if self.pinned[number]:
            return run([Passage(part.text)], None, scale.options.engine, scale.budget([part.text]))[0].text or part.text
        if self.message.commands:
            return turns.command_in(part.text)
        return "" if self.message.may_be_silent else OMITTED

    def condensed(self, number: int) -> tuple[str, Room]:
        """A result without what costs nothing to lose, and its size."""
        if number not in self._condensed:
            text, call = self.message.parts[number].text, self.answered[number]
            shorter = condensed(text, restate_json=True, call=f"{call.tool} {call.text}")
            size = self.sizes[number] if shorter == text else self.scale.measure(shorter)
            self._condensed[number] = (shorter, size) if self.sizes[number].holds(size) else (text, self.sizes[number])
        return self._condensed[number]

    def result(self, number: int, cues: Callable[[], str], room: Room) -> str:
        """That part within the room, or else as short as it gets."""
        text, least = self.message.parts[number].text, self.least_texts[number] or ""
        if number in self._first or room.times(_MOST_CONDENSED).holds(self.sizes[number]):
            shorter, size = self.condensed(number)
            if room.holds(size):
                return shorter
        if not room.holds(self.scale.worth_reading):
            return least
        query = f"{values_of(self.answered[number].text)} {cues()}"
        key = (self, number, query, room)
        cut = recalled(key, lambda: cut_result(text, query, room, self.scale, self.pinned[number]), len(text))
        return cut if room.holds(self.scale.measure(cut)) else least

    def _room_on_arrival(self, number: int) -> Room | None:
        """None if the result arrives as it is."""
        scale, options, whole = self.scale, self.scale.options, self.sizes[number]
        is_users = self.message.parts[number].call is None  # output that came as a user turn
        is_bypassed = options.may_be_bypassed and options.caching and options.keep_last is None
        if (scale.ratio or 1) == 1 or options.keep_last or is_bypassed or self.is_reading or is_users:
            return None
        long = SMALL_RESULT if options.keep_last == 0 else _LONG_WITH_READ_BACK if options.read_back else LONG_RESULT
        if options.is_auto:
            long = LONG_RESULT if options.read_back else 10 * LONG_RESULT
        size, share = self.condensed(number)[1], max(whole.size / (scale.ratio or 1), long * scale.word.size / 2)
        if size.size <= max(long * scale.word.size, share):
            return size
        least = scale.measure(self.least_texts[number] or "")
        return Room(share, min(size.tokens, 2 * size.tokens * share / size.size)).rounded().at_least(least)

    def first_texts(self, request: str) -> Texts:
        """As the model first reads it. `request` is what the user had asked for."""
        if not self._first:
            return self.texts
        texts = enumerate(self.texts)
        return tuple(
            [self.result(n, lambda: request, self._first[n]) if n in self._first else text for n, text in texts]
        )


def _answered(part: Part, calls: tuple[Part, ...], message: Message) -> Part:
    """The call that the part answers. Failing its id, the message may name the tool."""
    if part.call is None or part.kind == CALL:
        return Part(CALL)
    named = Part(CALL, tool=message.name or "")
    return next((call for call in calls if call.call == part.call), calls[0] if calls and not message.name else named)


def _has_pin(text: str, scale: Scale) -> bool:
    pins = scale.options.engine.keep
    return any(
        re.search(r"\s+".join(map(re.escape, pin.split())) if isinstance(pin, str) else pin, text) for pin in pins
    )


def entry_for(message: Message, calls: tuple[Part, ...], scale: Scale) -> Entry:
    found: Entry | None = MEMO.get(key := (scale, message, calls))
    if found is None:
        found = Entry(message, calls, scale)
        MEMO.put(key, found, found.characters + OVERHEAD)
    return found
