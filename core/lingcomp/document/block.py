"""What a format must provide. docs/architecture.md says how to add one."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ClassVar, NamedTuple

from lingcomp.document import ties
from lingcomp.document.kinds import FACT
from lingcomp.document.lines import GLANCE, Lines, hangs
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import Page, omitted

Price = Callable[[str], float]  # what a marker costs
LINES_MARKER = omitted(10, "line")
_ENDS_IN_WORDS = re.compile(r"(?: [A-Za-z'’-]+,?){4}\Z").search
_SMALL_WORD = re.compile(r"[a-z][a-z'’-]*(?:[,.]? [^=]|\.\Z)").match
_MOST_TIED = 6  # lines


class Block:
    """The lines from `first` up to `last`, in one format. A format is a subclass.

    A block is cached with its passage and shared between threads, so it must not change once it is built.
    """

    # A pattern for the lines at which to look for this format, wherever they stand and before paragraphs are looked
    # at; only `Lines.unusual` ones are tried. A format without one is looked for in each paragraph that is left.
    opening: ClassVar[str] = ""

    def __init__(self, first: int, last: int) -> None:
        self.first, self.last = first, last

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Block"]:
        """The blocks that begin from line `first` up to `end`, in order. The last may run on as far as `limit`."""
        raise NotImplementedError

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        """Adds its units, which begin at a character that is no space."""
        raise NotImplementedError

    def link(self, lines: Lines, outline: Outline) -> None:
        """Called when the whole passage is built, for ties that point ahead."""

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        """Like `link`, but called once for all the blocks of this format in a passage."""


class Edges(NamedTuple):
    """What a table shows of where a splitter may have cut it. Widths are in cells."""

    separator: str
    is_headless: bool
    is_open: bool  # it may go on after its passage
    width: int
    first_width: int
    last_width: int
    header: int | None = None  # the last unit of that
    amounts: frozenset[int] = frozenset()  # the columns that hold them, counted from the right
    tops: Sequence[tuple[int, int]] = ()  # each row that stands under no other, and its width from its first value on


class Verbatim(Block):
    """A block that loses only whole units, and writes its own markers. Unless overridden, a unit is a line."""

    is_dense: ClassVar[bool] = False  # it is written without spaces, so its size goes by its length
    units = range(0)  # set once it is built
    edges: Edges | None = None

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> "Verbatim | None":
        """All of these lines, which stand in a code fence, as one block; None if they are not in this format."""
        found = cls.find(lines, first, first + 1 if cls.opening else lines.paragraph_end(first, last), last)
        whole = found[0] if found and (found[0].first, found[0].last) == (first, last) else None
        return whole if isinstance(whole, Verbatim) else None

    def write(self, page: Page, shown: Sequence[int]) -> None:
        """`shown` has the units to show, in order, and with all their owners."""
        following, marker = self.units.start, self.markers(shown)
        for first, last in runs(shown):
            if following > self.units.start:
                page.write("\n")
            if first > following:
                page.write(marker(following, first) + "\n")
            page.copy(page.margin_of(first), page.end_of(last - 1))
            following = last
        if following < self.units.stop:
            page.write("\n" + marker(following, self.units.stop))

    def markers(self, shown: Sequence[int]) -> Callable[[int, int], str]:
        """Gives the marker for the units from one up to another."""
        return lambda first, last: omitted(last - first, "line")

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        """What showing one more unit adds to the cost of the block's markers. `shown` has its units so far."""
        before = unit > self.units.start and unit - 1 not in shown
        after = unit + 1 < self.units.stop and unit + 1 not in shown
        return price(LINES_MARKER) * (before + after - bool(shown))


def runs(units: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first unit of each unbroken run, and the one past its last."""
    first = 0
    for index in range(1, len(units) + 1):
        if index == len(units) or units[index] != units[index - 1] + 1:
            yield units[first], units[index - 1] + 1
            first = index


def nested(indents: Sequence[int]) -> list[int]:
    """By line: the nearest earlier one that is indented less, or -1."""
    parents: list[int] = []
    open_lines: list[int] = []
    for line, indent in enumerate(indents):
        while open_lines and indents[open_lines[-1]] >= indent:
            open_lines.pop()
        parents.append(open_lines[-1] if open_lines else -1)
        open_lines.append(line)
    return parents


def tie_wrapped_lines(outline: Outline, lines: Lines, block: Block) -> None:
    """For a block that was just added, a unit to a line. A sentence that is wrapped in it does not break off."""
    base, tied = len(outline.starts) - block.last, 0
    for number in range(block.first + 1, block.last):
        above = lines.texts[number - 1]
        is_wrapped = not lines.after_gap[number] and _runs_on(above, lines.texts[number])
        # Sentences seldom end where lines do, so a long paragraph must part somewhere.
        tied = tied + 1 if is_wrapped and tied < (2 * _MOST_TIED if hangs(above) else _MOST_TIED) else 0
        if tied:
            outline.tie_both_ways(base + number - 1, base + number, ties.SENTENCE)


def _runs_on(line: str, following: str) -> bool:
    if line.count(" ") < 5 or not _ENDS_IN_WORDS(line[-GLANCE:]):
        return False
    return _SMALL_WORD(following) is not None or (hangs(line) and following[0].isalnum() and ":" not in following[:30])


def add_lines(
    outline: Outline,
    starts: Sequence[int],
    kind: int,
    owner: int,
    parents: Sequence[int],
    prominence: Sequence[float],
    roles: Sequence[int] | None = None,
    frames: Iterable[int] = (),
) -> None:
    """Adds a block's lines. `parents` and `frames` number them from 0; a parent is -1 for the block's `owner`."""
    block = len(outline.starts)
    outline.add_facts(starts, kind, owner, block)
    outline.parents[block:] = [owner if parent < 0 else block + parent for parent in parents]
    outline.prominence[block:] = prominence
    outline.roles[block:] = roles or [FACT] * len(starts)
    for line in frames:
        outline.frame(block + line)
