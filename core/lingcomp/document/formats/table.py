"""Tables: Markdown's, delimited text, and columns aligned with spaces."""

import re
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Price, Verbatim, runs
from lingcomp.document.formats.code import is_code
from lingcomp.document.formats.log import is_log
from lingcomp.document.kinds import FACT, HEADING, OWNER, PROSE, TABLE, TITLE
from lingcomp.document.lines import GLANCE, LIST_MARKER, Lines
from lingcomp.document.outline import NOBODY, Outline, Scope
from lingcomp.document.page import Page, omitted
from lingcomp.document.prominence import oddness
from lingcomp.language import inline_markup, traits
from lingcomp.language.word_classes import CLASSES

_RULE = re.compile(r"[-=|+: \t]*[-=]{2}[-=|+: \t]*$")
_COLUMN_GAP = re.compile(r"(?<=[^\s.!?]) {2,}(?=\S)")
_ANY_GAP = re.compile(r"\t| {2,}")
_OTHER_COMMA = re.compile(r",(?![\d ])|(?<!\d),\d")
_TRAILING_SEPARATOR = re.compile(r"[^,;()\[\]{}=]*(?:[,;][^ ,;()\[\]{}=][^,;()\[\]{}=]*){2}")
_ALIGNED_FIELD = re.compile(r"[A-Za-z][\w /()-]{0,40}:(?:\t|  )")
_MOST_ODD_ROWS = 3
_OPEN_CELL = re.compile(r'(?:^|[,;])"[^"]+$')
_QUOTED = re.compile(r'"[^"]*"')
_CAPTION = re.compile(
    r"[*_]{0,2}(?:Tab(?:le|\.|elle|leau|la)|TABLE|Exhibit|Schedule) [\dA-Z][\d.]{0,5}[*_]{0,2}[.:—– -]"
)
_AMOUNT = re.compile(r"[-−(+$€£ ]*(?!(?:19|20)\d\d\b(?![.,]\d))\d[\d.,]*[ )%]*[A-Za-z]{0,3}")
_TALLEST_HEADER, _LONGEST_CAPTION = 4, 200  # rows; characters
_MARKER = omitted(10, "row")
_PROMINENCE = 0.3
_SMALL = 8  # rows, among which none counts as odd


class Table(Verbatim):
    """A row is owned by the row that names its group, by all the rows of the header, and by the caption."""

    def __init__(self, first: int, last: int, separator: str, header_height: int = 0) -> None:
        super().__init__(first, last)
        self.separator, self.header_height = separator, header_height
        self.rules: set[int] = set()  # units that are only a border
        self.has_caption = False

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Table"]:
        if end - first < 2:
            return ()
        texts, found, taken = lines.texts[first:end], [], 0
        for number in _may_be_rows(texts):
            if number >= taken and (cells := _cell_pattern(texts[number])) and (rows := _length(texts, number, cells)):
                taken = number + rows
                if not is_log(texts[number]) and not is_code(texts[number]):
                    found.append(cls(first + number, first + taken, cells[0]))
        return found

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> Verbatim | None:
        if language in ("csv", "tsv"):
            return cls(first, last, "," if language == "csv" else "\t")
        return None if language not in ("", "text", "txt") else super().fenced(lines, first, last, language)

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        texts, starts = lines.texts[self.first : self.last], lines.starts[self.first : self.last]
        owner, block = self._caption(lines, outline, scope), len(outline.starts)
        height = self.header_height or self._header_height(lines)
        rows = [self._cells(lines, number) for number in range(self.first + height, self.last)]
        odd = [0.0] * len(rows)
        if len(rows) > _SMALL:
            odd = oddness([enumerate(cells) if self.separator != " " else " ".join(cells).split() for cells in rows])
        for start in starts[:height]:
            owner = outline.add(start, TABLE, owner, TITLE, block, _PROMINENCE)
            outline.frame(owner)
        group = named = owner
        for number in range(height, len(texts)):
            text, start = texts[number], starts[number]
            if number > height and '"' in text and _ends_quoted_cell(texts[number - 1], text):
                continue
            if _RULE.match(text, 0, GLANCE):
                self.rules.add(outline.add(start, TABLE, owner, OWNER, block))
                continue
            name, *values = rows[number - height]
            score = _PROMINENCE + 0.8 * odd[number - height] * all(values)
            if name and values and not any(values):
                group = named = outline.add(start, TABLE, owner, TITLE, block, _PROMINENCE)
            elif name:
                named = outline.add(start, TABLE, group, FACT, block, score)
            else:  # the cell above spans this row too
                outline.add(start, TABLE, named, FACT, block, score)

    def link(self, lines: Lines, outline: Outline) -> None:
        """The caption may stand below."""
        if not self.has_caption and self.last < len(lines.texts) and _CAPTION.match(lines.texts[self.last]):
            below = self.units.stop
            if TABLE in outline.kinds[below : below + 3]:
                return  # it is the next table's
            for unit in (below, below + 1):
                if outline.blocks[unit : unit + 1] == [below]:
                    outline.tie(self.units.start, unit, ties.FRAME)

    def _caption(self, lines: Lines, outline: Outline, scope: Scope) -> int:
        """Failing a lead-in, a paragraph just above that says it is the caption, or that is one short sentence."""
        is_introduced = scope.lead_in != NOBODY
        owner, last = scope.owner_of_block(lines.indents[self.first]), len(outline.starts) - 1
        if last < 0 or outline.kinds[last] not in (PROSE, HEADING):
            return owner
        first = outline.blocks[last]
        self.has_caption = _CAPTION.match(lines.source, outline.starts[first]) is not None
        if is_introduced or outline.kinds[last] == HEADING:
            return owner
        if self.has_caption and last - first < 3:
            outline.parents[first + 1 :] = range(first, last)
            outline.roles[first:] = [OWNER] * (last + 1 - first)
            return last
        return last if first == last and lines.starts[self.first] - outline.starts[last] <= _LONGEST_CAPTION else owner

    def _cells(self, lines: Lines, number: int) -> list[str]:
        text = lines.texts[number]
        if self.separator == " ":
            return [""] * (lines.indents[number] > lines.indents[self.first] + 8) + _ANY_GAP.split(text)
        if self.separator == "|":
            text = text.removeprefix("|").removesuffix("|")
        elif self.separator == "\t" and lines.indents[number] > lines.indents[self.first]:
            text = "\t" + text
        return list(map(str.strip, text.split(self.separator)))

    def _header_height(self, lines: Lines) -> int:
        """Down to the rule, if there is one; then on through rows that name columns and hold no amounts."""
        texts = lines.texts[self.first : self.last]
        ruled = [n for n, text in enumerate(texts[1 : _TALLEST_HEADER + 1], 1) if _RULE.match(text, 0, GLANCE)]
        height = min(ruled[0] + 1 if ruled and ruled[0] + 1 < len(texts) else 1, len(texts))
        above = self._cells(lines, self.first + bool(_RULE.match(texts[0], 0, GLANCE) and len(texts) > 1))
        for number in range(self.first + height, min(self.first + height + _TALLEST_HEADER, self.last - 1)):
            name, *values = cells = self._cells(lines, number)
            if not any(values) or any(map(_AMOUNT.fullmatch, cells)):
                break
            # Under names that span several columns, or over amounts, a named row is part of the header too.
            spans = len(set(above[1:])) < len(above[1:]) or not all(above[1:])
            below = self._cells(lines, min(number + 2, self.last - 1))[1:]
            over_amounts = 2 * sum(_AMOUNT.fullmatch(cell) is not None for cell in below) > len(below)
            if name and not (over_amounts and (spans or name == above[0] or not any(map(str.isdigit, "".join(cells))))):
                break
            height, above = height + 1, cells
        return height

    def write(self, page: Page, shown: Sequence[int]) -> None:
        """The one marker follows the rows, so that they stay a table."""
        for first, last in runs(shown):
            if first > shown[0]:
                page.write("\n")
            page.copy(page.margin_of(first), page.end_of(last - 1))
        if hidden := len(self.units) - len(self.rules.union(shown)):
            page.write("\n" + omitted(hidden, "row"))

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        return price(_MARKER) * ((not shown) - (len(shown) + len(self.rules) + 1 == len(self.units)))


def continues_rows(line: str, following: str) -> bool:
    """Across a blank line of a CSV file. A header, which would begin another table, has no numbers as a rule."""
    cells = _cell_pattern(line)
    return bool(cells and cells[1] > 1 and _cell_pattern(following) == cells and any(map(str.isdigit, following)))


def _may_be_rows(texts: Sequence[str]) -> Sequence[int]:
    """A quick look, which spares a paragraph of prose the rest: its only separator is a comma before a space."""
    text = "\n".join(texts)
    if "|" in text or "\t" in text or ";" in text or "+" in text or "<" in text or "  " in text:
        return range(len(texts) - 1)
    spaced = text.count(", ")
    return range(len(texts) - 1) if spaced >= 10 or text.count(",") > spaced + text.count(",\n") else ()


def _length(lines: Sequence[str], first: int, cells: tuple[str, int]) -> int:
    """How many of the lines from `first` on form a table, its header included; 0 if there is none."""
    if cells[0].isspace() and _is_spread_prose(lines[max(first - 6, 0) : first + 6]):
        return 0
    if cells[1]:
        return _delimited_length(lines, first, cells)
    last = first + 1
    while last < len(lines) and (_cell_pattern(lines[last]) == cells or _RULE.match(lines[last], 0, GLANCE)):
        last += 1
    return last - first if last - first >= (2 if cells[0] == "|" else 3) else 0


def _delimited_length(lines: Sequence[str], first: int, cells: tuple[str, int]) -> int:
    """Between regular rows, a few others are rows too: a cell may hold a tab or a line break, or be missing."""
    last, regular = first + 1, 1
    for number in range(first + 1, len(lines)):
        if _separators(lines[number], cells[0]) == cells[1]:
            last, regular = number + 1, regular + 1
        elif number - last >= _MOST_ODD_ROWS or not (cells[0] in lines[number] or '"' in lines[number]):
            break
    return last - first if regular >= (5 if cells[0] == ", " else 3) else 0


def _ends_quoted_cell(line: str, following: str) -> bool:
    """Whether two lines are one row, with a line break in a cell."""
    return line.count('"') % 2 == 1 == following.count('"') % 2 and _OPEN_CELL.search(line) is not None


def _is_spread_prose(lines: Sequence[str]) -> bool:
    """Justified text has wide gaps too, but its "cells" are often mere function words."""
    cells = [cell for line in lines for cell in _ANY_GAP.split(line[:GLANCE])]
    small = [cell for cell in cells if CLASSES.get(cell, 0) & traits.FUNCTION]
    return 7 * len(small) > len(cells) and len(set(small)) > 3


def _cell_pattern(line: str) -> tuple[str, int] | None:
    """The separator, and how many of it every row must have (0 where rows may differ)."""
    if (line[0] in "|+<" and line.startswith(("|", "+-", "<tr"))) or (
        "|" in line and (" | " in line or line.count("|") > 1)
    ):
        return "|", 0
    if not ("," in line or ";" in line or "\t" in line or "  " in line):
        return None
    if ":" in line and _ALIGNED_FIELD.match(line):
        return None
    if "\t" in line and not LIST_MARKER.match(line):
        return "\t", 0
    if "  " in line and _COLUMN_GAP.search(line) and (len(_COLUMN_GAP.findall(line)) > 1 or line.count(" ") < 30):
        wide = sum(map(len, _COLUMN_GAP.findall(line)))
        if wide * 6 > len(line) or wide * 2 > line.count(" "):
            return " ", 0
    if line[-1] in ",;" and not _TRAILING_SEPARATOR.match(line[:GLANCE]):
        return None
    if len(line) < 2000 and (";" in line or "," in line):
        # Beside semicolons, a comma between digits is a decimal one.
        is_decimal = ";" in line and not _OTHER_COMMA.search(line)
        for separator in (";", ",", ", ") if is_decimal else (",", ";", ", "):
            if separator in line and (count := _separators(line, separator)):
                return None if is_log(line) else (separator, count)
    return None


def _separators(line: str, separator: str) -> int:
    bare = inline_markup.ENTITY.sub("", line) if "&" in line else line
    bare = _QUOTED.sub("", bare) if '"' in bare else bare
    count = bare.count(separator)
    if separator != ", ":
        return count - bare.count(separator + " ")
    return count if len(bare) < GLANCE and line[-1] != "." and count > 1 and bare.count(" ") < 3 * count else 0
