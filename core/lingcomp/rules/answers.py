"""Rules for an answer that is more than one sentence: a whole list, or the same fact about several things."""

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import questions
from lingcomp.language.lexicon import FAMILY, STEM
from lingcomp.rules.registry import rule
from lingcomp.rules.relevance import query_match
from lingcomp.rules.salience import has_number
from lingcomp.rules.sections import match_density
from lingcomp.rules.structure import match_with_owners
from lingcomp.rules.terms import labels_of, query_of

# Shares of the best match.
_NAMES_A_LIST, _ALIKE, _COMPARABLE = 0.8, 0.9, 0.7
_MOST_OF_QUERY, _LITTLE_ELSE = 0.6, 0.5  # of the query's words; of a heading's
_SHORT_SECTION = 150  # words
_NAMING_OWNERS, _MOST_RIVALS = 3, 40


@rule("discourse", "sentence", "query")
def asked_list(context: Context) -> Scores:
    """1 throughout a list, procedure or short section whose heading or lead-in is what the query asks for."""
    found, thoughts = np.zeros(context.sentence_count), context.tree.thoughts
    if not (thoughts.lists or context.tree.has_owners) or not context.query:
        return found
    match, fits = match_with_owners(context).tolist(), {}
    for item, items in thoughts.lists.items():
        if item == items[0] and (fit := _fit_of_name(context, item, match)) >= _NAMES_A_LIST:
            units = thoughts.extent_of(items)
            if not _asks_for_an_item(context, units):
                fits[units] = fit
    fits = fits or _asked_sections(context)
    least = _ALIKE * max(fits.values(), default=0.0)
    for units, fit in fits.items():
        if fit >= least:
            found[units.start : units.stop] = 1.0
    return found


def _asked_sections(context: Context) -> dict[range, float]:
    """Steps need no numbers. Without them, a heading must say all that the query does and little else."""
    tree, bounds, found = context.tree, context.layout.sentence_bounds, {}
    for heading in (match_density(context) >= _LITTLE_ELSE).nonzero()[0].tolist()[:_MOST_RIVALS]:
        if tree.outline.kinds[heading] == kinds.HEADING and _share_of_query(context, heading) == 1:
            units = tree.thoughts.extent_of([heading])[1:]
            if units and bounds.item(units.stop) - bounds.item(units.start) <= _SHORT_SECTION:
                found[units] = 1.0
    return found


def _fit_of_name(context: Context, item: int, match: list[float]) -> float:
    """How well the list's owners match, up to its heading. One that says little else than the query counts double."""
    outline, owners = context.tree.outline, list[int]()
    above = item
    while (above := outline.parents[above]) >= 0 and len(owners) < _NAMING_OWNERS:
        owners.append(above)
        if outline.kinds[above] == kinds.HEADING:
            break
    if not owners:  # its heading may have gone into the passage's name
        return sum([query_of(context).weights.item(term) for term in _in_name(context, item)])
    fit = match[owners[0]]
    own = query_match(context)
    if not own.item(owners[0]) and own[owners[-1] + 1 : owners[0]].max(initial=0) >= _NAMES_A_LIST:
        return 0.0  # its heading matches, but another sentence under that says what is asked
    outer = outline.parents[owners[-1]]
    if 2 * fit < _NAMES_A_LIST or (outer >= 0 and match[outer] >= fit):  # or it is a larger section that is asked for
        return 0.0
    is_all_asked = max([match_density(context).item(owner) for owner in owners]) >= _LITTLE_ELSE
    return 2 * fit if is_all_asked else fit


def _in_name(context: Context, unit: int) -> set[int]:
    """The query's terms that the name of its passage has, in any form."""
    families = {row[FAMILY] for row in labels_of(context)[1 + context.tree.passages[unit]]}
    return {term for term, row in enumerate(query_of(context).rows) if row[FAMILY] in families}


def _asks_for_an_item(context: Context, units: range) -> bool:
    """Whether one of its items has a word of the query that no other sentence has."""
    query = query_of(context)
    inside = np.add.reduce(query.in_sentence[units.start : units.stop]).tolist()
    return any(0 < own == spread <= 1 for own, spread in zip(inside, query.spread, strict=True))


@rule("discourse", "sentence", "query")
def rival_answer(context: Context) -> Scores:
    """1 for the best sentence of each paragraph that answers as the best one does, if there are several.

    They do if they say it in nearly the same words, or if the query compares things or asks about each.
    """
    found, asked = np.zeros(context.sentence_count), questions.gist_of(context.query)
    is_broad = questions.asks_about_several(asked)
    match = match_with_owners(context) * context.tree.stands_alone
    if is_broad and questions.asks_for_price(asked):
        match = match + _has_price(context)
    elif is_broad and questions.ranks_things(asked):
        match = match + 0.5 * has_number(context) * (match > 0)
    if (top := match.item(best := match.argmax())) <= 0:
        return found
    near = (match >= top * (_COMPARABLE if is_broad else _ALIKE)).nonzero()[0]
    if not 1 < len(near) <= _MOST_RIVALS or _share_of_query(context, int(best)) < _MOST_OF_QUERY:
        return found
    blocks, rivals = context.tree.outline.blocks, dict[int, int]()
    for unit in near[(-match[near]).argsort(kind="stable")].tolist():
        if blocks[unit] not in rivals and (is_broad or _is_parallel(context, unit, int(best))):
            rivals[blocks[unit]] = unit
    found[list(rivals.values())] = len(rivals) > 1
    return found


def _share_of_query(context: Context, unit: int) -> float:
    """How much it holds, with its owners and its passage's name, of the query's words that the text has at all."""
    query, parents = query_of(context), context.tree.outline.parents
    held = _in_name(context, unit)
    for _ in range(1 + _NAMING_OWNERS):
        if unit >= 0:
            held.update(query.in_sentence[unit].nonzero()[0].tolist())
            unit = parents[unit]
    present = {term: weight for term, weight in enumerate(query.weights.tolist()) if query.spread[term]}
    return sum([weight for term, weight in present.items() if term in held]) / sum(present.values()) if present else 1


def _has_price(context: Context) -> Scores:
    found = np.zeros(context.sentence_count)
    offsets = [amount.start() for amount in questions.AMOUNT_OF_MONEY.finditer(context.layout.text)]
    found[np.searchsorted(context.tree.outline.starts, offsets, "right") - 1] = 1.0
    return found


def _is_parallel(context: Context, unit: int, other: int) -> bool:
    """Whether they share most of their words, as the same fact about two things does."""
    bounds, terms = context.layout.sentence_terms, context.layout.terms
    own, others = (set(terms[bounds.item(one) : bounds.item(one + 1), STEM].tolist()) for one in (unit, other))
    return 2 * len(own & others) >= len(own | others)
