"""How much may be written, and what each word is expected to cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.counting import CHARACTERS_PER_WORD, ESTIMATED_TOKENS, UNSPACED_CHARACTER, WORDS, Counter, counter_for
from lingcomp.document.analysis import sizes_of
from lingcomp.engine.context import Context
from lingcomp.engine.settings import Settings
from lingcomp.language import traits


@dataclass(frozen=True, slots=True)
class Limit:
    counter: Counter
    before: list[int]  # by passage
    size: int
    hard: bool = False  # not even a tiny input may exceed it
    frames: Sequence[int] = ()  # by passage: what is sent with it unless it is left out

    def load(self, sizes: Sequence[int]) -> float:
        """The share of the limit that these sizes use; over 1 is too much."""
        total = sum(sizes)
        if self.frames:
            total += sum(
                frame for frame, size, had in zip(self.frames, sizes, self.before, strict=True) if size or not had
            )
        return total / self.size if self.size else 2.0 * total


@dataclass(frozen=True, slots=True)
class Budget:
    """One or two limits, which must all hold. Sizes are reported, and costs estimated, in the unit of the first."""

    limits: tuple[Limit, ...]
    is_auto: bool = False  # the plan says how much to keep, and the limits are only ceilings

    @property
    def counter(self) -> Counter:
        return self.limits[0].counter

    @property
    def before(self) -> list[int]:
        return self.limits[0].before

    @property
    def is_met(self) -> bool:
        for limit in self.limits:
            if sum(limit.before) + sum(limit.frames) > limit.size:
                return False
        return not self.is_auto

    @property
    def allowance(self) -> float:
        """The tightest limit, in the unit of the first."""
        if len(self.limits) == 1:
            return self.limits[0].size
        total = sum(self.before)
        return min(limit.size * total / max(sum(limit.before), 1) for limit in self.limits)

    @property
    def frames(self) -> list[float]:
        """By passage, in the unit of the first limit; empty if there are none."""
        last = self.limits[-1]
        return [frame * sum(self.before) / max(sum(last.before), 1) for frame in last.frames]

    @property
    def ratio(self) -> float:
        return sum(self.before) / max(self.allowance, 1)


def budget_for(texts: Sequence[str], settings: Settings, frames: Sequence[str] = ()) -> Budget:
    counter, limits = counter_for(settings.counter), []
    if settings.ratio is not None or settings.is_auto:
        before = sizes_of(texts, counter)
        limits.append(Limit(counter, before, int(sum(before) / (settings.ratio or 1))))
    if settings.max_tokens is not None:
        tokens = ESTIMATED_TOKENS if counter is WORDS else counter
        before = limits[0].before if limits and tokens is counter else sizes_of(texts, tokens)
        # A tokenizer may count a text and its frame as one more than it counts them apart.
        framed = [tokens.count(frame) + bool(frame) for frame in frames] if any(frames) else []
        limits.append(Limit(tokens, before, settings.max_tokens, True, framed))
    return Budget(tuple(limits), settings.is_auto)


def word_costs(context: Context, budget: Budget) -> Scores:
    """By word: an estimate, exact for prose that is counted in words. The fitter measures what it has written."""
    layout, bounds = context.layout, context.passage_words
    counts = bounds[1:] - bounds[:-1]
    dense = context.tree.dense
    if budget.counter is WORDS and not dense and counts.tolist() == budget.before:
        return np.ones(context.word_count)
    passage = np.arange(len(counts)).repeat(counts)
    length = (layout.word_end - layout.word_start).astype(np.float64)
    length += (UNSPACED_CHARACTER - 1) * (layout.word_traits & traits.UNSPACED != 0)
    before = np.array(budget.before)
    if budget.counter is not WORDS:
        length += 1
        costs: Scores = length * (before / np.maximum(np.bincount(passage, length, len(counts)), 1))[passage]
        return costs
    by_length = (np.bincount(passage, length, len(counts)) // CHARACTERS_PER_WORD >= before)[passage]
    by_length |= np.isin(context.tree.block, dense)[context.word_sentence] if dense else False
    return np.where(by_length, length / CHARACTERS_PER_WORD, 1.0)
