"""What each row of a table is, told from its cells: a title, part of the header, a group's name, or a fact."""

import re
from collections.abc import Sequence

Row = Sequence[str]  # its cells, "" for an empty one; a border has none

_AMOUNT = re.compile(r"[-−(+$€£ ]*(?!(?:19|20)\d\d\b(?![.,]\d))\d[\d.,]*[ )%]*[A-Za-z]{0,3}")
# What pandas, and so most converters, write for an empty cell and for one that a merged cell covers.
PLACEHOLDERS = ("NaN", "NaT", " nan ", "<NA>", "Unnamed: ")
_NOTHING = re.compile(r"NaN|NaT|nan|<NA>|Unnamed: \d+(?:\\?_level\\?_\d)?").fullmatch
TALLEST_HEADER, _LONGEST_PREAMBLE, _SAMPLE = 4, 12, 4  # rows


def is_amount(cell: str) -> bool:
    return _AMOUNT.fullmatch(cell) is not None


def without_placeholders(rows: Sequence[Row], is_sheet: bool) -> list[Row]:
    """A cell that is repeated across its whole row is then said once."""
    found = [["" if _NOTHING(cell) else cell for cell in row] for row in rows] if is_sheet else rows
    return [[row[0], *[""] * (len(row) - 1)] if _is_one_cell(row) else row for row in found]


def _is_one_cell(row: Row) -> bool:
    return len(row) > 2 and row.count(row[0]) == len(row) and len(row[0]) > 3 and not is_amount(row[0])


def indent_of(row: Row) -> int:
    """How many empty cells it begins with."""
    return next((column for column, cell in enumerate(row) if cell), len(row))


def margin_of(rows: Sequence[Row]) -> int:
    """How many columns at the left hold nothing."""
    return min([indent_of(row) for row in rows if any(row)], default=0)


def filled(row: Row) -> int:
    return len(row) - row.count("")


def amounts_in(rows: Sequence[Row]) -> frozenset[int]:
    """The columns in which the first few full rows have amounts, most of them."""
    sample = [row for row in rows[: 3 * _SAMPLE] if filled(row) > 1][:_SAMPLE]
    columns = [column for row in sample for column, found in enumerate(map(_AMOUNT.fullmatch, row)) if found]
    return frozenset(column for column in set(columns) if 2 * columns.count(column) > len(sample))


def names_columns(rows: Sequence[Row], number: int) -> bool:
    """Whether it has only words, and has some above a column of amounts."""
    row = rows[number]
    if filled(row) < 2 or any(map(is_amount, row)):
        return False
    return any(column < len(row) and row[column] for column in amounts_in(rows[number + 1 : number + 1 + 3 * _SAMPLE]))


def real_header(rows: Sequence[Row], first: int) -> int | None:
    """The first well-filled row from `first` on, if it has no amounts. A sheet has titles and empty rows above it."""
    near = rows[first : first + _LONGEST_PREAMBLE]
    least = max(2, 0.6 * max(map(filled, near), default=0))
    found = next((number for number, row in enumerate(near, first) if filled(row) >= least), None)
    return None if found is None or any(map(is_amount, rows[found])) else found


def header_end(rows: Sequence[Row], above: Row, first: int) -> int:
    """The header goes on from `above` through the rows that name columns and hold no amounts."""
    end, margin = first, margin_of([above, *rows[first : first + _LONGEST_PREAMBLE]])
    above = above[margin:]
    for number in range(first, min(first + TALLEST_HEADER, len(rows) - 1)):
        cells = rows[number][margin:]
        if not any(cells[1:]) or any(map(is_amount, cells)):
            break
        # Under names that span several columns, or over amounts, a named row is part of the header too.
        spans = len(set(above[1:])) < len(above[1:]) or not all(above[1:])
        below = rows[min(number + 2, len(rows) - 1)][margin + 1 :]
        over_amounts = 2 * sum(map(is_amount, below)) > len(below)
        is_plain = not any(map(str.isdigit, "".join(cells)))
        if cells[0] and not (over_amounts and (spans or cells[0] in above[:1] or is_plain)):
            break
        end, above = number + 1, cells
    return end
