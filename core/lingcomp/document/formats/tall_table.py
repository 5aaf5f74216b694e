"""Tables whose rows take several lines: MediaWiki's, AsciiDoc's, and those that a converter wrote a cell at a time."""

import re
from collections.abc import Sequence
from itertools import pairwise

from lingcomp.document import ties
from lingcomp.document.block import Block
from lingcomp.document.formats.table import Table
from lingcomp.document.kinds import PROSE
from lingcomp.document.lines import LIST_MARKER, Lines, hangs
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.rows import Row, is_amount

_WIKI_CELL = re.compile(r"^[|!]|\|\||!!", re.MULTILINE)
FEWEST_CELLS, _LONGEST_CELL, _WIDEST, _FEWEST_ROWS = 6, 60, 12, 3
_REACH = 3  # cells on either side
_BESIDE = ties.Tie(ties.LOOSE, "a cell beside a kept one")


class TallTable(Table):
    """`breaks` has the first line of each row."""

    def __init__(self, breaks: Sequence[int], last: int, rows: Sequence[Row], header_height: int) -> None:
        super().__init__(breaks[0], last, "\n", header_height)
        self.breaks, self.rows, self.is_boxed = breaks, rows, True

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner, block = self.caption(lines, outline, scope), len(outline.starts)
        self.add_rows([lines.starts[line] for line in self.breaks], self.rows, False, outline, owner)
        if not self.rows[-1] and len(self.rows) > 1:
            outline.tie(block, len(outline.starts) - 1, ties.FRAME)


class MarkupTable(TallTable):
    """Its first unit has the opening line, the caption and any header, and its last the closing line."""

    opening = r"\{\||\|===+$"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["MarkupTable"]:
        texts, is_wiki = lines.texts, lines.texts[first][0] == "{"
        closer, breaks, last = "|}" if is_wiki else texts[first], [first], first + 1
        while last < limit and not texts[last].startswith((closer, "{|", "==")):
            if is_wiki and texts[last].startswith("|-"):
                breaks += [last] * ((last + 1 < limit and texts[last + 1][0] != "!") or len(breaks) > 1)
            elif not is_wiki and last > first + 1 and texts[last][0] == "|":
                is_whole_row = texts[last].count("|") > 1 and texts[last - 1].count("|") > 1
                breaks += [last] * (lines.after_gap[last] or is_whole_row)
            last += 1
        if len(breaks) < 2:
            return ()
        rows = [_cells(texts[start:stop], is_wiki) for start, stop in pairwise([*breaks, last])]
        if last < limit and texts[last].startswith(closer):
            breaks, rows, last = [*breaks, last], [*rows, ()], last + 1
        return [cls(breaks, last, rows, 1)]


def _cells(texts: Sequence[str], is_wiki: bool) -> Row:
    text = "\n".join([text for text in texts if not text.startswith(("{|", "|-", "|+", "|="))])
    return [cell.strip() for cell in (_WIKI_CELL.split(text) if is_wiki else text.split("|"))[1:]] or [""]


class Cells(Block):
    """A run of short paragraphs or lines, as a table becomes when each cell is written by itself. None is a heading.

    Where amounts recur at one distance, that gives the rows. Otherwise the shape is unknown, and cells only keep near.
    """

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        is_run = end - first > FEWEST_CELLS and all(map(_is_cell, lines.texts[first:end]))
        return cls._of_run(lines, first, end) if is_run else ()

    @classmethod
    def among(cls, lines: Lines, first: int, limit: int) -> Sequence[Block]:
        """The runs of paragraphs in lines that no other format has taken."""
        found: list[Block] = []

        def is_cell(number: int) -> bool:
            return lines.after_gap[number] and lines.after_gap[number + 1] and _is_cell(lines.texts[number])

        last = first
        for number in range(first + FEWEST_CELLS - 1, limit, FEWEST_CELLS):  # a run has one of these
            if number >= last and is_cell(number):
                start, floor, last = number, last, number + 1
                while start > floor and is_cell(start - 1):
                    start -= 1
                while last < limit and is_cell(last):
                    last += 1
                found += cls._of_run(lines, start, last) if last - start >= FEWEST_CELLS else ()
        return found

    @classmethod
    def _of_run(cls, lines: Lines, first: int, last: int) -> Sequence[Block]:
        if shape := _shape(lines.texts[first:last]):
            body, width, count = shape
            start = first + body - width
            breaks = range(start, start + (count + 1) * width, width)
            table = TallTable(breaks, breaks[-1] + width, [lines.texts[at : at + width] for at in breaks], 1)
            return [table, *[cls(table.last, last)] * (last - table.last > 1)]
        return [cls(first, last)] if all(lines.after_gap[first : last + 1]) else ()

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner, block = scope.owner_of_block(0), len(outline.starts)
        for unit, start in enumerate(lines.starts[self.first : self.last], block):
            outline.add(start, PROSE, owner)
            for other in range(max(unit - _REACH, block), unit):
                outline.tie_both_ways(unit, other, _BESIDE)


def _is_cell(text: str) -> bool:
    if len(text) > _LONGEST_CELL or (text[-1] in ".!?:;,。！？" and " " in text) or text[-1] in ":?。":
        return False
    return text[0] not in "#*=[<" and not LIST_MARKER.match(text) and not (" " in text and hangs(text))


def _shape(texts: Sequence[str]) -> tuple[int, int, int] | None:
    """Where the first row under the header begins, the width, and the number of rows; None if that is in doubt."""
    amounts = [text[0].isdigit() or is_amount(text) for text in texts]
    for width in range(2, _WIDEST + 1) if any(amounts) else ():
        found = []
        for body in range(width, width + 3):  # a title may stand above the header, and a heading below the last row
            (count, left), row = divmod(len(amounts) - body, width), amounts[body : body + width]
            is_regular = count >= _FEWEST_ROWS and amounts[body : body + count * width] == row * count
            if is_regular and any(row) and not all(row) and amounts[body - width : body] != row:
                has_digits = any(map(str.isdigit, "".join(texts[body - width : body])))
                found.append(((has_digits, body + left), body, count))
        if found := sorted(found):
            return None if found[1:] and found[0][0] == found[1][0] else (found[0][1], width, found[0][2])
    return None
