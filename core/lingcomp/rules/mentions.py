"""Rules on named entities, and on words that recur."""

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.parser import labels
from lingcomp.parser.columns import table
from lingcomp.rules.cues import word_stem
from lingcomp.rules.grammar import labelled
from lingcomp.rules.registry import rule


@rule("lexical", "word", "parser")
def entity(context: Context, *types: str) -> Mask:
    """Words of a named entity, date or amount; only of these types, such as "PERSON" or "DATE", if any are given."""
    column = table(context, "entities")[labels.ENTITY_TYPE]
    return labelled(column, labels.ENTITY_TYPES, types or tuple(labels.ENTITY_TYPES))


@rule("discourse", "word", "parser")
def entity_count(context: Context) -> Scores:
    """For a word of an entity, how often its stem occurs in entities; else 0."""
    inside, found = entity(context), np.zeros(context.word_count)
    _, stem, counts = np.unique(word_stem(context)[inside], return_inverse=True, return_counts=True)
    found[inside] = counts[stem]
    return found


@rule("discourse", "word", "parser")
def entity_spread(context: Context) -> Scores:
    """For a word of an entity, in how many sentences an entity has its stem; else 0."""
    inside, found = entity(context), np.zeros(context.word_count)
    _, stem = np.unique(word_stem(context)[inside], return_inverse=True)
    pairs = np.unique(stem * context.sentence_count + context.word_sentence[inside])
    found[inside] = np.bincount(pairs // context.sentence_count)[stem]
    return found


@rule("lexical", "word", "parser")
def lemma_repeats(context: Context) -> Scores:
    """How many earlier words have the same lemma: 1 for "went" after "goes"."""
    lemmas = table(context, "lemmas")[0]
    order, found = lemmas.argsort(kind="stable"), np.zeros(context.word_count)
    found[order] = np.arange(context.word_count) - lemmas[order].searchsorted(lemmas[order])
    found[lemmas == 0] = 0
    return found
