"""Keeps content words and drops function words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.content_word(context))
    # EVOLVE-BLOCK-END
