"""What Markdown adds to prose: front matter, headings, code fences, and the definitions of links and footnotes."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Block, Verbatim
from lingcomp.document.formats.code import is_code
from lingcomp.document.kinds import CODE, FACT, HEADING, LIST, OWNER, TITLE
from lingcomp.document.lines import GLANCE, MARKED_HEADING, Lines, hangs
from lingcomp.document.outline import NOBODY, Outline, Scope

_FENCE = re.compile(r"(`{3,}|~{3,})([^`]*)$")
_OTHER_FENCE = re.compile(r"\[source,? ?(\w*)[^\]\n]{0,99}\]\r?\n(-{4,})(?=\s)|(?i:#\+begin_src) ?(\w*)")
_SETTING = re.compile(r"[\w-]+ ?[:=]")
_DEFINITION = re.compile(r"\[(\^[^\]\s]{1,60})\]: *\S|\[([^\]]{1,200})\]: *<?(?:\w+:|[./#])\S*(?: +[\"'(].*)?$")
_REFERENCE = re.compile(r"\[([^\[\]]{1,200})\](?![(:]|\[[^\]])")
_STARS = re.compile(r"\*{1,6} ")
_LONGEST_FRONT_MATTER, _LONGEST_TITLE = 200, 80  # lines; characters


class FrontMatter(Block):
    """One unit, which is shown only with some of the text after it."""

    opening = r"---$|\+\+\+$"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        texts = lines.texts[:_LONGEST_FRONT_MATTER]
        if first or texts[0] not in texts[2:] or not _SETTING.match(texts[1]):
            return ()
        last = texts.index(texts[0], 2) + 1
        # In a stream of YAML documents, more settings follow.
        is_stream = (
            last < len(texts) and not lines.after_gap[last] and _SETTING.match(texts[last]) and texts[last][0].islower()
        )
        return () if is_stream else [cls(0, last)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        outline.add(lines.starts[0], HEADING, NOBODY, OWNER)

    def link(self, lines: Lines, outline: Outline) -> None:
        for unit in range(1, len(outline.starts)):
            if outline.roles[unit] & FACT:
                outline.first_facts[0] = 0
                outline.tie(0, unit, ties.FRAME)
                return


class Heading(Block):
    """A line with one "#" may be a comment in code, so it is a heading only where no code follows it directly."""

    opening = r"##{0,5}[ \t]|=={1,5} \S|h[1-6]\. \S|\*\*{0,5} \w"  # also those of MediaWiki, Jira and Org

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        text = lines.texts[first]
        if text[0] in "h*":
            return [cls(first, first + 1)] * (text[0] == "h" or (not lines.indents[first] and lines.once(_is_org)))
        if lines.indents[first] > 1 or not MARKED_HEADING.match(text) or (text[0] == "=" and text[-1] != "="):
            return ()
        if text[:2] != "##":
            above = None if lines.after_gap[first] else lines.texts[first - 1]
            below = None if lines.after_gap[first + 1] else lines.texts[first + 1]
            if any(line and (is_code(line) or line == "#" or line.startswith("# ")) for line in (above, below)):
                return ()
            if first and below is None and all(map(is_code, lines.texts[first - 1 : first + 2 : 2])):
                return ()
        return [cls(first, first + 1)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        text = lines.texts[self.first]
        level = int(text[1]) if text[0] == "h" else len(text) - len(text.lstrip(text[0]))
        scope.sections.append(
            (level, outline.add(lines.starts[self.first], HEADING, scope.close_sections(level), OWNER))
        )


def _is_org(lines: Lines) -> bool:
    """Whether the lines with stars are headings. Unlike a list's items, most have text at the margin below them."""
    texts, headings, items = lines.texts, 0, 0
    for number, text in enumerate(texts):
        if stars := not lines.indents[number] and _STARS.match(text):
            below = texts[number + 1] if number + 1 < len(texts) else "* "
            is_title = len(text) < _LONGEST_TITLE and text[-1] not in ".,;" and not hangs(text)
            if deeper := _STARS.match(below):
                items += deeper.end() <= stars.end()
            elif is_title and not below[0].islower() and (stars.end() > 2 or not lines.indents[number + 1]):
                headings += 1
            else:
                items += 1
    return "#+TITLE:" in lines.source[:GLANCE].upper() or ":PROPERTIES:" in texts or headings > max(1, 2 * items)


class Fence(Block):
    """Stands for a fenced block until the segmenter has found the format of what it holds."""

    opening = r"```|~~~|\[source\b|#\+(?:BEGIN_SRC|begin_src)"  # also those of AsciiDoc and Org

    def __init__(self, first: int, last: int, language: str, opening_lines: int, is_closed: bool) -> None:
        super().__init__(first, last)
        self.language, self.opening_lines, self.is_closed = language, opening_lines, is_closed

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        texts = lines.texts
        if other := _OTHER_FENCE.match(lines.source, lines.starts[first]):
            inside, closer = first + 1 + bool(other[2]), other[2] or "#+end_src"
            last = next((number for number in range(inside, limit) if texts[number].lower() == closer), limit)
            return [cls(first, min(last + 1, limit), other[1] or other[3] or "", inside - first, last < limit)]
        if not (fence := _FENCE.match(texts[first], 0, GLANCE)):
            return ()
        if texts[first][0] == "~" and not lines.after_gap[first] and 3 < len(texts[first - 1]) == len(texts[first]):
            return ()  # it underlines a heading
        if lines.memo.setdefault(cls, first) == first and _closes_unseen_fence(lines, first):
            return [cls(0, first + 1, "", opening_lines=0, is_closed=True)]
        last = first + 1
        while last < limit and not (texts[last].startswith(fence[1]) and not texts[last].strip("`~")):
            last += 1
        return [cls(first, min(last + 1, limit), fence[2].strip().lower(), opening_lines=1, is_closed=last < limit)]

    def parts(self, formats: Sequence[type[Verbatim]], lines: Lines) -> list[Block]:
        """The opening line, what it holds, and the closing line."""
        first, last = self.first + self.opening_lines, self.last - self.is_closed
        found = (one.fenced(lines, first, last, self.language) for one in formats) if first < last else ()
        inside = next(filter(None, found), None)
        opener = [_OpeningLine(self.first, first)] * bool(self.opening_lines)
        closer = [_ClosingLine(last, self.last, [*opener, inside][0])] * self.is_closed
        return [*opener, *filter(None, [inside]), *closer]


class _OpeningLine(Verbatim):
    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner = scope.owner_of_block(lines.indents[self.first])
        scope.lead_in = outline.add(lines.starts[self.first], CODE, owner, OWNER)
        outline.frame(scope.lead_in)


class _ClosingLine(Verbatim):
    def __init__(self, first: int, last: int, opener: Verbatim | None) -> None:
        """`opener` is the opening line or, if the passage begins inside the fence, all that is in it."""
        super().__init__(first, last)
        self.opener = opener

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        scope.lead_in = NOBODY
        unit = outline.add(lines.starts[self.first], CODE, NOBODY, OWNER)
        for other in self.opener.units if self.opener else ():
            outline.tie(other, unit, ties.FRAME)


class Definition(Block):
    """The address of a link by reference, or the text of a footnote. Whatever refers to it keeps it."""

    opening = r"\[[^\]]+\]:"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Block]:
        if not _DEFINITION.match(lines.texts[first]):
            return ()
        while lines.texts[first][1] == "^" and end < limit and lines.indents[end] > lines.indents[first]:
            end += 1
        return [cls(first, end)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        outline.add(lines.starts[self.first], LIST, NOBODY, TITLE if lines.texts[self.first][1] == "^" else OWNER)

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        defined: dict[str, int] = {}
        for text, start in zip(lines.texts, lines.starts, strict=True):
            if text[0] == "[" and (found := _DEFINITION.match(text)):
                defined.setdefault(_label(found[1] or found[2]), bisect_right(outline.starts, start) - 1)
        for found in _REFERENCE.finditer(lines.source):
            unit, definition = bisect_right(outline.starts, found.start()) - 1, defined.get(_label(found[1]))
            if definition is not None and outline.kinds[unit] != CODE:
                outline.refer(unit, definition, is_about_it=found[1][0] == "^")


def _label(text: str) -> str:
    return " ".join(text.casefold().split())


def _closes_unseen_fence(lines: Lines, number: int) -> bool:
    """For the first fence of a chunk, which may have been cut out of the middle of a code block."""
    texts = lines.texts
    if texts[number].strip("`~") or not number:
        return False
    fences = [line for line in texts[number + 1 :] if line.startswith(texts[number][:3])]
    if fences and fences[0].strip("`~"):
        return True  # a fence that names a language opens a block
    if lines.after_gap[number] or texts[number - 1].endswith((".", ":")):
        return False
    before = texts[max(number - 30, 0) : number]
    return lines.after_gap[number + 1] or (len(fences) % 2 == 0 and 2 * sum(map(is_code, before)) >= len(before))
