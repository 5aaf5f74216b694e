"""Matches the query against code and data, where names have parts and one word may be on nearly every line."""

import re
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Scores
from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import CENTIZIPF, STEM, TRAITS, look_up
from lingcomp.rules.hits import equal_pairs
from lingcomp.rules.registry import shared
from lingcomp.rules.terms import RARITY, query_of, term_sentence

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_HUMPED = re.compile(r"\b[A-Za-z]{0,30}[a-z][A-Z][A-Za-z]{0,40}")
_MOST_PARTS, _LONGEST_NAME, _FEW_UNITS = 16, 40, 5
_IS_LOWER, _IS_UPPER = (np.array([first <= chr(byte) <= last for byte in range(256)]) for first, last in ("az", "AZ"))


class Match(NamedTuple):
    table: Scores  # by sentence and term, as `Query.in_sentence`
    weights: Scores


@shared
def match_by_parts(context: Context) -> Match:
    """`petFriendly`, `pet_friendly` and "pet friendly" match one another. A word that many units have tells nothing."""
    query, count = query_of(context), context.sentence_count
    rows, table = np.array(query.rows, np.int64).reshape(-1, 4), query.in_sentence.copy("F")
    if names := _HUMPED.findall((context.query or "")[:2000]):
        parts = look_up(_HUMP.sub(" ", " ".join(names)).split()[:_MOST_PARTS])
        parts = parts[(parts[:, TRAITS] & traits.FUNCTION == 0) & ~np.isin(parts[:, STEM], rows[:, STEM])]
        found_at, found = equal_pairs(context.layout.terms[:, STEM], parts[:, STEM])
        table = np.concatenate([table, np.zeros((count, len(parts)))], axis=1)
        table[term_sentence(context)[found_at], len(rows) + found] = 1.0
        rows = np.concatenate([rows, parts])
    if len(rows) and context.tree.kind.max() >= kinds.CODE:
        _mark_humped_names(context, rows[:, STEM], table)
    holders = np.add.reduce(table, initial=0.5)
    is_telling = holders <= max(count / 4, _FEW_UNITS)
    return Match(table, RARITY[rows[:, CENTIZIPF]] * np.log((count + 1.0) / holders) * is_telling)


def _mark_humped_names(context: Context, stems: Integers, table: Scores) -> None:
    """Each different name is split once, however many records have it."""
    layout = context.layout
    data = np.frombuffer(f" {layout.text}".encode("ascii", "replace"), np.uint8)
    is_lower, is_upper = _IS_LOWER.take(data), _IS_UPPER.take(data)
    if not len(humps := (is_lower[:-1] & is_upper[1:]).nonzero()[0]):
        return
    is_letter = is_lower | is_upper
    edges = (is_letter[1:] != is_letter[:-1]).nonzero()[0]  # in the text: where a run of letters starts, and ends
    runs = np.unique(edges.searchsorted(humps))
    starts, ends = edges[runs - 1], np.minimum(edges[runs], edges[runs - 1] + _LONGEST_NAME)
    numbers: dict[str, int] = {}
    names = [numbers.setdefault(layout.text[a:b], len(numbers)) for a, b in np.stack([starts, ends], 1).tolist()]
    parts = look_up([_HUMP.sub("_", name) for name in numbers])
    found_at, found = equal_pairs(parts[:, STEM], stems)
    has_term = np.zeros((len(numbers), len(stems)), dtype=np.bool_)
    has_term[(parts[:, TRAITS] & traits.STARTS_WORD).cumsum()[found_at] - 1, found] = True
    at, term = has_term[names].nonzero()
    table[context.word_sentence[layout.word_start.searchsorted(starts[at], side="right") - 1], term] = 1.0
