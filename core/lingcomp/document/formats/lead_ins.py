"""The words that introduce a list, a table or code, and without which those may say the opposite."""

import re

from lingcomp.document.formats.talk import ASIDE, SPEAKER_LEVEL
from lingcomp.document.kinds import OWNER, PROSE, TITLE
from lingcomp.document.lines import GLANCE, Lines, hangs
from lingcomp.document.outline import Outline, Scope
from lingcomp.language import inline_markup

_POINTS_AHEAD = re.compile(
    r"\b(?:the following|as follows|these \w+(?=\.)|these steps|(?:listed|shown|steps|table) below)\b"
)
_FIRST_ITEM = re.compile(r"[^\w|`~(]|\(?[1ai][.)]")
ITEM_ENDS = (";", ",", " and", " or")
_LONGEST_INTRODUCTION, _LONGEST_EMPTY_LEAD_IN = 200, 120  # characters


def _is_before_block(lines: Lines, following: int) -> bool:
    """Whether that line begins a list's item, a table or a code fence."""
    return bool(lines.markers[following]) or (following < len(lines.texts) and lines.texts[following][0] in "|`~")


def note_lead_in(lines: Lines, following: int, outline: Outline, scope: Scope) -> None:
    """The last sentence may be completed by what follows: "must not:", or before a block "must not—" or "must not"."""
    final, opens_block = lines.texts[following - 1], _is_before_block(lines, following)
    if not opens_block and final[-1] not in ":：*_>":  # a colon may stand inside emphasis or a tag
        return
    unit = len(outline.starts) - 1
    next_line = lines.texts[following] if following < len(lines.texts) else ""
    if final[-1] == ".":
        sentence = lines.source[outline.starts[unit] : lines.end(following - 1)]
        if not _points_ahead(sentence.lower()):
            # Even so, the list must not seem to go on from an earlier one.
            if not scope.items and _FIRST_ITEM.match(next_line) and len(sentence) <= _LONGEST_INTRODUCTION:
                scope.lead_in = unit
            return
        role = TITLE
    else:
        final = inline_markup.without_tags(final[-GLANCE:]).rstrip("*_ ")
        if final.endswith((":", "：")):
            role = OWNER if lines.end(following - 1) - outline.starts[unit] <= _LONGEST_EMPTY_LEAD_IN else TITLE
        elif opens_block and _is_unfinished(final, next_line, is_item=bool(scope.items)):
            role = TITLE
        else:
            return
    outline.roles[unit] = role
    outline.frame(unit)
    scope.lead_in = unit
    is_label = final.count(" ") < 3 and outline.starts[unit] == lines.starts[following - 1] and final.istitle()
    if (
        is_label
        and next_line[:1].isupper()
        and not opens_block
        and outline.kinds[unit] == PROSE
        and not ASIDE.match(final)
    ):
        # A name on a line of its own, as a speaker's, holds up to the next one.
        outline.parents[unit] = scope.close_sections(SPEAKER_LEVEL)
        scope.sections.append((SPEAKER_LEVEL, unit))
        scope.lead_in = unit


def _points_ahead(sentence: str) -> bool:
    has_cue = "follow" in sentence or "these " in sentence or " below" in sentence  # many times quicker to tell
    return has_cue and _POINTS_AHEAD.search(sentence) is not None


def _is_unfinished(line: str, following: str, is_item: bool) -> bool:
    """An item of a list may end in a comma or in nothing at all. Other text that does so goes on in the list."""
    if not is_item and _FIRST_ITEM.match(following):
        return line[-1:].isalnum() or line.endswith((",", "—", "–", "-"))
    return not line.endswith(ITEM_ENDS) and (line.endswith(("—", "–", "-")) or hangs(line))
