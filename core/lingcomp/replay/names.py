"""The names in a message: what a model cannot know or guess, and so must have read if it uses them."""

import re

from lingcomp.history.messages import CALL, RESULT, TEXT, Message

_ESCAPE = re.compile(r"\\+[nrt]")
_WORD = re.compile(r"\w+(?:[-.@]\w+)*", re.ASCII)
_FILE = re.compile(r"[\w-]+\.(?:py|[jt]sx?|java|go|rs|cpp|sh|sql|html|css|md|txt|pdf|docx|xlsx|csv|jsonl?|ya?ml|toml)")
_CODE = re.compile(r"[^\W_]_+[^\W_]|[a-z][A-Z]|\d{5}|[A-Za-z]\d{2}|\d{2}[A-Za-z]\w*\d")
_PROPER = re.compile(r"\b(?!Th(?:e|is) )(?=([A-ZÀ-ÞА-Я][a-zß-ÿа-я]{2,} [A-ZÀ-ÞА-Я][a-zß-ÿа-я]{2,})\b)")
_SHORTEST, _LONGEST = 4, 80
_RANGE = re.compile(r"\d{1,3}-\d{1,3}|\d{4}-\d{4}")
_DIGITS_OF_A_CODE = 4  # a date, a price or an order's number has as many


def names_in(message: Message) -> frozenset[str]:
    """Identifiers, codes, dates, long numbers, names of files, addresses, and pairs of capitalised words."""
    text = _ESCAPE.sub(" ", "\n".join([part.text for part in message.parts if part.kind in (TEXT, RESULT, CALL)]))
    found = set(_PROPER.findall(text))
    for word in set(_WORD.findall(text)):
        if _SHORTEST <= len(word) <= _LONGEST and not (word.isalpha() and word[1:].islower()):
            found.update(_names_of(word))
    return frozenset(found)


def _names_of(word: str) -> list[str]:
    """`self.max_rows` is known by `max_rows`, but the pieces of `2024-05-17` or `models.py` say little."""
    pieces = re.split("[-.@]", word)
    if len(pieces) > 1 and ("@" in word or sum(map(str.isdigit, word)) >= _DIGITS_OF_A_CODE):
        return [] if _RANGE.fullmatch(word) else [word]
    codes = [piece for piece in pieces if len(piece) >= _SHORTEST and _CODE.search(piece)]
    return codes or [word] * bool(_FILE.fullmatch(word))
