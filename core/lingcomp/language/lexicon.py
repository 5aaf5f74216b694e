"""Finds the words of a text, their terms and their traits, with array operations on its bytes.

A word is a run between spaces, with its punctuation. A term is a run of letters or a number: "well-known" has two.
A word with neither has one term all the same, so that every word has a first.
"""

import re
import string
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lingcomp.arrays import Integers
from lingcomp.language import traits, vocabulary
from lingcomp.language.characters import joints_of, spaced, word_edges
from lingcomp.language.spelling import LONG_DASH, NOT, OTHER_CAPITAL, OTHER_SCRIPT, UNSPACED_SCRIPT, WOULD, respelled
from lingcomp.language.vocabulary import CENTIZIPF, FAMILY, STEM, TRAITS
from lingcomp.unspaced import has_unspaced

__all__ = ["CENTIZIPF", "FAMILY", "STEM", "TRAITS", "Words", "look_up", "words_of"]

_UPPER = string.ascii_uppercase + OTHER_CAPITAL
_LETTERS = string.ascii_letters + NOT + WOULD + OTHER_SCRIPT + OTHER_CAPITAL + UNSPACED_SCRIPT
_SPACES = "".join(filter(str.isspace, map(chr, range(128))))
_CLOSERS = "\"')]}*_"


def _by_byte(values: dict[str, int]) -> list[int]:
    return [sum(value for characters, value in values.items() if chr(byte) in characters) for byte in range(256)]


_LOWER = bytes.maketrans(_UPPER.encode(), (string.ascii_lowercase + OTHER_SCRIPT).encode())
_IS_SPACE = bytes(_by_byte({_SPACES: 1}))
_LETTER, _DIGIT, _POINT, _LONE_MARK = 1, 2, 3, 4
_KIND = bytes(_by_byte({_LETTERS: _LETTER, string.digits: _DIGIT, ".,": _POINT}))
_IN_NUMBER = bytes([_DIGIT, _POINT, _DIGIT]), bytes([_DIGIT] * 3)

# What a word's bytes contain, as bits of one byte.
_ALPHANUMERIC, _NOT_LETTER, _HAS_DIGIT, _CODE_MARK, _APOSTROPHE, _HAS_LONG_DASH = (1 << bit for bit in range(6))
_CONTENT = bytes(
    _by_byte(
        {
            _LETTERS + string.digits: _ALPHANUMERIC,
            "".join(chr(byte) for byte in range(128) if chr(byte) not in _LETTERS + _SPACES): _NOT_LETTER,
            string.digits: _HAS_DIGIT,
            "_/\\@=^<>+{}|#": _CODE_MARK,
            "'": _APOSTROPHE,
            LONG_DASH: _HAS_LONG_DASH,
        }
    )
)
_IS_LONE = np.array([not content & _ALPHANUMERIC for content in range(64)])
_SHAPE = np.array(
    [
        traits.STARTS_WORD
        | traits.BARE * (not content & _NOT_LETTER)
        | traits.DIGIT * bool(content & _HAS_DIGIT)
        | (traits.IDENTIFIER * bool(content & _CODE_MARK) if content & _ALPHANUMERIC else traits.PUNCTUATION)
        for content in range(64)
    ]
)
# What a compound takes from its parts. A dash may join two clauses ("approved—unless"); "I'm" is "I".
_FROM_PARTS = traits.QUALIFIER & ~traits.CONDITION | traits.YEAR | traits.IDENTIFIER
_INHERITED = np.array([_FROM_PARTS | traits.CONDITION * bool(content & _HAS_LONG_DASH) for content in range(64)])
_CASE = traits.CAPITAL | traits.ACRONYM | traits.NON_LATIN | traits.UNSPACED
_FROM_FIRST = np.array([-1 if content & _APOSTROPHE else _CASE for content in range(64)])

# Summed over a word, modulo 256: its depth of brackets, plus 128 for an odd number of quotation marks.
_NESTING = bytes(_by_byte({"([{": 1, ")]}": 255, '"': 128}))
_NESTED = np.array([0] + [traits.OPENS] * 63 + [traits.CLOSES] * 64)[np.arange(256) % 128]
_NESTED[64:192] |= traits.QUOTE
# By first byte. A pattern that starts with one fixed byte is found far faster than alternatives are.
_VERBATIM_EDGES = {
    ord("`"): re.compile(rb"``*"),
    ord("\\"): re.compile(rb"\\[()\[\]]"),
    ord("$"): re.compile(
        rb"""\$(?: (?<=[\s(]\$)(?![\d.,]+[kKmMbB]?\W*\s)\$?  # opens a formula, and is no price
            | (?<=[^\d\s]\$)(?!\w)\$? )""",
        re.VERBOSE,
    ),
}

# The next two tables are read by a pair of bytes, the first in the low eight bits.
_first, _second = np.arange(1 << 15) & 255, np.arange(1 << 15) >> 8
_mark = np.array(
    _by_byte({",": traits.COMMA, ";": traits.SEMICOLON, ":": traits.COLON, ".!?": traits.STOP, "?": traits.QUESTION})
)
_ENDING = np.where(np.array(_by_byte({_CLOSERS: 1}))[_second], _mark[_first], _mark[_second])
_is_upper = np.array(_by_byte({_UPPER: 1}))
_START = (
    _is_upper[_first] * _is_upper[_second] * traits.ACRONYM
    + np.array(
        _by_byte(
            {
                _UPPER: traits.CAPITAL,
                string.digits: traits.DIGIT,
                OTHER_SCRIPT + OTHER_CAPITAL + UNSPACED_SCRIPT: traits.NON_LATIN,
                UNSPACED_SCRIPT: traits.UNSPACED,
            }
        )
    )[_first]
)
# By case: "may" is no month, "Los" no foreign word, and "US" and "IT" are no pronouns.
_PRONOUN = traits.FUNCTION | traits.ANAPHOR | traits.SUBJECT_PRONOUN | traits.RELATIVE | traits.AUXILIARY
_POSSIBLE = np.array([~traits.MONTH, ~traits.FOREIGN, ~traits.MONTH, ~(traits.FOREIGN | _PRONOUN)]).repeat(2)
# By the byte before a term: "a.b", "x1" and "f(x)" are identifiers if that term is not the word's first.
_AFTER = np.array(_by_byte({_LETTERS + ".(": traits.IDENTIFIER}))
_DASHES = np.array(_by_byte({"-" + LONG_DASH: traits.DASH})) | traits.FUNCTION


class Words(NamedTuple):
    start: Integers
    end: Integers
    traits: Integers
    first_term: Integers
    terms: Integers  # rows of the lexicon; a word's first carries the traits of the whole word


def words_of(texts: Sequence[str], breaks: Sequence[Sequence[int]] = ()) -> Words:
    """Of the texts, each followed by a line break. `breaks` has, by text, offsets that start a word with no space.

    One pass serves them all, which is cheaper, and each text's words are the same as they would be alone.
    """
    text, joints = "\n".join(texts), []
    if any(breaks) or has_unspaced(text):
        offsets = accumulate([len(one) + 1 for one in texts], initial=0)
        for one, own, offset in zip(texts, chain(breaks, repeat(())), offsets, strict=False):
            joints += [offset + joint for joint in joints_of(one, own)]
        text = spaced(text, joints)
    plain, keeps_offsets = respelled(text)
    words = _analysed(plain)
    if keeps_offsets and not joints:
        return words
    edges = np.array([words.start, words.end]) if keeps_offsets else word_edges(text).reshape(-1, 2).T
    if joints:  # less the spaces that were put in
        edges -= (np.arange(len(joints)) + joints).searchsorted(edges[0])
    return Words(edges[0], edges[1], *words[2:])


def look_up(words: Iterable[str]) -> Integers:
    """A row for each term of the words. A call costs as much as a thousand words in it, so ask for many at once."""
    return _analysed(respelled(" ".join([word or "~" for word in words])).plain).terms


def _bytes(data: bytes | bytearray, offset: int = 0) -> NDArray[np.uint8]:
    return np.frombuffer(data, np.uint8, -1, offset)


def _pairs(data: bytes, offset: int) -> NDArray[np.uint16]:
    return np.ndarray(len(data) - 1 - offset, "<u2", data, offset, (1,))


def _analysed(plain: bytes) -> Words:
    """Offsets are into `plain`. `data` has two spaces before it, so that what precedes any offset can be read."""
    data = b"  " + plain + vocabulary.PADDING
    space = _bytes(data.translate(_IS_SPACE), 1)
    edges = (space[1:] != space[:-1]).nonzero()[0]
    start, end = edges[::2].copy(), edges[1::2].copy()
    content = np.bitwise_or.reduceat(_bytes(data.translate(_CONTENT), 2), start).astype(np.int64)
    lone = _IS_LONE[content].nonzero()[0]

    term_start, term_end = _terms(data, start[lone])
    terms = vocabulary.rows_for(data[2:].translate(_LOWER), term_start, term_end)
    case = _START.take(_pairs(data, 2)[term_start])
    term_traits = terms[:, TRAITS] & _POSSIBLE[case & 7] | case
    if len(terms) == len(start):
        first_term, found = np.arange(len(start)), term_traits
    else:
        first_term = term_start.searchsorted(start)
        found = term_traits[first_term]
        is_first = np.zeros(len(terms), dtype=np.bool_)
        is_first[first_term] = True
        parts = (~is_first).nonzero()[0]
        words = first_term[1:].searchsorted(parts)
        kinds, firsts = content[words], found[words]
        found[words] = firsts & _FROM_FIRST[kinds]
        inherited = (firsts | term_traits[parts] | _AFTER.take(_bytes(data, 1)[term_start[parts]])) & _INHERITED[kinds]
        np.bitwise_or.at(found, words, inherited)
    if len(lone):
        found[lone] = _DASHES.take(_bytes(plain)[start[lone]])
    found |= _SHAPE[content] | _ENDING.take(_pairs(data, 0)[end])
    _mark_nesting(plain, end, found)
    if marks := _verbatim_edges(data):
        np.bitwise_xor.at(found, end.searchsorted(marks), traits.VERBATIM)
    term_traits[first_term] = found
    terms[:, TRAITS] = term_traits
    return Words(start, end, found, first_term, terms)


def _terms(data: bytes, lone_marks: Integers) -> tuple[Integers, Integers]:
    kinds = _bytes(bytearray(data.translate(_KIND).replace(*_IN_NUMBER).replace(bytes([_POINT]), b"\0")), 1)
    kind = kinds[1:]
    kind[lone_marks] = _LONE_MARK
    edges = (kind != kinds[:-1]).nonzero()[0]
    terms = kind[edges].astype(np.bool_).nonzero()[0]
    return edges[terms], edges[1:][terms]


def _mark_nesting(plain: bytes, word_ends: Integers, word_traits: Integers) -> None:
    nesting = _bytes(plain.translate(_NESTING))
    if len(marks := nesting.astype(np.bool_).nonzero()[0]):
        words = word_ends.searchsorted(marks)
        word_traits[words] |= _NESTED[np.bincount(words, nesting[marks])[words].astype(np.int64) & 255]


def _verbatim_edges(data: bytes) -> list[int]:
    return [
        found.start() - 2 for byte, edge in _VERBATIM_EDGES.items() if byte in data for found in edge.finditer(data)
    ]
