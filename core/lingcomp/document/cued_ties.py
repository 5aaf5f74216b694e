"""Ties the sentences of running text by what they say of one another: "However", "This is", "The following"."""

from lingcomp.document import ties
from lingcomp.document.kinds import FACT, LIST, PROSE
from lingcomp.document.outline import Outline
from lingcomp.language.cohesion import AHEAD, BACK, CONTRAST, LIMIT, READ, TURN, WITHDRAWAL, cues_in
from lingcomp.language.run_ons import LONG_SENTENCE

_QUALIFIES = CONTRAST | TURN | LIMIT | WITHDRAWAL
_REACH = 40  # units that a scope covers, and items that a qualifier does


def tie_by_cues(source: str, outline: Outline) -> None:
    starts, kinds, blocks = outline.starts, outline.kinds, outline.blocks
    for unit, (start, end) in enumerate(zip(starts, [*starts[1:], len(source)], strict=True)):
        if kinds[unit] > LIST or not (cues := cues_in(source[start : min(end, start + READ)])):
            continue
        if cues & AHEAD and not cues & BACK:
            if unit + 1 < len(starts) and outline.parents[unit + 1] != unit:  # else it is a lead-in
                _tie_scope(unit, outline)
            cues &= ~LIMIT  # it is what follows that is limited
        if not unit or kinds[unit - 1] > LIST or (unit, unit - 1) in outline.ties:
            continue
        if blocks[unit] == unit and not _goes_on(unit, outline):
            continue
        if cues & _QUALIFIES:
            _tie_qualifier(source, unit, end, cues, outline)
        elif cues & BACK and kinds[unit] == kinds[unit - 1]:
            outline.tie(unit, unit - 1, ties.ANTECEDENT)


def _goes_on(unit: int, outline: Outline) -> bool:
    """Whether a paragraph can speak of the text before it. An item, a turn, or an FAQ's entry begins afresh."""
    owner, above = outline.parents[unit], unit - 1
    if outline.kinds[unit] != PROSE or not outline.roles[above] & FACT:
        return False
    while above > owner:
        above = outline.parents[above]
    return above == owner


def _tie_qualifier(source: str, unit: int, end: int, cues: int, outline: Outline) -> None:
    before = unit - 1
    if outline.blocks[unit] == unit and outline.kinds[before] == LIST:  # it is said of every item above it
        while before >= max(unit - _REACH, 0) and outline.kinds[before] == LIST:
            outline.tie(before, unit, ties.QUALIFIER)
            before -= 1
        outline.tie(unit, unit - 1, ties.ANTECEDENT)
        return
    # A chain of them, or a long pair, could leave a short passage with nothing that may be shown.
    is_hard = (
        cues & (LIMIT | WITHDRAWAL)
        and outline.ties.get((before, before - 1), ties.QUALIFIER).hold != ties.HARD
        and len(source[outline.starts[before] : end].split(None, LONG_SENTENCE)) <= LONG_SENTENCE
    )
    outline.tie_both_ways(before, unit, ties.EXCEPTION if is_hard else ties.QUALIFIER)


def _tie_scope(unit: int, outline: Outline) -> None:
    """It covers the rest of its paragraph or, if it ends that, the rest of its section."""
    blocks, parents = outline.blocks, outline.parents
    ends_paragraph = blocks[unit + 1] != blocks[unit]
    for other in range(unit + 1, min(unit + 1 + _REACH, len(blocks))):
        if parents[other] < parents[unit] or not (ends_paragraph or blocks[other] == blocks[unit]):
            break
        if parents[other] == parents[unit] and outline.kinds[other] <= LIST:
            outline.tie(other, unit, ties.SCOPE)
