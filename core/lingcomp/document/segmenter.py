"""Divides a passage into blocks, and lets each format build its part of the tree."""

import re
from collections.abc import Sequence
from itertools import compress

from lingcomp.document.block import Block, Verbatim
from lingcomp.document.formats import FENCED_FORMATS, FORMATS
from lingcomp.document.formats.markdown import Fence
from lingcomp.document.formats.prose import Prose
from lingcomp.document.formats.tall_table import FEWEST_CELLS, Cells
from lingcomp.document.lines import Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.reflow import reflowed

_BY_OPENING = [(re.compile(one.opening).match, one) for one in FORMATS if one.opening]
_ANY_OPENING = re.compile("|".join(one.opening for _, one in _BY_OPENING)).match
_BY_PARAGRAPH = [one for one in FORMATS if not one.opening]


def segmented(text: str) -> tuple[Outline, list[Verbatim]]:
    """The tree, and the blocks that write themselves."""
    lines, outline, scope = reflowed(text), Outline(), Scope()
    blocks, verbatim = _blocks(lines), []
    for block in blocks:
        first = len(outline.starts)
        block.build(lines, outline, scope)
        if isinstance(block, Verbatim):
            block.units = range(first, len(outline.starts))
            verbatim.append(block)
    linked: set[type[Block]] = set()
    for block in blocks:
        block.link(lines, outline)
        if type(block) not in linked:
            linked.add(type(block))
            block.link_passage(lines, outline)
    outline.finish()
    if ">" in text and lines.source is not text:
        _restore_quote_marks(text, lines, outline)
    return outline, verbatim


def _restore_quote_marks(text: str, lines: Lines, outline: Outline) -> None:
    """A unit that begins a line takes along the marks that were hidden before it."""
    margins = {start: start - indent for start, indent in zip(lines.starts, lines.indents, strict=True)}
    outline.starts[:] = [at if text[at := margins.get(start, start)] == ">" else start for start in outline.starts]
    if outline.starts and text[: outline.starts[0]].strip():
        outline.starts[0] = len(text) - len(text.lstrip())


def _blocks(lines: Lines) -> list[Block]:
    """Prose takes whatever the formats leave."""
    if lines.unusual == [False]:  # the commonest passage
        return [Prose(0, 1)]
    claimed: list[Block] = []
    first = 0
    for block in _opened_blocks(lines):
        _claim(_BY_PARAGRAPH, lines, first, block.first, claimed)
        claimed += block.parts(FENCED_FORMATS, lines) if isinstance(block, Fence) else [block]
        first = block.last
    _claim(_BY_PARAGRAPH, lines, first, len(lines.texts), claimed)
    blocks: list[Block] = []
    first = 0
    for block in claimed:
        blocks += [*_running_text(lines, first, block.first), block]
        first = block.last
    return blocks + _running_text(lines, first, len(lines.texts))


def _running_text(lines: Lines, first: int, limit: int) -> list[Block]:
    blocks: list[Block] = []
    for block in Cells.among(lines, first, limit) if limit - first >= FEWEST_CELLS else ():
        blocks += [Prose(first, block.first), block] if first < block.first else [block]
        first = block.last
    return [*blocks, Prose(first, limit)] if first < limit else blocks


def _opened_blocks(lines: Lines) -> list[Block]:
    """Those that a line of their own announces."""
    blocks: list[Block] = []
    for number, text in compress(enumerate(lines.texts), lines.unusual):
        if (blocks and number < blocks[-1].last) or not _ANY_OPENING(text):
            continue
        for opens, candidate in _BY_OPENING:
            if opens(text) and (found := candidate.find(lines, number, number + 1, len(lines.texts))):
                while blocks and blocks[-1].last > found[0].first:
                    blocks.pop()  # the passage began inside this block
                blocks += found
                break
    return blocks


def _claim(formats: Sequence[type[Block]], lines: Lines, first: int, limit: int, blocks: list[Block]) -> None:
    """Offers each paragraph to each format in turn, and what one leaves of it to the later ones."""
    while first < limit:
        end = lines.paragraph_end(first, limit)
        if end - first == 1 and not lines.unusual[first]:
            first = end
            continue
        for candidate in formats:
            for block in candidate.find(lines, first, end, limit):
                _claim(formats[formats.index(candidate) + 1 :], lines, first, block.first, blocks)
                blocks.append(block)
                first = block.last
            if first >= end:
                break
        else:
            first = end
