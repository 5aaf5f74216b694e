"""Tables with merged cells, as Markdown in which every value stays in its column."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_LONGEST_REPEATED = 200  # characters


@dataclass(frozen=True)
class Cell:
    """`rows` and `columns` say how far it reaches."""

    text: str
    rows: int = 1
    columns: int = 1


def laid_out(rows: Sequence[Sequence[Cell]]) -> list[list[str]]:
    """A merged cell is repeated wherever it reaches, so that each row can be read alone.

    One that has its row to itself, as a title or a note does, is written once.
    """
    grid: list[dict[int, str]] = [{} for _ in rows]
    for top, row in enumerate(rows):
        left, alone = 0, len(row) == 1 and not grid[top]
        for cell in row:
            while left in grid[top]:
                left += 1
            grid[top][left] = cell.text
            repeated = "" if alone or len(cell.text) > _LONGEST_REPEATED else cell.text
            for covered in grid[top : top + cell.rows]:
                for column in range(left, left + cell.columns):
                    covered.setdefault(column, repeated)
    return [[row.get(column, "") for column in range(max(row, default=-1) + 1)] for row in grid]


def as_markdown(rows: Iterable[Sequence[str]]) -> str:
    """Without empty rows and columns. Rows of one value above the first full one are titles, and that is the header."""
    filled = [[" ".join(cell.split()) for cell in row] for row in rows if any(cell.strip() for cell in row)]
    start = next((at for at, row in enumerate(filled) if _values(row) > 1 or _is_corner(filled, at)), len(filled))
    titles, body = ["".join(row) for row in filled[:start]], filled[start:]
    columns = sorted({at for row in body for at, cell in enumerate(row) if cell})
    lines = [[row[at].replace("|", r"\|") if at < len(row) else "" for at in columns] for row in body]
    lines[1:1] = [["---"] * len(columns)] if lines else []
    return "\n\n".join(filter(None, [*titles, "\n".join(f"| {' | '.join(line)} |" for line in lines)]))


def _values(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _is_corner(rows: Sequence[Sequence[str]], at: int) -> bool:
    """Whether a row's one value heads a later column, above rows that have a label before it."""
    column = next(column for column, cell in enumerate(rows[at]) if cell)
    return bool(column) and any(any(row[:column]) and any(row[column:]) for row in rows[at + 1 : at + 3])
