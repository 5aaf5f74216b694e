"""Keeps the words with the lowest Zipf frequency."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.rarity(context) - 0.6)
    # EVOLVE-BLOCK-END
