"""Keeps question words and causal connectives first, then the content of their sentences."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue, content = rules.wh_word(context) | rules.causal_connective(context), rules.content_word(context)
    scope = rules.any_word(context, cue)[context.word_sentence] & content
    return rules.Plan(words=3.0 * cue + 1.0 * scope + 1.0 * content)
    # EVOLVE-BLOCK-END
