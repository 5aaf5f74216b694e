"""Chooses sentences by TextRank, keeps their core, its triples foremost, and writes symbols."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    rank = rules.textrank(context)
    chosen = rules.best_sentences(context, rank, 2.0)
    part, rewrites = rules.within(context, chosen), rules.symbols(context)
    core = rules.role_rank(part) >= 0.5
    core[list(rewrites)] = chosen[context.word_sentence[list(rewrites)]]
    tiers = rules.tiers(core & rules.proposition(part), core, chosen[context.word_sentence])
    return rules.Plan(words=tiers + 0.5 * rank[context.word_sentence] - 1.5, rewrites=rewrites)
    # EVOLVE-BLOCK-END
