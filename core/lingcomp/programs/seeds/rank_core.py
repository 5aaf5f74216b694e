"""Chooses sentences by TextRank, then keeps their core dependents."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    chosen = rules.best_sentences(context, rules.textrank(context), 2.0)
    core = rules.role_rank(rules.within(context, chosen)) >= 0.5
    return rules.Plan(words=rules.tiers(core, chosen[context.word_sentence]) - 1.0)
    # EVOLVE-BLOCK-END
