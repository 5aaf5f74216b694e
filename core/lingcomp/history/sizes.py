"""A history is held to two limits: `size`, in the counter's unit, for the ratio; and `tokens`, for `max_tokens`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from lingcomp.counting import ESTIMATED_TOKENS, WORDS, Counter, counter_for
from lingcomp.engine.budget import Budget, Limit
from lingcomp.history.memo import recalled
from lingcomp.history.messages import GAP_PREFACE, MESSAGE_TOKENS, OMITTED
from lingcomp.history.options import HistoryOptions
from lingcomp.history.read_back import how_to_read

UNLIMITED = 1e12  # finite, so that it can be shared and subtracted like any other limit


class Room(NamedTuple):
    """An amount in both units."""

    size: float
    tokens: float

    def plus(self, other: "Room") -> "Room":
        return Room(self.size + other.size, self.tokens + other.tokens)

    def minus(self, other: "Room") -> "Room":
        return Room(self.size - other.size, self.tokens - other.tokens)

    def times(self, factor: float) -> "Room":
        return Room(self.size * factor, self.tokens * factor)

    def at_most(self, other: "Room") -> "Room":
        return Room(min(self.size, other.size), min(self.tokens, other.tokens))

    def at_least(self, other: "Room") -> "Room":
        return Room(max(self.size, other.size), max(self.tokens, other.tokens))

    def rounded(self) -> "Room":
        return Room(max(int(self.size), 0), max(int(self.tokens), 0))

    def share_of(self, other: "Room") -> float:
        """How much of the other it holds, in the tighter unit."""
        return min([1.0, *(has / need for has, need in zip(self, other, strict=True) if need > 0)])

    def holds(self, other: "Room") -> bool:
        return other.size <= self.size and other.tokens <= self.tokens


NOTHING = Room(0, 0)


def total(rooms: Iterable[Room]) -> Room:
    return Room(*map(sum, zip(NOTHING, *rooms, strict=True)))


def _remembering(counter: Counter) -> Counter:
    """A compaction measures the same short texts again with each draft, and a tokenizer is slow."""
    remembered = lru_cache(maxsize=2048)(counter.count)
    return Counter(counter.unit, lambda text: remembered(text) if len(text) < 1000 else counter.count(text))


class Scale:
    """Measures under one set of options. Equal options share one, so that it can stand for them in a key."""

    def __init__(self, options: HistoryOptions) -> None:
        self.options, self.ratio, self.maximum = options, options.engine.ratio, options.engine.max_tokens
        # Then the programs for conversations stand in for it. Another may choose single words.
        self.keeps_sentences = options.engine.program.built_in and options.engine.program.name == "default"
        counter = counter_for(options.engine.counter)
        self.counter = counter if counter is WORDS else _remembering(counter)
        self.token_counter = _remembering(ESTIMATED_TOKENS) if counter is WORDS else self.counter
        if tokenizer := options.tokenizer:
            self.token_counter = _remembering(counter_for(lambda text: len(tokenizer(text))))
        # What one word of English costs, for the thresholds that are stated in words.
        sample = "We moved to Lisbon in May, and Ana starts school soon."
        self.word = Room(self.counter.count(sample) / 11, self.token_counter.count(sample) / 11)
        self.omitted = self.measure(OMITTED)
        self.worth_reading = self.measure(f"{sample} Go on now.")  # in less, little but markers would fit
        self.overhead = Room(0, MESSAGE_TOKENS if self.maximum else 0)
        # The most that it costs to mark a gap. The code in a placeholder may take a token for each character.
        code = Room(8, 8 * bool(self.maximum)).times(options.read_back)
        self.gap = total([self.measure(self.placeholder("?")), self.overhead, code]).times(2)
        self.preface = self.measure(GAP_PREFACE)
        self.gap = self.gap.at_least(Room(0, self.preface.tokens + self.overhead.tokens))

    def words_in(self, room: Room) -> float:
        """About how many it holds, in the tighter unit."""
        return min(room.size / self.word.size, room.tokens / self.word.tokens)

    def placeholder(self, original: str) -> str:
        return f"{OMITTED[:-1]}; {how_to_read(original)}]" if self.options.read_back and original else OMITTED

    def measure(self, text: str) -> Room:
        size = self.counter.count(text)
        if not self.maximum:
            return Room(size, 0)
        return Room(size, size if self.token_counter is self.counter else self.token_counter.count(text))

    def budget(self, texts: Sequence[str]) -> Budget:
        """For the engine, with no room yet."""
        counters = [self.counter] * bool(self.ratio) + [self.token_counter] * bool(self.maximum)
        return Budget(tuple(Limit(counter, list(map(counter.count, texts)), 0, hard=True) for counter in counters))

    def granted(self, budget: Budget, room: Room) -> Budget:
        sizes = [room.size] * bool(self.ratio) + [room.tokens] * bool(self.maximum)
        pairs = zip(budget.limits, sizes, strict=True)
        return Budget(tuple(replace(limit, size=max(int(size), 0)) for limit, size in pairs))


def scale_for(options: HistoryOptions) -> Scale:
    engine = options.engine
    # Functions and pipelines need not be hashable. The scale keeps them alive, so their ids stay theirs.
    objects = (engine.program.function, engine.counter, engine.nlp, options.tokenizer)
    key = (
        *(one if isinstance(one, str) else id(one) for one in objects),
        *(engine.ratio, engine.max_tokens, engine.keep, engine.wordnet, options.may_be_bypassed, options.is_auto),
        *(options.recall, options.keep_last, options.keep_tools, options.caching, options.read_back),
    )
    return recalled(key, lambda: Scale(options))
