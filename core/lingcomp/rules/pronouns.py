"""Keeps the sentence that says who *he*, *she*, *it* or *they* are."""

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.rules.steps import checked_column, step

_PERSONAL = traits.ANAPHOR | traits.SUBJECT_PRONOUN


@step()
def with_antecedents(context: Context, priorities: Scores) -> Scores:
    """The priorities, but no sentence more than 1 below those after it that open with a personal pronoun."""
    priorities = checked_column(priorities, context.sentence_count, "sentence")
    layout, blocks = context.layout, context.tree.outline.blocks
    leaning = (layout.word_traits[layout.sentence_bounds[:-1]] & _PERSONAL == _PERSONAL).nonzero()[0].tolist()
    found: Scores = np.array(priorities, dtype=np.float64)
    antecedent = previous = -1
    for unit in leaning:
        antecedent, previous = antecedent if unit == previous + 1 else unit - 1, unit
        if blocks[unit] <= antecedent and -np.inf < found.item(antecedent) < found.item(unit) - 1.0:
            found[antecedent] = found.item(unit) - 1.0
    return found
