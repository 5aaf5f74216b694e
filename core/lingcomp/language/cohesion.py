"""What a sentence's own words say of how it goes with its neighbours."""

import re
from collections.abc import Iterable

from lingcomp.language.cue_phrases import CUE_PHRASES, SELF_CONTAINED, WRITTEN_WITHOUT_SPACES

# Bits, of which a sentence may have several.
CONTRAST, TURN, WITHDRAWAL, LIMIT, BACK, AHEAD = 1, 2, 4, 8, 16, 32
_BITS = {"contrast": CONTRAST, "turn": TURN, "withdrawal": WITHDRAWAL, "limit": LIMIT, "back": BACK, "ahead": AHEAD}
_ANYWHERE = TURN | LIMIT | AHEAD
_BEFORE_FIRST_WORD = "\"“„«'‘(*_>¿¡「（ "
READ = 200  # characters of a sentence

Phrases = list[tuple[str, int]]


def _split(phrases: str) -> list[str]:
    return [" ".join(phrase.split()) for phrase in phrases.split(",")]


def _phrases(languages: Iterable[str]) -> Phrases:
    groups = [group for language in languages for group in CUE_PHRASES[language].items()]
    return [(phrase, _BITS[name]) for name, phrases in groups for phrase in _split(phrases)]


def _indexed(phrases: Phrases) -> tuple[dict[str, Phrases], dict[str, Phrases]]:
    """Those that open a sentence by their first word, the longest first, and the others by their longest word."""
    opening: dict[str, Phrases] = {}
    inner: dict[str, Phrases] = {}
    for phrase, bit in sorted(phrases, key=lambda pair: -len(pair[0])):
        words = phrase.split()
        index, key = (inner, max(words, key=len)) if bit & _ANYWHERE else (opening, words[0])
        index.setdefault(key, []).append((f" {phrase} ", bit))
    return opening, inner


_OPENING, _INNER = _indexed(
    _phrases(language for language in CUE_PHRASES if language not in WRITTEN_WITHOUT_SPACES)
    + [(phrase, 0) for phrase in _split(SELF_CONTAINED)]
)
_INNER_WORDS = frozenset(_INNER)
_UNSPACED = dict(_phrases(WRITTEN_WITHOUT_SPACES))
_UNSPACED_CUE = re.compile("|".join(cue if bit & _ANYWHERE else f"^{cue}" for cue, bit in _UNSPACED.items()))
_MAY_BE_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff]").search


def cues_in(sentence: str) -> int:
    """The bits of the cues that it has."""
    text, found = sentence.lstrip(_BEFORE_FIRST_WORD).lower(), 0
    if not text.isascii():
        text = text.replace("’", "'")
        for cue in _UNSPACED_CUE.findall(text) if _MAY_BE_UNSPACED(text) else ():
            found |= _UNSPACED[cue]
    words = text.replace(",", " ").replace(".", " ").replace(":", " ").split()
    if not words:
        return found
    first = words[0].partition("'")[0].rstrip("*_")
    if opening := _OPENING.get(first):
        start = f" {first} {' '.join(words[1:4])} "
        found |= next((bit for phrase, bit in opening if start.startswith(phrase)), 0)
        if first == "except" and "," in text:  # "Except on Sundays, we open at nine" is whole by itself
            found &= ~WITHDRAWAL
    if not _INNER_WORDS.isdisjoint(words):
        spaced = f" {' '.join(words)} "
        for word in _INNER_WORDS.intersection(words):
            found |= sum({bit for phrase, bit in _INNER[word] if phrase in spaced})
    return found
