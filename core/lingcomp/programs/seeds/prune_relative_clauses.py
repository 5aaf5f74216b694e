"""Deletes relative clauses."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=~rules.subtree(context, "relcl"))
    # EVOLVE-BLOCK-END
