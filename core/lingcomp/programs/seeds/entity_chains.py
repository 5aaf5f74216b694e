"""Keeps entities that recur in two or more sentences, then the content around them."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    anchors, content = rules.entity_spread(context) >= 2, rules.content_word(context)
    around = rules.any_word(context, anchors)[context.word_sentence] & content
    return rules.Plan(words=3.0 * anchors + 1.0 * rules.entity(context) + 1.0 * around + 0.5 * content - 0.5)
    # EVOLVE-BLOCK-END
