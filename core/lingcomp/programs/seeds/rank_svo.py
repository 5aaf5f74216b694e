"""Chooses sentences by TextRank, then keeps their subjects, verbs and objects."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    rank = rules.textrank(context)
    chosen = rules.best_sentences(context, rank, 2.5)
    triples = rules.proposition(rules.within(context, chosen))
    return rules.Plan(
        words=rules.tiers(triples, chosen[context.word_sentence]) + 0.5 * rank[context.word_sentence] - 1.5
    )
    # EVOLVE-BLOCK-END
