"""Hides the line breaks that end nothing: at a page break, in double spacing, in a formula, between CSV rows.

Only the segmenter sees the outcome. It has the length of the text, so offsets hold for both.
"""

import re
from bisect import bisect_left
from collections import Counter
from itertools import compress, pairwise
from operator import or_

from lingcomp.document.formats.code import is_code
from lingcomp.document.formats.log import is_log
from lingcomp.document.formats.mail import unquoted
from lingcomp.document.formats.table import continues_rows
from lingcomp.document.lines import LIST_MARKER, MARKED_HEADING, Lines, hangs
from lingcomp.language import inline_markup
from lingcomp.language.word_classes import CLASSES

_FENCED = re.compile(r"^[ \t]*(```|~~~).*?(?:^[ \t]*\1|\Z)", re.DOTALL | re.MULTILINE)
_CASED = re.compile(r"[.!?]\s+[A-ZÀ-ÞА-Я]")
_PAGE_NUMBER = re.compile(r"[-–— \[]*(?:page |p\. ?)?\d{1,4}(?: ?(?:of|/) ?\d{1,4})?[-–— \]]*", re.IGNORECASE)
_DIGITS = re.compile(r"\d\d*")
_MOST_FURNITURE, _LONGEST_FURNITURE = 4, 100  # lines between two pages, and the characters of one
_SHORTEST_FULL_LINE, _LONGEST_FULL_LINE = 20, 200
_SAMPLE = 2000  # characters


def reflowed(text: str) -> Lines:
    if "\n" not in text:
        return Lines(text)
    if ">" in text:
        text = unquoted(text)
    if inline_markup.may_display_formula(text):
        text = _outside_fences(text, [(*found.span(), "x") for found in inline_markup.DISPLAY_FORMULA.finditer(text)])
    if "$" in text and "\\" in text:  # LaTeX, rather than prices or a shell's variables
        wrapped = [found for found in inline_markup.INLINE_FORMULA.finditer(text) if "\n" in found[0]]
        text = _outside_fences(text, [(*found.span(), "x") for found in wrapped if "\\" in found[0]])
    lines = Lines(text)
    if _is_a_word_to_a_line(lines):
        return Lines(text.replace("\n", " "))
    if ("\f" in text or _may_have_false_gap(lines)) and (gaps := _false_gaps(lines)):
        return Lines(_outside_fences(text, gaps))
    return lines


def _may_have_false_gap(lines: Lines) -> bool:
    """A quick look at the lines on either side of each blank one, which spares most texts the search."""
    for line, following in compress(pairwise(lines.texts), lines.after_gap[1:]):
        if line[-1] in ".!?":
            continue
        line, following = line[-_LONGEST_FULL_LINE:], following[:_LONGEST_FULL_LINE]
        if following[0].islower() or hangs(line) or _PAGE_NUMBER.fullmatch(following, 0, 20):
            return True
        is_page_break = len(following) < _LONGEST_FURNITURE and len(line) > 30 and line[-1] != ":" and _is_full(line)
        if is_page_break or continues_rows(line, following):
            return True
    return False


def _outside_fences(text: str, stretches: list[tuple[int, int, str]]) -> str:
    """Puts a mark and spaces in place of each stretch that has a line break. They are in order, and apart."""
    if not stretches:
        return text
    fences = [found.span() for found in _FENCED.finditer(text)][::-1]
    parts, position = [], 0
    for start, end, mark in stretches:
        while fences and fences[-1][1] <= start:
            fences.pop()
        if not (fences and fences[-1][0] < end) and "\n" in text[start:end]:
            blank = " " * (end - start - 1)
            parts += [text[position:start], blank + mark if mark.isspace() else mark + blank]
            position = end
    return "".join([*parts, text[position:]])


def _is_a_word_to_a_line(lines: Lines) -> bool:
    """As some PDFs come out. Unlike a list of names, it has function words."""
    if len(lines.texts) < 10 or lines.source.count("\n", 0, 200) < 20:
        return False
    filled = lines.texts[: bisect_left(lines.starts, _SAMPLE)]
    return 5 * sum(line in CLASSES for line in filled) > len(filled) and len(set(filled)) > 12


def _false_gaps(lines: Lines) -> list[tuple[int, int, str]]:
    """The blank lines, with any page numbers and running heads among them, that a sentence runs across."""
    texts, starts = lines.texts, lines.starts
    body = [line for line, is_furniture in enumerate(_furniture(lines)) if not is_furniture]
    gaps = [(a, b) for a, b in pairwise(body) if b > a + 1 or lines.after_gap[b]]
    false = [(a, b) for a, b in gaps if _runs_on(texts[a], texts[b])]
    if not (false and _CASED.search(lines.source)):  # chat in lower case has no full stops to go by
        false = [
            (b - 1, b) for b in range(1, len(texts)) if lines.after_gap[b] and _is_blank_row(*texts[b - 1 : b + 1])
        ]
    elif len(false) >= 3 and 3 * len(false) >= len(body):  # double spacing
        false = [(a, b) for a, b in gaps if _is_full(texts[a]) and texts[a][-1] not in ".!?:" and _is_plain(texts[b])]
    return [(lines.end(a), starts[b], "\n") for a, b in false]


def _is_blank_row(line: str, following: str) -> bool:
    return line[-1] != "." and continues_rows(line, following)


def _furniture(lines: Lines) -> list[bool]:
    """By line: a page number, or a short line beside one or beside a form feed, which recurs or stands alone."""
    texts, source = lines.texts, lines.source
    shapes = [_DIGITS.sub("", text) if len(text) <= _LONGEST_FURNITURE else None for text in texts]
    seen = Counter(shapes)
    numbers = [
        text != shape and len(text) < 20 and _PAGE_NUMBER.fullmatch(text) is not None
        for text, shape in zip(texts, shapes, strict=True)
    ]
    after_feed = [False] * len(texts)
    if "\f" in source:
        after_feed[1:] = ["\f" in source[lines.end(line - 1) : lines.starts[line]] for line in range(1, len(texts))]
    apart = list(map(or_, lines.after_gap, after_feed))
    found, run = [False] * len(texts), 0
    for line in range(1, len(texts) - 1):
        is_head = False
        if shapes[line] is not None and not texts[line][0].islower():
            alone, recurs = apart[line] and apart[line + 1], seen[shapes[line]] > 1
            at_break = after_feed[line] or after_feed[line + 1] or numbers[line - 1] or numbers[line + 1]
            is_head = (alone and recurs) or (at_break and (alone or recurs))
        found[line] = run < _MOST_FURNITURE and (numbers[line] or is_head)
        run = run + 1 if found[line] else 0
    return found


def _runs_on(line: str, following: str) -> bool:
    if not (line[-1].isalnum() or line[-1] in ",-\xad"):
        return False
    return (following[0].islower() or hangs(line)) and _is_full(line) and _is_plain(following)


def _is_full(line: str) -> bool:
    """Whether it could have been broken at a margin."""
    return len(line) >= _SHORTEST_FULL_LINE and line.count(" ") >= 2 and _is_plain(line[:_LONGEST_FULL_LINE])


def _is_plain(line: str) -> bool:
    marked = LIST_MARKER.match(line) or MARKED_HEADING.match(line) or line[0] in "{[|`~<"
    return not (marked or is_code(line) or is_log(line) or "\t" in line)
