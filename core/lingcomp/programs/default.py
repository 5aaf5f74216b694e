"""Keeps the sentences that the query needs, or without one those that the text is about. Needs no parser."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    # The weights are fitted (docs/benchmarks.md), but for those marked as fixed, of which the data says too little.
    if not (rules.has_match(context) or rules.leans_on_retriever(context)):
        salient = (
            5.5 * rules.lead(context)
            + 3.8 * rules.recurring_name(context)
            + 1.3 * rules.centrality(context)
            + 1.0 * rules.has_number(context)
            - 1.9 * rules.wordiness(context)
            - 3.0 * rules.torn_end(context)
            + 15.0 * rules.notability(context)
            + 0.9 * rules.trusted_rank(context)
        )  # fixed
        needed = rules.likely_needed(context, salient / 2) if context.is_auto else None
        return rules.Plan(salient, rules.word_worth, cover=True, needed=needed)
    sharpness, trust = rules.query_sharpness(context).item(0), rules.retriever_trust(context).item(0)
    match, density = rules.match_with_owners(context), rules.match_density(context)
    in_chunk = 1 - rules.in_long_passage(context)
    asked_for = (
        0.5 * rules.query_match(context)
        + 1.7 * (match - rules.query_match(context))
        + 2.3 * sharpness * rules.query_coverage(context)
        + 1.5 * density
        + 1.1 * rules.own_match(context)
        + 0.7 * rules.answer_type(context)
    )
    surrounded = (
        1.1 * rules.fading_match(context)
        + 1.2 * sharpness * rules.section_match(context)
        + 0.8 * rules.leading_section(context)
        - 1.9 * in_chunk * rules.section_overlap(context)
        + 0.9 * trust * rules.section_phrase(context)
        + 0.8 * rules.subject_in_query(context)
        + 0.4 * rules.name_match(context)
    )
    retrieved = (
        0.5 * rules.trusted_rank(context)
        + 0.9 * rules.is_follow_up(context) * rules.trusted_rank(context)
        + 0.6 * rules.first_source(context)
        - 0.8 * rules.far_down(context)
    )
    form = (
        -0.3 * rules.wordiness(context)
        - 0.8 * rules.brevity(context)
        - 0.8 * rules.question(context)
        - 0.8 * rules.owner_only(context)
        - 0.5 * in_chunk * rules.lateness(context)
    )
    machine = rules.machine_text(context)
    if context.has_structure:
        in_table = 1.9 * match + 2.7 * density - 2.8 * rules.owner_only(context)
        asked_for, form = asked_for + rules.table_row(context) * in_table, (1 - machine) * form
    sentences = asked_for + surrounded + retrieved + form
    if context.has_structure and machine.any():
        # Where no prose matches as well, what stands out counts for more than a word that many lines share.
        lead = max((machine * match).max() - ((1 - machine) * match).max(), 0)
        standing = rules.notability(context) + 1.3 * rules.best_match(context)  # fixed
        notable = (3.0 + 27.0 * lead * machine.mean()) * standing  # fixed
        sentences = sentences + machine * (notable + 2.0 * match - 1.2)  # fixed
    torn = 0.7 * rules.torn_start(context) + 1.5 * rules.torn_end(context)  # fixed
    sentences = sentences + 3.0 * (1 - sharpness) * rules.sole_match(context) - torn  # fixed
    if rules.names_a_subject(context):
        # The answer may lie in a passage that the query does not name, and that a named one leads to.
        chain, shares, doubt = rules.entity_chain(context), rules.passage_shares_name(context), 1 - trust
        sentences = sentences + (
            0.9 * chain
            + 1.2 * doubt * chain
            + 1.5 * doubt * rules.chain_bridge(context)
            + 1.3 * shares
            + 0.7 * shares * rules.first_sentence(context)
            + 1.0 * rules.shared_name(context)
            + 1.2 * doubt * rules.subject_in_query(context)
            - 0.7 * doubt * rules.query_match(context)
            + 0.8 * rules.missing_terms(context)
            - 0.9 * doubt * rules.passage_match(context)
        )
    winner = rules.clear_winner(context)
    needed = rules.likely_needed(context, sentences) | (winner > 1) if context.is_auto else None
    sentences = rules.with_antecedents(context, sentences + 2.0 * winner * winner)  # fixed
    return rules.Plan(sentences, rules.word_worth, needed=needed)
    # EVOLVE-BLOCK-END
