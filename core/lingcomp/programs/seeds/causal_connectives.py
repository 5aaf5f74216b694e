"""Keeps causal connectives, then the sentences that they hold together."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    cue = rules.causal_connective(context)
    linked = rules.any_word(context, cue)[context.word_sentence]
    return rules.Plan(words=3.0 * cue + 1.5 * linked + 1.0 * ~rules.stop_word(context) - 1.0)
    # EVOLVE-BLOCK-END
