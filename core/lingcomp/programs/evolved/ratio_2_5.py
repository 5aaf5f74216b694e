"""The paper's best at 2.5x: verb skeletons, answer cues and chunk heads, thinned evenly if too many."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    entity = rules.entity(context)
    cues = rules.negation(context) | rules.wh_word(context) | rules.logical_connective(context)
    kept = rules.skeleton(context)
    kept = kept | entity | rules.part_of_speech(context, "NUM") | rules.role(context, "neg") | cues
    kept = kept | rules.causal_connective(context) | rules.temporal_marker(context)
    kept = kept | rules.chunk_head(context)

    budget = rules.word_budget(context)
    priority = kept & (entity | rules.capitalised(context) | rules.digits(context))
    first_half = priority & (priority.cumsum() <= budget // 2)
    spaced = rules.evenly_spaced(kept & ~first_half, budget - first_half.sum())
    return rules.Plan(words=rules.tiers(first_half, spaced, kept))
    # EVOLVE-BLOCK-END
