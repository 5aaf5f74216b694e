"""Keeps quantifiers and numbers first, then the nouns of their sentences, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue = rules.quantifier(context) | rules.part_of_speech(context, "NUM")
    scope = rules.any_word(context, cue)[context.word_sentence] & rules.chunk_head(context)
    return rules.Plan(words=3.0 * cue + 1.0 * scope + 1.0 * rules.content_word(context))
    # EVOLVE-BLOCK-END
