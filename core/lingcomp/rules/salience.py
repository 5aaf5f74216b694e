"""Rules for what matters in a text whatever is asked of it."""

import re
from collections.abc import Sequence

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.document import kinds
from lingcomp.document.lines import hangs
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import CENTIZIPF, STEM, TRAITS
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.terms import RARITY, best_in_passage, scaled, term_sentence, trait_column

_TORN_START = re.compile(r"[a-z]+\b[^\n.!?]{0,300}[.!?]\s+(?:[-*+#]+ )?[A-Z]")


@rule("discourse", "sentence")
def torn_start(context: Context) -> Scores:
    """1 for the end of a sentence that a chunk begins with."""
    found, bases = np.zeros(context.sentence_count), context.tree.bases
    for base, text in zip(bases, context.tree.texts, strict=False):
        if text[:1].islower() and _TORN_START.match(text):
            found[base] = 1.0
    return found


@rule("discourse", "sentence")
def torn_end(context: Context) -> Scores:
    """1 for a sentence that breaks off where its chunk ends."""
    found, tree = np.zeros(context.sentence_count), context.tree
    for following, text in zip(tree.bases[1:], tree.texts, strict=True):
        end = text[-30:].rstrip()
        if hangs(end) and tree.outline.kinds[following - 1] <= kinds.LIST and not end.endswith(("; and", "; or")):
            found[following - 1] = 1.0
    return found


@rule("discourse", "sentence")
def torn_off(context: Context) -> Scores:
    """1 for a sentence that breaks off where its chunk ends, and a half for one whose start the chunk lacks."""
    return np.maximum(torn_end(context), 0.5 * torn_start(context))


@rule("discourse", "sentence")
def lead(context: Context) -> Scores:
    """1 for the first sentence of a passage, a half for the second, a third for the third, and so on.

    The end of a sentence that a chunk begins with is not counted, and scores 0.
    """
    positions = context.sentence_position - best_in_passage(context, torn_start(context))[context.sentence_passage]
    leads: Scores = (positions >= 0) / (np.abs(positions) + 1.0)
    return leads


@rule("discourse", "sentence")
def first_sentence(context: Context) -> Scores:
    """1 for the first sentence of a passage, which as a rule says what the others refer to."""
    first: Scores = (context.sentence_position == 0) * 1.0
    return first


@rule("lexical", "sentence")
def wordiness(context: Context) -> Scores:
    """The natural logarithm of the sentence's length in words, taken as at least 8: what keeping it costs."""
    return np.log(np.maximum(context.sentence_length.astype(np.float64), 8.0))


@rule("discourse", "sentence")
def centrality(context: Context) -> Scores:
    """How much the sentence's uncommon words recur in the rest of the text; the best scores 1."""
    terms = context.layout.terms
    _, stem, counts = np.unique(terms[:, STEM], return_inverse=True, return_counts=True)
    weights = np.log(counts)[stem] * RARITY[terms[:, CENTIZIPF]] * (terms[:, TRAITS] & traits.FUNCTION == 0)
    return scaled(np.bincount(term_sentence(context), weights) / (context.sentence_length + 8))


@rule("lexical", "sentence")
def has_number(context: Context) -> Scores:
    """1 if the sentence states a number or a date."""
    return trait_column(context.sentence_traits, traits.DIGIT | traits.NUMBER)


@shared
def retriever_standing(context: Context) -> list[float]:
    """By passage."""
    scores = [passage.score for passage in context.passages if passage.score is not None]
    if len(scores) == len(context.passages):
        return [1 / place for place in places_by(scores)]
    return [1 / place if context.settings.ranked else 1.0 for place in range(1, len(context.passages) + 1)]


def places_by(scores: Sequence[float]) -> list[int]:
    """From 1 for the highest. Of two equal scores the earlier comes first."""
    places = [0] * len(scores)
    for place, index in enumerate(sorted(range(len(scores)), key=scores.__getitem__, reverse=True), 1):
        places[index] = place
    return places


@rule("discourse", "sentence")
def retriever_rank(context: Context) -> Scores:
    """1 for the retriever's best passage, a half for the next, and so on: by score if all have one, else by order."""
    return np.array(retriever_standing(context))[context.sentence_passage]
