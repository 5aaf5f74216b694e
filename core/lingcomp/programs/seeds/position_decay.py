"""Gives each sentence a geometrically smaller share than the one before, spent on its rarer words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    share = (0.8**context.sentence_position)[context.word_sentence]
    return rules.Plan(words=share * rules.rarity(context) - 0.3)
    # EVOLVE-BLOCK-END
