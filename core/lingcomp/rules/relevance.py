"""Rules that compare the text with the query."""

import re

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.engine.context import Context
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.subjects import subject_has_term
from lingcomp.rules.terms import best_in_passage, query_of, scaled, sentence_has, term_word
from lingcomp.text import traits

_ANSWER_TYPES = (
    (re.compile(r"\b(?:when|(?:what|which) (?:year|date|day|month|decade|century))\b"), traits.YEAR | traits.MONTH),
    (re.compile(r"\b(?:how (?:many|much|long|old|far|big|large)|what percent)"), traits.DIGIT | traits.NUMBER),
    (re.compile(r"\bwhy\b"), traits.CAUSAL),
)


def weighed(table: Scores, weights: Scores) -> Scores:
    """A matrix times a vector, without BLAS, whose sums depend on its threads."""
    product: Scores = np.einsum("ij,j->i", table, weights)
    return product


@shared
def passage_has_term(context: Context) -> Scores:
    """By passage and query term; the title counts."""
    return np.maximum(best_in_passage(context, query_of(context).in_sentence), subject_has_term(context) > 0)


@rule("lexical", "sentence", "query")
def query_match(context: Context) -> Scores:
    """How much of the query the sentence holds, rare words counting most; the best scores 1."""
    query = query_of(context)
    return scaled(weighed(query.in_sentence, query.weights))


@rule("lexical", "sentence", "query")
def passage_match(context: Context) -> Scores:
    """How much of the query the sentence's passage holds, its title included; the best scores 1."""
    return scaled(weighed(passage_has_term(context), query_of(context).weights)[context.sentence_passage])


@rule("discourse", "sentence", "query")
def subject_in_query(context: Context) -> Scores:
    """How fully the query names what the passage is about, from 0 to 1."""
    named: Scores = subject_has_term(context).sum(1) ** 2
    return named[context.sentence_passage]


@shared
def answer_traits(context: Context) -> int:
    asked = (context.query or "")[-2000:].lower()
    return next((wanted for pattern, wanted in _ANSWER_TYPES if pattern.search(asked)), 0)


@rule("semantic", "sentence", "query")
def answer_type(context: Context) -> Scores:
    """1 if the sentence has what the question asks for: a date for "when", a number for "how many", a cause."""
    return sentence_has(context, answer_traits(context))


@rule("lexical", "word", "query")
def query_word(context: Context) -> Scores:
    """The word's weight in the query, if the query has it or a related one; the best scores 1."""
    query, values = query_of(context), np.zeros(context.word_count)
    values[term_word(context)[query.found_at]] = scaled(query.weights)[query.found]
    return values
