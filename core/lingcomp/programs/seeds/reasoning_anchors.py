"""Keeps modals, root verbs and connectives, then their arguments."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    connectives = rules.causal_connective(context) | rules.logical_connective(context)
    anchors = rules.modal(context) | rules.root_verb(context) | connectives
    return rules.Plan(words=rules.tiers(anchors, rules.skeleton(context), rules.chunk_head(context)))
    # EVOLVE-BLOCK-END
