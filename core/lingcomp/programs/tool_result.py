"""Keeps what stands out in a tool's output, and what matches its call and what the agent did next."""

import re
from collections.abc import Sequence

import numpy as np

from lingcomp import rules
from lingcomp.document import kinds
from lingcomp.rules.conversation import fact_worth

_OUTCOME = 10.0
_WRAPPER = re.compile(r'"(?:type": ?"text"|annotations": ?null)')


def program(context: rules.Context, outcome: Sequence[tuple[int, int]] = ()) -> rules.Plan:
    """`outcome` has the spans that say how the call went, which come before all else."""
    match, is_prose = rules.query_match(context), context.tree.kind <= kinds.HEADING
    scores = rules.structure(context) + 0.15 * match
    if is_prose.any():
        density = context.sentence_sum(fact_worth(context)) / (context.sentence_length + 5)
        ends = 0.6 / (1 + context.sentence_position) + 0.2 / (context.sentence_count - context.sentence_position)
        scores = scores + is_prose * (np.minimum(density, 0.4) + ends + 0.65 * match)
    starts = context.layout.word_start[context.layout.sentence_bounds[:-1]]
    # The fields that wrap each text of an MCP result say nothing.
    wrappers = [found.start() for found in _WRAPPER.finditer(context.passages[0].text)]
    scores[np.isin(starts, wrappers)] = -np.inf
    for start, end in outcome:
        scores[max(starts.searchsorted(start, side="right") - 1, 0) : starts.searchsorted(end)] = _OUTCOME
    return rules.Plan(sentences=scores)
