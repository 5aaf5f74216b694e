"""Keeps the sentences that the query needs, or without one those that the text is about. Needs no parser."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    words = rules.rarity(context) + 0.5 * rules.name_or_number(context) + 2.0 * rules.query_word(context)
    if rules.query_match(context).any() or rules.passage_match(context).any():
        sentences = (
            1.0 * rules.query_match(context)
            + 0.6 * rules.passage_match(context)
            + 0.8 * rules.subject_in_query(context)
            + 1.0 * rules.entity_chain(context)
            + 0.4 * rules.lead(context)
            + 0.15 * rules.answer_type(context)
            + 0.5 * rules.reports_fault(context)
            + 0.05 * rules.retriever_rank(context)
        )
        return rules.Plan(sentences=sentences, words=words, droppable=rules.filler(context))
    sentences = (
        1.0 * rules.lead(context)
        + 1.0 * rules.centrality(context)
        + 0.2 * rules.has_number(context)
        + 2.0 * rules.reports_fault(context)
        + 0.05 * rules.retriever_rank(context)
    )
    return rules.Plan(sentences=sentences, words=words, droppable=rules.filler(context), cover=True)
    # EVOLVE-BLOCK-END
