"""Tables: Markdown's, delimited text, and columns aligned with spaces."""

import re
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Edges, Price, Verbatim, runs
from lingcomp.document.formats.code import is_code
from lingcomp.document.formats.log import is_log
from lingcomp.document.kinds import FACT, HEADING, OWNER, PROSE, TABLE, TITLE
from lingcomp.document.lines import GLANCE, LIST_MARKER, Lines
from lingcomp.document.outline import NOBODY, Outline, Scope
from lingcomp.document.page import Page, omitted
from lingcomp.document.prominence import oddness
from lingcomp.document.rows import (
    PLACEHOLDERS,
    TALLEST_HEADER,
    Row,
    amounts_in,
    filled,
    header_end,
    indent_of,
    is_amount,
    margin_of,
    names_columns,
    real_header,
    without_placeholders,
)
from lingcomp.language import inline_markup, traits
from lingcomp.language.word_classes import CLASSES

_RULE = re.compile(r"[-=|+: \t]*[-=]{2}[-=|+: \t]*$")
_ONE_ROW = re.compile(r"\| [^|]*\| [^|]*\|").match
_CELL_EDGE = re.compile(r"(?<!\\)\|")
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
_LONGEST_CAPTION = 200  # characters
_LONGEST_CHAIN = 3  # rows that each bring another for a merged cell; more are only missing values
_MERGED = ties.Tie(ties.HARD, "has a cell that spans a kept row")
_MARKER = omitted(10, "row")
PROMINENCE = 0.3
_SMALL = 8  # rows, among which none counts as odd


class Table(Verbatim):
    """A row is owned by the row that names its group, by all the rows of the header, and by the caption.

    A row that begins with empty cells stands under the row whose merged cells cover them.
    """

    noun = "row"

    def __init__(self, first: int, last: int, separator: str, header_height: int = 0) -> None:
        super().__init__(first, last)
        self.separator, self.header_height = separator, header_height
        self.rules: set[int] = set()  # units that are only a border
        self.has_caption = False
        self.is_boxed = False  # as in Markdown, with a bar before the first cell too
        self.is_open = False  # it ends its passage

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Table"]:
        if end - first < 2:  # a splitter may leave one row, or the header, by itself
            is_row = _ONE_ROW(lines.texts[first], 0, GLANCE) and first in (0, len(lines.texts) - 1)
            return [cls(first, end, "|")] if is_row else ()
        texts, found, taken = lines.texts[first:end], [], 0
        for number in _may_be_rows(texts):
            if number >= taken and (cells := _cell_pattern(texts[number])) and (rows := _length(texts, number, cells)):
                taken = number + rows
                if not is_log(texts[number]) and not is_code(texts[number]):
                    is_torn = not first and number == 1 and cells[0] == "|" == texts[0][-1]  # by a splitter
                    found.append(cls(first + number - is_torn, first + taken, cells[0]))
        return found

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> Verbatim | None:
        if language in ("csv", "tsv"):
            return cls(first, last, "," if language == "csv" else "\t")
        return None if language not in ("", "text", "txt") else super().fenced(lines, first, last, language)

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner = self.caption(lines, outline, scope)
        texts, starts = lines.texts[self.first : self.last], lines.starts[self.first : self.last]
        self.is_boxed = texts[-1][0] == "|" == self.separator and not texts[0].startswith("||")
        kept = [n for n, text in enumerate(texts) if not (n and '"' in text and _ends_quoted_cell(texts[n - 1], text))]
        rows = [self._cells(lines, self.first + number) for number in kept]
        is_sheet = any(map(lines.source[starts[0] : lines.end(self.last - 1)].__contains__, PLACEHOLDERS))
        rows = without_placeholders(rows, is_sheet)
        self.is_open = self.last == len(lines.texts)
        self.add_rows([starts[number] for number in kept], rows, is_sheet, outline, owner)

    def add_rows(self, starts: list[int], rows: Sequence[Row], is_sheet: bool, outline: Outline, owner: int) -> None:
        """A unit for each row, from its offset."""
        block, (real, height) = len(outline.starts), self._header(rows)
        for number, (start, row) in enumerate(zip(starts[:height], rows, strict=False)):
            if number > 1 and number < real and filled(row) != 1:
                unit = outline.add(start, TABLE, owner, FACT if any(row) else OWNER, block, PROMINENCE)
            else:
                unit = owner = outline.add(start, TABLE, owner, TITLE, block, PROMINENCE)
            if number >= real:
                outline.frame(unit)
            if number and not any(row):
                self.rules.add(unit)
        body = _Body(self, rows[height:], is_sheet, owner, next(filter(None, rows[real:height]), ()))
        body.add(starts[height:], outline, block)
        if self.is_open or not height:
            header = body.header if body.header >= block and any(map(any, rows[real:])) else None
            amounts = frozenset(body.width - column for column in amounts_in(body.full_rows()))
            widths = body.width, len(rows[0]), len(rows[-1])
            self.edges = Edges(self.separator, not height, self.is_open, *widths, header, amounts, body.tops)

    def _header(self, rows: Sequence[Row]) -> tuple[int, int]:
        """The first row of the header proper, and the one past its last. A chunk of a long table may have none."""
        if self.header_height:
            return 0, self.header_height
        ruled = [number for number, row in enumerate(rows[1 : TALLEST_HEADER + 1], 1) if not row]
        top = next(filter(None, rows), ())
        if ruled and (ruled[0] + 1 < len(rows) or (self.separator == "|" and len(rows) == 2)):
            height = ruled[0] + 1
        elif self.first > 1 or not self._is_headless(rows):
            height = 1
        else:
            return 0, 0
        if 2 * filled(top) <= len(top) and (real := real_header(rows, height)) is not None:
            return real, header_end(rows, rows[real], real + 1)
        return 0, header_end(rows, top, height)

    def _is_headless(self, rows: Sequence[Row]) -> bool:
        if self.is_boxed:
            return not names_columns(rows, 0)
        return any(is_amount(rows[0][column]) for column in amounts_in(rows[1:]) if column < len(rows[0]))

    def link(self, lines: Lines, outline: Outline) -> None:
        """The caption may stand below."""
        if not self.has_caption and self.last < len(lines.texts) and _CAPTION.match(lines.texts[self.last]):
            below = self.units.stop
            if TABLE in outline.kinds[below : below + 3]:
                return  # it is the next table's
            for unit in (below, below + 1):
                if outline.blocks[unit : unit + 1] == [below]:
                    outline.tie(self.units.start, unit, ties.FRAME)

    def caption(self, lines: Lines, outline: Outline, scope: Scope) -> int:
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

    def _cells(self, lines: Lines, number: int) -> Row:
        text = lines.texts[number]
        if _RULE.match(text, 0, GLANCE):
            return ()
        if self.separator == " ":
            return [""] * (lines.indents[number] > lines.indents[self.first] + 8) + _ANY_GAP.split(text)
        if self.separator == "|":
            text = text.removeprefix("|").removesuffix("|")
            return list(map(str.strip, _CELL_EDGE.split(text) if "\\" in text else text.split("|")))
        if self.separator == "\t" and lines.indents[number] > lines.indents[self.first]:
            text = "\t" + text
        return list(map(str.strip, (_QUOTED.sub("x", text) if '"' in text else text).split(self.separator)))

    def write(self, page: Page, shown: Sequence[int]) -> None:
        """The one marker follows the rows, so that they stay a table."""
        for first, last in runs(shown):
            if first > shown[0]:
                page.write("\n")
            page.copy(page.margin_of(first), page.end_of(last - 1))
        if hidden := len(self.units) - len(self.rules.union(shown)):
            page.write("\n" + omitted(hidden, self.noun))

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        return price(_MARKER) * ((not shown) - (len(shown) + len(self.rules) + 1 == len(self.units)))


class _Body:
    """Adds the rows under a header."""

    def __init__(self, table: Table, rows: Sequence[Row], is_sheet: bool, header: int, names: Row) -> None:
        self.table, self.rows, self.is_sheet = table, rows, is_sheet
        self.header = self.group = header
        self.open_rows: list[tuple[int, int]] = []  # those whose cells may span the next row, each with its indent
        self.width = len(names) or max(map(len, rows), default=0)
        self.margin = margin_of([names, *rows]) if names else 0
        self.tops: list[tuple[int, int]] = []
        # By column that the first row fills: the last row that does, and how many rows that one brings.
        self.fillers: dict[int, tuple[int, int]] = {}

    def add(self, starts: Sequence[int], outline: Outline, block: int) -> None:
        rows, odd, header_to, is_apart = self.rows, [0.0] * len(self.rows), 0, self.is_sheet and self.header < block
        has_amounts = not all(map(any, filter(None, rows))) and bool(amounts_in(rows))  # asked only after an empty row
        if len(rows) > _SMALL:
            odd = oddness([enumerate(row) if self.table.separator != " " else " ".join(row).split() for row in rows])
        for number, (start, row) in enumerate(zip(starts, rows, strict=True)):
            if not any(row) and not (number + 1 == len(rows) and 0 < len(row) < self.width):  # which is torn
                self.table.rules.add(outline.add(start, TABLE, self.header, OWNER, block))
                is_apart = is_apart or (bool(row) and (self.is_sheet or self.table.separator != "|"))
                continue
            is_unlike = number and has_amounts and is_apart and filled(row) > 1 and not any(map(is_amount, row))
            if is_apart and (is_unlike or names_columns(rows, number)):  # a further table on the same sheet
                header_to = header_end(rows, row, number + 1)
            if number < header_to:
                self.header = self.group = outline.add(start, TABLE, self.group, TITLE, block, PROMINENCE)
                self.open_rows, self.fillers = [], {}
                outline.frame(self.header)
            elif len(row) > 1 and filled(row) == 1 and indent_of(row) == self.margin:
                self.group = outline.add(start, TABLE, self.header, TITLE, block, PROMINENCE)
                self.open_rows, self.fillers = [(-1, self.group)], {}
                continue
            else:
                score = PROMINENCE + 0.8 * odd[number] * all(row[1:])
                self._add_fact(row, outline.add(start, TABLE, self.group, FACT, block, score), outline)
            is_apart = False

    def full_rows(self) -> list[Row]:
        """The first few, with the cells that a converter has left out."""
        return [[""] * (self.width - len(row)) + list(row) for row in self.rows[:_SMALL]]

    def _add_fact(self, row: Row, unit: int, outline: Outline) -> None:
        # Converters of HTML and Word leave out the cells that a merged one covers.
        indent = indent_of(row) + max(self.width - len(row), 0) * self.table.is_boxed
        while self.open_rows and self.open_rows[-1][0] >= indent:
            self.open_rows.pop()
        if self.open_rows:
            outline.parents[unit] = self.open_rows[-1][1]
        else:
            self.tops.append((unit, self.width - indent))
        self.open_rows.append((indent, unit))
        if len(row) != self.width:
            return
        is_first, chain = not self.fillers, 0
        for column in range(indent, len(row)) if "" in row else ():
            filler, length = self.fillers.get(column, (0, _LONGEST_CHAIN))
            if not row[column] and length < _LONGEST_CHAIN:
                outline.tie(unit, filler, _MERGED)
                chain = max(chain, length + 1)
        for column, cell in enumerate(row):
            if cell and (column in self.fillers or (is_first and (self.is_sheet or not is_amount(cell)))):
                self.fillers[column] = unit, chain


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
