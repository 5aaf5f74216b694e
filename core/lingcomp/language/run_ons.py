"""Divides an overlong sentence: a long quotation, whose sentences were left joined, or a raw transcript."""

import re
from collections.abc import Sequence
from itertools import accumulate
from operator import xor
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers
from lingcomp.language import traits
from lingcomp.language.lexicon import words_of
from lingcomp.language.phrases import is_in_phrases, phrase_starts
from lingcomp.unspaced import UNSPACED, beyond_ascii, has_unspaced

LONG_SENTENCE = 60  # words; no shorter one is ever split
_LONGEST_PUNCTUATED, _LONGEST_WRITTEN, _SHORTEST_PART, _SCOPE_REACH = 160, 500, 12, 8
_INNER_STOP = re.compile(r"""[.!?…。！？।۔؟]["'”’)\]}*_»」]?(?:\s+\W*[^\Wa-z\d]|[^\0-\u0dff]\w)""")
_CAPITALISED = re.compile(r"[(\"“]?[A-Z][!-~]*\Z").match
_LONGEST_NUMBER = 10  # characters, as in "12.3.1."
_LONGEST_IN_PHRASES = 5 * LONG_SENTENCE  # characters
_PAUSE = traits.COMMA | traits.SEMICOLON | traits.STOP


class Piece(NamedTuple):
    start: int
    continues: bool  # it is no sentence of its own
    is_bound: bool  # the sentence is a written one, in which any piece may limit any other


def run_ons_in(text: str, offset: int, starts: Sequence[int]) -> dict[int, list[Piece]]:
    """For a text that begins at `offset`, by the start of each sentence that is divided: its pieces but the first."""
    # Counting spaces spares nearly all sentences the rest.
    fewest_spaces = 0 if has_unspaced(text) else LONG_SENTENCE
    for space in "\n\t\xa0":
        fewest_spaces -= text.count(space) if space in text else 0
    found, ends = {}, [*starts[1:], offset + len(text)]
    for start, end in zip(starts, ends, strict=True):
        if end - start > 2 * fewest_spaces:
            sentence = text[start - offset : end - offset]
            if sentence.count(" ") >= fewest_spaces and (pieces := _pieces_of(sentence)):
                found[start] = pieces
    return found


def _pieces_of(sentence: str) -> list[Piece]:
    if is_in_phrases(sentence):
        starts = phrase_starts(sentence, LONG_SENTENCE) if len(sentence) > _LONGEST_IN_PHRASES else []
        return [Piece(start, True, False) for start in starts]
    count = len(sentence.split()) + len(UNSPACED.findall(beyond_ascii(sentence)))
    is_punctuated = "," in sentence or "，" in sentence or sentence.rstrip().endswith(".")
    if count <= LONG_SENTENCE or (count <= _LONGEST_PUNCTUATED and is_punctuated and not _has_inner_stop(sentence)):
        return []
    words = words_of([sentence])
    word_traits = words.traits.tolist()
    if len(word_traits) <= LONG_SENTENCE:
        return []
    stops = [
        index
        for index in range(3, len(word_traits) - 2)
        if word_traits[index - 1] & (traits.STOP | traits.CAPITAL) == traits.STOP
        and word_traits[index] & (traits.CAPITAL | traits.NON_LATIN)
    ]
    pieces: list[Piece] = []
    for start, end in zip([0, *stops], [*stops, len(word_traits)], strict=True):
        part = word_traits[start:end]
        pauses = sum(found & _PAUSE != 0 for found in part)
        if len(part) > (_LONGEST_PUNCTUATED if pauses else LONG_SENTENCE):
            is_written = part[-1] & traits.STOP or any(found & traits.SEMICOLON for found in part)
            is_bound = bool(is_written) and len(part) <= min(_LONGEST_WRITTEN, 40 * pauses)
            pieces += [Piece(start + index, True, is_bound) for index in _likely_breaks(part)]
        pieces.append(Piece(end, False, False))
    in_formula = list(accumulate((found & traits.VERBATIM for found in word_traits), xor))
    pieces = [
        piece._replace(start=words.start.item(piece.start))
        for piece in pieces[:-1]
        if in_formula[-1] or not in_formula[piece.start - 1]  # an unclosed mark must not keep all the rest together
    ]
    return [piece for piece in pieces if not is_in_phrases(sentence[piece.start - 1 : piece.start + 1])]


def _has_inner_stop(sentence: str) -> bool:
    """One after a word with a capital is taken for an abbreviation's, and one after the first word for a number's."""
    stops = _INNER_STOP.finditer(sentence, sentence.find(" ", 0, _LONGEST_NUMBER) + 1)
    words = (sentence[: found.start()].rpartition(" ")[2] for found in stops)
    return any(not _CAPITALISED(word) for word in words)


def _likely_breaks(word_traits: list[int]) -> list[int]:
    quality, breaks, start = _break_quality(np.array(word_traits)), [], 0
    while len(word_traits) - start > LONG_SENTENCE * 2 // 3:
        first, last = start + _SHORTEST_PART, min(start + LONG_SENTENCE * 2 // 3, len(word_traits) - 4)
        breaks.append(start := first + int(quality[first:last].argmax()))
    return breaks


def _break_quality(word: Integers) -> Integers:
    """By word: how good a place the gap before it is. That of the first and last few means nothing."""
    before, after = np.roll(word, 1), np.roll(word, -1)
    opener = traits.SUBJECT_PRONOUN | traits.ARTICLE
    punctuation = np.where(before & (traits.STOP | traits.SEMICOLON), 12, 4 * (before & traits.COMMA != 0))
    subject = np.where(word & traits.SUBJECT_PRONOUN, 3, word & traits.ARTICLE != 0) * (before & traits.FUNCTION == 0)
    clause = np.where(word & traits.CONJUNCTION, np.where(after & opener, 5, 2), subject)
    in_value = (before | word) & (traits.DIGIT | traits.NUMBER | traits.QUALIFIER) != 0
    qualifiers = np.roll((word & traits.QUALIFIER != 0).cumsum(), 1)
    quality: Integers = punctuation + clause - 6 * in_value - 3 * (qualifiers > np.roll(qualifiers, _SCOPE_REACH))
    return quality
