"""Rules for what matters in a text whatever is asked of it."""

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.engine.context import Context
from lingcomp.rules.registry import rule
from lingcomp.rules.terms import RARITY, scaled, sentence_has, term_sentence
from lingcomp.text import traits
from lingcomp.text.lexicon import CENTIZIPF, STEM, TRAITS


@rule("discourse", "sentence")
def lead(context: Context) -> Scores:
    """1 for the first sentence of a passage, a half for the second, a third for the third, and so on."""
    return 1 / (1 + context.sentence_position)


@rule("discourse", "sentence")
def first_sentence(context: Context) -> Scores:
    """1 for the first sentence of a passage, which as a rule says what the others refer to."""
    first: Scores = (context.sentence_position == 0) * 1.0
    return first


@rule("lexical", "sentence")
def wordiness(context: Context) -> Scores:
    """The natural logarithm of the sentence's length in words, taken as at least 8: what keeping it costs."""
    return np.log(np.maximum(context.sentence_length, 8.0))


@rule("discourse", "sentence")
def centrality(context: Context) -> Scores:
    """How much the sentence's uncommon words recur in the rest of the text; the best scores 1."""
    terms = context._layout.terms
    _, stem, counts = np.unique(terms[:, STEM], return_inverse=True, return_counts=True)
    weights = np.log(counts)[stem] * RARITY[terms[:, CENTIZIPF]] * (terms[:, TRAITS] & traits.FUNCTION == 0)
    return scaled(np.bincount(term_sentence(context), weights) / (context.sentence_length + 8))


@rule("lexical", "sentence")
def has_number(context: Context) -> Scores:
    """1 if the sentence states a number or a date."""
    return sentence_has(context, traits.DIGIT | traits.NUMBER)


@rule("discourse", "sentence")
def retriever_rank(context: Context) -> Scores:
    """From 1 for the retriever's best passage toward 0: by score if all have one, else by order."""
    scores = [passage.score for passage in context.passages]
    ranks = np.arange(len(scores))
    if None not in scores and len(set(scores)) > 1:
        ranks = (-np.array(scores, dtype=np.float64)).argsort(kind="stable").argsort()
    return (1 / (1 + ranks))[context.sentence_passage]
