"""The best clauses of a sentence that is too long to keep whole. No shorter sentence is ever split."""

from collections.abc import Sequence

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.document.ties import SENTENCE
from lingcomp.engine.context import Context
from lingcomp.engine.plan import Plan, word_values
from lingcomp.language.clauses import Clause, clauses_of, with_needs
from lingcomp.language.run_ons import LONG_SENTENCE

_MOST_CLAUSES = 40  # choosing among them is cubic


def whole_sentence(context: Context, unit: int) -> range:
    """The units of the sentence, which has several if it runs on and its pieces are tied."""
    ties, first, last = context.tree.thoughts.ties, unit, unit + 1
    while ties.get((first, first - 1)) is SENTENCE:
        first -= 1
    while ties.get((last, last - 1)) is SENTENCE:
        last += 1
    return range(first, last)


def best_clauses(
    context: Context, plan: Plan, units: range, costs: Scores, room: float, pinned: Mask | None = None
) -> Mask | None:
    """By word of these units; None if no clause can be kept alone. Pinned words stay even if there is no room."""
    bounds = context.layout.sentence_bounds
    part = slice(bounds.item(units.start), bounds.item(units.stop))
    if part.stop - part.start <= LONG_SENTENCE or not context.english_prose[units.start : units.stop].any():
        return None
    clauses = clauses_of(context.words[part], context.layout.word_traits[part].tolist())
    if not 1 < len(clauses) <= _MOST_CLAUSES:
        return None
    firsts, worth = [clause.first for clause in clauses], word_values(plan, context)
    prices = np.add.reduceat(costs[part], firsts).tolist()
    values = prices if worth is None else np.add.reduceat(worth[part].clip(0, 1e9), firsts).tolist()
    kept: set[int] = set()
    for index in np.add.reduceat(pinned[part], firsts).nonzero()[0].tolist() if pinned is not None else ():
        kept |= with_needs(clauses, index + clauses[index].leads_in)
    kept = _grown(clauses, kept, prices, values, room)
    mask = np.array([index in kept for index in range(len(clauses))])
    return mask.repeat([clause.last - clause.first for clause in clauses]) if kept else None


def _grown(
    clauses: Sequence[Clause], kept: set[int], prices: Sequence[float], values: Sequence[float], room: float
) -> set[int]:
    """Adds the clauses that are worth most for their cost, while they fit."""
    groups = [with_needs(clauses, index) for index, clause in enumerate(clauses) if not clause.leads_in]
    while True:
        left = room - sum(prices[index] for index in sorted(kept))
        offers = [
            (sum(values[index] for index in added) / (cost + 2), -added[0], added)
            for added in filter(None, (sorted(group - kept) for group in groups))
            if (cost := sum(prices[index] for index in added)) <= left
        ]
        if not offers:
            return kept
        kept = kept.union(max(offers)[2])
