"""Keeps the sentences that the query needs, or without one those that the text is about. Needs no parser."""

import numpy as np

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    # A priority is the logarithm of a sentence's chance of being needed, so every term is on one scale. The weights are
    # fitted (docs/benchmarks.md), but for those marked as fixed, of which the data says too little.
    match, rank = rules.match_with_owners(context), rules.trusted_rank(context)
    rival = rules.rival_answer(context)
    if not (rules.is_asked(context) or rival.any()):
        salient = (
            2.8 * rules.lead(context)
            + 1.9 * rules.recurring_name(context)
            + 7.5 * rules.notability(context)
            + 0.5 * rank
            - 1.5 * rules.torn_off(context)
        )  # fixed
        needed = rules.likely_needed(context, salient) if context.is_auto else None
        return rules.Plan(salient, rules.word_worth, cover=True, needed=needed, answers=match > 0)

    # The query's words count in the sentence and around it, the more so if they single out a section.
    sharpness, trust = rules.query_sharpness(context).item(0), rank.max()
    density, section = rules.match_density(context), rules.section_match(context)
    subject, length = rules.subject_in_query(context), context.sentence_length
    sentences = (
        1.8 * match
        + 0.7 * density
        + 2.7 * sharpness * rules.query_coverage(context)
        + 0.5 * sharpness * section
        + 1.0 * section * rules.fading_match(context)
        + 0.7 * trust * rules.section_phrase(context)
        + 0.3 * subject
        + 2.1 * rank
        - 0.8 * rank * match
        - 0.5 * rules.late_in_chunk(context)
        - 0.3 * np.log(np.maximum(length, 8))
        - 0.8 * (length <= 5)
        + 1.4 * context.tree.stands_alone
    )
    if context.has_structure:
        row = rules.table_row(context)
        sentences = sentences + row * (2.2 * match + 2.1 * density)
        # In code, logs or data a word may be on every line. Their best match says how they stand beside prose, and
        # their lines go by what is asked for or stands out.
        machine, notable = rules.machine_text(context) > 0, rules.notability(context)
        if machine.any():
            best = sentences[machine].max()
            notable = notable + 1.3 * match * (sentences == best)  # fixed
            top = notable[machine].max()
            lines = best + 0.1 * (sentences - best) + 4.0 * (notable - top) + 2.0 * min(top, 1) - 1  # fixed
            sentences = np.where(machine, lines, sentences)
    if rules.names_a_subject(context):
        # The answer may lie in a passage that the query does not name, and that a named one leads to.
        # Without the sentence that leads there, nothing shows that the answer is one.
        shares, bridge = rules.passage_shares_name(context), 2.6 * rules.chain_bridge(context)  # fixed
        sentences = sentences + (1 - trust) * (
            bridge
            + 2.6 * rules.entity_chain(context)
            + 2.0 * shares
            + 1.8 * shares * rules.lead(context)
            + 1.1 * rules.missing_terms(context)
            + 1.3 * subject
            - 1.4 * match
        )

    # Answers of several sentences come first, rivals side by side, and so does a passage that the retriever is sure of.
    whole, winner = rules.asked_list(context), rules.clear_winner(context)
    sentences = sentences + 0.9 * rival * (sentences.max() - sentences)  # fixed
    first = 6.0 * np.maximum(whole, rival) + 2.0 * winner * winner  # fixed
    needed = rules.likely_needed(context, sentences) | (first > 2) if context.is_auto else None
    sentences = sentences + first - 1.5 * rules.torn_off(context)  # fixed
    is_near_best = sentences > sentences.max() - np.where(section > 0, 2.5, 1.0)  # fixed
    answers = (match > 0.8) | (rival > 0) | (is_near_best & match.any())
    return rules.Plan(sentences, rules.word_worth, needed=needed, answers=answers, whole=whole > 0)
    # EVOLVE-BLOCK-END
