"""Keeps the heads of noun chunks, then root verbs, then the chunks' other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    modifiers = rules.noun_chunk(context) & rules.content_word(context)
    return rules.Plan(words=rules.tiers(rules.chunk_head(context), rules.root_verb(context), modifiers))
    # EVOLVE-BLOCK-END
