"""Keeps time markers and dates, then the verbs and nouns of the events that they order."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue = rules.temporal_marker(context) | rules.entity(context, "DATE", "TIME")
    timed = rules.any_word(context, cue)[context.word_sentence]
    events = timed & rules.part_of_speech(context, "VERB", "NOUN", "PROPN")
    return rules.Plan(words=3.0 * cue + 1.0 * events + 0.5 * rules.content_word(context) - 0.5)
    # EVOLVE-BLOCK-END
