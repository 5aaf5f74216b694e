"""What a program returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.errors import OptionError, ProgramError

NO_AUTO = 'the program {} does not say which sentences are needed, as ratio="auto" requires; give a number as the ratio'


@dataclass(frozen=True, slots=True)
class Plan:
    """Priorities: higher is kept first, ties go to the earlier, and minus infinity is never kept.

    With `sentences`, whole sentences are chosen, each with its owners. Only one of over 60 words is ever split, and
    `words` then says which of its clauses matter. With `words` alone, single words are chosen, as in the paper, and
    nothing protects meaning or structure.
    """

    sentences: Scores | None = None
    # With `sentences` this may be a rule itself, which is then called only if a sentence has to be split.
    words: Scores | Mask | Callable[[Context], Scores] | None = None
    # With `sentences`: words of prose that may go. A function gets the sentences likely to be kept, and returns that.
    droppable: Mask | Callable[[Integers], Mask] | None = None
    # With `sentences`: the share of the budget that the best sentences get word for word.
    verbatim: float = 0.5
    # With `sentences`: every passage gets something before any gets more.
    cover: bool = False
    # With `words` alone: what to write in place of a word, by its index.
    rewrites: Mapping[int, str] | None = None
    # With `sentences`: those to keep under `ratio="auto"`, which only a plan that has this can serve.
    needed: Mask | None = None
    # With `sentences`: those that answer the query. The text around each comes before any sentence that does not.
    answers: Mask | None = None
    # With `sentences`: runs that are one answer, such as a list that is asked for. Each is kept from its start on.
    whole: Mask | None = None


def checked_plan(plan: object, context: Context) -> Plan:
    if not isinstance(plan, Plan):
        raise ProgramError(f"a program must return a rules.Plan, not {type(plan).__name__}")
    if plan.sentences is None and plan.words is None:
        raise ProgramError("a plan needs priorities: give it sentences, words or both")
    if not 0 <= plan.verbatim <= 1:
        raise ProgramError(f"a plan's verbatim is a share from 0 to 1, not {plan.verbatim!r}")
    if plan.rewrites:
        _check_rewrites(plan, context.word_count)
    droppable = plan.droppable
    if droppable is not None and not callable(droppable):
        droppable = checked_mask(droppable, context)
    sentences = _priorities(plan.sentences, "sentence", context.sentence_count)
    words = plan.words if sentences is not None and callable(plan.words) else word_values(plan, context)
    needed = _checked_needed(plan, sentences, context) if context.is_auto else None
    answers, whole = _sentence_mask(plan.answers, "answers", context), _sentence_mask(plan.whole, "whole", context)
    return Plan(sentences, words, droppable, plan.verbatim, plan.cover, plan.rewrites, needed, answers, whole)


def _sentence_mask(column: object, name: str, context: Context) -> Mask | None:
    if column is None:
        return None
    mask = np.asarray(column)
    if mask.shape != (context.sentence_count,) or mask.dtype != np.bool_:
        raise ProgramError(f"a plan's {name} must be True or False for each of the {context.sentence_count} sentences")
    return mask


def _checked_needed(plan: Plan, sentences: Scores | None, context: Context) -> Mask:
    """The best fact is needed in any case."""
    if sentences is None or plan.needed is None:
        raise OptionError(NO_AUTO.format(context.settings.program.name))
    needed: Mask = np.array(_sentence_mask(plan.needed, "needed", context))
    needed[np.where(context.tree.stands_alone, sentences, -np.inf).argmax()] = True
    first_facts = context.tree.first_facts
    needed[[fact for owner, fact in first_facts.items() if needed[owner]]] = True
    return needed


def word_values(plan: Plan, context: Context) -> Scores | None:
    return _priorities(plan.words(context) if callable(plan.words) else plan.words, "word", context.word_count)


def checked_mask(droppable: object, context: Context) -> Mask:
    mask = np.asarray(droppable)
    if mask.shape != (context.word_count,) or mask.dtype != np.bool_:
        raise ProgramError(f"a plan's droppable must be True or False for each of the {context.word_count} words")
    return mask


def _priorities(column: Any, unit: str, count: int) -> Scores | None:
    if column is None:
        return None
    try:
        values = np.asarray(column, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ProgramError(f"a plan's {unit}s must be numbers: {error}") from error
    if values.shape != (count,):
        raise ProgramError(f"a plan's {unit}s needs one number for each of the {count} {unit}s, not {values.shape}")
    if count and math.isnan(values.item(values.argmax())):  # NaN counts as the greatest
        raise ProgramError(f"a plan's {unit}s holds NaN")
    return values


def _check_rewrites(plan: Plan, word_count: int) -> None:
    if plan.sentences is not None:
        raise ProgramError("a plan with sentences keeps the source's own words, so it takes no rewrites")
    for index, text in (plan.rewrites or {}).items():
        if not (isinstance(index, int | np.integer) and 0 <= index < word_count and isinstance(text, str)):
            raise ProgramError(f"a plan's rewrites maps the index of a word to a string, not {index!r} to {text!r}")
