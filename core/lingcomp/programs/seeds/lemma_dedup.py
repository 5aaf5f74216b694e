"""Keeps one instance of each content lemma."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    first = rules.lemma_repeats(context) == 0
    return rules.Plan(words=1.0 * rules.content_word(context) + 2.0 * first - 2.0)
    # EVOLVE-BLOCK-END
