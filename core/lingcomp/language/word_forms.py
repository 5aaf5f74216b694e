"""Finds a word where a text has it in another form: with other endings, in a compound, or one slip of the pen away."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import Stemmer
from numpy.typing import NDArray

# Python does not count the vowel signs of Indian scripts as letters.
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u0900-\u0963\u0b82-\u0bcd])"
_LONGEST = 40  # letters
WORD = re.compile(f"{_LETTER}{{1,{_LONGEST}}}")
# A word of prose, and no part of a name such as `retry_limit`, `retryLimit` or `config.yaml`.
LONG_WORD = re.compile(r"(?<![\w./\\@`$#=])[^\W\d_][a-zß-öø-ÿ]{6,39}(?![\w/\\@`(=]|\.\w)")
_SHORTEST_BEGINNING, _SHORTEST_PART = 4, 5  # letters
# Those that follow a noun, up to three in a row, and the endings that make a verb of one.
_KOREAN_ENDING = re.compile(
    "(?<=.)(?:들|에서|에게|한테|께서|으로|부터|까지|보다|처럼|마다|밖에|이나|이랑|이란|이라도|[은는이가을를의에로와과도만랑]){0,3}"
    "(?:입니다|입니까|인가요|이에요|예요|이다|[하되합됩했할한해].{0,3})?$"
)


@cache
def _stemmer(language: str) -> Callable[[str], str]:
    if language == "korean":
        return lambda word: _KOREAN_ENDING.sub("", word, count=1)
    stem: Callable[[str], str] = Stemmer.Stemmer(language, 0).stemWord
    return stem


@cache
def _plain_letters() -> NDArray[np.uint16]:
    """By code point: the same in lower case and without accents."""
    table = np.arange(1 << 16, dtype=np.uint16)
    table[:0x590] = [ord(unicodedata.normalize("NFD", chr(code).lower())[0]) for code in range(0x590)]
    table[[ord("ı"), ord("ς")]] = ord("i"), ord("σ")
    return table


def folded(text: str) -> str:
    """In lower case and without accents, and as long as the text."""
    if text.isascii():
        return text.lower()
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
    return _plain_letters().take(codes, mode="clip").astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


class Forms:
    """Searches one text, which costs far less than stemming all its words."""

    def __init__(self, text: str) -> None:
        self.text, self.plain = text, folded(text)

    def inflected(self, word: str, language: str) -> Iterator[tuple[int, bool]]:
        """The offset of each other word that is related, and whether it has the same stem.

        Stemmers stop short ("cezası" gives "cezas"), so a stem is related to the words that it begins, and a longer
        one to the compounds that hold it.
        """
        stem_of, is_syllabic = _stemmer(language), language == "korean"
        stem, stems = folded(stem_of(_lower(word))), dict[str, str]()
        shortest = 2 if is_syllabic else _SHORTEST_BEGINNING
        # A stem may go on otherwise than its word does: "kitap" and "kitabı", "boom" and "bomen".
        beginning = stem[: 2 if language == "dutch" else shortest]
        for start, other in self._words_with(beginning, inside=stem if len(stem) >= shortest else None):
            if other == word:
                continue
            if (its_stem := stems.get(other)) is None:
                its_stem = stems[other] = folded(stem_of(_lower(other)))
            if its_stem == stem:
                yield start, True
            elif len(stem) >= shortest and (
                its_stem.startswith(stem)
                or (len(its_stem) >= shortest and stem.startswith(its_stem))
                or (stem in its_stem and (is_syllabic or len(stem) >= _SHORTEST_PART))
            ):
                yield start, False

    def meant_by(self, word: str) -> str | None:
        """The word of the text that this long one, which it lacks, is a slip for. One of its halves is then intact."""
        plain, half = folded(word), len(word) // 2
        for piece in () if plain in self.plain else (plain[:half], plain[half + 1 :].removesuffix("s")):
            for start, other in self._words_with(piece, inside=piece):
                is_near = abs(len(other) - len(word)) <= 2 and LONG_WORD.match(self.text, start)
                if is_near and _is_slip(plain.removesuffix("s"), folded(other).removesuffix("s")):
                    return other
        return None

    def _words_with(self, piece: str, inside: str | None) -> Iterator[tuple[int, str]]:
        """Those that begin with the piece, or hold the longer one that it begins; each with its offset."""
        plain, end = self.plain, 0
        while piece and (start := plain.find(piece, end)) >= 0:
            floor, end = end, start + 1
            if plain[start - 1 : start].isalpha() and not (inside and plain.startswith(inside, start)):
                continue
            while start > floor and plain[start - 1].isalpha():
                start -= 1
            if found := WORD.match(self.text, start):
                end = max(found.end(), end)
                yield start, found[0]


def _lower(word: str) -> str:
    return word.replace("İ", "i").lower()


def _is_slip(one: str, other: str) -> bool:
    """A letter too many, too few or wrong, or two that changed places. The first letter is seldom the slip."""
    shared = min(len(one), len(other))
    at = next((index for index in range(shared) if one[index] != other[index]), shared)
    one, other = one[at:], other[at:]
    is_swap = one[:2] == other[1::-1] and one[2:] == other[2:]
    return at > 0 and (is_swap or one[1:] in (other, other[1:]) or one == other[1:])
