"""Drops sentences that share half or more of their content words with an earlier one."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    repeats = rules.redundancy(context) >= 0.5
    return rules.Plan(words=~repeats[context.word_sentence])
    # EVOLVE-BLOCK-END
