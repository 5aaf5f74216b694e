"""Keeps content words and entities, then cuts each repeated name to one word."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    chosen = rules.content_word(context) | rules.entity(context)
    kept = rules.collapse_entities(context, chosen)
    return rules.Plan(words=1.0 * kept - 1.0 * (chosen & ~kept))
    # EVOLVE-BLOCK-END
