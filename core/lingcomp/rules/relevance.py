"""Rules that compare the text with the query."""

import re

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.salience import retriever_standing
from lingcomp.rules.subjects import subject_named, subjects_asked
from lingcomp.rules.surface import name_or_number, rarity
from lingcomp.rules.terms import best_in_passage, query_of, scaled, term_word, trait_column, weighed

_ANSWER_TYPES = (
    (re.compile(r"\b(?:when|(?:what|which) (?:year|date|day|month|decade|century))\b"), traits.YEAR | traits.MONTH),
    (re.compile(r"\b(?:how (?:many|much|long|old|far|big|large)|what percent)"), traits.DIGIT | traits.NUMBER),
    (re.compile(r"\bwhy\b"), traits.CAUSAL),
)
_TIE_BREAK = 1e-6
_USUAL_PARAGRAPH = 90  # words


@shared
def passage_has_term(context: Context) -> Scores:
    """By passage and query term; the title counts."""
    table = best_in_passage(context, query_of(context).in_sentence)
    for passage, shares in subjects_asked(context).items():
        for term in shares:
            table[passage, term] = 1.0
    return table


@shared
def _whole_match(context: Context) -> Scores:
    return scaled(weighed(passage_has_term(context), query_of(context).weights))


@shared
def passage_standing(context: Context) -> Scores:
    """By passage: how well it matches the query as a whole, in its subject and in its best sentence."""
    best = best_in_passage(context, query_match(context)).tolist()
    parts = zip(_whole_match(context).tolist(), subject_named(context), retriever_standing(context), best, strict=True)
    return np.array([whole + named + _TIE_BREAK * rank + 0.5 * match for whole, named, rank, match in parts])


@shared
def subject_asked_for(context: Context) -> Scores:
    """By passage. A query's word is credited to one subject alone, so that namesakes do not share in it."""
    asked, credited = subjects_asked(context), np.zeros(len(context.passages))
    weights, standing = query_of(context).weights.tolist(), passage_standing(context).tolist()
    best = [0.0] * len(weights)
    for passage, shares in asked.items():
        standing[passage] += sum([weights[term] for term in shares])
        for term in shares:
            best[term] = max(best[term], standing[passage])
    for passage, shares in asked.items():
        claim = standing[passage] + 2 * _TIE_BREAK
        credited[passage] = sum([share for term, share in shares.items() if claim > best[term]]) ** 2
    return credited


def has_match(context: Context) -> bool:
    """Whether there is a query, and the text or a title has one of its words."""
    return len(query_of(context).found) > 0 or bool(subjects_asked(context))


@rule("lexical", "sentence", "query")
def query_match(context: Context) -> Scores:
    """How much of the query the sentence holds, rare words counting most; the best scores 1."""
    query = query_of(context)
    return scaled(weighed(query.in_sentence, query.weights))


@rule("lexical", "sentence", "query")
def passage_match(context: Context) -> Scores:
    """How much of the query the sentence's passage holds, its title included; the best scores 1."""
    return _whole_match(context)[context.sentence_passage]


@rule("discourse", "sentence", "query")
def paragraph_match(context: Context) -> Scores:
    """BM25 of the sentence's paragraph, the best scoring 1; 0 in a passage that is a single paragraph."""
    query = query_of(context)
    opens = context.tree.block == np.arange(context.sentence_count)
    firsts = opens.nonzero()[0]
    if len(firsts) <= len(context.passages):
        return np.zeros(context.sentence_count)
    counts = np.add.reduceat(query.in_sentence, firsts)
    damping = 0.5 + 0.5 * np.add.reduceat(context.sentence_length, firsts) / _USUAL_PARAGRAPH
    matches = scaled(weighed(counts / (counts + damping[:, None]), query.weights))
    passage = context.sentence_passage[firsts]
    matches *= np.bincount(passage)[passage] > 1
    by_sentence: Scores = matches[opens.cumsum() - 1]
    return by_sentence


@rule("discourse", "sentence", "query")
def follows_match(context: Context) -> Scores:
    """The `query_match` of the sentence before, in the same passage: an answer often goes on."""
    before = np.zeros(context.sentence_count + 1)
    before[1:] = query_match(context)
    before[context.layout.passage_bounds] = 0.0
    return before[:-1]


@rule("discourse", "sentence", "query")
def subject_in_query(context: Context) -> Scores:
    """How fully the query names what the passage is about, from 0 to 1; of namesakes, only the best match counts."""
    return subject_asked_for(context)[context.sentence_passage]


@rule("lexical", "sentence", "query")
def query_coverage(context: Context) -> Scores:
    """Each word of the query is credited to the best sentence that has it: the root of this sentence's share."""
    query = query_of(context)
    standing = passage_standing(context)[context.sentence_passage] + query_match(context)
    claims = query.in_sentence * standing[:, None]
    credit = np.zeros(context.sentence_count)
    for sentence, weight, spread in zip(claims.argmax(0).tolist(), query.weights.tolist(), query.spread, strict=True):
        if spread:
            credit[sentence] = credit.item(sentence) + weight
    return np.sqrt(credit)


@rule("lexical", "sentence", "query")
def best_match(context: Context) -> Scores:
    """1 for the one sentence that matches the query best, by `query_match` and `query_coverage`."""
    matches, best = query_match(context) + query_coverage(context), np.zeros(context.sentence_count)
    sentence = matches.argmax()
    best[sentence] = matches[sentence] > 0
    return best


@rule("lexical", "sentence", "query")
def missing_terms(context: Context) -> Scores:
    """How much the sentence holds of the query's words that the best passage lacks; the best scores 1."""
    query = query_of(context)
    lacking = 1 - passage_has_term(context)[passage_standing(context).argmax()]
    return scaled(weighed(query.in_sentence, query.weights * lacking))


@shared
def answer_traits(context: Context) -> int:
    asked = (context.query or "")[-2000:].lower()
    for pattern, wanted in _ANSWER_TYPES:
        if pattern.search(asked):
            return wanted
    return 0


@rule("semantic", "sentence", "query")
def answer_type(context: Context) -> Scores:
    """1 if the sentence has what the question asks for: a date for "when", a number for "how many", a cause."""
    wanted = answer_traits(context)
    return trait_column(context.sentence_traits, wanted) if wanted else np.zeros(context.sentence_count)


@rule("lexical", "word", "query")
def query_word(context: Context) -> Scores:
    """The word's weight in the query, if the query has it or a related one; the best scores 1."""
    query, values = query_of(context), np.zeros(context.word_count)
    values[term_word(context)[query.found_at]] = scaled(query.weights[query.found])
    return values


@rule("lexical", "word")
def word_worth(context: Context) -> Scores:
    """What is lost with the word: more if it is rare, a name or a number, and most if the query has it."""
    return rarity(context) + 0.5 * name_or_number(context) + 2.0 * query_word(context)
