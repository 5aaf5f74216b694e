"""Prose as it is meant to be read, where a loader has spelled it otherwise: "un-\\nless", "caf&eacute;", "<b>not</b>".

The reading has the length of the text, so offsets hold for both. It is only ever analysed, never shown.
"""

import html
import re
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from itertools import groupby

from lingcomp.document.kinds import HEADING, HTML, JSON, XML
from lingcomp.document.outline import Outline
from lingcomp.language import inline_markup
from lingcomp.language.spelling import FILLER
from lingcomp.language.word_classes import CLASSES

# A line break, or the space that a loader put in its place.
_AFTER_HYPHEN = r"(?=\s)(?<=[^\W\d_]{2}.)(?:[ \t]{0,3}\r?\n[ \t]{0,20}| )(?=([^\W\d_]{2,30}))"
# Some extractors set the hyphen that a typesetter added apart from its word.
_DETACHED_HYPHEN = re.compile(r" [\xad‐](?<=[^\W\d_]{2}..)\r?\n(?=([^\W\d_]{2,30}))")
_HEAD = re.compile(r"[^\W\d_]+$")
_SUSPENDED_BEFORE = frozenset(("and", "or", "to", "nor", "und", "oder", "bis"))  # "pre- and post-war"
_ENVIRONMENT = re.compile(rf"\\(begin|end)\{{{inline_markup.MATH_ENVIRONMENT}\}}")
_SPACE_ESCAPE = re.compile(r"\\[nrt]")
_LETTER_ESCAPE = re.compile(r"\\{1,2}u([0-9a-fA-F]{4})")
_PROSE = frozenset(range(HEADING + 1))
_SOLID = re.compile(r"\S+")


def reading_of(text: str, outline: Outline) -> str:
    """Only what lies within one unit is mended."""
    reading = text
    for sign, pattern, mend, kinds in _MENDS:
        if sign in text and not kinds.isdisjoint(outline.kinds) and pattern.search(reading):
            reading = pattern.sub(partial(_in_unit, outline, mend, kinds), reading)
    if "\\" in text and JSON in outline.kinds:
        reading = _without_escapes(reading, outline)
    return reading


def _in_unit(
    outline: Outline, mend: Callable[[re.Match[str]], str], kinds: frozenset[int], found: re.Match[str]
) -> str:
    # A broken word's second half, which the pattern only looks at, must be in the same sentence too.
    start, end = found.start(), found.end() + (mend is _broken_word)
    unit = bisect_right(outline.starts, start) - 1
    is_inside = unit >= 0 and outline.kinds[unit] in kinds and bisect_right(outline.starts, end - 1) - 1 == unit
    return mend(found) if is_inside else found[0]


def _without_escapes(text: str, outline: Outline) -> str:
    """In JSON, "\\n" parts two words and "\\u00e9" is a letter."""
    parts, position = [], 0
    ends = [*outline.starts[1:], len(text)]
    for is_json, units in groupby(range(len(ends)), lambda unit: outline.kinds[unit] == JSON):
        part = text[position : (position := ends[max(units)])]
        parts.append(_LETTER_ESCAPE.sub(_letter, _SPACE_ESCAPE.sub(";;", part)) if is_json else part)
    return "".join(parts)


def _letter(found: re.Match[str]) -> str:
    letter = chr(int(found[1], 16))
    return letter.ljust(len(found[0]), FILLER) if letter.isalpha() else ";" * len(found[0])


def _tag(found: re.Match[str]) -> str:
    """Its spaces stay, since sizes count them. Its bracket parts the words around it, and keeps them from going."""
    hidden = _SOLID.sub(lambda run: FILLER * len(run[0]), found[0])
    return (
        hidden if found[0][1] == "/" and not found.string[found.end() : found.end() + 1].isalnum() else "<" + hidden[1:]
    )


def _entity(found: re.Match[str]) -> str:
    meant = html.unescape(found[0])
    return found[0] if len(meant) != 1 else ("~" if meant.isspace() else meant).ljust(len(found[0]), FILLER)


def _environment(found: re.Match[str]) -> str:
    return ("\\[" if found[1] == "begin" else "\\]").ljust(len(found[0]), FILLER)


def _broken_word(found: re.Match[str]) -> str:
    """The halves become one word. A compound of two common words ("well-known") keeps its hyphen."""
    import wordfreq

    start, tail = found.start(), found[1]
    match = _HEAD.search(found.string[max(start - 30, 0) : start])
    head = match[0] if match else ""
    if tail[0].isupper() and not head.isupper():
        return found[0]
    head, tail, known = head.casefold(), tail.casefold(), wordfreq.get_frequency_dict("en", "small")
    if head + tail in known or found[0][0] == "\xad":
        return FILLER * len(found[0])
    if tail in _SUSPENDED_BEFORE or (found[0][1:] == " " and tail in CLASSES):
        return found[0]  # or a dash
    is_compound = head in known and tail in known and (head in CLASSES or min(len(head), len(tail)) > 3)
    return ("-" if is_compound else "").ljust(len(found[0]), FILLER)


# A pattern that starts with one fixed character, and runs only if the text has that, costs next to nothing.
_MENDS = (
    ("<", inline_markup.TAG, _tag, _PROSE | {HTML}),
    ("&", inline_markup.ENTITY, _entity, _PROSE | {HTML, XML}),
    ("\\", _ENVIRONMENT, _environment, _PROSE),
    *((hyphen, re.compile(hyphen + _AFTER_HYPHEN), _broken_word, _PROSE) for hyphen in "-\xad‐"),
    *((hyphen, _DETACHED_HYPHEN, _broken_word, _PROSE) for hyphen in "\xad‐"),
)
