"""The tables behind the matching rules. A term is a word's stem, or that of one part of a compound."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import CENTIZIPF, FAMILY, STEM, TRAITS
from lingcomp.rules.hits import hits_of
from lingcomp.rules.registry import shared

_MOST_QUERY_TERMS, _MOST_CELLS = 48, 20_000_000
_RELATED = 0.6  # what "directed" is worth to a query that says "director"
_LONGEST_QUESTION = 1000  # characters; the words at the end of a longer query are looked for in other forms

# By Zipf frequency times 100: 1 for a word rarer than one in a million, 0.1 for the commonest.
RARITY: Scores = ((700 - np.arange(901)) / 400).clip(0.1, 1)


def scaled(scores: Scores) -> Scores:
    """So that the best is 1."""
    return scores / (max(scores.item(scores.argmax()), 1e-9) if len(scores) else 1.0)


def weighed(table: Scores, weights: Scores) -> Scores:
    """A matrix times a vector, or row by row times a matrix. Not by BLAS, whose sums depend on its threads."""
    product: Scores = np.add.reduce(table * weights, 1)
    return product


def trait_column(found: Integers, wanted: int) -> Scores:
    """1 where one of these traits is found."""
    column: Scores = np.sign(found & wanted).astype(np.float64)
    return column


@shared
def term_sentence(context: Context) -> Integers:
    """By term: its sentence."""
    bounds = context.layout.sentence_terms
    return np.arange(context.sentence_count).repeat(bounds[1:] - bounds[:-1])


@shared
def term_word(context: Context) -> Integers:
    words: Integers = (context.layout.terms[:, TRAITS] & traits.STARTS_WORD).cumsum() - 1
    return words


@shared
def labels_of(context: Context) -> list[list[list[int]]]:
    """The rows of the query's terms, and then those of each passage's name."""
    bounds = context.layout.label_bounds
    rows, base = context.layout.all_terms[bounds[0] :].tolist(), bounds[0]
    return [rows[first - base : last - base] for first, last in pairwise(bounds)]


class Query(NamedTuple):
    """Its content terms, each once, in order, and where the text has them. They are few, so lists serve them best."""

    rows: list[list[int]]  # of the lexicon
    columns: dict[int, int]  # by stem: the term's index
    rarities: list[float]
    spread: list[float]  # how many sentences have it
    weights: Scores  # they add up to 1: high for a term that is rare in English and in this text
    found_at: Integers  # by hit, in the text's order: its term there
    found_in: Integers  # by hit: its sentence
    found: Integers  # by hit: the query's term
    in_sentence: Scores  # by sentence and term: 1 if it is there, less if only a related word is


@shared
def query_of(context: Context) -> Query:
    terms, count, asked = context.layout.terms, context.sentence_count, (context.query or "")[-_LONGEST_QUESTION:]
    rows = list({row[STEM]: row for row in labels_of(context)[0] if not row[TRAITS] & traits.FUNCTION}.values())
    if len(rows) > (most := max(min(_MOST_QUERY_TERMS, _MOST_CELLS // len(terms)), 6)):
        rows = _rarest_present(rows, terms, most)
    rows, (found_at, found, exact) = hits_of(context.layout, asked, rows)
    found_in = context.layout.sentence_terms[1:].searchsorted(found_at, "right")
    cells, table = found * count + found_in, np.zeros(count * len(rows))
    table[cells] = _RELATED
    table[cells[exact]] = 1.0
    in_sentence = table.reshape(len(rows), count).T  # numpy is quickest along the longer side
    rarities, spread = [RARITY.item(row[CENTIZIPF]) for row in rows], np.add.reduce(in_sentence).tolist()
    weights = [rarity * math.log((count + 1) / (held + 0.5)) for rarity, held in zip(rarities, spread, strict=True)]
    total, columns = max(sum(weights), 1e-9), {row[STEM]: column for column, row in enumerate(rows)}
    shares = np.array([weight / total for weight in weights])
    return Query(rows, columns, rarities, spread, shares, found_at, found_in, found, in_sentence)


def _rarest_present(rows: list[list[int]], terms: Integers, count: int) -> list[list[int]]:
    table = np.array(rows)
    table = table[np.isin(table[:, FAMILY], terms[:, FAMILY])]
    rarest: list[list[int]] = table[np.sort(table[:, CENTIZIPF].argsort(kind="stable")[:count])].tolist()
    return rarest


def best_in_passage(context: Context, by_sentence: Scores) -> Scores:
    """The greatest value of each passage, along the first axis. That of an empty passage means nothing."""
    firsts = context.layout.passage_bounds[:-1]
    if firsts.item(-1) < context.sentence_count:
        return np.maximum.reduceat(by_sentence, firsts)
    return np.maximum.reduceat(np.concatenate([by_sentence, by_sentence[-1:]]), firsts)
