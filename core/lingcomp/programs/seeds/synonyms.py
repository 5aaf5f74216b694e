"""Keeps content words, and swaps in shorter synonyms from WordNet."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    return rules.Plan(words=rules.content_word(context), rewrites=rules.shorter_synonyms(context))
    # EVOLVE-BLOCK-END
