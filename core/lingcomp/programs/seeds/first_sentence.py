"""Keeps each passage's first sentence, its content words foremost, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    first, content = (context.sentence_position == 0)[context.word_sentence], ~rules.stop_word(context)
    return rules.Plan(words=rules.tiers(first & content, first, content))
    # EVOLVE-BLOCK-END
