"""Keeps, of old turns, users' orders, what they said of themselves and what has particulars, ahead of boilerplate."""

import numpy as np

from lingcomp import rules
from lingcomp.rules import conversation

_COURTESY = 0.6  # a score below this is not worth its room


def program(context: rules.Context) -> rules.Plan:
    recency = context.sentence_passage / max(len(context.passages), 20)
    scores = (
        conversation.salience(context)
        + 0.3 * recency
        + 1.5 * conversation.prompts_reply(context)
        + 1.2 * conversation.orders(context)
        + 0.8 * conversation.of_turn(context, "is_noted")
        + 0.8 * conversation.of_turn(context, "opens")
        - 1.5 * conversation.said_again(context)
    )
    return rules.Plan(sentences=np.where(scores < min(_COURTESY, scores.max()), -np.inf, scores))
