"""Rules on what the retriever made of each passage: its place in the list, and its score."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from operator import mul

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import TRAITS
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.relevance import has_match, query_coverage, query_match
from lingcomp.rules.salience import places_by
from lingcomp.rules.sections import sections_of
from lingcomp.rules.steps import step
from lingcomp.rules.subjects import subjects_asked
from lingcomp.rules.terms import query_of

# The log-odds that an order is a ranking. They come from a regression that tells ranked lists from shuffled ones.
_RANKED, _NAMES_A_SUBJECT, _SHARPNESS, _AGREEMENT = 4.3, -3.3, -4.1, 2.7
_HAS_SCORES = 2.5  # nobody scores passages and then shuffles them by accident
_POINTS_BACK = re.compile(r"(?i)\b(?:i|my|you|we|it|that|this|they|them|there|those|so|else|other|also)\b")
_CLEAR_LEAD = 0.5  # of the range of the scores


@shared
def merits(context: Context) -> list[float]:
    """By passage: its score, turned so that higher is better. Empty if the scores say nothing."""
    scores = [passage.score for passage in context.passages if passage.score is not None]
    if len(scores) < len(context.passages) or len(set(scores)) < 2:
        return []
    are_distances = context.settings.ranked and len(set(scores)) > 2 and all(a <= b for a, b in pairwise(scores))
    return [-float(score) if are_distances else float(score) for score in scores]


@shared
def places(context: Context) -> list[int]:
    """By passage: its place from 1, by score or else by order. Empty if neither means anything."""
    count, scores = len(context.passages), merits(context)
    if count < 2 or not (scores or context.settings.ranked):
        return []
    return places_by(scores) if scores else list(range(1, count + 1))


@shared
def named_subject(context: Context) -> float:
    """How fully the query's proper names say what some passage is about, from 0 to 1."""
    rows, is_lower, best = query_of(context).rows, (context.query or "")[-2000:].islower(), 0.0
    for shares in subjects_asked(context).values():
        named = [share for term, share in shares.items() if is_lower or rows[term][TRAITS] & traits.CAPITAL]
        best = max(best, sum(named))
    return best**2


@step("query")
def names_a_subject(context: Context) -> bool:
    """Whether the query names what one of several passages is about, so that a chain of names may start there."""
    return len(context.passages) > 1 and named_subject(context) > 0.1


@step("query")
def leans_on_retriever(context: Context) -> bool:
    """Whether the retriever's choice is worth following even if no word of the query occurs.

    It is if there are scores, or the query is a question about something: "and how long does that take?"
    """
    layout, content = context.layout, len(query_of(context).rows)
    is_question = 0 < content < layout.label_bounds[1] - layout.label_bounds[0]
    return bool(context.query and places(context) and (is_question or merits(context)))


@step("query")
def is_asked(context: Context) -> bool:
    """Whether there is a query to go by: one of its words occurs, or the retriever's choice is worth following."""
    return has_match(context) or leans_on_retriever(context)


def _by_sentence(context: Context, by_passage: list[float]) -> Scores:
    return np.array(by_passage)[context.sentence_passage] if by_passage else np.zeros(context.sentence_count)


def _correlation(ones: Sequence[float], others: Sequence[float]) -> float:
    mean, its_mean = sum(ones) / len(ones), sum(others) / len(others)
    ones, others = [one - mean for one in ones], [other - its_mean for other in others]
    return sum(map(mul, ones, others)) / math.sqrt(sum(map(mul, ones, ones)) * sum(map(mul, others, others)) + 1e-9)


@shared
def trust(context: Context) -> float:
    """From 0 to 1: high unless the query's own words single out passages that the retriever did not put first."""
    if not places(context):
        return 0.0
    sections, matches = sections_of(context), [0.0] * len(context.passages)
    for passage, match in zip(sections.passages, sections.matches, strict=True):
        if (share := match / (sections.sharpness + 1e-9)) > matches[passage]:
            matches[passage] = share
    odds = (
        _RANKED
        + _NAMES_A_SUBJECT * named_subject(context)
        + _SHARPNESS * math.log1p(sections.sharpness)
        + _AGREEMENT * _correlation(matches, [-math.log(place) for place in places(context)])
        + _HAS_SCORES * bool(merits(context))
    )
    return 1 / (1 + math.exp(-odds))


@rule("discourse", "sentence")
def trusted_rank(context: Context) -> Scores:
    """1 for the retriever's best passage, a half for the next and so on, times how far its ranking is to be trusted.

    Scores that rise steadily down three or more ranked passages are taken for distances.
    """
    weight = trust(context)
    return _by_sentence(context, [weight / place for place in places(context)])


@rule("discourse", "sentence")
def far_down(context: Context) -> Scores:
    """The logarithm of the passage's place in a trusted ranking; less if the query has rare words of its own."""
    weight = trust(context) * math.exp(-sum(query_of(context).rarities) / 2)
    return _by_sentence(context, [weight * math.log(place) for place in places(context)])


@rule("discourse", "sentence")
def first_source(context: Context) -> Scores:
    """For the retriever's best passage and those with the same name: how far its ranking is to be trusted."""
    first = places(context).index(1) if places(context) else 0
    name, weight = context.passages[first].title, trust(context)
    found = [weight * (passage.title == name if name else n == first) for n, passage in enumerate(context.passages)]
    return _by_sentence(context, found)


@step("query")
def is_follow_up(context: Context) -> bool:
    """Whether the query points to the speaker or to what was said before, which the retriever may have known."""
    return _POINTS_BACK.search((context.query or "")[-300:]) is not None


@rule("discourse", "sentence")
def retriever_trust(context: Context) -> Scores:
    """The same for every sentence: near 1 unless the query singles out passages that were not ranked first."""
    return np.full(context.sentence_count, trust(context) if len(context.passages) > 1 else 1.0)


@rule("discourse", "sentence")
def clear_winner(context: Context) -> Scores:
    """In a passage whose score leads by over half the range of the scores: 2 for its best match, 1 for the rest."""
    scores, found = merits(context), np.zeros(context.sentence_count)
    if scores:
        best, second = sorted(scores, reverse=True)[:2]
        # Two scores always span their range, so they are held against their own size.
        scale = best - min(scores) if len(scores) > 2 else max(abs(best), abs(second))
        first, last = context.tree.bases[scores.index(best) : scores.index(best) + 2]
        if best - second > _CLEAR_LEAD * scale and first < last:
            found[first:last] = 1.0
            match = (query_match(context) + query_coverage(context) + context.tree.stands_alone)[first:last]
            found[first + match.argmax()] = 2.0
    return found
