"""A bounded table with one entry for each distinct word, so that analysing a text is one look-up a word."""

import re
import struct
import unicodedata
from collections.abc import Iterable
from functools import cache
from zlib import crc32

import numpy as np
import Stemmer

from lingcomp.arrays import Integers
from lingcomp.text import traits
from lingcomp.text.characters import UNSPACED
from lingcomp.text.word_classes import CLASSES, FAMILIES

# The columns of a term's row. Terms are checksums, not serial numbers, so they do not depend on earlier texts.
STEM, FAMILY, TRAITS, CENTIZIPF = range(4)
_pack = struct.Struct("=4q").pack

MAX_ENTRIES = 150_000
_LONGEST_STORED = 48
_MAX_TERMS = 24
_FAMILY_PREFIX = 5

# The stemmers hold the interpreter lock while they work, and with their caches off keep nothing between calls.
_stem_english = Stemmer.Stemmer("english", 0).stemWord
_stem_russian = Stemmer.Stemmer("russian", 0).stemWord
_FAMILY_OF_STEM = {_stem_english(word): family[0] + "*" for family in FAMILIES for word in family}

_EDGES = "\"'`“”‘’«»„()[]{}<>.,;:!?…*_-–—。！？，、；：「」『』（）《》"
_CLOSERS = "\"'”’»)]}*_」』）"
_LAST_MARK = {
    **dict.fromkeys(",，、", traits.COMMA),
    **dict.fromkeys(";；", traits.SEMICOLON),
    **dict.fromkeys(":：", traits.COLON),
    **dict.fromkeys(".!…。！।", traits.STOP),
    **dict.fromkeys("?？؟", traits.STOP | traits.QUESTION),
}
_PARTS = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_YEAR = re.compile(r"(?<![\d.,])(?:1\d|20)\d\d(?!\d)")
_IDENTIFIER = re.compile(r"[_/\\@=^<>+*{}|#]|[A-Za-z]{2}\.[A-Za-z]{2}|[A-Za-z]-?\d|[a-z]\(")
_FORMULA_EDGE = re.compile(r"^\$(?![\d.,]+[kKmMbB]?\W*$)|(?<=[^\d\s])\$\W*$|\\[()\[\]]")
_ACCENTS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\ufeff]")
_INHERITED = traits.GUARD & ~traits.CONDITION


@cache
def _frequencies() -> dict[str, int]:
    """Zipf frequency times 100. The small list ends at 3, one in a million, and loads in milliseconds."""
    import wordfreq

    bands = wordfreq.get_frequency_list("en", "small")
    return {word: 900 - centibels for centibels, band in enumerate(bands) for word in band}


def _row(term: str, shape: int) -> bytes:
    """`term` is in lower case."""
    if term.isascii():
        stem = _stem_english(term)
    elif "\u0400" <= term[0] <= "\u04ff":
        stem = _stem_russian(term.encode(errors="ignore").decode())
    else:
        stem = _stem_english(_ACCENTS.sub("", unicodedata.normalize("NFKD", term)).encode(errors="ignore").decode())
    family = _FAMILY_OF_STEM.get(stem) or (stem[:_FAMILY_PREFIX] if stem.isalpha() else stem)
    return _pack(crc32(stem.encode()), crc32(family.encode()), shape, _frequencies().get(term, 0))


def _punctuation(word: str) -> int:
    found = _LAST_MARK.get(word.rstrip(_CLOSERS)[-1:], 0)
    depth = word.count("(") + word.count("[") + word.count("{") - word.count(")") - word.count("]") - word.count("}")
    if depth:
        found |= traits.OPENS if depth > 0 else traits.CLOSES
    if (word.count('"') + word.count("“") + word.count("”")) % 2:
        found |= traits.QUOTE
    if word.count("`") % 2 or (("$" in word or "\\" in word) and len(_FORMULA_EDGE.findall(word)) % 2):
        found |= traits.VERBATIM
    return found


def _letter_case(core: str) -> int:
    if core[0].isupper():
        found = traits.CAPITAL | traits.ACRONYM if len(core) > 1 and core.isupper() else traits.CAPITAL
    else:
        found = 0
    if core[0] > "\u024f" and core[0].isalpha():
        found |= traits.NON_LATIN | traits.UNSPACED if UNSPACED.match(core) else traits.NON_LATIN
    return found


def _word_class(lower: str, shape: int) -> int:
    found = CLASSES.get(lower, 0)
    if found and shape & traits.CAPITAL:
        found &= ~traits.FOREIGN
        if shape & traits.ACRONYM and lower in ("us", "it", "who", "am"):
            return 0
    return found if shape & traits.CAPITAL else found & ~traits.MONTH


def _describe(word: str) -> bytes:
    """One row for each term of the word. The first carries the traits of the word as a whole."""
    if word.isalpha():
        core, shape = word, traits.STARTS_WORD | traits.BARE
    else:
        core, shape = word.strip(_EDGES), traits.STARTS_WORD | _punctuation(word)
    if core.isalpha() and (core[1:].islower() or not _CAMEL_HUMP.search(core)):
        lower = core.lower()
        shape |= _letter_case(core)
        return _row(lower, shape | _word_class(lower, shape))
    return _describe_compound(word, core, shape)


def _describe_compound(word: str, core: str, shape: int) -> bytes:
    plain = core if core.isascii() else _ACCENTS.sub("", core).replace("’", "'")
    parts = _PARTS.findall(_CAMEL_HUMP.sub(" ", plain.removesuffix("'s")))[:_MAX_TERMS]
    if not parts:
        dash = traits.DASH if word in ("-", "--", "–", "—") else 0
        return _pack(0, 0, shape | dash | traits.PUNCTUATION | traits.FUNCTION, 700)
    lower = plain.lower()
    shape |= _letter_case(parts[0])
    shape |= _word_class(lower.removesuffix("'s"), shape)
    if lower.endswith("n't"):
        return _row("not", shape | traits.NEGATION | traits.FUNCTION | traits.ENGLISH)
    if lower.endswith(("'ll", "'d")):
        shape |= traits.MODAL
    if any(part[0].isdigit() for part in parts):
        shape |= traits.DIGIT | traits.YEAR if _YEAR.search(core) else traits.DIGIT
    if _IDENTIFIER.search(core):
        shape |= traits.IDENTIFIER
    classes = [CLASSES.get(part.lower(), 0) for part in parts]
    for found in classes:
        # A dash may join two clauses without a space: "approved—unless".
        shape |= found & (traits.GUARD if "—" in core or "--" in core else _INHERITED) | found & traits.FAULT
    rows = [_row(parts[0].lower(), shape)]
    for part, found in zip(parts[1:], classes[1:], strict=True):
        rows.append(_row(part.lower(), _letter_case(part) | found & traits.FUNCTION | shape & traits.DIGIT))
    return b"".join(rows)


class _Table(dict[str, bytes]):
    def __missing__(self, word: str) -> bytes:
        if len(word) > _LONGEST_STORED:
            return _describe(word if len(word) <= 400 else word[:300] + word[-100:])
        if len(self) >= MAX_ENTRIES:
            self.clear()
        rows = self[word] = _describe(word)
        return rows


_table = _Table()


def look_up(words: Iterable[str]) -> Integers:
    """A row for each term of the words, in order; see STEM, FAMILY, TRAITS and CENTIZIPF for the columns."""
    return np.frombuffer(b"".join(map(_table.__getitem__, words)), dtype=np.int64).reshape(-1, 4)
