"""Keeps acronyms, then capitalised words, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    content = ~rules.stop_word(context)
    score = 3.0 * rules.acronym(context) + 1.0 * (rules.capitalised(context) & content) + 1.0 * content
    return rules.Plan(words=score)
    # EVOLVE-BLOCK-END
