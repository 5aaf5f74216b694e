"""How much of a text a query needs, for `ratio="auto"`."""

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.rules.relevance import has_match
from lingcomp.rules.retriever import leans_on_retriever
from lingcomp.rules.sections import query_sharpness
from lingcomp.rules.steps import checked_column, step

# A fitted priority is the logarithm of a sentence's chance of being needed, over this power of its length in words.
LENGTH_POWER, SHORTEST_PRICED = 0.6, 4
# What a word's chance must be, against that of the average word: for a vague query, for a sharp one, and without any.
_VAGUE, _SHARP, _UNASKED = 0.2, 0.62, 0.6


@step()
def likely_needed(context: Context, priorities: Scores) -> Mask:
    """By sentence: whether its chance of being needed is worth its words. A sharp query sets a higher bar.

    The priorities are taken for logarithms of chances, as fitted weights make them.
    """
    priorities = checked_column(priorities, context.sentence_count, "sentence")
    lengths = np.maximum(context.sentence_length, SHORTEST_PRICED)
    chances = np.exp(np.maximum(priorities - priorities.item(priorities.argmax()), -50.0)) * lengths**LENGTH_POWER
    is_asked = has_match(context) or leans_on_retriever(context)
    bar = _VAGUE + (_SHARP - _VAGUE) * query_sharpness(context).item(0) if is_asked else _UNASKED
    worth: Mask = chances >= lengths * (bar * np.add.reduce(chances) / context.word_count)
    return worth
