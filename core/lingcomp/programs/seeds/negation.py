"""Keeps negations first, then the content of their sentences, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue, content = rules.negation(context), rules.content_word(context)
    scope = rules.any_word(context, cue)[context.word_sentence] & content
    return rules.Plan(words=3.0 * cue + 1.0 * scope + 1.0 * content)
    # EVOLVE-BLOCK-END
