"""Keeps root verbs, then the core roles below them, then the content words there."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    content = rules.under_root_verb(context) & rules.content_word(context)
    return rules.Plan(words=rules.tiers(rules.root_verb(context), rules.skeleton(context), content))
    # EVOLVE-BLOCK-END
