"""A history is held to two limits: `size`, in the counter's unit, for the ratio; and `tokens`, for `max_tokens`."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lingcomp.counting import ESTIMATED_TOKENS, WORDS, counter_for
from lingcomp.engine.budget import Budget, Limit
from lingcomp.engine.markers import MESSAGE_OMITTED, items_omitted
from lingcomp.engine.page import Span
from lingcomp.history.memo import MEMO
from lingcomp.history.messages import Message
from lingcomp.history.options import HistoryOptions

MESSAGE_TOKENS = 4  # its role and delimiters
MEDIA_TOKENS = 1600  # an image at the largest size that providers bill for; also assumed for audio and files
# A draft that is too long is made again in a room that is smaller by these multiples of its excess.
CORRECTIONS = (1, 2, 4, 1e9, 0)


class Room(NamedTuple):
    """An amount in both units. Infinite where there is no limit."""

    size: float
    tokens: float

    def plus(self, other: "Room") -> "Room":
        return Room(self.size + other.size, self.tokens + other.tokens)

    def minus(self, other: "Room") -> "Room":
        return Room(self.size - other.size, self.tokens - other.tokens)

    def share(self, part: float) -> "Room":
        return Room(*(one if one == math.inf else one * part for one in self))

    def within(self, other: "Room") -> "Room":
        return Room(min(self.size, other.size), min(self.tokens, other.tokens))

    def at_least_nothing(self) -> "Room":
        return Room(max(self.size, 0), max(self.tokens, 0))

    def rounded(self) -> "Room":
        return Room(*(one if one == math.inf else int(one) for one in self))

    def corrected(self, used: "Room", excess: "Room", times: float) -> "Room":
        """A room in which what `used` this one would lose the excess, in each unit that has one."""
        units = zip(self, used, excess, strict=True)
        return Room(*(min(had, took) - times * over if over > 0 else had for had, took, over in units))

    def holds(self, other: "Room") -> bool:
        return other.size <= self.size and other.tokens <= self.tokens


NOTHING = Room(0, 0)


class Form(NamedTuple):
    """A message as it is shown. Its sizes include what cannot be edited."""

    texts: tuple[str, ...]
    size: int
    tokens: int
    spans: tuple[tuple[Span, ...], ...] = ()  # by text, for shortened prose


def cost(forms: Iterable[Form | None]) -> Room:
    shown = [form for form in forms if form is not None]
    return Room(sum([form.size for form in shown]), sum([form.tokens for form in shown]))


def total(rooms: Collection[Room]) -> Room:
    return Room(sum(room.size for room in rooms), sum(room.tokens for room in rooms))


@dataclass(eq=False, slots=True)
class Entry:
    """A message with its sizes. Equal messages share one, so that it can stand for its content in a key."""

    message: Message
    whole: Form
    bare: Form  # with its editable text gone
    characters: int
    pinned: bool
    terms: frozenset[int] | None = field(default=None, repr=False)  # filled in when it is first searched


class Scale:
    """Measures under one set of options. Equal options share one, so that it can stand for them in a key."""

    def __init__(self, options: HistoryOptions) -> None:
        self.options, engine = options, options.engine
        self.counter = counter_for(engine.counter)
        self.token_counter = ESTIMATED_TOKENS if self.counter is WORDS else self.counter
        self.has_ratio, self.has_maximum = engine.ratio is not None, engine.max_tokens is not None
        self.pins = [
            re.compile(r"\s+".join(map(re.escape, pin.split()))) if isinstance(pin, str) else pin for pin in engine.keep
        ]
        # What one word of English costs, for the thresholds that are stated in words.
        sample = "We moved to Lisbon in May, and Ana starts school soon."
        self.word = Room(self.counter.count(sample) / 11, self.token_counter.count(sample) / 11)
        self.statement = self.measure(f"[{items_omitted(1000)}]")  # the most that is left of a result with no room
        self.placeholder = self.measure(MESSAGE_OMITTED).plus(Room(0, MESSAGE_TOKENS * self.has_maximum))

    def measure(self, text: str) -> Room:
        size = self.counter.count(text)
        if not self.has_maximum:
            return Room(size, 0)
        return Room(size, size if self.token_counter is self.counter else self.token_counter.count(text))

    def entry(self, message: Message) -> Entry:
        found: Entry | None = MEMO.get((self, message))
        if found is None:
            fixed = " ".join([message.sealed, *(f"{call.tool} {call.arguments}" for call in message.calls)]).strip()
            size, tokens = self.measure(fixed) if fixed else NOTHING
            if self.has_maximum:
                tokens += MESSAGE_TOKENS * (1 + len(message.calls)) + MEDIA_TOKENS * message.media
                tokens += self.measure(message.name or "").tokens
            bare = Form(("",) * len(message.texts), int(size), int(tokens))
            pinned = any(pin.search(text) for pin in self.pins for text in message.texts)
            found = Entry(message, bare, bare, len(fixed) + sum(map(len, message.texts)), pinned)
            found.whole = self.form(found, message.texts)
            MEMO.put((self, message), found, found.characters)
        return found

    def form(self, entry: Entry, texts: tuple[str, ...], spans: tuple[tuple[Span, ...], ...] = ()) -> Form:
        size, tokens = entry.bare.size, entry.bare.tokens
        for text in texts:
            if text:
                measured = self.measure(text)
                size, tokens = size + int(measured.size), tokens + int(measured.tokens)
        return Form(texts, size, tokens, spans)

    def budget(self, texts: Sequence[str], room: Room) -> Budget:
        """For the engine. At least one of the room's limits is finite."""
        limits = zip((self.counter, self.token_counter), room, strict=True)
        return Budget(
            tuple(
                Limit(counter, list(map(counter.count, texts)), max(int(size), 0), hard=True)
                for counter, size in limits
                if size < math.inf
            )
        )


def scale_for(options: HistoryOptions) -> Scale:
    engine = options.engine
    # Functions and pipelines need not be hashable. The scale keeps them alive, so their ids stay theirs.
    objects = (engine.program.function, engine.counter, engine.nlp)
    key = (
        *(one if isinstance(one, str) else id(one) for one in objects),
        *(engine.ratio, engine.max_tokens, engine.keep, engine.wordnet),
        *(options.recall, options.keep_last, options.keep_tools),
    )
    scale: Scale | None = MEMO.get(key)
    if scale is None:
        MEMO.put(key, scale := Scale(options), 0)
    return scale
