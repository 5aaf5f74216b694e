"""Rules that follow names from one passage to the next."""

from dataclasses import dataclass

import numpy as np

from lingcomp.arrays import Integers, Scores
from lingcomp.engine.context import Context
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.relevance import passage_match, query_match, subject_in_query
from lingcomp.rules.subjects import subjects_of
from lingcomp.rules.terms import equal_pairs, scaled, term_sentence
from lingcomp.text.lexicon import STEM

_MOST_SUBJECT_TERMS = 160


@dataclass(frozen=True, slots=True)
class Mentions:
    """One entry for each sentence and other passage whose subject it names, wholly or in part."""

    sentence: Integers
    passage: Integers
    strength: Scores


@shared
def mentions_of(context: Context) -> Mentions:
    subjects, count = subjects_of(context), len(context.passages)
    stems = subjects.stems[:_MOST_SUBJECT_TERMS]
    terms, entries = equal_pairs(context._layout.terms[:, STEM], stems)
    pairs = np.unique(term_sentence(context)[terms] * len(stems) + entries)
    sentences, entries = np.divmod(pairs, max(len(stems), 1))
    links, link = np.unique(sentences * count + subjects.passage[entries], return_inverse=True)
    sentences, passages = np.divmod(links, count)
    strength = np.bincount(link, subjects.shares[entries]) ** 2 * (context.sentence_passage[sentences] != passages)
    return Mentions(sentences, passages, strength)


@shared
def first_hop(context: Context) -> Scores:
    return scaled(query_match(context) + passage_match(context) + subject_in_query(context)) ** 2


@rule("discourse", "sentence", "query")
def entity_chain(context: Context) -> Scores:
    """How surely a sentence that matches the query names what this passage is about, from 0 to 1."""
    mentions, reached = mentions_of(context), np.zeros(len(context.passages))
    np.maximum.at(reached, mentions.passage, mentions.strength * first_hop(context)[mentions.sentence])
    return reached[context.sentence_passage]
