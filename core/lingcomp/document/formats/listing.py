"""Records of several lines, and other listings that show by indentation what belongs to what."""

import re
from collections.abc import Sequence
from itertools import compress

from lingcomp.document import ties
from lingcomp.document.block import Verbatim, add_lines, nested, tie_wrapped_lines
from lingcomp.document.formats.code import is_code
from lingcomp.document.formats.headings import level_of_bodies
from lingcomp.document.formats.log import is_mostly_log
from lingcomp.document.kinds import CODE, FACT, RECORD, TITLE
from lingcomp.document.lines import GLANCE, LIST_MARKER, Lines, hangs
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.prominence import fault_in, firsts, oddness_by_key

_FIELD = re.compile(r"([^\W\d][\w./()-]*(?: [\w./()%#&$€-]+){0,4}) *(?::(?:[ \t]|$)|=(?!=))")
_PLAIN_FIELD = re.compile(r"(?!else:|try:|finally:|except:)[\w.-]+:(?:\s|$)")
_SECTION = re.compile(r"\[\[?[\w .\"'/:-]+\]\]?$")
_BRANCHES = re.compile(r"(?:[│| \xa0][ \xa0]{1,3})*[├└|`+][─-]{1,2}[─┬ ] ?")
_PROSE_ENDS = tuple(".!?,;。！？")
_SAME_VALUE = ties.Tie(ties.FIRM, "the rest of a kept value")
_LONGEST_NAME, _LONGEST_BODY = 100, 20_000  # characters


def _key(line: str) -> str | None:
    field = _FIELD.match(line, 0, GLANCE) if ":" in line or "=" in line else None
    return field[1] if field else None


def _opening_word(line: str) -> str:
    return "[" if _SECTION.match(line) else _key(line) or line[:GLANCE].split()[0]


def _has_fields(texts: Sequence[str]) -> bool:
    """Unlike the turns of a talk or the entries of a glossary, most fields are no sentences."""
    if 3 * ((joined := "".join(texts)).count(":") + joined.count("=")) < 2 * (len(texts) - 1):
        return False
    keys = [key for key in map(_key, texts[1:]) if key]
    is_named = _key(texts[0]) is not None or _SECTION.match(texts[0]) is not None
    if (
        3 * len(keys) < 2 * (len(texts) - 1)
        or len(keys) + is_named < 2
        or len(keys) > 2 * keys.count(keys[0]) * len(set(keys))
    ):
        return False
    if len(keys) > 2 and len(set(keys)) == 1:
        return False
    filled = [text for text in texts if text[-1] != ":"]
    if len(set(keys)) == len(keys) > 1 and _key(texts[0]) not in keys:
        return 2 * sum(text.endswith(_PROSE_ENDS) for text in filled) <= len(filled)
    return 3 * sum(text.endswith(_PROSE_ENDS) or len(text) > _LONGEST_NAME for text in filled) <= len(filled)


def _is_indented_listing(texts: Sequence[str], indents: Sequence[int]) -> bool:
    """Prose is indented too, but its lines fill the margin, and end in punctuation or in the middle of a phrase."""
    below = sum(indent > indents[0] for indent in indents) if any(indents) else 0
    if 2 * below < len(texts) or len(texts) < 3 or min(indents) < indents[0]:
        return False
    like_prose = sum(
        text.endswith(_PROSE_ENDS) or hangs(text) or LIST_MARKER.match(text) is not None or text.count(" ") > 9
        for text in texts
    )
    return 3 * like_prose <= len(texts) and 3 * sum(is_code(text) and not _key(text) for text in texts) < len(texts)


def _indents(lines: Lines, first: int, last: int) -> list[int]:
    """The branches of a drawn tree count as indentation."""
    indents = lines.indents[first:last]
    for number in compress(range(first, last), lines.unusual[first:last]):
        if lines.texts[number][0] in "│|├└`+" and (branches := _BRANCHES.match(lines.texts[number], 0, GLANCE)):
            indents[number - first] += branches.end()
    return indents


def _is_record(lines: Lines, first: int, last: int) -> bool:
    name = lines.texts[first]
    if last - first < 2 or len(name) > _LONGEST_NAME or name.endswith(_PROSE_ENDS) or name[0] in "#<":
        return False
    texts = lines.texts[first:last]
    if not (_has_fields(texts) or _is_indented_listing(texts, _indents(lines, first, last))):
        return False
    is_program = is_code(name) and not _PLAIN_FIELD.match(name)
    is_program |= 2 * sum(" = " in text for text in texts) >= len(texts)
    return not (is_program or lines.markers[first] or is_mostly_log(lines, first, last))


class Listing(Verbatim):
    """A record's first line owns the others, which may also be indented under one another."""

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Listing"]:
        if not _is_record(lines, first, end):
            return ()
        word, margin = _opening_word(lines.texts[first]), lines.indents[first]
        while end < limit:
            following = lines.paragraph_end(end, limit)
            is_next = _opening_word(lines.texts[end]) == word and not lines.texts[end].endswith(_PROSE_ENDS)
            if not (lines.indents[end] > margin or is_next or _is_record(lines, end, following)):
                break
            end = following
        return [cls(first, end)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part = slice(self.first, self.last)
        texts, indents = lines.texts[part], _indents(lines, self.first, self.last)
        opens = self._record_starts(lines, indents)
        parents = nested([-1 if is_start else indent for is_start, indent in zip(opens, indents, strict=True)])
        keys, values = list(map(_key, texts)), []
        for line in range(1, len(texts)) if keys[0] else ():
            if not (keys[line] or opens[line]) and parents[line - 1] == parents[line] and indents[line] == indents[0]:
                values.append(line)  # a value goes on there
        owners = set(parents)
        roles = [
            TITLE | RECORD if is_start else TITLE if line in owners and text[-1] == ":" else FACT
            for line, (text, is_start) in enumerate(zip(texts, opens, strict=True))
        ]
        # A value that every record has tells none from the others.
        odd = oddness_by_key(keys, [[text] for text in texts])
        scores = [
            max(0.9 if fault_in(text) and is_new else 0.5 if is_new and text[0] != "(" else 0.2, 1.8 * rare)
            for text, is_new, rare in zip(texts, firsts(texts), odd, strict=True)
        ]
        level, block = self._level_of_bodies(lines, scope), len(outline.starts)
        owner = scope.close_sections(level) if level else scope.owner_of_block(lines.indents[self.first])
        add_lines(outline, lines.starts[part], CODE, owner, parents, scores, roles)
        tie_wrapped_lines(outline, lines, self)
        for line in values:
            outline.tie_both_ways(block + line - 1, block + line, _SAME_VALUE)
        if level:
            scope.sections.append((level, block + len(opens) - 1 - opens[::-1].index(True)))

    def _level_of_bodies(self, lines: Lines, scope: Scope) -> int:
        """0 unless like records stand near, as mails do. The last record is then a section that owns the text below."""
        start, end, key = lines.starts[self.first], lines.end(self.last - 1), _key(lines.texts[self.first])
        if not key or lines.indents[self.first]:
            return 0
        around = lines.source[max(start - _LONGEST_BODY, 0) : start] + lines.source[end : end + _LONGEST_BODY]
        return level_of_bodies(lines, scope) if f"\n{key}:" in f"\n{around}" else 0

    def _record_starts(self, lines: Lines, indents: Sequence[int]) -> list[bool]:
        """By line. At the margin, a record opens a paragraph, begins as the first did, or is a name and no field."""
        texts, word = lines.texts[self.first : self.last], _opening_word(lines.texts[self.first])
        has_flat_fields, has_names = indents[1] <= indents[0], _key(texts[0]) is None
        is_first = [_opening_word(text) == word or (has_names and not _key(text)) for text in texts]
        return [
            indent <= indents[0] and (not has_flat_fields or gap or is_like)
            for is_like, indent, gap in zip(is_first, indents, lines.after_gap[self.first : self.last], strict=True)
        ]
