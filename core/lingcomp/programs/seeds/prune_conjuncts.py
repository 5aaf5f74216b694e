"""Deletes all but the first member of each coordination."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=~rules.later_conjunct(context))
    # EVOLVE-BLOCK-END
