"""Keeps named entities, which answers often are, then nouns and numbers, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    nouns = rules.part_of_speech(context, "PROPN", "NOUN", "NUM")
    return rules.Plan(words=rules.tiers(rules.entity(context), nouns, rules.content_word(context)))
    # EVOLVE-BLOCK-END
