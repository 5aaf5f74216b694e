"""Widens the gap: content words by rarity, and function words last, the commonest the very last."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    content = rules.content_word(context) & ~rules.stop_word(context)
    return rules.Plan(words=2.0 * content - 1.0 + 0.9 * rules.rarity(context))
    # EVOLVE-BLOCK-END
