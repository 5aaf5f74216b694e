"""The best part of a sentence that does not fit whole."""

from dataclasses import dataclass

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.engine.phrases import Phrase, closure, phrases_of

_FEWEST_WORDS = 3
_MOST_PHRASES = 24  # choosing among them is cubic


@dataclass(frozen=True, slots=True)
class Fragment:
    cost: float
    words: bytes  # one byte for each word of the sentence


@dataclass(frozen=True, slots=True)
class _Divided:
    phrases: list[Phrase]
    costs: list[float]
    values: list[float]
    words: bytes


class Cutter:
    """`lean` marks the words that stay when a sentence loses its droppable ones."""

    def __init__(self, context: Context, bounds: list[int], costs: Scores, lean: Mask, values: Scores | None) -> None:
        self.context, self.bounds, self.costs, self.lean, self.values = context, bounds, costs, lean, values
        self.divided: dict[int, _Divided] = {}

    def best(self, sentence: int, room: float, pinned: Mask | None = None) -> Fragment | None:
        """Adds the phrases that are worth most for their cost. With pins, it holds them even if there is no room."""
        divided = self._divide(sentence)
        phrases, costs, values = divided.phrases, divided.costs, divided.values
        kept: set[int] = set()
        if pinned is not None:
            start = self.bounds[sentence]
            for index, phrase in enumerate(phrases):
                if pinned[start + phrase.first : start + phrase.last].any():
                    kept |= closure(phrases, index, kept)
        spent = sum(costs[index] for index in kept)
        while True:
            best, best_worth, best_cost = None, -1.0, 0.0
            for index in range(len(phrases)):
                if index in kept or costs[index] > room - spent:
                    continue
                group = closure(phrases, index, kept)
                cost = sum([costs[other] for other in group])
                if (
                    cost <= room - spent
                    and (worth := sum([values[other] for other in group]) / (cost + 2)) > best_worth
                ):
                    best, best_worth, best_cost = group, worth, cost
            if best is None:
                break
            kept |= best
            spent += best_cost
        fragment = self._fragment(divided, kept)
        return fragment if pinned is not None or sum(fragment.words) >= _FEWEST_WORDS else None

    def least(self, sentence: int) -> Fragment:
        """The shortest part that still says something."""
        divided = self._divide(sentence)
        kept: set[int] = set()
        for index in range(len(divided.phrases)):
            kept |= closure(divided.phrases, index, kept)
            if sum(self._fragment(divided, kept).words) >= _FEWEST_WORDS:
                break
        return self._fragment(divided, kept)

    def _fragment(self, divided: _Divided, kept: set[int]) -> Fragment:
        parts = (
            divided.words[phrase.first : phrase.last] if index in kept else bytes(phrase.last - phrase.first)
            for index, phrase in enumerate(divided.phrases)
        )
        return Fragment(sum(divided.costs[index] for index in sorted(kept)), b"".join(parts))

    def _divide(self, sentence: int) -> _Divided:
        if sentence in self.divided:
            return self.divided[sentence]
        context, part = self.context, slice(self.bounds[sentence], self.bounds[sentence + 1])
        phrases = []
        if context._english_prose[sentence]:
            phrases = phrases_of(context.words[part], context._layout.word_traits[part].tolist())
        if not 0 < len(phrases) <= _MOST_PHRASES:
            phrases = [Phrase(0, part.stop - part.start, 0)]
        lean = self.lean[part]
        costs = (self.costs[part] * lean).tolist()
        values = costs if self.values is None else self.values[part].clip(0, 1e9).tolist()
        self.divided[sentence] = _Divided(
            phrases,
            [sum(costs[phrase.first : phrase.last]) for phrase in phrases],
            [sum(values[phrase.first : phrase.last]) for phrase in phrases],
            lean.tobytes(),
        )
        return self.divided[sentence]
