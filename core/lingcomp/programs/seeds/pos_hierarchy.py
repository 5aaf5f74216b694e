"""Ranks words by part of speech: names, numbers, nouns, verbs, adjectives, adverbs."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.pos_rank(context))
    # EVOLVE-BLOCK-END
