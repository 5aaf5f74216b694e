"""What makes a line of a program's text or output stand out, whatever is asked. The formats share these."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

from lingcomp.document.lines import GLANCE

_FAULT_WORDS = (
    r"errors?|err!|fatal|critical|exception|traceback|fail(?:ed|ing|ures?)?|not ok|panic(?:ked)?|denied|refused|timeout"
    r"|timed out|killed|abort(?:ed)?|crash(?:ed)?|segmentation fault|unhealthy|cannot|could not|unable to|not found"
    r"|no such|undefined reference"
)
# In a line in lower case this is found several times faster than the whole pattern.
_MAY_BE_FAULT = re.compile(f"{_FAULT_WORDS}|warn|http/|status")
_FAULT = re.compile(
    rf"(?<![\w/.-])(?<!\b0 )(?<!\bno )(?i:{_FAULT_WORDS}|(?P<mild>warn(?:ing)?))"
    r"(?![\w/]|\.\w|[=:]? ?0\b)"
    r"|[a-z](?:Error|Exception)\b|(?:HTTP/[\d.]{1,3}\"? |status[\"=: ]{1,3})[45]\d\d\b|^E {3}|^[✖✗✘✕×❌●] "
    r"|^(?i:expected|received|actual|left|right): "
)
_PASSED = re.compile(r"(?:[✔✓√✅]|ok \d|-* ?PASS(?:ED)?\b|\[ +OK \])|.*(?:\.\.\. ?ok$|\S +PASSED\b)")
_WORD_WITH_DIGIT = re.compile(r"(?<!\S)[^\s\d]*\d\S*")
IDENTIFYING_KEY = re.compile(
    r"(?i:(?:^|[_ :-])(?:id|uuid|key|name|title|number|code|sku|login|username))$|[a-z](?:I[dD]|Name|Number)$"
)
_REACH = 6  # lines
_FEWEST_ROWS = 6  # for one of them to be the odd one out


def fault_in(line: str) -> re.Match[str] | None:
    """Its group `mild` is set for a warning. A test that passed is no fault, whatever its name."""
    line = line[: 2 * GLANCE]
    fault = _FAULT.search(line) if _MAY_BE_FAULT.search(line.lower()) else _FAULT.match(line)
    return None if fault and has_passed(line) else fault


def has_passed(line: str) -> bool:
    return _PASSED.match(line, 0, 2 * GLANCE) is not None


def shape_of(line: str) -> str:
    """Equal for lines that differ only in words that hold digits."""
    return " ".join(_WORD_WITH_DIGIT.sub("", line).split())


def firsts(keys: Iterable[Hashable]) -> list[bool]:
    """Whether each key is the first of its kind."""
    first_at: dict[Hashable, int] = {}
    return [first_at.setdefault(key, index) == index for index, key in enumerate(keys)]


def oddness(rows: Sequence[Iterable[Hashable]]) -> list[float]:
    """By row, from 0 to 1: how far it lacks values that the others share. Values that all differ count for nothing."""
    if len(rows) < _FEWEST_ROWS:
        return [0.0] * len(rows)
    values = list(map(set, rows))
    counts = Counter(chain.from_iterable(values))
    shared = [sum(map(counts.__getitem__, row)) - len(row) for row in values]
    usual = sorted(shared)[len(rows) // 2]
    # A row with two odd values comes before one with one.
    return [1 - 0.4 ** ((usual - own) / len(rows)) if own < usual else 0.0 for own in shared]


def oddness_by_key(keys: Sequence[Hashable], rows: Sequence[Iterable[Hashable]]) -> list[float]:
    """Each row is compared with those of the same key. One without a key is not odd."""
    groups: dict[Hashable, list[int]] = {}
    for index, key in enumerate(keys):
        groups.setdefault(key, []).append(index)
    groups.pop(None, None)
    found = [0.0] * len(keys)
    for group in groups.values():
        for index, odd in zip(group, oddness([rows[index] for index in group]), strict=True):
            found[index] = odd
    return found


def settings_prominence(keys: Sequence[Hashable], texts: Sequence[str], comment_marks: str) -> list[float]:
    """By line of a file of settings: a value that few others of its key have stands out, and a comment does not."""
    odd = oddness_by_key(keys, [[text] for text in texts])
    return [0.2 if text[0] in comment_marks else max(0.5, 1.8 * rare) for text, rare in zip(texts, odd, strict=True)]


def spread(values: Sequence[float], decay: float) -> list[float]:
    """Each line gets the best of the lines near it, less `decay` for each step."""
    near = list(values)
    for line, value in enumerate(values):
        for other in range(max(line - _REACH, 0), min(line + _REACH + 1, len(near))) if value else ():
            near[other] = max(near[other], value * decay ** abs(other - line))
    return near
