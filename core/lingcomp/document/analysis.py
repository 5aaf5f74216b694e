"""All that a passage yields without the query. Retrievers return the same passages again and again, so it is cached."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from lingcomp.bounded_cache import BoundedCache
from lingcomp.counting import Counter
from lingcomp.document.block import Verbatim
from lingcomp.document.outline import Outline
from lingcomp.document.reading import reading_of
from lingcomp.document.segmenter import segmented
from lingcomp.language.lexicon import words_of

_LONGEST_CACHED = 5000  # characters
# About the bytes that an analysis takes beside its rows: for itself, a character and a unit; and those of a size.
_BYTES, _CHARACTER_BYTES, _UNIT_BYTES, _SIZE_BYTES = 1200, 2, 210, 250


class Analysis(NamedTuple):
    """Nothing in it may be changed. Its rows are bytes, which are cut and joined many times faster than arrays."""

    outline: Outline
    blocks: list[Verbatim]
    words: bytes  # by word: its start, its end, its first term and its traits
    terms: bytes  # rows of the lexicon
    # Passages are analysed several at a time. `words` counts characters and terms from the first of them.
    offset: int
    first_term: int


CACHE: BoundedCache[Any] = BoundedCache(24 << 20)  # an analysis by its text, and a size by its unit and text


def sizes_of(texts: Sequence[str], counter: Counter) -> list[int]:
    if not counter.is_built_in:
        return list(map(counter.count, texts))
    sizes = []
    for text in texts:
        if (size := CACHE.get(key := (counter.unit, text))) is None:
            size = counter.count(text)
            if len(text) <= _LONGEST_CACHED:
                CACHE.put(key, size, _SIZE_BYTES + _CHARACTER_BYTES * len(text))
        sizes.append(size)
    return sizes


def analysed(texts: Sequence[str], labels: Sequence[str]) -> tuple[list[Analysis], bytes, list[int]]:
    """Also the terms of the labels, such as the query and the titles, with the bounds of each label among them."""
    known: dict[str, Analysis] = {text: analysis for text in texts if (analysis := CACHE.get(text))}
    trees = {text: segmented(text) for text in dict.fromkeys(texts) if text not in known}
    readings, breaks = [], []
    for text, (outline, _) in trees.items():
        readings.append(reading_of(text, outline))
        breaks.append([start for start in outline.starts if start and not text[start - 1].isspace()])
    words = words_of([*readings, *labels], breaks)
    offsets = list(accumulate([len(text) + 1 for text in (*trees, *labels)], initial=0))
    word_bounds = words.start.searchsorted(offsets).tolist()
    word_count, term_count = len(words.start), len(words.terms)
    term_bounds = [words.first_term.item(word) if word < word_count else term_count for word in word_bounds]
    rows = np.empty((word_count, 4), np.int64)
    if trees:
        rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = words.start, words.end, words.first_term, words.traits
    for number, (text, (outline, blocks)) in enumerate(trees.items()):
        own = rows[word_bounds[number] : word_bounds[number + 1]].tobytes()
        terms = words.terms[term_bounds[number] : term_bounds[number + 1]].tobytes()
        known[text] = analysis = Analysis(outline, blocks, own, terms, offsets[number], term_bounds[number])
        if len(text) <= _LONGEST_CACHED:
            size = _CHARACTER_BYTES * len(text) + len(own) + len(terms) + _UNIT_BYTES * len(outline.starts)
            CACHE.put(text, analysis, _BYTES + size)
    first = term_bounds[len(trees)]
    label_bounds = [bound - first for bound in term_bounds[len(trees) :]]
    return [known[text] for text in texts], words.terms[first:].tobytes(), label_bounds
