"""How much of a text a query needs, for `ratio="auto"`."""

import math

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.rules.retriever import is_asked
from lingcomp.rules.sections import sections_of
from lingcomp.rules.steps import checked_column, step
from lingcomp.unspaced import has_unspaced

# A fitted priority is the logarithm of a sentence's chance of being needed, over this power of its length in words.
LENGTH_POWER, SHORTEST_PRICED = 0.6, 4
# What a word's chance must be, against that of the average word: for a vague query, for a sharp one, and without any.
_VAGUE, _SHARP, _UNASKED = 0.2, 0.62, 0.6
# What a match is worth beside one in English, where we know how common each word is. Without spaces we do not even
# know the words: one of two characters matches three times, as each of them and as their pair.
_OTHER_LANGUAGE, _UNSPACED = 0.8, 0.55


@step()
def likely_needed(context: Context, priorities: Scores) -> Mask:
    """By sentence: whether its chance of being needed is worth its words. A sharp query sets a higher bar.

    The priorities are taken for logarithms of chances, as fitted weights make them. Outside English they are trusted
    less, and more is kept.
    """
    priorities = checked_column(priorities, context.sentence_count, "sentence")
    bar, sureness = _UNASKED, 1.0
    if is_asked(context):
        sureness = _sureness(context)
        bar = _VAGUE + (_SHARP - _VAGUE) * -math.expm1(-sureness * sections_of(context).sharpness)
    lengths = np.maximum(context.sentence_length, SHORTEST_PRICED)
    below_best = np.maximum(priorities - priorities.item(priorities.argmax()), -50.0)
    chances = np.exp(below_best * (1 + sureness) / 2) * lengths**LENGTH_POWER
    worth: Mask = chances >= lengths * (bar * np.add.reduce(chances) / context.word_count)
    return worth


def _sureness(context: Context) -> float:
    """From 0 to 1: how far a match of the query's words can be relied on."""
    if has_unspaced(context.query or ""):
        return _UNSPACED
    is_text = context.tree.kind <= kinds.LIST
    return _OTHER_LANGUAGE if is_text.any() and not context.english_prose.any() else 1.0
