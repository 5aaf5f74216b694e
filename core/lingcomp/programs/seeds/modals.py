"""Keeps modal verbs first, then the verbs of their sentences, then other content words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue = rules.modal(context)
    scope = rules.any_word(context, cue)[context.word_sentence] & rules.part_of_speech(context, "VERB")
    return rules.Plan(words=3.0 * cue + 1.0 * scope + 1.0 * rules.content_word(context))
    # EVOLVE-BLOCK-END
