"""Settings in sections, as in INI and TOML files and systemd units."""

import re
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Verbatim, add_lines
from lingcomp.document.kinds import CODE, FACT, OWNER, RECORD, TITLE
from lingcomp.document.lines import GLANCE, Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.prominence import IDENTIFYING_KEY, settings_prominence

_SECTION = re.compile(r"""\[\[?[\w ."'/:*@-]+\]\]?(?:\s+[#;].*)?$""")
_SETTING = re.compile(r"""("[^"]+"|[\w."'/@*$-]+(?: [\w.-]+){0,3})[ \t]*=(?!=)""")
_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|#.*""")
_LONG_QUOTES = ('"""', "'''")
_LONGEST_VALUE = 500  # lines


def _is_comment(line: str) -> bool:
    return line[0] in "#;"


def _value_end(lines: Lines, first: int, limit: int) -> int:
    """The line after the setting that begins at `first`. Its value goes on while a string or a bracket is open."""
    texts, limit = lines.texts, min(first + _LONGEST_VALUE, limit)
    for quote in _LONG_QUOTES:
        if texts[first].count(quote) % 2:
            return next((number + 1 for number in range(first + 1, limit) if quote in texts[number]), first + 1)
    depth = 0
    for number in range(first + 1, limit):
        above = texts[number - 1]
        bare = _STRING_OR_COMMENT.sub("", above) if len(above) <= 2 * GLANCE else ""
        depth += bare.count("[") + bare.count("{") - bare.count("]") - bare.count("}")
        text, is_indented = texts[number], lines.indents[number] > lines.indents[first]
        is_new = text[0] not in "]}" and (lines.after_gap[number] or _SETTING.match(text, 0, GLANCE))
        if not (is_indented or (depth > 0 and not is_new) or above[-1] == "\\"):
            return number
    return limit


def _may_be_yaml(lines: Lines) -> bool:
    """Settings that are indented there are the value of a key, which owns them."""
    return ": |" in lines.source or ": >" in lines.source


class Ini(Verbatim):
    """A setting is owned by its section. A comment belongs where the next line does."""

    opening = r"""\[\[?[\w"'*]"""

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Ini"]:
        texts, floor = lines.texts, lines.memo[cls]
        if first < floor or not _SECTION.match(texts[first], 0, GLANCE):
            return ()
        if lines.indents[first] and lines.once(_may_be_yaml):
            return ()
        number = last = first
        while number < limit:
            if _SETTING.match(texts[number], 0, GLANCE):
                number = last = _value_end(lines, number, limit)
            elif _SECTION.match(texts[number], 0, GLANCE) or _is_comment(texts[number]):
                if first < last == number and not lines.after_gap[number]:
                    last += 1
                number += 1
            else:
                break
        lines.memo[cls] = number
        if last == first:
            return ()
        for number in range(first - 1, floor - 1, -1):  # a comment that stands apart may be a heading above the file
            if not (_SETTING.match(texts[number], 0, GLANCE) or _is_comment(texts[number])):
                break
            if not _is_comment(texts[number]) or (first == number + 1 and not lines.after_gap[first]):
                first = number
        return [cls(first, last)]

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> Verbatim | None:
        if language in ("ini", "toml", "cfg", "systemd"):
            return cls(first, last)
        opening = next((text for text in lines.texts[first:last] if not _is_comment(text)), "")
        if not _SECTION.match(opening, 0, GLANCE):
            return None
        return cls(first, last) if any(_SETTING.match(text, 0, GLANCE) for text in lines.texts[first:last]) else None

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        texts, block = lines.texts[self.first : self.last], len(outline.starts)
        parents, roles = [-1] * len(texts), [FACT] * len(texts)
        keys: list[str | None] = [None] * len(texts)
        names: dict[int, int] = {}  # by section of an array, such as [[users]]: the setting that names it
        line, section, comments = 0, -1, 0
        while line < len(texts):
            end, setting = line + 1, _SETTING.match(texts[line], 0, GLANCE)
            parents[line] = section
            if _SECTION.match(texts[line], 0, GLANCE):
                parents[line - comments : end] = [-1] * (comments + 1)
                section, roles[line] = line, TITLE | RECORD
                for comment in range(line - comments, line):
                    outline.tie(block + comment, block + line, ties.NOTE)
            elif setting:
                end, keys[line] = _value_end(lines, self.first + line, self.last) - self.first, setting[1]
                parents[line + 1 : end] = [line] * (end - line - 1)
                if texts[line][-1] in "=[{" and end > line + 1:
                    roles[line] = TITLE
                    outline.frame(block + line)
                if end > line + 2 and texts[end - 1] in ("]", "}", *_LONG_QUOTES):
                    roles[end - 1] = OWNER
                    outline.tie(block + line, block + end - 1, ties.FRAME)
                if section >= 0 and texts[section][1] == "[" and IDENTIFYING_KEY.search(setting[1]):
                    names.setdefault(section, line)
            line, comments = end, comments + 1 if _is_comment(texts[line]) else 0
        scores = settings_prominence(keys, texts, "#;")
        owner = scope.owner_of_block(lines.indents[self.first])
        add_lines(outline, lines.starts[self.first : self.last], CODE, owner, parents, scores, roles)
        for section, name in names.items():
            outline.tie(block + section, block + name, ties.NAME)
