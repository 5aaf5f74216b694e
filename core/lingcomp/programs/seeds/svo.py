"""Keeps the subject, verb and object of every clause."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.proposition(context))
    # EVOLVE-BLOCK-END
