"""Gives the first 20 words of each passage a bonus over other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    opening = rules.word_position(context) < 20
    return rules.Plan(words=1.5 * opening + 1.0 * ~rules.stop_word(context))
    # EVOLVE-BLOCK-END
