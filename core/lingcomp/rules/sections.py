"""Rules that match the query against a sentence's surroundings. A section is a passage, or a long one's paragraph."""

import math
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import STEM, TRAITS
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.relevance import query_match
from lingcomp.rules.terms import Query, labels_of, query_of, scaled, weighed

_LONG_PASSAGE, _USUAL_SECTION = 450, 110  # words
_FADING = 0.7  # for each sentence
_NO_CONTENT = traits.FUNCTION | traits.DIGIT


class Sections(NamedTuple):
    passages: list[int]  # by section
    of_sentence: Integers
    is_long: list[bool]  # by passage
    counts: Scores  # by section and query term: how many of its sentences have it, and whether its name does
    overlaps: list[float]  # by section: BM25 with the query's own weights
    matches: list[float]  # by section: BM25, in which a word that every section has counts for little
    telling_matches: list[float]  # by section: the same, and such a word counts for next to nothing
    sharpness: float  # the best of `matches`


@shared
def name_holds(context: Context) -> dict[int, list[int]]:
    """By passage whose name has terms of the query: those, in the query's order."""
    columns, found = query_of(context).columns, {}
    for passage, name in enumerate(labels_of(context)[1:]):
        if name and (held := {columns[row[STEM]] for row in name if row[STEM] in columns}):
            found[passage] = sorted(held)
    return found


@shared
def sections_of(context: Context) -> Sections:
    query, tree, bounds = query_of(context), context.tree, context.layout.sentence_bounds
    is_long = [last - first > _LONG_PASSAGE for first, last in pairwise(context.passage_words.tolist())]
    firsts = []
    for passage, (first, last) in enumerate(pairwise(tree.bases)):
        if first < last:
            firsts.append(first)
        if is_long[passage]:
            firsts += [unit for unit in range(first + 1, last) if tree.outline.blocks[unit] == unit]
    passages, of_sentence = [tree.passages[first] for first in firsts], context.sentence_passage
    if len(firsts) != len(is_long) or any(is_long):
        of_sentence = np.array(firsts[1:], np.int64).searchsorted(np.arange(context.sentence_count), "right")
    counts = np.add.reduceat(query.in_sentence, firsts)
    if names := name_holds(context):
        for section, passage in enumerate(passages):
            for term in names.get(passage, ()):
                counts[section, term] = counts.item(section, term) + 1.0
    lengths = [last - first for first, last in pairwise(map(bounds.item, [*firsts, -1]))]
    overlaps, matches, telling = _bm25(query, counts.tolist(), lengths)
    return Sections(passages, of_sentence, is_long, counts, overlaps, matches, telling, max(matches))


def _bm25(query: Query, counts: list[list[float]], lengths: list[int]) -> tuple[list[float], list[float], list[float]]:
    """The overlaps, the matches and the telling matches."""
    count = len(counts)
    overlaps, matches, telling = [0.0] * count, [0.0] * count, [0.0] * count
    damping = [length * (0.5 / _USUAL_SECTION) + 0.5 for length in lengths]
    for by_section, weight, rarity in zip(
        zip(*counts, strict=True), query.weights.tolist(), query.rarities, strict=True
    ):
        holders = sum([held if held < 1.0 else 1.0 for held in by_section])
        # It is 1 for a term of one section, and near 0 for one of all.
        spread = math.log((count + 1) / (holders + 0.5)) / math.log((count + 1) / 1.5) if count > 1 else 1.0
        rarity *= spread
        for section, held in enumerate(by_section):
            if held:
                held /= held + damping[section]
                overlaps[section] += held * weight
                matches[section] += held * rarity
                telling[section] += held * rarity * spread
    return overlaps, matches, telling


def _by_sentence(sections: Sections, scores: list[float], power: int = 1) -> Scores:
    """The best section's sentences score 1."""
    best = max(*scores, 1e-9)
    return np.array([(score / best) ** power for score in scores])[sections.of_sentence]


@rule("lexical", "sentence", "query")
def query_sharpness(context: Context) -> Scores:
    """The same for every sentence: from 0 if the query's words single out no section, to 1 if they surely do."""
    return np.full(context.sentence_count, 1 - math.exp(-sections_of(context).sharpness))


@rule("discourse", "sentence", "query")
def section_match(context: Context) -> Scores:
    """How much its section holds of the query's words that other sections lack; the best scores 1."""
    sections = sections_of(context)
    return _by_sentence(sections, sections.telling_matches)


@rule("discourse", "sentence")
def in_long_passage(context: Context) -> Scores:
    """1 in a passage of over 450 words, which is a document rather than a retriever's chunk."""
    return np.array(sections_of(context).is_long, np.float64)[context.sentence_passage]


@rule("discourse", "sentence", "query")
def leading_section(context: Context) -> Scores:
    """The square of its section's BM25, the best scoring 1: high only for those that are nearly the best."""
    sections = sections_of(context)
    return _by_sentence(sections, sections.matches, power=2)


@rule("discourse", "sentence", "query")
def sole_match(context: Context) -> Scores:
    """In the section that matches best: its lead over the next, times the square of its share of the query's words."""
    sections, weights = sections_of(context), query_of(context).weights.tolist()
    if len(sections.passages) < 2 or sections.sharpness <= 0:
        return np.zeros(context.sentence_count)
    matches = sections.matches
    best, lead = matches.index(sections.sharpness), 1 - sorted(matches)[-2] / sections.sharpness
    share = sum(compress(weights, sections.counts[best].tolist())) / sum(weights)
    found = np.zeros(len(matches))
    found[best] = lead * share**2
    return found[sections.of_sentence]


@rule("discourse", "sentence", "query")
def section_overlap(context: Context) -> Scores:
    """How much of the query its section holds, the words that every section has included; the best scores 1."""
    sections = sections_of(context)
    return _by_sentence(sections, sections.overlaps)


@rule("lexical", "sentence", "query")
def own_match(context: Context) -> Scores:
    """Like `query_match`, but a word is shared among the sentences of the section that have it."""
    query, sections = query_of(context), sections_of(context)
    weights = query.weights / np.maximum(sections.counts, 1.0)
    return scaled(weighed(query.in_sentence, weights.take(sections.of_sentence, axis=0)))


@rule("discourse", "sentence", "query")
def fading_match(context: Context) -> Scores:
    """The best `query_match` before it in its passage, less three tenths for each sentence between."""
    matches, found = query_match(context).tolist(), []
    for first, last in pairwise(context.tree.bases):
        best = 0.0
        for match in matches[first:last]:
            found.append(best)
            best *= _FADING
            if match > best:
                best = match
    return np.array(found)


@rule("lexical", "sentence", "query")
def section_phrase(context: Context) -> Scores:
    """Whether its section has words of the query side by side, as the query does; the best scores 1."""
    query, sections = query_of(context), sections_of(context)
    at, found = query.found_at, query.found
    pairs = ((at[1:] - at[:-1] <= 2) & (found[1:] - found[:-1] == 1)).nonzero()[0] + 1
    if not len(pairs):
        return np.zeros(context.sentence_count)
    cells = zip(sections.of_sentence[query.found_in[pairs]].tolist(), found[pairs].tolist(), strict=True)
    weights, phrases = query.weights.tolist(), [0.0] * len(sections.passages)
    for section, term in sorted(set(cells)):
        phrases[section] += weights[term]
    return _by_sentence(sections, phrases)


@rule("lexical", "sentence", "query")
def match_density(context: Context) -> Scores:
    """The share of the sentence's content words, numbers apart, that the query has: near 1 for a row that it names."""
    bounds, count = context.layout.sentence_terms, context.sentence_count
    others = np.add.reduceat(np.sign(context.layout.terms[:, TRAITS] & _NO_CONTENT), bounds[:-1])
    hits, content = np.bincount(query_of(context).found_in, None, count), bounds[1:] - bounds[:-1] - others + 1
    density: Scores = np.minimum(hits, content).astype(np.float64) / content.astype(np.float64)
    return density


@rule("lexical", "sentence", "query")
def name_match(context: Context) -> Scores:
    """How much its passage's name holds of the query's words that other names lack, from 0 to 1."""
    holds, rarities, found = name_holds(context), query_of(context).rarities, np.zeros(len(context.passages))
    holders = [0] * len(rarities)
    for terms in holds.values():
        for term in terms:
            holders[term] += 1
    for passage, terms in holds.items():
        found[passage] = -math.expm1(-sum([rarities[term] * math.log(len(found) / holders[term]) for term in terms]))
    return found[context.sentence_passage]
