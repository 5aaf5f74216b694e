"""Holds a plan to its budget. Choosing works on estimates, so what it chose is written, measured and corrected."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lingcomp.arrays import Mask, Scores
from lingcomp.counting import WORDS
from lingcomp.document.page import Page, Span
from lingcomp.engine.budget import Budget, Limit, word_costs
from lingcomp.engine.context import Context
from lingcomp.engine.pins import pinned_words
from lingcomp.engine.plan import Plan
from lingcomp.engine.render import Renderer
from lingcomp.engine.render_words import render_words
from lingcomp.engine.sentence_choice import Chosen, SentenceChoice, is_short
from lingcomp.engine.word_choice import WordChoice
from lingcomp.results import Result

_CORRECTIONS = 6
_FULL_ENOUGH = 0.9
_MOST_SAVED_BY_SPACES = 4  # as a ratio

OVER_FOR_PINS = "over budget: the pinned text needs more"
OVER_FOR_SENSE = "over budget: this is the least that makes sense of so short an input"
NOTHING_FITS = "nothing kept: no part that can stand alone fits the budget"
NO_MATCH = "no match: no word of the query occurs in the text, which may not hold the answer"
UNDER_BUDGET = "under budget: the rest repeats what is kept, or cannot be cut to fit without harm"


class _Draft(NamedTuple):
    texts: list[str]
    spans: list[tuple[Span, ...]]
    sizes: list[int]
    load: float
    unused: float = 0.0  # the share of the budget that was left on purpose


def fit(context: Context, plan: Plan, budget: Budget) -> list[Result]:
    """`plan` has been checked."""
    costs, pinned = word_costs(context, budget), pinned_words(context)
    attempt, least = (_by_words if plan.sentences is None else _by_sentences)(context, plan, budget, costs, pinned)
    draft = _search(attempt, budget.allowance)
    note = (
        OVER_FOR_PINS if draft.load > 1 else UNDER_BUDGET if draft.load < _FULL_ENOUGH and not budget.is_auto else None
    )
    if not any(draft.texts):
        note, best = NOTHING_FITS, least()
        if best and any(best.texts) and all(_load(budget, limit, best) <= 1 for limit in budget.limits if limit.hard):
            draft, note = best, OVER_FOR_SENSE if best.load > 1 else None
    is_unanswered = context.query and plan.answers is not None and not plan.answers.any()
    return results_of(draft.texts, draft.spans, draft.sizes, budget, note, NO_MATCH if is_unanswered else None)


# A draft for an allowance, and the least that makes sense whatever it costs.
_Attempts = tuple[Callable[[float], _Draft], Callable[[], _Draft | None]]


def _by_words(context: Context, plan: Plan, budget: Budget, costs: Scores, pinned: Mask | None) -> _Attempts:
    choice = WordChoice(plan, costs, pinned)
    rewrites = {word: text for word, text in (plan.rewrites or {}).items() if pinned is None or not pinned[word]}

    def drafted(kept: Mask) -> _Draft:
        return _measure(context, budget, render_words(context, kept, rewrites))

    return lambda allowance: drafted(
        choice.choose(allowance)
    ), lambda: drafted(choice.least()) if is_short(context) else None


def _by_sentences(context: Context, plan: Plan, budget: Budget, costs: Scores, pinned: Mask | None) -> _Attempts:
    choice = SentenceChoice(context, plan, costs, budget, pinned)
    renderer = Renderer(context, choice.units, pinned)

    def drafted(chosen: Chosen) -> _Draft:
        return _measure(context, budget, renderer.render(chosen), chosen.unused / max(budget.allowance, 1))

    if context.tree.dense and _is_mild(budget, costs):
        # It may be enough to lose the space between the tokens of data.
        whole = drafted(Chosen(list(range(context.sentence_count)), {}, budget.allowance))
        if whole.load <= 1:
            return lambda allowance: whole._replace(load=1.0), lambda: None
    return lambda allowance: drafted(choice.choose(allowance)), lambda: drafted(choice.least())


def _is_mild(budget: Budget, costs: Scores) -> bool:
    if budget.is_auto or budget.ratio > _MOST_SAVED_BY_SPACES:
        return False
    return budget.counter is not WORDS or bool(costs.sum() <= 1.05 * budget.allowance + 1)


def results_of(
    texts: Sequence[str], spans: Sequence[tuple[Span, ...]], sizes: Sequence[int], budget: Budget, *given: str | None
) -> list[Result]:
    unit, notes = budget.counter.unit, tuple(filter(None, given))
    return [Result(*fields, unit, notes) for fields in zip(texts, spans, budget.before, sizes, strict=True)]


def _search(attempt: Callable[[float], _Draft], allowance: float) -> _Draft:
    """The fullest draft within the budget that a few corrections find; over it only if the pins alone are."""
    best, too_little, too_much = None, 0.0, math.inf
    whole = max(allowance, 1)
    for _ in range(_CORRECTIONS):
        draft = attempt(allowance)
        if draft.load > 1:
            too_much = allowance - max(draft.unused, 0) * whole  # so much was enough for it
        else:
            if best is not None and draft.load == best.load and too_much == math.inf:
                break  # there is nothing more to keep
            too_little = allowance
            if best is None or draft.load > best.load:
                best = draft
            if draft.load + draft.unused >= _FULL_ENOUGH and (any(draft.texts) or too_much == math.inf):
                break
        if too_much - too_little < 0.5:
            break
        allowance = min(allowance / max(draft.load + draft.unused, 0.5), too_much - 1)
        if allowance <= too_little:
            allowance = (too_little + min(too_much, too_little + 2)) / 2
    while best is None:
        too_much = too_much * 0.7 if too_much > 1 else 0
        draft = attempt(too_much)
        if draft.load <= 1 or not too_much:
            best = draft
    return best


def _measure(context: Context, budget: Budget, pages: dict[int, Page], unused: float = 0.0) -> _Draft:
    count = len(context.passages)
    texts, sizes = [""] * count, [0] * count
    spans: list[tuple[Span, ...]] = [()] * count
    for passage, page in pages.items():
        text, source = "".join(page.parts), context.passages[passage].text
        size, before = budget.counter.count(text), budget.before[passage]
        if size > before or len(text) > len(source):  # the markers cost more than what they stand for
            texts[passage], sizes[passage], spans[passage] = source, before, ((0, len(source)),)
        else:
            texts[passage], sizes[passage], spans[passage] = text, size, tuple(page.spans)
    draft = _Draft(texts, spans, sizes, budget.limits[0].load(sizes), unused)
    if len(budget.limits) == 1:
        return draft
    return _Draft(texts, spans, sizes, max(_load(budget, limit, draft) for limit in budget.limits), unused)


def _load(budget: Budget, limit: Limit, draft: _Draft) -> float:
    return limit.load(draft.sizes if limit.counter is budget.counter else list(map(limit.counter.count, draft.texts)))
