"""Keeps the sentences that are most central by TextRank."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    rank = rules.textrank(context)
    return rules.Plan(words=(rank + rules.best_sentences(context, rank) - 1.0)[context.word_sentence])
    # EVOLVE-BLOCK-END
