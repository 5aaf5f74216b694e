"""Chooses sentences by TextRank, then keeps their core dependents."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    rank = rules.textrank(context)
    chosen = rules.best_sentences(context, rank, 2.0)
    core = rules.role_rank(rules.within(context, chosen)) >= 0.5
    return rules.Plan(words=rules.tiers(core, chosen[context.word_sentence]) + 0.5 * rank[context.word_sentence] - 1.5)
    # EVOLVE-BLOCK-END
