"""What qualifies the text beside it: a boxed warning, and the note that an asterisk or a dagger points to."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from lingcomp.document import ties
from lingcomp.document.block import Block
from lingcomp.document.kinds import HEADING, LIST, OWNER, TITLE
from lingcomp.document.lines import GLANCE, Lines
from lingcomp.document.outline import NOBODY, Outline, Scope

_BOX_LEVEL = 40  # as a section, it is below every other
_DELIMITER = re.compile(r"====+$|--$")
_LONGEST_BOX = 60  # lines
_NOTE = re.compile(r"(\*{1,3}|[†‡]) ?(?=[A-Z\d(])(?![^*\n]*\S\*)")
# Emphasis is matched too, so that its closing asterisks are not taken for a mark.
_MARK = re.compile(
    r"[*†‡](?:(?<![\w*].)(?<=\*)\*{0,2}\w[^*\n]{0,200}\*+|(?<=[\w%).].)(?:(?<=\*)\*{0,2}|(?<!\*))(?![\w*(/])(?P<mark>))"
)


class Admonition(Block):
    """What opens a box in MkDocs, reStructuredText, Docusaurus, AsciiDoc or GitHub owns the text in the box."""

    opening = (
        r"!!! [a-z]|\?\?\?\+? [a-z]|:::+(?: ?\{?[a-z]|$)|> ?\[![A-Z]+\]$|\[(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]$"
        r"|\.\. (?:note|warning|caution|danger|attention|important|tip|deprecated|version[a-z]+)::(?: +[\d.]+)?$"
    )

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        texts = lines.texts
        if texts[first][0] == "[":
            if end == limit or lines.after_gap[end]:
                return ()
            end += texts[end][0] == "." and end + 1 < limit  # its title
            if not _DELIMITER.match(texts[end]):
                return [cls(first, end)]
            near = texts[end + 1 : end + _LONGEST_BOX]
            closer = [end + 1 + near.index(texts[end])] if texts[end] in near else []
            return [cls(first, end + 1), *(cls(line, line + 1) for line in closer)]
        return [cls(first, end)] if len(lines.texts[first]) <= GLANCE else ()

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        text, start, indent = lines.texts[self.first], lines.starts[self.first], lines.indents[self.first]
        is_delimited = _DELIMITER.match(lines.texts[self.last - 1]) is not None
        if text[0] != ":" and not is_delimited:
            if not indent:
                scope.items.clear()
            owner = scope.owner_of_block(indent)
            box = outline.add(start, HEADING, owner, TITLE)
            if text[0] in ">[":
                scope.lead_in = box
            else:  # like a list's item, it holds what is indented under it
                scope.items.append((indent, text[0], box, owner))
        elif text.strip(":=-"):
            scope.sections.append((_BOX_LEVEL, outline.add(start, HEADING, scope.close_sections(_BOX_LEVEL), TITLE)))
        else:
            closer, (level, box) = outline.add(start, HEADING, NOBODY, OWNER), scope.sections[-1]
            if level == _BOX_LEVEL:
                outline.tie(box, closer, ties.FRAME)
                scope.close_sections(_BOX_LEVEL)


class MarkedNote(Block):
    """Whatever bears its mark, between it and the last note with that mark, keeps it: "5*", "*First year only"."""

    opening = r"\*\*{0,2} ?[A-Z\d(]|[†‡] ?[A-Z\d(]"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        texts = lines.texts
        if lines.indents[first] or not _NOTE.match(texts[first], 0, GLANCE):
            return ()
        if texts[first][:2] == "* " and any(
            text[:2] == "* " for text in texts[first - 1 : first] + texts[end : end + 1]
        ):
            return ()  # an item of a list
        if lines.once(_first_mark) > lines.starts[first]:
            return ()
        while not lines.after_gap[end] and texts[end][0].islower():
            end += 1
        return [cls(first, end)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        outline.add(lines.starts[self.first], LIST, scope.sections[-1][1], TITLE)

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        notes: dict[str, list[int]] = {}
        for unit, start in enumerate(outline.starts):
            if outline.roles[unit] == TITLE and (note := _NOTE.match(lines.source, start, start + GLANCE)):
                notes.setdefault(note[1], []).append(unit)
        for offset, mark in _marks(lines.source):
            unit, own = bisect_right(outline.starts, offset) - 1, notes.get(mark, [])
            if own and own[-1] > unit:
                outline.refer(unit, own[bisect_right(own, unit)], is_about_it=True)


def _first_mark(lines: Lines) -> int:
    return next(_marks(lines.source), (len(lines.source), ""))[0]


def _marks(text: str) -> Iterator[tuple[int, str]]:
    return ((found.start(), found[0]) for found in _MARK.finditer(text) if found.lastgroup)
