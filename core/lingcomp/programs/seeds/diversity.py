"""Scores content words by rarity, and halves the score each time that a lemma returns."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    worth = rules.content_word(context) * rules.rarity(context)
    return rules.Plan(words=worth * 0.5 ** rules.lemma_repeats(context) - 0.2)
    # EVOLVE-BLOCK-END
