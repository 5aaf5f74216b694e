"""Deletes what stands in brackets or between dashes."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=~rules.parenthetical(context))
    # EVOLVE-BLOCK-END
