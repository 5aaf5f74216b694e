"""What the commands and the explanations all say."""

import re
from collections.abc import Sequence

from lingcomp.results import Result

# Control characters, halves of surrogate pairs, and the marks that override the direction of what follows them.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202d\u202e]")


def printable(text: str) -> str:
    """Users' text must not steer a terminal."""
    return _UNPRINTABLE.sub(_stand_in, text.replace("\r\n", "\n"))


def _stand_in(found: re.Match[str]) -> str:
    code = ord(found[0])
    return "\n" if found[0].isspace() else chr(0x2400 + code) if code < 32 else "\ufffd"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def saving(before: int, after: int, unit: str) -> str:
    line = f"{before:,} -> {after:,} {unit}"
    return f"{line} ({before / after:.1f}x, {1 - after / before:.0%} saved)" if after and before else line


def summary(results: Sequence[Result]) -> str:
    before, after = sum(one.size_before for one in results), sum(one.size_after for one in results)
    notes = dict.fromkeys(note for result in results for note in result.notes)
    return "; ".join([saving(before, after, results[0].unit if results else "words"), *notes])
