"""The words that measures compare. The lists are the harness's own, so that no compressor grades itself."""

import re
import unicodedata

UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_UNSPACED = re.compile(f"[{UNSPACED}]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_ASCII_BREAKS = bytes(code if code > 127 or chr(code).isalnum() else ord(" ") for code in range(256))

ARTICLES = frozenset(["a", "an", "the"])
# Words that a reader restores unaided. Negation, modals, quantifiers, order in time and "by" are not among them.
_RESTORABLE = """am is are was were be been being has have had having do does did s of in on at to for with as and
    that which who whom it its this these those there also very just really quite"""
_ASKING = "what when where whose why how or by from i me my you your we he she they his her their many much"
RESTORABLE = ARTICLES | frozenset(_RESTORABLE.split())
NOT_TERMS = RESTORABLE | frozenset(_ASKING.split())


def words(text: str) -> list[str]:
    """Runs of letters and digits, in lower case. In scripts without spaces each character is a word."""
    if not text.isascii():
        text = _BEYOND_ASCII.sub(_spaced, unicodedata.normalize("NFKC", text).casefold())
    return text.encode().lower().translate(_ASCII_BREAKS).decode().split()


def _spaced(found: re.Match[str]) -> str:
    character = found[0]
    if unicodedata.category(character)[0] not in "LMN":
        return " "
    return f" {character} " if _UNSPACED.match(character) else character
