"""Where words begin and end, in scripts with spaces and without."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lingcomp.arrays import Integers
from lingcomp.unspaced import UNSPACED_RANGES, has_unspaced

_SPACE, _UNSPACED, _WIDE_MARK = 1, 2, 3
_KINDS = np.zeros(0x10000, dtype=np.uint8)
_KINDS[[code for code in range(0x3001) if chr(code).isspace()]] = _SPACE
for _low, _high in UNSPACED_RANGES:
    _KINDS[_low : _high + 1] = _UNSPACED
_KINDS[[ord(mark) for mark in "。！？，、；："]] = _WIDE_MARK


def _kinds(text: str) -> NDArray[np.uint8]:
    """By character of the text with a space on either side."""
    return _KINDS.take(np.frombuffer(f" {text} ".encode("utf-32-le", "surrogatepass"), dtype=np.uint32), mode="clip")


def word_edges(text: str) -> Integers:
    """The start and then the end offset of each run between spaces."""
    space = _kinds(text) == _SPACE
    edges: Integers = (space[1:] != space[:-1]).nonzero()[0]
    return edges


def joints_of(text: str, breaks: Sequence[int] = ()) -> list[int]:
    """Where a word starts with no space before it: at each character of a script without spaces, and at `breaks`."""
    if not has_unspaced(text):
        return list(breaks)
    # Index i is the boundary before character i of the text.
    kinds = _kinds(text)
    before, after = kinds[:-1], kinds[1:]
    inner = (after == _UNSPACED) | ((before >= _UNSPACED) & (after == 0))
    for offset in (inner & (after == 0)).nonzero()[0].tolist():
        inner[offset] = text[offset].isalnum() or text[offset] in "「『（“《"
    inner[list(breaks)] = True
    joints: list[int] = (inner & (before != _SPACE)).nonzero()[0].tolist()
    return joints


def spaced(text: str, joints: Sequence[int]) -> str:
    return " ".join([text[start:end] for start, end in pairwise([0, *joints, len(text)])])


def plain_words(text: str) -> list[str]:
    """A word is a run between spaces, with its punctuation. In a script without spaces each character starts one."""
    return spaced(text, joints_of(text)).split()
