"""Keeps what a question needs of earlier turns and the model cannot see. A turn's `score` is its relevance."""

import re

import numpy as np

from lingcomp import rules
from lingcomp.document import kinds
from lingcomp.rules import conversation

_ABOUT_THE_ASSISTANT = re.compile(r"(?i)\b(?:did you|you (?:\w+ed|said|told|gave|wrote|made)|remind me)\b")


def program(context: rules.Context, fills: bool = False) -> rules.Plan:
    match, follows, salient = rules.query_match(context), rules.follows_match(context), conversation.salience(context)
    scores = match + 0.25 * follows + 0.2 * salient + 0.1 * rules.answer_type(context)
    scores += 2.0 * conversation.of_turn(context, "score") + 0.4 * conversation.of_turn(context, "is_asked_about")
    # A long message that matches must not crowd out the others, so each further sentence of it is worth less.
    scores[np.lexsort((-scores, context.sentence_passage))] -= 0.05 * np.log1p(context.sentence_position)
    if not _ABOUT_THE_ASSISTANT.search(context.query or ""):
        scores += 1.8 * conversation.verbosity(context) * conversation.of_turn(context, "from_user")
    unwanted = conversation.is_shown(context) | (context.tree.kind > kinds.LIST)
    if not fills:
        unwanted |= (match + follows < 0.3) & (salient < 1)
    return rules.Plan(sentences=np.where(unwanted, -np.inf, scores))


def filling(context: rules.Context) -> rules.Plan:
    """For a share of the budget that the user has set: what does not match is kept too."""
    return program(context, fills=True)
