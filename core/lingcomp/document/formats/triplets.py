"""A table that is written as a sentence for each cell: "row, column = value. row, other column = value"."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lingcomp.document import ties
from lingcomp.document.block import Edges, runs
from lingcomp.document.formats.table import PROMINENCE, Table
from lingcomp.document.kinds import FACT, RECORD, TABLE
from lingcomp.document.lines import Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import Page, omitted
from lingcomp.document.rows import is_amount

_CELL = re.compile(r"\. [^=]{0,120}, [^=,]{1,120} = ")
_STOP = re.compile(r"\. (?=[^=]*, )")
_LONGEST_NAMES = 300  # characters, of a row's and a column's
_SHORT_ROW = 8  # cells
_SAME_ROW = ties.Tie(ties.FIRM, "a cell of a kept row")


class _Cell(NamedTuple):
    start: int
    row: str
    column: str


class Triplets(Table):
    """A row's first cell, which mostly names it, owns the others. A short row is one thought."""

    noun = "cell"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Triplets"]:
        found: list[Triplets] = []
        for number in range(first, end) if "=" in lines.source else ():
            text = lines.texts[number]
            if " = " in text and _is_cells(text):
                start = found.pop().first if found and found[-1].last == number else number
                found.append(cls(start, number + 1, " = "))
        return found

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner, block, start = self.caption(lines, outline, scope), len(outline.starts), lines.starts[self.first]
        rows: list[list[_Cell]] = []
        cells = list(_cells(text := lines.source[start : lines.end(self.last - 1)]))
        opening = cells[0].column if self.first else _first_column(text, cells)
        # A chunk may begin after a row's name. Its first cell then belongs with the next, and needs the chunk before.
        is_torn = not self.first and not cells[0].row and not text.startswith(",")
        if is_torn and len(cells) > 1:
            cells[0] = cells[0]._replace(row=cells[1].row if cells[1].column != opening else "")
        for cell in cells:  # under a merged cell several rows have one name
            if not rows or cell.row != rows[-1][0].row or cell.column == opening:
                rows.append([])
            rows[-1].append(cell)
        widths = max(map(len, rows)), 1 if is_torn else len(rows[0]), len(rows[-1])
        self.edges = Edges(self.separator, not self.first, self.last == len(lines.texts), *widths)
        named = owner
        for row in rows:
            parent = owner if row[0].row else named
            head = outline.add(start + row[0].start, TABLE, parent, FACT | RECORD, block, PROMINENCE)
            named = head if row[0].row else named
            for cell in row[1:]:
                unit = outline.add(start + cell.start, TABLE, head, FACT, block, PROMINENCE)
                if len(row) <= _SHORT_ROW:
                    outline.tie(head, unit, _SAME_ROW)

    def write(self, page: Page, shown: Sequence[int]) -> None:
        for first, last in runs(shown):
            if first > shown[0]:
                page.write(" ")
            page.copy(page.starts[first], page.end_of(last - 1))
        if hidden := len(self.units) - len(shown):
            page.write("\n" + omitted(hidden, self.noun))


def _first_column(text: str, cells: Sequence[_Cell]) -> str:
    """A chunk may begin inside a row. The next begins where the name changes or, failing that, after the amounts."""
    pairs = [(one, following) for one, following in pairwise(cells) if one.row]
    changes = [following.column for one, following in pairs if one.row != following.row]
    amounts = [is_amount(text[one.start : other.start].partition(" = ")[2].rstrip(". ")) for one, other in pairs]
    changes += [pairs[at + 1][0].column for at, pair in enumerate(pairwise(amounts)) if pair == (True, False)]
    return changes[0] if changes else cells[0].column


def _is_cells(text: str) -> bool:
    """Nearly every equals sign stands in a cell, and a row has several or a column recurs."""
    count, sample = text.count(" = ", 0, 2000), text[:2000]
    if count < 2 or 4 * (len(_CELL.findall(sample)) + 1) < 3 * count:
        return False
    cells = list(_cells(sample))
    return min(len({one.row for one in cells}), len({one.column for one in cells})) < len(cells)


def _cells(text: str) -> Iterator[_Cell]:
    """A value or a name may hold a full stop too, so a row's name is sought that the cell before or after has."""
    pieces, offset, row = text.split(" = "), 0, ""
    for number, (piece, following) in enumerate(pairwise(pieces)):
        floor = max(len(piece) - _LONGEST_NAMES, 0)
        stops = [0] * (not number) + [found.end() for found in _STOP.finditer(piece, floor)]
        known = [at for at in stops if row and piece.startswith(f"{row}, ", at)]
        known = known or [at for at in stops if f". {piece[at:].rpartition(', ')[0]}, " in following]
        if stops:
            at = known[0] if known else stops[-1]
            if at and not number:
                yield _Cell(0, "", "")  # the end of a cell that a splitter has torn
            is_same = bool(row) and piece.startswith(f"{row}, ", at)
            row = row if is_same else piece[at:].rpartition(", ")[0]
            yield _Cell(offset + len(piece) - len(piece[at:].lstrip()), row, piece[at + len(row) :])
        offset += len(piece) + len(" = ")
