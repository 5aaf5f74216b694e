"""One fixed table of the common English words. Nothing is added to it, so memory does not grow with the vocabulary."""

from functools import cache
from typing import NamedTuple

import numpy as np
import Stemmer
from numpy.typing import NDArray

from lingcomp.arrays import Integers
from lingcomp.language import traits
from lingcomp.language.spelling import NOT, WOULD, respelled
from lingcomp.language.word_classes import CLASSES, FAMILIES

# The columns of a term's row. Stems and families are 32-bit checksums; CENTIZIPF is the Zipf frequency times 100.
STEM, FAMILY, TRAITS, CENTIZIPF = range(4)

PADDING = b" " * 8  # bytes are read eight at a time, which may run past the last term
_ENDS_IN_S = 1 << 7  # a bit that no ASCII byte has
_FAMILY_BYTES = (1 << 40) - 1
_MIX = -7046029254386353131  # 2**64 over the golden ratio, which spreads similar keys apart
_SLOT_BITS = 17
# By length: which of eight bytes belong to the term.
_HEAD = np.array([(1 << 8 * length) - 1 for length in range(8)] + [-1])
_IS_S = np.array([int(byte == ord("s")) for byte in range(256)])
# By first byte: a number's family is itself, a word's is its first five letters.
_FAMILY_OF = np.array([-1 if chr(byte).isdigit() else _FAMILY_BYTES for byte in range(256)])

_CONTRACTIONS = {
    f"n{NOT}": traits.NEGATION | traits.FUNCTION | traits.ENGLISH,
    WOULD: traits.MODAL | traits.FUNCTION,
    "ll": traits.MODAL | traits.FUNCTION,
    "ve": traits.FUNCTION,
    "re": traits.FUNCTION,
}


def _keys(lower: bytes, starts: Integers, ends: Integers) -> Integers:
    """Each term as a number. The low five bytes are its first five letters; a final "s" is one bit.

    Of a longer term the first, middle and last eight bytes count.
    """
    eights = np.ndarray(len(lower) - 7, "<i8", lower, strides=(1,))
    lasts = ends - 1
    plural = _IS_S.take(np.frombuffer(lower, np.uint8).take(lasts))
    lengths = ends - starts - plural
    keys: Integers = eights[starts] & _HEAD.take(lengths, mode="clip") | plural << 7
    long = (lengths > 8).nonzero()[0]
    if len(long):
        starts, lengths = starts[long], lengths[long]
        last_eight = starts + lengths - 8
        rest = eights[last_eight] + eights[starts + last_eight >> 1] * 31 + lengths
        keys[long] ^= rest * _MIX & ~_FAMILY_BYTES
    return keys


def _checksum(keys: Integers) -> Integers:
    return keys * _MIX >> 32


def _keys_of(words: list[str]) -> Integers:
    ends = np.cumsum([len(word) + 1 for word in words]) - 1
    return _keys(" ".join(words).encode() + PADDING, ends - [len(word) for word in words], ends)


class _Table(NamedTuple):
    keys: Integers  # sorted
    rows: Integers  # by key, and last one of zeros for all other words
    slots: NDArray[np.uint16]  # by a key's hash: its index


@cache
def _table() -> _Table:
    """wordfreq's small list ends at one word in a million, and loads at once."""
    import wordfreq

    bands = wordfreq.get_frequency_list("en", "small")
    frequencies = {word: 900 - centibels for centibels, band in enumerate(bands) for word in band}
    classes = {respelled(word).plain.decode(): found for word, found in CLASSES.items()}
    classes |= {str(year): traits.YEAR for year in range(1000, 2100)} | _CONTRACTIONS
    families = {word: f"*{number}" for number, family in enumerate(FAMILIES) for word in family}
    words = [*classes, *(word for word in [*frequencies, *families] if word.isascii() and word.isalpha())]
    stem_words = Stemmer.Stemmer("english", 0).stemWords
    stems = stem_words(["not" if word == f"n{NOT}" else word for word in words])
    family_of_stem = dict(zip(stem_words(list(families)), families.values(), strict=True))
    family_keys = _keys_of([family_of_stem.get(stem, stem) for stem in stems])
    rows = np.empty((len(words), 4), dtype=np.int64)
    rows[:, STEM] = _checksum(_keys_of(stems))
    rows[:, FAMILY] = _checksum(family_keys & _FAMILY_BYTES & ~_ENDS_IN_S)
    rows[:, TRAITS] = [classes.get(word, 0) for word in words]
    rows[:, CENTIZIPF] = [frequencies.get(word, 0) for word in words]
    keys, first = np.unique(_keys_of(words), return_index=True)
    slots = np.zeros(1 << _SLOT_BITS, dtype=np.uint16)
    # Of words that share a slot the commonest gets it, and the others are found by bisection.
    commonest_first = first.argsort()
    taken, winners = np.unique(_slot(keys[commonest_first]), return_index=True)
    slots[taken] = commonest_first[winners]
    return _Table(keys, np.pad(rows[first], ((0, 1), (0, 0))), slots)


def _slot(keys: Integers) -> Integers:
    """Half are negative, and count from the end."""
    return keys * _MIX >> 64 - _SLOT_BITS


def rows_for(lower: bytes, starts: Integers, ends: Integers) -> Integers:
    """A row for each term of a lower-case text that ends in PADDING. A rare word's stem is itself, less an "s"."""
    table, keys = _table(), _keys(lower, starts, ends)
    found = table.slots.take(_slot(keys)).astype(np.int64)
    missed = (table.keys[found] != keys).nonzero()[0]
    if not len(missed):
        return table.rows.take(found, axis=0)
    keys = keys[missed]
    found[missed] = bisected = table.keys.searchsorted(keys)
    is_rare = table.keys.take(bisected, mode="clip") != keys
    rare, stems = missed[is_rare], keys[is_rare] & ~_ENDS_IN_S
    found[rare] = -1
    rows = table.rows.take(found, axis=0)
    rows[:, STEM][rare], rows[:, FAMILY][rare] = _checksum(stems), _checksum(stems & _FAMILY_OF[stems & 255])
    return rows
