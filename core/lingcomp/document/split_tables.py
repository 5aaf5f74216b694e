"""Joins the chunks of a table that a splitter has cut. Only the first has the header, and a cut may fall anywhere."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from lingcomp.document import ties
from lingcomp.document.block import Edges
from lingcomp.document.kinds import FACT, OWNER, RECORD
from lingcomp.document.outline import Outline

_NEAR = 20  # chunks of its source on either side, among which one is compared
_LEAST_OVERLAP, _MOST_OVERLAP = 12, 4000  # characters
_WIDEST_MERGE = 2  # columns that a chunk may lack because merged cells cover them
_SAME_ROW = ties.Tie(ties.FIRM, "the rest of a row that a splitter has cut")
_ABOVE = ties.Tie(ties.HARD, "shows which merged cell spans a kept row")


class Chunk(NamedTuple):
    source: str  # the name of its passage
    text: str  # of that passage
    passage: int
    base: int  # the first unit of that passage
    offset: int  # of that passage
    units: range
    edges: Edges


def join_chunks(chunks: Sequence[Chunk], outline: Outline) -> None:
    sources: dict[tuple[str, str], list[Chunk]] = {}
    for chunk in chunks:
        sources.setdefault((chunk.source, chunk.edges.separator), []).append(chunk)
    for own in sources.values():
        heads = [chunk for chunk in own if chunk.edges.is_open and chunk.edges.header is not None][:_NEAR]
        for number, chunk in enumerate(own):
            if not chunk.edges.is_headless:
                continue
            if head := _head_of(chunk, heads):
                _put_under(chunk, head.base + (head.edges.header or 0), outline)
            near = [one for one in own[max(number - _NEAR, 0) : number + _NEAR] if one.edges.is_open]
            # Failing an overlap, chunks that come in a row are taken to follow one another.
            earlier = [one for one in near if _overlap(one, chunk)]
            earlier += [one for one in near if one.passage + 1 == chunk.passage and _fits(one, chunk)]
            if earlier:
                width = max(earlier[0].edges.width, (head or chunk).edges.width)
                _join(earlier[0], chunk, _overlap(earlier[0], chunk), width, outline)


def _fits(one: Chunk, chunk: Chunk) -> bool:
    if one.edges.separator != "|":
        return one.edges.width == chunk.edges.width or one.edges.separator == " = "
    lacking = one.edges.width - chunk.edges.width
    return lacking == 0 or (abs(lacking) <= _WIDEST_MERGE and one.edges.amounts == chunk.edges.amounts != frozenset())


def _head_of(chunk: Chunk, heads: Sequence[Chunk]) -> Chunk | None:
    """The one with its header, by its width and its columns of amounts. None if several could be."""
    own = chunk.edges.amounts
    heads = [head for head in heads if _fits(head, chunk) and head.edges.width >= chunk.edges.width]
    alike = [head for head in heads if head.edges.amounts == own and head.edges.width == chunk.edges.width]
    alike = alike or [head for head in heads if head.edges.amounts <= own or head.edges.amounts > own]
    return alike[0] if len({head.text for head in alike}) == 1 else None


def _put_under(chunk: Chunk, header: int, outline: Outline) -> None:
    for unit in chunk.units:
        if header < unit and outline.parents[unit] < 0:
            outline.parents[unit] = header
        elif outline.parents[unit] < chunk.units.start:  # an owner comes first, so this one brings a row of its own
            outline.tie(unit, header, ties.FRAME)


def _overlap(before: Chunk, chunk: Chunk) -> int:
    """How many characters the chunk begins with that the other ends with."""
    tail = before.text[-_MOST_OVERLAP:].rstrip()
    at = tail.find(chunk.text[:_LEAST_OVERLAP], 1)
    while at > 0 and not chunk.text.startswith(tail[at:]):
        at = tail.find(chunk.text[:_LEAST_OVERLAP], at + 1)
    return len(tail) - at if at > 0 and before.passage != chunk.passage else 0


def _join(before: Chunk, chunk: Chunk, shared: int, width: int, outline: Outline) -> None:
    """A row that both have is chosen where it is whole and has its owners, and one that is cut in two is kept whole."""
    starts, roles, last = outline.starts, outline.roles, before.units[-1]
    rest = len(chunk.text) - len(chunk.text[shared:].lstrip())
    # The first unit that the other lacks, or has only part of.
    new = max(bisect_right(starts, chunk.offset + rest) - 1, chunk.units.start)
    if new not in chunk.units or rest == len(chunk.text):
        return
    is_torn = starts[new] < chunk.offset + shared
    if chunk.edges.separator == " = ":  # its units are cells
        if is_torn or not roles[new] & RECORD or (new == chunk.units.start and chunk.edges.first_width < width):
            outline.tie_both_ways(last, new, _SAME_ROW)
        return
    shift = before.offset + len(before.text.rstrip()) - shared - chunk.offset
    copies = {unit: bisect_right(starts, starts[unit] + shift) - 1 for unit in range(chunk.units.start, new)}
    if is_torn and new > chunk.units.start:
        copies[last], last = new, max(last - 1, before.units.start)
    elif is_torn or (not shared and before.edges.last_width + chunk.edges.first_width <= width + 1):
        outline.tie_both_ways(last, new, _SAME_ROW)
    for copy, original in copies.items():
        if roles[copy] & FACT and roles[original] & FACT:
            roles[copy], outline.first_facts[copy] = OWNER, original
    for unit, reach in chunk.edges.tops if before.passage < chunk.passage else ():
        if reach < width:  # it would seem to stand under whichever row of the other is kept last
            outline.tie(chunk.base + unit, last, _ABOVE)
