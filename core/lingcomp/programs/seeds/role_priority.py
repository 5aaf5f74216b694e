"""Ranks core arguments above modifiers."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.role_rank(context))
    # EVOLVE-BLOCK-END
