"""Steps that programs are put together from. Unlike a rule, a step takes columns, and is not remembered."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.errors import ProgramError
from lingcomp.parser.columns import narrowed
from lingcomp.rules.registry import Function, Need
from lingcomp.rules.terms import best_in_passage

STEPS: dict[str, tuple[Callable[..., Any], tuple[Need, ...]]] = {}


def step(*needs: Need) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        STEPS[function.__name__] = (function, needs)
        return function

    return register


def checked_column(column: Any, count: int, unit: str) -> Any:
    column = np.asarray(column)
    if column.shape != (count,):
        raise ProgramError(f"expected a value for each of the {count} {unit}s, not the shape {column.shape}")
    return column


@step()
def word_budget(context: Context) -> int:
    """How many words the ratio leaves room for."""
    return int(context.word_count / context.ratio + 1e-9)


@step()
def tiers(*masks: Mask) -> Scores:
    """Priorities that keep the first mask's words, then the second's, and so on; 0 for those in none."""
    return np.select([np.asarray(mask, dtype=np.bool_) for mask in masks], np.arange(len(masks), 0.0, -1))


@step()
def any_word(context: Context, words: Mask) -> Mask:
    """By sentence: whether it has one of these words."""
    return context.sentence_sum(checked_column(words, context.word_count, "word")) > 0


@step()
def passage_best(context: Context, scores: Scores) -> Scores:
    """By sentence: the highest of these sentence scores in its passage."""
    return best_in_passage(context, checked_column(scores, context.sentence_count, "sentence"))[
        context.sentence_passage
    ]


@step()
def best_sentences(context: Context, scores: Scores, fill: float = 1.0) -> Mask:
    """By sentence: the best ones, up to and with the one that brings them to `fill` times the word budget."""
    order = (-checked_column(scores, context.sentence_count, "sentence").astype(np.float64)).argsort(kind="stable")
    chosen = np.zeros(context.sentence_count, dtype=np.bool_)
    chosen[order[: context.sentence_length[order].cumsum().searchsorted(fill * word_budget(context)) + 1]] = True
    return chosen


@step()
def evenly_spaced(words: Mask, count: int) -> Mask:
    """`count` of these words, at even steps from the first on; all of them if there are no more."""
    indices, chosen = np.flatnonzero(words), np.zeros(len(words), dtype=np.bool_)
    count = min(int(count), len(indices))
    chosen[indices[np.arange(count) * len(indices) // max(count, 1)]] = True
    return chosen


@step()
def within(context: Context, sentences: Mask) -> Context:
    """A context in which only these sentences are parsed; in the others no word has a tag, role or entity."""
    return narrowed(context, checked_column(sentences, context.sentence_count, "sentence").astype(np.bool_))
