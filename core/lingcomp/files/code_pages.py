"""Tells the code page of a file that is not Unicode, where its words leave no doubt."""

import codecs
import logging
import os
import re
from itertools import islice

from lingcomp.errors import InputError, OptionError

VARIABLE = "LINGCOMP_ENCODING"

_LANGUAGES = {
    "cp1252": ("en", "de", "fr", "es", "pt", "it", "nl", "sv", "da", "fi", "is"),
    "cp1250": ("pl", "cs", "sk", "hu", "sh", "sl", "ro"),
    "cp1251": ("ru", "uk", "bg"),
    "cp1253": ("el",),
    "cp1254": ("tr",),
    "cp1255": ("he",),
    "cp1256": ("ar", "fa"),
    "cp1257": ("lt", "lv"),
}
_EAST_ASIAN = {"cp932": "ja", "gb18030": "zh", "cp949": "ko"}
_FEWEST_LETTERS, _COMMON_WORDS, _MOSTLY = 20, 8000, 0.85
_RUN = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_MOST_RUNS = 300
# What word processors put into English text. Marks such as these are alike in all Windows code pages.
_TYPOGRAPHY = re.compile("[‘’‚“”„–—…•€£¥©®™°§«»¿¡·±×½¼¾²³µ\xa0\xad]")
# Excel for Mac saves CSV in Mac Roman, whose curly apostrophe is a capital in Windows' pages.
_MAC_APOSTROPHE = re.compile(rb"[a-z]\xd5[a-z]{1,2}\b")
_ENOUGH, _CLEAR_LEAD = 0.5, 0.25

logger = logging.getLogger("lingcomp")


def code_page_of(data: bytes, fault: int, source: str) -> str:
    """`fault` is the offset of the first byte that is not UTF-8. A guess is logged; in doubt this refuses."""
    if named := named_encoding():
        return named
    line = data.count(b"\n", 0, fault) + 1
    where = f"{source}, line {line}: byte 0x{data[fault]:02X} is not UTF-8"
    if is_mostly_utf8(data):
        raise InputError(f"{where}, though the rest is; the file is damaged or mixes encodings")
    if guess := guessed_code_page(data, source):
        return guess
    raise InputError(f"{where}, and the code page is unclear; save the file as UTF-8, or name it: {VARIABLE}=cp1252")


def named_encoding() -> str | None:
    name = os.environ.get(VARIABLE)
    try:
        if name and b"\n".decode(name, "replace") != "\n":
            raise LookupError
    except LookupError:
        raise OptionError(f"{VARIABLE} must name a code page, such as cp1252 or shift_jis, not {name!r}") from None
    return codecs.lookup(name).name if name else None


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    invalid = text.count("\ufffd")
    return data.startswith(codecs.BOM_UTF8) or len(text) - len(text.encode("ascii", "ignore")) - invalid >= invalid


def guessed_code_page(data: bytes, source: str) -> str | None:
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, _MOST_RUNS))[: 1 << 20]
    guess = _by_words(sample) or _east_asian(sample) or ("mac_roman" if _MAC_APOSTROPHE.search(sample) else None)
    if guess:
        logger.warning("lingcomp: reading %s as %s; if that is wrong, set %s", source, guess, VARIABLE)
    return guess


def _by_words(sample: bytes) -> str | None:
    runs = list(dict.fromkeys(found[0] for found in islice(_RUN.finditer(sample), _MOST_RUNS)))
    readings: dict[tuple[str, ...], tuple[float, str]] = {}
    for page, languages in _LANGUAGES.items():
        try:
            reading = tuple(run.decode(page) for run in runs)
        except UnicodeDecodeError:
            continue
        if page == "cp1252" and not _words_in(reading):
            return page
        score, first = readings.get(reading, (0.0, page))
        readings[reading] = max(score, _share_of_words(reading, languages)), first
    (best, page), (second, _), *_ = [*sorted(readings.values(), reverse=True), (0.0, ""), (0.0, "")]
    return page if best >= _ENOUGH and best - second >= _CLEAR_LEAD else None


def _words_in(reading: tuple[str, ...]) -> list[str]:
    """A symbol inside a word, such as the pound sign in "Wroc£aw", is a letter misread, and stays in it."""
    pieces = (piece for run in reading for piece in re.split("[‘’–—…·\xa0\xad]", run))
    trimmed = (re.sub(f"^{_TYPOGRAPHY.pattern}+|{_TYPOGRAPHY.pattern}+$", "", piece) for piece in pieces)
    return [word for word in trimmed if not word.isascii()]


def _share_of_words(reading: tuple[str, ...], languages: tuple[str, ...]) -> float:
    """Of the words that are not ASCII, those that one of the languages has. A single letter proves nothing."""
    import wordfreq

    words = [word.casefold() for word in _words_in(reading) if len(word) > 1]
    unknown = set(words)
    for language in languages if words else ():
        unknown.difference_update(*wordfreq.get_frequency_list(language, "small"))
    return sum(word not in unknown for word in words) / max(len(words), 1)


def _east_asian(sample: bytes) -> str | None:
    """These pages read each other's bytes without error, but as characters that common words do not have."""
    import wordfreq

    fitting = []
    for page, language in _EAST_ASIAN.items():
        try:
            letters = {
                character for character in sample.decode(page) if character.isalpha() and not character.isascii()
            }
        except UnicodeDecodeError:
            continue
        if len(letters) >= _FEWEST_LETTERS:
            common = set("".join(wordfreq.top_n_list(language, _COMMON_WORDS, "small")))
            fitting += [page] * (len(letters & common) >= _MOSTLY * len(letters))
    return fitting[0] if len(fitting) == 1 else None
