"""The words that measures compare. The lists are the harness's own, so that no compressor grades itself."""

import re
import unicodedata

_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_MARKS = "\u0300-\u036f\u0900-\u0963\u0980-\u0dff"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[{_MARKS}])+")
_ASCII_BREAKS = bytes(code if chr(code).isalnum() and code < 128 else ord(" ") for code in range(256))

ARTICLES = frozenset(["a", "an", "the"])
# Words that a reader restores unaided. Negation, modals, quantifiers, order in time and "by" are not among them.
_RESTORABLE = """am is are was were be been being has have had having do does did s of in on at to for with as and
    that which who whom it its this these those there also very just really quite"""
_ASKING = "what when where whose why how or by from i me my you your we he she they his her their many much"
RESTORABLE = ARTICLES | frozenset(_RESTORABLE.split())
NOT_TERMS = RESTORABLE | frozenset(_ASKING.split())


def words(text: str) -> list[str]:
    """Runs of letters and digits, in lower case. In scripts without spaces each character is a word."""
    if text.isascii():
        return text.lower().encode().translate(_ASCII_BREAKS).decode().split()
    pieces = unicodedata.normalize("NFKC", text).casefold().split()
    return [word for piece in pieces for word in ((piece,) if _plain(piece) else _WORD.findall(piece))]


def _plain(piece: str) -> bool:
    return piece.isascii() and piece.isalnum()
