"""Deletes words from the bottom of the dependency tree up."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=3.0 - rules.depth(context))
    # EVOLVE-BLOCK-END
