"""Where the text has the query's terms: as they are spelled, inflected, mistyped, abbreviated or written out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Mask
from lingcomp.document.layout import Layout
from lingcomp.language import traits
from lingcomp.language.abbreviations import Span, definitions_in
from lingcomp.language.characters import plain_words
from lingcomp.language.common_words import COMMON_WORDS, language_of
from lingcomp.language.lexicon import CENTIZIPF, FAMILY, STEM, TRAITS, look_up
from lingcomp.language.word_forms import LONG_WORD, WORD, Forms

Rows = list[list[int]]  # of the lexicon
Hit = tuple[int, int, bool]
_SIEVE, _SAMPLE = 4095, 500
_NUMBER_WORD = traits.DIGIT | traits.STARTS_WORD
_NO_SLIP = traits.DIGIT | traits.IDENTIFIER | traits.ACRONYM | traits.NON_LATIN
_MOST_WORDS, _MOST_ABBREVIATIONS = 24, 8  # of a query that are looked for in other forms


class Hits(NamedTuple):
    """In the text's order."""

    at: Integers  # the text's term
    term: Integers  # the query's
    is_exact: Mask  # or only related


def equal_pairs(keys: Integers, wanted: Integers) -> tuple[Integers, Integers]:
    """The indices of every key and wanted value that are equal, by key. `wanted` is short."""
    sieve = np.zeros(_SIEVE + 1, dtype=np.bool_)
    sieve[wanted & _SIEVE] = True
    likely = sieve[keys & _SIEVE].nonzero()[0]
    rows, columns = np.equal(keys[likely][:, None], wanted, order="F").nonzero()  # quickest along the longer side
    return likely[rows], columns


def hits_of(layout: Layout, query: str, rows: Rows) -> tuple[Rows, Hits]:
    """`rows` has the query's content terms. They come back without its question words, and with its slips mended."""
    more: list[Hit] = []
    if rows and (language := language_of(f"{query[-100:]} {layout.text[:_SAMPLE]}")):
        rows, more = _inflected(layout, query, rows, language)
    hits = _as_spelled(layout.terms, rows)
    if rare := {term for term, row in enumerate(rows) if not row[CENTIZIPF] and not row[TRAITS] & _NO_SLIP}:
        rare.difference_update(hits.term[hits.is_exact].tolist(), [term for _, term, _ in more])
        if rare and (mended := _mended(layout, query, rows, rare)) != rows:
            rows, hits = mended, _as_spelled(layout.terms, mended)
    if rows:
        more += _abbreviated(layout, query, rows)
    return rows, _joined(hits, more) if more else hits


def _as_spelled(terms: Integers, rows: Rows) -> Hits:
    at, term = equal_pairs(terms[:, FAMILY], np.array([row[FAMILY] for row in rows], np.int64))
    is_exact = terms[:, STEM][at] == np.array([row[STEM] for row in rows], np.int64)[term]
    if any(inner_numbers := [row[TRAITS] & _NUMBER_WORD == traits.DIGIT for row in rows]):
        # The 7 of "bolt-7" is not any 7.
        is_exact &= ~np.array(inner_numbers)[term] | (terms[at, TRAITS] & traits.STARTS_WORD == 0)
    return Hits(at, term, is_exact)


def _joined(hits: Hits, more: list[Hit]) -> Hits:
    found = dict(zip(zip(hits.at.tolist(), hits.term.tolist(), strict=True), hits.is_exact.tolist(), strict=True))
    for at, term, is_exact in more:
        found[at, term] = is_exact or found.get((at, term), False)
    table = np.array([(*place, found[place]) for place in sorted(found)], np.int64)
    return Hits(table[:, 0], table[:, 1], table[:, 2].astype(np.bool_))


def _terms_at(layout: Layout, offsets: list[int]) -> list[int]:
    """The first term of the word at each offset."""
    terms: list[int] = layout.word_first_term[layout.word_start.searchsorted(offsets, "right") - 1].tolist()
    return terms


def _spellings(layout: Layout, query: str) -> dict[int, str]:
    """By stem: how the query spells it. `query` may be only its end, so both are read backwards."""
    rows = layout.all_terms[layout.label_bounds[0] : layout.label_bounds[1]][-len(query) :].tolist()
    found: dict[int, str] = {}
    stems: list[int] = []
    words = plain_words(query)
    while rows and words and len(found) < _MOST_WORDS:
        stems.append((row := rows.pop())[STEM])
        if row[TRAITS] & traits.STARTS_WORD:
            parts = WORD.findall(words.pop())
            if len(parts) == len(stems) and not row[TRAITS] & (traits.IDENTIFIER | traits.DIGIT):
                found.update(zip(stems, reversed(parts), strict=True))
            stems = []
    return found


def _inflected(layout: Layout, query: str, rows: Rows, language: str) -> tuple[Rows, list[Hit]]:
    spelled = _spellings(layout, query)
    rows = [row for row in rows if spelled.get(row[STEM], "").lower() not in COMMON_WORDS[language]]
    forms = Forms(layout.text)
    found = [
        (offset, term, is_exact)
        for term, row in enumerate(rows)
        if row[STEM] in spelled
        for offset, is_exact in forms.inflected(spelled[row[STEM]], language)
    ]
    places = _terms_at(layout, [offset for offset, _, _ in found])
    return rows, [(at, term, is_exact) for at, (_, term, is_exact) in zip(places, found, strict=True)]


def _mended(layout: Layout, query: str, rows: Rows, lacking: set[int]) -> Rows:
    """The rows, with that of the text's word in place of each lacking one that is a slip for it."""
    spelled, words, mended = _spellings(layout, query), LONG_WORD.findall(query), list(rows)
    slips = [(term, word) for term in lacking if (word := spelled.get(rows[term][STEM], "")) in words]
    forms = Forms(layout.text if slips else "")
    for term, word in slips:
        if (meant := forms.meant_by(word)) and (row := look_up([meant])[0].tolist())[STEM] not in spelled:
            mended[term] = row
    return mended


def _abbreviated(layout: Layout, query: str, rows: Rows) -> Iterator[Hit]:
    """Where the query has all of one form, the other counts as each of its terms."""
    columns, seen = {row[STEM]: term for term, row in enumerate(rows)}, set[tuple[int, ...]]()
    for short, full in definitions_in(layout.text, query):
        forms = _content(layout, short), _content(layout, full)
        for (_, asked), (places, other) in (forms, forms[::-1]):
            if asked and other and other not in seen and all(stem in columns for stem in asked):
                seen.add(other)
                for at in _occurrences(layout.terms, places, other):
                    yield from [(at, columns[stem], True) for stem in asked]
        if len(seen) >= _MOST_ABBREVIATIONS:
            break


def _content(layout: Layout, span: Span) -> tuple[list[int], tuple[int, ...]]:
    """The content terms of the words in a span: their places, and their stems."""
    first, last = layout.word_start.searchsorted([span[0], span[1] - 1], "right").tolist()
    start = layout.word_first_term.item(first - 1)
    end = layout.word_first_term.item(last) if last < len(layout.word_start) else len(layout.terms)
    rows = layout.terms[start : min(end, start + _MOST_WORDS)].tolist()
    places = [at for at, row in enumerate(rows) if not row[TRAITS] & traits.FUNCTION]
    return [start + at for at in places], tuple([rows[at][STEM] for at in places])


def _occurrences(terms: Integers, places: list[int], stems: tuple[int, ...]) -> list[int]:
    """Where these stems stand as they do at these places. "IT" is not "it", nor "AIDS" "aids"."""
    found = (terms[: len(terms) - places[-1] + places[0], STEM] == stems[0]).nonzero()[0]
    for place, stem in zip(places[1:], stems[1:], strict=True):
        found = found[terms[found + place - places[0], STEM] == stem]
    if len(stems) == 1 and terms.item(places[0], TRAITS) & traits.ACRONYM:
        found = found[terms[found, TRAITS] & traits.ACRONYM != 0]
    offsets: list[int] = found.tolist()
    return offsets
