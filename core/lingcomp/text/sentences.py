"""Sentence boundaries in running text."""

import re
from itertools import accumulate

import sentencex

from lingcomp.text import traits

# The library is quadratic in unclosed quotation marks, so it gets a long text a window at a time.
_WINDOW = 8000
_UNENCODABLE = re.compile("[\ud800-\udfff]")
# A verb after a title ("Oklahoma! is"), or a word written against the one before ("ends.[not checked]").
_FALSE_START = re.compile(r"(?<=[!?] )(?:is|was|are|were|has) |(?<=[!-~])[^\sA-Za-z]{0,8}[A-Za-z]")

# Sentences longer than this many words are looked at again by `run_on_breaks`.
LONG_SENTENCE = 60
_LONGEST_PUNCTUATED, _SHORTEST_PART, _SCOPE_REACH = 160, 12, 8


def sentence_starts(text: str) -> list[int]:
    """Offsets, the first being 0. Any but the first may point at the space before its sentence."""
    text = text.replace("\n", " ").replace("\r", " ")
    starts, position = [0], 0
    while len(text) - position > _WINDOW:
        found = _starts_in_window(text[position : position + _WINDOW])
        starts += [position + offset for offset in found]
        position += found[-1] if found and found[-1] > _WINDOW // 2 else _WINDOW
    found = _starts_in_window(text[position:])
    return starts + ([position + offset for offset in found] if position else found)


def _starts_in_window(text: str) -> list[int]:
    try:
        ends = list(accumulate(map(len, sentencex.segment("en", text))))
    except UnicodeEncodeError:
        return _starts_in_window(_UNENCODABLE.sub("\ufffd", text))
    if ends and ends[-1] != len(text):
        ends = [boundary["end_index"] for boundary in sentencex.get_sentence_boundaries("en", text)]
    return [end for end in ends[:-1] if not _FALSE_START.match(text, end)]


def run_on_breaks(word_traits: list[int]) -> list[int]:
    """Where to divide an overlong sentence, as indices of its words.

    It is a long quotation, whose sentences the library leaves joined, or a transcript without punctuation.
    """
    stops = [
        index
        for index in range(3, len(word_traits) - 2)
        if word_traits[index - 1] & traits.STOP
        and not word_traits[index - 1] & traits.CAPITAL
        and word_traits[index] & (traits.CAPITAL | traits.NON_LATIN)
    ]
    breaks: list[int] = []
    for start, end in zip([0, *stops], [*stops, len(word_traits)], strict=True):
        part = word_traits[start:end]
        punctuated = any(found & (traits.COMMA | traits.SEMICOLON | traits.STOP) for found in part)
        if len(part) > (_LONGEST_PUNCTUATED if punctuated else LONG_SENTENCE):
            breaks += [start + index for index in _likely_breaks(part)]
        breaks.append(end)
    return breaks[:-1]


def _likely_breaks(word_traits: list[int]) -> list[int]:
    breaks, start = [], 0
    while len(word_traits) - start > LONG_SENTENCE * 2 // 3:
        candidates = range(start + _SHORTEST_PART, min(start + LONG_SENTENCE * 2 // 3, len(word_traits) - 4))
        start = max(candidates, key=lambda index: _break_quality(word_traits, index))
        breaks.append(start)
    return breaks


def _break_quality(word_traits: list[int], index: int) -> int:
    before, word, after = word_traits[index - 1 : index + 2]
    quality = 0
    if before & (traits.STOP | traits.SEMICOLON):
        quality += 12
    elif before & traits.COMMA:
        quality += 4
    if word & traits.CONJUNCTION:
        quality += 5 if after & (traits.SUBJECT_PRONOUN | traits.ARTICLE) else 2
    elif word & (traits.SUBJECT_PRONOUN | traits.ARTICLE) and not before & traits.FUNCTION:
        quality += 3 if word & traits.SUBJECT_PRONOUN else 1
    if (before | word) & (traits.DIGIT | traits.NUMBER | traits.GUARD):
        quality -= 6
    if any(found & traits.GUARD for found in word_traits[index - _SCOPE_REACH : index]):
        quality -= 3
    return quality
