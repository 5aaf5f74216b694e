"""Keeps the question's words, then the content of the sentences that have them."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    content = ~rules.stop_word(context)
    near = rules.query_match(context)[context.word_sentence] * content
    return rules.Plan(words=3.0 * (rules.query_word(context) > 0) + 1.0 * near + 0.1 * content * rules.rarity(context))
    # EVOLVE-BLOCK-END
