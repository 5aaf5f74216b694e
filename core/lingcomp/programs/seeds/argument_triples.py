"""Keeps each sentence's root with its subject and object."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.argument_triple(context))
    # EVOLVE-BLOCK-END
