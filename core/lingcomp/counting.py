"""The units that sizes and budgets are counted in."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from lingcomp.errors import MissingDependencyError, OptionError, needs_extra
from lingcomp.unspaced import UNSPACED, beyond_ascii

CHARACTERS_PER_WORD = 8
UNSPACED_CHARACTER = 4
_SHAPE = bytes(ord(" " if byte < 128 and chr(byte).isspace() else "x") for byte in range(256))


@dataclass(frozen=True, slots=True)
class Counter:
    unit: str
    count: Callable[[str], int]
    is_built_in: bool = True  # so its unit says how it counts


def count_words(text: str) -> int:
    """Words between spaces, or an eighth of the other characters if that is more. One Han character is four."""
    others = beyond_ascii(text)
    if others.isprintable():  # then all spaces are ASCII, and counting where they end is faster than splitting
        shape = b" " + text.encode().translate(_SHAPE)
        count = shape.count(b" x")
        if not others and len(text) <= CHARACTERS_PER_WORD * count:
            return count
        length = len(text) + 1 - shape.count(b" ")
    else:
        count, length = len(words := text.split()), sum(map(len, words))
    if others:
        length += (UNSPACED_CHARACTER - 1) * UNSPACED.subn("", others)[1]
    return max(count, length // CHARACTERS_PER_WORD)


# By letter: those that follow it in four fifths of English text, and in most of the rest.
_COMMON_PAIRS = """
    a:cdilmnrstvy b:e c:aehot d:ei e:acdelmnrstv f:io g:eh h:aeio i:cdeglmnorst k:e l:adeiloy m:aeio n:acdegiost
    o:flmnorstuw p:aelor r:aeiost s:ehiost t:aehiors u:lnrst v:e w:aehi y:o
"""
_FAMILIAR_PAIRS = """
    a:bfgkpuw b:ailoruy c:iklru d:aorsu e:fgiopwxy f:aefrtu g:aioru h:rt i:afkpv j:ou k:ins l:stu m:bmpsuy n:klnuy
    o:bcdgikpv p:iptu q:u r:cdgklmnruy s:acpu t:ltuwy u:abcdegimp v:ai w:no y:es
"""
_LONGER_THAN_WORDS = re.compile(rb"[a-z]{16,}")
_PARTS = 20  # prices are in twentieths of a token


@cache
def _pair_prices() -> NDArray[np.uint8]:
    """By a byte times 256, plus the byte before it."""
    prices = np.full((256, 256), 20, dtype=np.uint8)  # capitals, digits, punctuation, and letters seldom side by side
    letters, space = slice(ord("a"), ord("z") + 1), ord(" ")
    prices[letters, ord("A") : ord("Z") + 1] = 6
    prices[letters, space] = 15
    for pairs, price in ((_COMMON_PAIRS, 1), (_FAMILIAR_PAIRS, 9)):
        for first, _, seconds in (entry.encode().partition(b":") for entry in pairs.split()):
            prices[list(seconds), first[0]] = price
    prices[space] = 5
    prices[ord("0") : ord("9") + 1, space] = 35  # a space before a digit is a token by itself
    prices[0x80:0xC0] = 10  # continuation bytes
    prices[0xC0:0xD2] = 15  # accented Latin, Greek
    prices[0xD0:0xD2] = 5  # Cyrillic
    prices[0xD2:0xD7] = 35  # rare Cyrillic, Armenian
    prices[0xE1:0xE3] = 45  # Georgian, Ethiopic, Khmer, symbols
    prices[0x80, 0xE2] = 0  # but not quotation marks and dashes
    prices[0xF0:] = 30  # emoji
    return prices.ravel()


def estimate_tokens(text: str) -> int:
    """More than a current tokenizer needs: a price for each byte, by its kind and that of the one before it."""
    data = b" " + text.encode("utf-8", "surrogatepass")
    pairs = np.ndarray(len(data) - 1, "<u2", data, strides=(1,))
    parts = int(np.add.reduce(_pair_prices().take(pairs), dtype=np.int64))
    parts += 6 * sum(map(len, _LONGER_THAN_WORDS.findall(data)))
    return -(-parts // _PARTS)


WORDS = Counter("words", count_words)
ESTIMATED_TOKENS = Counter("estimated tokens", estimate_tokens)


def counter_for(choice: str | Callable[[str], int]) -> Counter:
    if choice == "words":
        return WORDS
    if isinstance(choice, str):
        return _tiktoken_counter(choice)
    if not callable(choice):
        raise OptionError(f"counter must be 'words', a tiktoken encoding's name or a function, not {choice!r}")

    def count(text: str) -> int:
        size = choice(text) if text else 0
        if not hasattr(size, "__index__") or size < 0:
            raise OptionError(f"counter must return a count, such as len(encode(text)); it returned {size!r:.40}")
        return operator.index(size)

    return Counter("tokens", count, is_built_in=False)


@cache
def _tiktoken_counter(name: str) -> Counter:
    with needs_extra("tokens"):
        import tiktoken
    if name not in tiktoken.list_encoding_names():
        known = ", ".join(tiktoken.list_encoding_names())
        raise OptionError(f"unknown counter {name!r}; use 'words', a function, or a tiktoken encoding: {known}")
    try:
        encoding = tiktoken.get_encoding(name)
    except OSError as error:
        raise MissingDependencyError(
            f"tiktoken could not download {name}; offline, set TIKTOKEN_CACHE_DIR to a folder that holds it"
        ) from error
    return Counter(f"{name} tokens", lambda text: len(encoding.encode_ordinary(text)))
