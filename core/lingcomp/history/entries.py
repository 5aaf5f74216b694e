"""A message apart from its place: its sizes, how it is shown on arrival, and the least that a compaction leaves."""

import re
from collections.abc import Callable

from lingcomp.arrays import lazy
from lingcomp.document.lossless import condensed, quotable
from lingcomp.document.page import Span
from lingcomp.engine.pipeline import run
from lingcomp.history import code_blocks, read_back, replies, turns
from lingcomp.history.corrections import Statement, statements_in
from lingcomp.history.cutting import Output, cut_result, values_of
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
from lingcomp.history.names import names_in
from lingcomp.history.outcomes import outcome_of
from lingcomp.history.sizes import NOTHING, Room, Scale, total
from lingcomp.results import Passage

# In words.
SMALL_RESULT = 30  # is never changed
LONG_RESULT = 2000  # a longer one may be cut before the model has read it
_LONG_WITH_READ_BACK, _LONG_AT_AUTO = 500, 20_000
_MOST_CONDENSED = 4  # times; the lossless step is not tried for less room
ATTACHMENT_OMITTED = "[image or file not shown]"
_UNEDITED = (CALL, REASONING, SEALED, SUMMARY, UNKNOWN)
_PROSE_KINDS = frozenset([TEXT, THINKING, REASONING])
_NO_CALL = Part(CALL)

# How firmly a message stays. A ratio drops only prose, and `max_tokens` the others in this order, but never the last.
PROSE, ROUTINE, UNFAMILIAR, PINNED = range(4)


class Entry:
    """Equal messages share one, so that it can stand for its content in a key.

    `calls` are those that the message may answer. Lists are by part.
    """

    def __init__(self, message: Message, calls: tuple[Part, ...], scale: Scale) -> None:
        self.message, self.scale, parts = message, scale, message.parts
        self.kinds = frozenset([part.kind for part in parts])
        self.calls = tuple([part for part in parts if part.kind == CALL])
        self.answered = [_answered(part, calls + self.calls, message) for part in parts]
        self.answers = [part.call for part in parts if part.call is not None and part.kind != CALL]
        self.names = [name for part in parts for name in part.names]
        self.identities = [name for part in parts if (name := part.call if part.kind == CALL else part.identity)]
        self.characters = sum([len(part.text) for part in parts])
        self.texts: Texts = tuple([part.text for part in parts])
        self._measure()
        self._classify()
        self._outputs = {number: self._output(number) for number in self.cuttable}
        self._condensed: dict[int, tuple[str, Room]] = {}
        self.least_texts: Texts = tuple([self._least(number) for number in range(len(parts))])
        self.least = self.cost(self.least_texts)
        self._first = {number: room for number in self.cuttable if (room := self._room_on_arrival(number))}
        self.is_cut_on_arrival = any(not room.holds(self.condensed(n)[1]) for n, room in self._first.items())
        # Ceilings on what `first_texts` costs: by part, and in all.
        self.first_sizes = [self._first.get(number, size) for number, size in enumerate(self.sizes)]
        self.first = total([self.fixed, *self.first_sizes]) if self._first else self.whole
        self.settled = self.first.minus(self.thinking)  # once a compaction has taken its thinking

    def _measure(self) -> None:
        message, scale, parts = self.message, self.scale, self.message.parts
        self.sizes = [NOTHING if part.kind in _UNEDITED else self._priced(part.text, part.tokens) for part in parts]
        self.fixed = scale.overhead.plus(Room(0, scale.measure(message.name).tokens if message.name else 0))
        if unedited := [part for part in parts if part.kind in _UNEDITED]:
            words = " ".join([f"{part.tool} {part.text}" for part in unedited]).strip()
            self.fixed = self.fixed.plus(self._priced(words, sum([part.tokens for part in unedited])))
        self.whole = total([self.fixed, *self.sizes])
        # What the speaker wrote, as against the results that travel in the same message.
        self.own = self.whole.minus(self._size_of(lambda part: bool(part.call))) if self.answers else self.whole
        self.thinking = self._size_of(lambda part: part.kind == THINKING) if THINKING in self.kinds else NOTHING

    def _classify(self) -> None:
        message, scale, parts, said = self.message, self.scale, self.message.parts, self.message.said()
        is_user = message.role == USER
        self.asks = is_user and not self.answers and turns.asks(said)
        self.likeness = turns.likeness_to_output(said) if is_user else turns.PERSON
        self.terms: frozenset[int] | None = None  # filled in when it is first searched
        self.is_reading = scale.options.read_back and any(call.tool == read_back.NAME for call in self.answered)
        self.to_do_tools = [call.tool for call in self.calls if turns.is_to_do_list(call)]
        # The parts that are the user's own words.
        self.spoken = [
            number
            for number, part in enumerate(parts)
            if (is_user and part.kind == TEXT) or turns.is_from_user(part, self.answered[number])
        ]
        self.words = total([self.sizes[number] for number in self.spoken]) if self.spoken else NOTHING
        self.prose = [number for number, part in enumerate(parts) if part.kind == TEXT and part.text.strip()]
        self.may_answer = is_user and bool(self.prose) and replies.may_answer(parts[self.prose[0]].text)
        # By name: the part that has the code, and its spans.
        self.code: dict[str, tuple[int, list[Span]]] = {
            name: (n, spans) for n in self.prose for name, spans in code_blocks.code_in(parts[n].text).items()
        }
        self._has_attachment = is_user and any(part.kind != TEXT and part.call is None for part in parts)
        self._pinned = [part.kind in (TEXT, RESULT) and _has_pin(part.text, scale) for part in parts]
        self._kept = [call.tool in scale.options.keep_tools for call in self.answered]
        self.rank = PROSE if self.kinds <= _PROSE_KINDS else ROUTINE
        self.rank = UNFAMILIAR if UNKNOWN in self.kinds or SUMMARY in self.kinds else self.rank
        self.rank = PINNED if any(self._pinned) or any(self._kept) else self.rank
        small = SMALL_RESULT * scale.word.size
        self.cuttable = [
            n
            for n, part in enumerate(parts)
            if part.kind == RESULT and not self._kept[n] and self.sizes[n].size > small
        ]

    @lazy
    def gives_command(self) -> bool:
        return self.message.role == ASSISTANT and turns.gives_command(self.message.said())

    @lazy
    def closing(self) -> replies.Closing:
        return replies.closing_of(self.message.parts[self.prose[-1]].text)

    @lazy
    def statements(self) -> list[Statement]:
        return [one for n in self.spoken if n in self.prose for one in statements_in(self.message.parts[n].text, n)]

    @lazy
    def code_names(self) -> list[str]:
        return code_blocks.names_used(self.message.said())

    @lazy
    def names_by_part(self) -> list[list[str]]:
        return [names_in(part.text) for part in self.message.parts]

    def _priced(self, text: str, tokens: int) -> Room:
        size = self.scale.measure(text) if text else NOTHING
        return size.plus(Room(0, tokens)) if tokens and self.scale.maximum else size

    def _size_of(self, is_meant: Callable[[Part], bool]) -> Room:
        return total([size for part, size in zip(self.message.parts, self.sizes, strict=True) if is_meant(part)])

    def cost(self, texts: Texts) -> Room:
        if texts == self.texts:
            return self.whole
        shown = zip(texts, self.texts, self.sizes, strict=True)
        sizes = [size if text == whole else self.scale.measure(text) for text, whole, size in shown if text is not None]
        return total([self.fixed, *sizes])

    def without_thinking(self, texts: Texts) -> Texts:
        if THINKING not in self.kinds:
            return texts
        return tuple(
            [None if part.kind == THINKING else one for part, one in zip(self.message.parts, texts, strict=True)]
        )

    def _output(self, number: int) -> Output:
        text, call = self.message.parts[number].text, self.answered[number]
        named = f"{call.tool} {call.text}"
        is_file = quotable.reads_a_file(named) or quotable.may_show_a_file(named)
        return Output(text, outcome_of(text, call.text, is_file), is_file, self._pinned[number])

    def _least(self, number: int) -> str | None:
        part, scale = self.message.parts[number], self.scale
        if number in self._outputs:
            return cut_result(self._outputs[number], "", NOTHING, scale)
        if part.kind == THINKING:
            return None
        if part.kind == ATTACHMENT and scale.maximum and not self._kept[number]:
            return ATTACHMENT_OMITTED
        if part.kind != TEXT or self._has_attachment or scale.omitted.holds(self.sizes[number]):
            return part.text
        if self._pinned[number]:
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
        output, least = self._outputs[number], self.least_texts[number] or ""
        if number in self._first or room.times(_MOST_CONDENSED).holds(self.sizes[number]):
            shorter, size = self.condensed(number)
            if room.holds(size):
                return shorter
        if not room.minus(self.scale.measure(least)).holds(self.scale.worth_reading):
            return least
        query = f"{values_of(self.answered[number].text)} {cues()}"
        cut = recalled(
            (self, number, query, room), lambda: cut_result(output, query, room, self.scale), len(output.text)
        )
        return cut if room.holds(self.scale.measure(cut)) else least

    def _room_on_arrival(self, number: int) -> Room | None:
        """None if the result arrives as it is."""
        scale, options, whole = self.scale, self.scale.options, self.sizes[number]
        is_users = number in self.spoken or self.message.parts[number].call is None
        is_bypassed = options.may_be_bypassed and options.caching and options.keep_last is None
        is_exempt = is_users or is_bypassed or self.is_reading or THINKING in self.kinds
        if (scale.ratio or 1) == 1 or options.keep_last or is_exempt:
            return None
        long = _longest_unread(scale) * scale.word.size
        size, share = self.condensed(number)[1], max(whole.size / (scale.ratio or 1), long / 2)
        if size.size <= max(long, share):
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


def _longest_unread(scale: Scale) -> int:
    """The words that a result may have and still reach the model without loss."""
    options = scale.options
    if options.is_auto:
        return LONG_RESULT if options.read_back else _LONG_AT_AUTO
    return SMALL_RESULT if options.keep_last == 0 else _LONG_WITH_READ_BACK if options.read_back else LONG_RESULT


def _answered(part: Part, calls: tuple[Part, ...], message: Message) -> Part:
    """The call that the part answers. Failing its id, the message may name the tool."""
    if part.call is None or part.kind == CALL:
        return _NO_CALL
    named = Part(CALL, tool=message.name or "")
    return next((call for call in calls if call.call == part.call), calls[0] if calls and not message.name else named)


def _has_pin(text: str, scale: Scale) -> bool:
    pins = scale.options.engine.keep
    return bool(pins) and any(
        re.search(r"\s+".join(map(re.escape, pin.split())) if isinstance(pin, str) else pin, text) for pin in pins
    )


def entry_for(message: Message, calls: tuple[Part, ...], scale: Scale) -> Entry:
    found: Entry | None = MEMO.get(key := (scale, message, calls))
    if found is None:
        found = Entry(message, calls, scale)
        MEMO.put(key, found, found.characters + OVERHEAD)
    return found
