"""Rules that follow names from the passages that match the query to those that finish the answer."""

from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import CENTIZIPF, STEM, TRAITS
from lingcomp.rules.hits import equal_pairs
from lingcomp.rules.registry import rule, shared
from lingcomp.rules.relevance import passage_standing, subject_asked_for
from lingcomp.rules.salience import first_sentence
from lingcomp.rules.subjects import shares_of, subject_named, subjects_asked, subjects_of
from lingcomp.rules.terms import RARITY, best_in_passage, query_of, scaled, term_sentence, weighed

_MOST_SUBJECT_TERMS, _MOST_SOURCES = 200, 256
_DISTINCTIVE = 450  # Zipf frequency times 100, under which one word can be a name by itself
_ANY_SENTENCE = 0.6  # of a start passage's strength, even for a sentence that does not match
_ALREADY_ASKED = 0.7  # what a link loses if the query names its target anyway
_LONE_NAME, _FULL_NAME = 0.7, 1.4  # the weight of one rare word; the rarity at which two words count in full


@shared
def start_passages(context: Context) -> Scores:
    """By passage: how surely a chain starts there, from 0 to 1."""
    return scaled(passage_standing(context) + subject_asked_for(context)) ** 3


@shared
def start_sentences(context: Context) -> Scores:
    """By sentence: in such a passage, above all the first and those that hold what is asked about its subject."""
    query, passage = query_of(context), context.sentence_passage
    weights = query.weights[None].repeat(len(context.passages), 0)
    for named, shares in subjects_asked(context).items():
        for term in shares:
            weights[named, term] = 0.5 * weights.item(named, term)
    match = weighed(query.in_sentence, weights.take(passage, 0))
    match /= best_in_passage(context, match)[passage] + 1e-9
    match = np.maximum(match, first_sentence(context))
    starts: Scores = start_passages(context)[passage] * (_ANY_SENTENCE + (1 - _ANY_SENTENCE) * match)
    return starts


class _Links(NamedTuple):
    """By sentence: how strongly a chain arrives there, and how strongly one leaves from there."""

    arriving: Scores
    leaving: Scores


@shared
def subject_links(context: Context) -> _Links:
    entries = [
        (passage, *entry) for passage, subject in enumerate(subjects_of(context)) for entry in shares_of(subject)
    ][:_MOST_SUBJECT_TERMS]
    if len(context.passages) < 2 or not entries or not context.query:
        return _Links(np.zeros(context.sentence_count), np.zeros(context.sentence_count))
    owners, stems, parts = map(np.array, zip(*entries, strict=True))
    starts, sources = start_sentences(context), np.arange(context.sentence_count)
    keys, rows = context.layout.terms[:, STEM], term_sentence(context)
    if len(sources) > _MOST_SOURCES:
        sources = np.sort((-starts).argsort(kind="stable")[:_MOST_SOURCES])
        among = np.isin(rows, sources)
        keys, rows = keys[among], sources.searchsorted(rows[among])
    terms, found = equal_pairs(keys, stems)
    shares = np.zeros((len(sources), len(stems)))
    shares[rows[terms], found] = parts[found]
    firsts = _differs(owners).nonzero()[0]
    targets, homes = owners[firsts], context.sentence_passage[sources]
    # By source and target: how fully the one names the other's subject, and how new that is to the query.
    named = np.add.reduceat(shares, firsts, axis=1) ** 2 * (homes[:, None] != targets)
    named *= 1 - _ALREADY_ASKED * np.array(subject_named(context))[targets]
    reached, leaving = np.zeros(len(context.passages)), np.zeros(context.sentence_count)
    reached[targets] = np.maximum.reduce(named * starts[sources][:, None])
    leaving[sources] = np.maximum.reduce(named, 1) * start_passages(context)[homes]
    return _Links(reached[context.sentence_passage], leaving)


def _differs(values: Integers) -> Mask:
    """Whether each value differs from the one before; the first does."""
    differs = np.empty(len(values), dtype=np.bool_)
    differs[0] = True
    np.not_equal(values[1:], values[:-1], differs[1:])
    return differs


def _new_names(context: Context) -> tuple[Integers, Integers, Scores]:
    """Each pair of capitalised words and each rare one, unless the query has it: a key, its sentence, its weight."""
    terms = context.layout.terms
    found, stems, centizipf = terms[:, TRAITS], terms[:, STEM], terms[:, CENTIZIPF]
    capital = found & (traits.CAPITAL | traits.FUNCTION) == traits.CAPITAL
    new = capital.copy()
    new[query_of(context).found_at] = False
    joined = capital[:-1] & capital[1:] & (found[:-1] & (traits.COMMA | traits.STOP) == 0)
    pairs, singles = (joined & (new[:-1] | new[1:])).nonzero()[0], (new & (centizipf < _DISTINCTIVE)).nonzero()[0]
    rarity = RARITY[centizipf]
    return (
        np.concatenate([stems[pairs] * 65599 + stems[pairs + 1], stems[singles]]),
        term_sentence(context)[np.concatenate([pairs, singles])],
        np.concatenate([np.minimum((rarity[pairs] + rarity[pairs + 1]) / _FULL_NAME, 1), _LONE_NAME * rarity[singles]]),
    )


@rule("discourse", "sentence", "query")
def shared_name(context: Context) -> Scores:
    """How surely the sentence holds a name that is new to the query and stands in another passage's best match."""
    arriving = np.zeros(context.sentence_count)
    if len(context.passages) < 2 or not context.query:
        return arriving
    keys, sentences, weights = _new_names(context)
    if not len(keys):
        return arriving
    # A group is one name's uses in one passage.
    order = keys.argsort(kind="stable")
    keys, sentences, weights = keys[order], sentences[order], weights[order]
    new_name = _differs(keys)
    new_group = new_name | _differs(context.sentence_passage[sentences])
    firsts = new_group.nonzero()[0]
    name, own = new_name[firsts].cumsum(), np.maximum.reduceat(start_sentences(context)[sentences], firsts)
    elsewhere = np.minimum(np.bincount(name, own)[name] - own, 1)
    # A name that is in every passage leads nowhere.
    strength = elsewhere / np.sqrt(np.maximum(np.bincount(name)[name] - 1, 1))
    np.maximum.at(arriving, sentences, weights * strength[new_group.cumsum() - 1])
    return arriving


@rule("discourse", "sentence", "query")
def entity_chain(context: Context) -> Scores:
    """How surely a sentence that matches the query names what this passage is about, from 0 to 1."""
    return subject_links(context).arriving


@rule("discourse", "sentence", "query")
def chain_bridge(context: Context) -> Scores:
    """How surely the sentence, in a passage that matches the query, names what another passage is about."""
    return subject_links(context).leaving


@rule("discourse", "sentence", "query")
def passage_shares_name(context: Context) -> Scores:
    """The highest `shared_name` in the sentence's passage."""
    return best_in_passage(context, shared_name(context))[context.sentence_passage]


@rule("discourse", "sentence")
def recurring_name(context: Context) -> Scores:
    """How surely the sentence holds a name that a few other sentences hold too, from 0 to 1. It needs no query."""
    keys, sentences, weights = _new_names(context)
    _, name, counts = np.unique(keys, return_inverse=True, return_counts=True)
    recurring = np.zeros(context.sentence_count)
    np.maximum.at(recurring, sentences, weights * ((counts > 1) / np.sqrt(np.maximum(counts - 1, 1)))[name])
    return recurring
