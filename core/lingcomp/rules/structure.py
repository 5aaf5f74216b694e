"""Rules that read the tree: what stands out in a block, and what a unit's owners and record say."""

import re

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.document import kinds
from lingcomp.document.formats.code import Code
from lingcomp.engine.context import Context
from lingcomp.rules.identifiers import match_by_parts
from lingcomp.rules.registry import rule
from lingcomp.rules.relevance import query_match
from lingcomp.rules.terms import query_of, scaled, weighed

_REACH = 6  # lines
_OWNERS_READ = 6  # the nearest ones
_NAME = re.compile(r"[\w$]{2,}")
_MOST_NAMED = 20


def _with_owners(context: Context, table: Scores) -> Scores:
    """A table by sentence and query term, in which each sentence also has the terms of its owners."""
    if not context.tree.has_owners:
        return table
    # By term and sentence, since numpy is quickest along the longer side. The last column is that of the parent -1.
    own, found = np.zeros((table.shape[1], len(table) + 1)), table.T
    own[:, :-1], above = found, np.array([*context.tree.outline.parents, -1])
    parent = above[:-1]
    for _ in range(_OWNERS_READ):
        found, parent = np.maximum(found, own.take(parent, 1)), above[parent]
        if parent.item(parent.argmax()) < 0:
            break
    return found.T


@rule("discourse", "sentence", "query")
def match_with_owners(context: Context) -> Scores:
    """Like `query_match`, with the words of its headings, keys and other owners counted as the sentence's own."""
    if not context.tree.has_owners:
        return query_match(context)
    query = query_of(context)
    return scaled(weighed(_with_owners(context, query.in_sentence), query.weights))


@rule("discourse", "sentence")
def structure(context: Context) -> Scores:
    """0 for prose. About 1 for failures, odd rows, search matches, a diff's changes and JSON's identifiers.

    Repeats score below 0. With a query, a match gains about 1, the lines and the record around it less, and a
    definition that the query names 2.
    """
    if not context.has_structure:
        return np.zeros(context.sentence_count)
    tree = context.tree
    scores: Scores = tree.prominence.copy()
    if not context.query:
        return scores
    table, weights = match_by_parts(context)
    named = _named_definitions(context)
    if not (match := scaled(weighed(table, weights))).any():
        scores += named
        return scores
    with_owners = scaled(weighed(_with_owners(context, table), weights))
    # A banner or a table's header says too little of each line under it.
    gain = with_owners**2 * ((match > 0) | ((tree.kind != kinds.LOG) & (tree.kind != kinds.TABLE)))
    if (is_code := (tree.kind == kinds.CODE) & (tree.prominence > 0)).any():
        gain = np.maximum(gain, is_code * _near(match**2 * is_code, 0.75))
    if (is_novel := (tree.kind == kinds.LOG) & (tree.prominence >= 0.3)).any():
        gain = np.maximum(gain, is_novel * _near(gain * is_novel, 0.3))
    # A line of a log that is asked for is no repeat, however like the others it looks.
    scores += (tree.kind == kinds.LOG) * match**2 * np.maximum(0.5 - scores, 0)
    # The field that is asked for is in every record, so its word tells little; it counts in the record that matches.
    gain = 0.8 * gain + 0.1 * match + (1.2 + 0.5 * (match > 0)) * _record_match(context, match) ** 2
    # Beside a definition that is named, the signatures of the others come before lines that share a word with it.
    scores += gain * (tree.kind > kinds.HEADING) * (0.25 if named.any() else 1.0) + named
    return scores


def _named_definitions(context: Context) -> Scores:
    """2 for the lines of the shortest definition that the query names, and less for those of longer ones."""
    scores, named = np.zeros(context.sentence_count), []
    words = set(_NAME.findall(context.query or ""))
    for block, base in context.tree.verbatim.values():
        if isinstance(block, Code):
            named += [(len(units), base + units.start) for name, units in block.definitions if name in words]
    for length, first in sorted(named)[:_MOST_NAMED][::-1]:
        scores[first : first + length] = 1 + min(named)[0] / length
    return scores


def _near(values: Scores, decay: float) -> Scores:
    """Each line gets the best of the lines near it, less `decay` for each step. A marker costs as much as a line."""
    near = values.copy()
    for distance in range(1, min(_REACH, len(values) - 1) + 1):
        np.maximum(near[distance:], values[:-distance] * decay**distance, out=near[distance:])
        np.maximum(near[:-distance], values[distance:] * decay**distance, out=near[:-distance])
    return near


def _record_match(context: Context, match: Scores) -> Scores:
    """The best match among the fields of the unit's record or, for less, of the records around that."""
    tree = context.tree
    # By unit, and last for the parent -1: what it passes on to those under it.
    passed = np.zeros(context.sentence_count + 1)
    is_record = tree.role & kinds.RECORD != 0
    np.maximum.at(passed, tree.parent, match)
    passed[:-1] = np.maximum(
        passed[:-1] * is_record, match * (is_record | (tree.kind == kinds.JSON)) * (tree.kind > kinds.HEADING)
    )
    passed[-1] = 0
    for _ in range(_OWNERS_READ):
        passed[:-1] = np.maximum(passed[:-1], 0.85 * passed[tree.parent])
    found: Scores = passed[tree.parent]
    return found
