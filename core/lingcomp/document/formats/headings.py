"""Headings in running text: underlined, bold, numbered, run into their paragraph, or only short and alone."""

import re

from lingcomp.document.formats.talk import QUESTION_LEVEL
from lingcomp.document.lines import MARKED_HEADING, SENTENCE_ENDS, Lines, hangs
from lingcomp.document.outline import NOBODY, Outline, Scope

# It begins a paragraph that stands by itself, unlike a list's item, and is part of the first sentence.
SECTION_NUMBER = re.compile(
    r"(?:\d\d{0,2}(?:\.\d{1,3})+|[IVX][IVX]{0,4}\.|[A-Z]\.|(?:§|Section|Article|Art\.) ?\d[\w.]{0,9})"
    r"[ \t]+(?=[A-Z(])"
)
UNDERLINE = re.compile(r"([-=~^])\1{2,}$")
_LATEX_HEADING = re.compile(r"\\(?:chapter|((?:sub)*)section)\*?\{")
_COMMAND_OR_RULE = re.compile(r"==+ |\\[a-z]+\*?\{[^{}]*\}$")
_BOLD_LINE = re.compile(r"(\*\*|__)[^*_]{1,120}(?<![.!:])\1\s*(?:<a [^<>]{0,200}></a>)?$")
NUMBERING = re.compile(r"\d+")
ROMAN = re.compile(r"\(?[ivx]+[.)]")
_RUN_IN_HEADING = re.compile(r"^[A-Z][A-Za-z-]{3,}(?: [A-Za-z-]+)?\. +", re.MULTILINE)
_REMARKED = re.compile(r"\w[^()]*\w \([^()]+\)$").match  # "Fares (2024)"
_GREETING = re.compile(r"(?:Hi|Hello|Dear) \w+(?: \w+)?$|(?:(?:\w+ )?[Rr]egards|Thanks|Cheers|Sincerely),?$").match
_LONGEST_RUN_IN = 50  # characters
# The levels of sections. Marked headings have those from 1 to 6.
BOLD, _NUMBERED, _PLAIN, _UNDER_ALL = 7, 8, 14, 25


def heading_level(lines: Lines, first: int, last: int, is_labelled: bool, outline: Outline, scope: Scope) -> int:
    """0 if these lines are no heading."""
    texts = lines.texts
    if last - first > 1:
        return 1 + "=-~^".index(texts[first + 1][0]) if last - first == 2 and UNDERLINE.match(texts[first + 1]) else 0
    line, marker = texts[first], lines.markers[first]
    if not line[0].isalpha():
        if marked := MARKED_HEADING.match(line):
            return len(marked[1] or marked[2])
        if latex := _LATEX_HEADING.match(line):
            return 1 if latex[1] is None else min(2 + latex[1].count("sub"), 6)
        if _BOLD_LINE.match(line):
            return QUESTION_LEVEL if "?" in line else BOLD
    if last == len(texts) or is_labelled or not _looks_like_heading(line) or hangs(line) or ": " in line:
        return 0
    if marker and (len(marker[0]) < 3 or scope.items or lines.indents[last] or lines.markers[last]):
        return 0
    if scope.lead_in != NOBODY and not (lines.after_gap[first] and outline.parents[-1] == scope.lead_in):
        return 0  # an item of a list without bullets
    if marker or (line[0].isdigit() and SECTION_NUMBER.match(line)):
        number = line.split()[0]
        return _NUMBERED + (min(len(NUMBERING.findall(number)), 3) or (5 if ROMAN.match(number) else 4))
    if _GREETING(line) or (first and _GREETING(texts[first - 1])):
        return 0  # or the name under it
    level, latest = scope.sections[-1]
    is_second = latest == len(outline.starts) - 1 >= 0 and level == _PLAIN
    is_in_run = not lines.after_gap[last] and _looks_like_heading(texts[last])
    if not lines.after_gap[first] and _looks_like_heading(texts[first - 1]) and (is_in_run or not is_second):
        return 0  # a run of short lines is a list, and only its first can be its heading
    return _PLAIN + is_second


def level_of_bodies(lines: Lines, scope: Scope) -> int:
    """The level of a record or a mail that owns the text below it. Unmarked headings close it only if in use."""
    level: int = lines.memo.setdefault(level_of_bodies, BOLD if scope.sections[-1][0] < BOLD else _UNDER_ALL)
    return level


def opens_heading(line: str) -> bool:
    return bool(MARKED_HEADING.match(line) or _LATEX_HEADING.match(line))


def ends_heading(line: str) -> bool:
    """Whether its markup says that no sentence runs on from this line."""
    return any(pattern.match(line) for pattern in (UNDERLINE, MARKED_HEADING, _BOLD_LINE, _COMMAND_OR_RULE))


def is_heading_in_text(lines: Lines, number: int, width: int) -> bool:
    """A short line between one that ends a sentence and one that begins another."""
    texts = lines.texts
    if texts[number - 1][-1] not in SENTENCE_ENDS or 5 * len(texts[number]) > 3 * width or lines.after_gap[number + 1]:
        return False
    return texts[number + 1][0].isupper() and (_looks_like_heading(texts[number]) or texts[number][-1] == "?")


def opens_with_its_owner(lines: Lines, first: int, starts: list[int]) -> bool:
    """A quotation, a heading that runs into its text, or a term and its definition."""
    if lines.texts[first][0] in ">*_\\" and lines.texts[first].startswith((">", "**", "__", "\\paragraph{")):
        return True
    if len(starts) == 1:
        return False
    if starts[1] - starts[0] < _LONGEST_RUN_IN and _RUN_IN_HEADING.fullmatch(lines.source, starts[0], starts[1]):
        return lines.once(_has_run_in_headings)
    end = lines.end(first)
    return lines.source[end : end + 3] == "\n: "


def _has_run_in_headings(lines: Lines) -> bool:
    """One alone is as likely to be a short sentence."""
    return len(_RUN_IN_HEADING.findall(lines.source)) > 1


def _looks_like_heading(line: str) -> bool:
    if len(line) > 80 or line[0].islower() or not (line[-1].isalnum() or (line[-1] == ")" and _REMARKED(line))):
        return False
    return len(line) < 20 or line.count(" ") < 10
