"""Respells any text in ASCII, word for word, so that one byte-wise analysis serves every script.

Accents and ligatures are folded, punctuation becomes its nearest ASCII mark, and a word of another script becomes a
marker byte and letters made from its stem. The result is only ever analysed, never shown.
"""

import codecs
import re
import string
import unicodedata
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple
from zlib import crc32

import Stemmer

from lingcomp.language.other_languages import UNSPACED_FUNCTION_WORDS
from lingcomp.unspaced import UNSPACED

# Bytes with a meaning of their own. The first two end the terms that "n't" and "'d" become.
NOT, WOULD, LONG_DASH, OTHER_SCRIPT, OTHER_CAPITAL, UNSPACED_SCRIPT = "\1\2\3\4\5\6"
_SYMBOL = "~"
FILLER = "\7"  # keeps the place of a character that has no spelling
_ONLY_FILLER = re.compile(rb"\x07(?<![^\s\x1c-\x1f].)\x07*(?![^\s\x1c-\x1f])")
# Each is as long as what it stands for, so offsets hold.
_STAND_INS = [
    (spelling.encode(), stand_in.encode())
    for spelling, stand_in in {"n't": f"-n{NOT}", "N'T": f"-n{NOT}", "'d": f"'{WOULD}", "--": 2 * LONG_DASH}.items()
]

_PLAIN = {
    **dict.fromkeys("“”„「」『』«»", '"'),
    **dict.fromkeys("‘’‚ʼ′", "'"),
    **dict.fromkeys("‐‑‒–−", "-"),
    **dict.fromkeys("—―", LONG_DASH),
    **dict.fromkeys("…。।۔", "."),
    **dict.fromkeys("、،", ","),
    **dict(zip("؟؛《》【】øłđðıØŁĐ", "?;()[]olddiOLD", strict=True)),
    **{"ß": "ss", "æ": "ae", "œ": "oe", "Æ": "Ae", "Œ": "Oe", "þ": "th", "Þ": "Th"},
}
_LAST_LATIN = "\u02ff"
_FAMILY_LETTERS = 5
_LONGEST_REMEMBERED, _MOST_CHARACTERS = 40, 4096

# The stemmer holds the interpreter lock while it works, and with its cache off keeps nothing between calls.
_stem_russian = Stemmer.Stemmer("russian", 0).stemWord
_stem_arabic = Stemmer.Stemmer("arabic", 0).stemWord
_VOWEL_POINTS = re.compile("[\u0591-\u05c7\u0640\u064b-\u065f\u0670]")
# Hebrew writes "the", "and", "in" and the like as a word's first letters.
_HEBREW_PREFIX = re.compile("^[הובלמשכ]{1,4}(?=...)")
_NEIGHBOURS = re.compile(f"({UNSPACED_SCRIPT}[a-z]{{7}})(?= ({UNSPACED_SCRIPT}[a-z]{{7}}))".encode())


class Respelling(NamedTuple):
    plain: bytes  # exactly one word for each of the text's
    keeps_offsets: bool


def respelled(text: str) -> Respelling:
    plain = text.encode("ascii", __name__)
    for spelling, stand_in in _STAND_INS:
        plain = plain.replace(spelling, stand_in)
    # No character's spelling is shorter than it is, so in a text of the same length each has kept its place.
    keeps_offsets = len(plain) == len(text)
    if ord(FILLER) in plain:
        plain, keeps_offsets = _ONLY_FILLER.sub(_SYMBOL.encode(), plain).replace(FILLER.encode(), b""), False
    if ord(UNSPACED_SCRIPT) in plain:
        plain, keeps_offsets = _NEIGHBOURS.sub(_with_pair, plain), False
    return Respelling(plain, keeps_offsets)


def _with_pair(found: re.Match[bytes]) -> bytes:
    """Chinese and Japanese words are mostly two characters, so each also gets a term for itself and the next."""
    first, second = found.groups()
    if first in _PARTICLES or second in _PARTICLES:
        return first
    return first + b"-" + first[:3] + second[1:4] + first[3:5]


def _on_other_characters(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    run = error.object[error.start : error.end]
    return _remembered(run) if len(run) <= _LONGEST_REMEMBERED else _respell(run), error.end


# The encoder finds the runs that are not ASCII many times faster than a pattern does.
codecs.register_error(__name__, _on_other_characters)


def _respell(run: str) -> str:
    parts = []
    for is_other_script, characters in groupby(run, _is_other_script):
        if is_other_script:
            word = "".join(characters)
            parts.append(_stand_in(word).ljust(len(word), FILLER))
        else:
            parts += map(_plain, characters)
    return "".join(parts)


_remembered = lru_cache(maxsize=30_000)(_respell)


@lru_cache(maxsize=_MOST_CHARACTERS)
def _is_other_script(character: str) -> bool:
    if character <= _LAST_LATIN or unicodedata.category(character)[0] not in "LM":
        return False
    # Combining accents, Vietnamese, ligatures, emoji selectors and full-width letters are Latin or nothing.
    return not (character <= "\u036f" or unicodedata.normalize("NFKD", character)[0].isascii()) and not (
        "\ufe00" <= character <= "\ufe0f"
    )


@lru_cache(maxsize=_MOST_CHARACTERS)
def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if character.isspace():
        return " "
    category = unicodedata.category(character)
    if category in ("Mn", "Cf"):
        return FILLER
    if category == "Nd":
        return str(unicodedata.digit(character))
    folded = "".join(one for one in unicodedata.normalize("NFKD", character) if one.isascii() and one != " ")
    return folded or (_letters(character, 1) if character.isalpha() else _SYMBOL)


def _stand_in(word: str) -> str:
    """Its first five bytes, which decide a term's family, come from the word's first letters."""
    marker = UNSPACED_SCRIPT if UNSPACED.match(word) else OTHER_CAPITAL if word[0].isupper() else OTHER_SCRIPT
    stem = unicodedata.normalize("NFC", word[:_LONGEST_REMEMBERED].lower())
    if "\u0400" <= stem[0] <= "\u04ff":
        stem = _stem_russian(stem)
    elif "\u0590" <= stem[0] <= "\u05ff":
        stem = _HEBREW_PREFIX.sub("", _VOWEL_POINTS.sub("", stem))
    elif "\u0600" <= stem[0] <= "\u06ff":
        stem = _stem_arabic(_VOWEL_POINTS.sub("", stem))
    # A Hangul letter is a syllable, and particles follow the second.
    prefix = stem[: 2 if "\uac00" <= stem[:1] <= "\ud7a3" else _FAMILY_LETTERS]
    return marker + _letters(prefix, 4) + _letters(stem, 3)


def _letters(text: str, count: int) -> str:
    checksum = crc32(text.encode("utf-8", "surrogatepass"))
    return "".join(string.ascii_lowercase[checksum // 26**place % 26] for place in range(count))


_PARTICLES = frozenset(_stand_in(character).encode() for character in UNSPACED_FUNCTION_WORDS)
