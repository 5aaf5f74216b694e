"""Running text: paragraphs, lists with their lead-ins, unmarked headings, questions with their answers, and talk."""

import re
from functools import lru_cache

from lingcomp.document import ties
from lingcomp.document.block import Block
from lingcomp.document.cued_ties import tie_by_cues
from lingcomp.document.formats.headings import (
    BOLD,
    NUMBERING,
    ROMAN,
    SECTION_NUMBER,
    UNDERLINE,
    ends_heading,
    heading_level,
    is_heading_in_text,
    opens_heading,
    opens_with_its_owner,
)
from lingcomp.document.formats.lead_ins import ITEM_ENDS, note_lead_in
from lingcomp.document.formats.talk import (
    LABEL,
    QUESTION_LEVEL,
    SPEAKER_LEVEL,
    add_turns,
    is_empty_turn,
    labels_in,
    link_replies,
    tie_corrections,
)
from lingcomp.document.kinds import FACT, HEADING, LIST, OWNER, PROSE, TITLE
from lingcomp.document.lines import SENTENCE_ENDS, Lines, hangs
from lingcomp.document.outline import NOBODY, Outline, Scope
from lingcomp.language import inline_markup
from lingcomp.language.run_ons import LONG_SENTENCE, Piece, run_ons_in
from lingcomp.language.sentences import sentence_starts

_PAGE_NUMBER = re.compile(r"[-–] \d{1,4} [-–]$")
_HTML_HEADING = re.compile(r"(?:<[^<>]{1,200}>\s*)*?<h([1-6])\b", re.IGNORECASE)

_LONGEST_TITLE, _LONGEST_QUESTION = 32, 200  # characters
_DEEPEST_LIST = 40


class Prose(Block):
    """The paragraphs between blocks of other formats. The engine writes what is kept of them."""

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        first, labels = self.first, lines.once(labels_in)
        while first < self.last:
            end = first + 1
            if not lines.after_gap[end]:
                end = lines.paragraph_end(first, self.last)
                width = min(max(map(len, lines.texts[first:end])), 160)
                for number in range(first + 1, end):
                    if _is_break(lines, labels, first, number, width):
                        _add_text(lines, first, number, labels[first], outline, scope)
                        first = number
            _add_text(lines, first, end, labels[first], outline, scope)
            first = end

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        if "?" in lines.source or "？" in lines.source:
            link_replies(lines.source, outline)
        tie_by_cues(lines.source, outline)
        if ":" in lines.source and len(outline.starts) > 1:
            tie_corrections(lines.source, outline, is_talk=any(lines.once(labels_in)))


def _is_break(lines: Lines, labels: list[re.Match[str] | None], first: int, number: int, width: int) -> bool:
    """Whether the text that began at `first` was broken before this line on purpose, not at the margin, `width`."""
    line, following = lines.texts[number - 1], lines.texts[number]
    if not following[0].isalpha():
        if following[:2] in (".", ". ", ",", ", ", ": ") or UNDERLINE.match(following):
            return False
        if following[0] in "#=\\" and opens_heading(following):
            return True
    if lines.markers[number] or (labels[first] and (labels[number] or is_empty_turn(following))):
        return True
    if line[0] in "-=~^#\\*_" and ends_heading(line):
        return True
    if following[0].islower() or line[-1] in ",-\u00ad" or hangs(line):
        return False
    if len(line) < 20 or labels[number] or (line[-1] in ":?" and number == first + 1):
        return True
    if line[-1].islower() and _is_inside_sentence(lines, number):
        return False
    if len(line) + 1 + len(following.partition(" ")[0]) < 0.75 * width:
        return True
    return line[-1] in SENTENCE_ENDS and bool(
        SECTION_NUMBER.match(following) or is_heading_in_text(lines, number, width)
    )


def _is_inside_sentence(lines: Lines, number: int) -> bool:
    """Words in another font, which a PDF puts on a line of their own: "then select", "Record", "from the menu"."""
    if len(lines.texts[number]) > _LONGEST_TITLE or lines.after_gap[number + 1] or lines.markers[number + 1]:
        return False
    before, line, after = lines.texts[number - 1 : number + 2]
    is_name = line.istitle() and line[-1].isalnum() and not hangs(line)
    return is_name and (after[0].islower() or after[0] in ",.") and before.rpartition(" ")[2].islower()


def _add_text(lines: Lines, first: int, last: int, label: re.Match[str] | None, outline: Outline, scope: Scope) -> None:
    """One heading, list item or paragraph, on one line or wrapped over several."""
    line, final, start, marker = lines.texts[first], lines.texts[last - 1], lines.starts[first], lines.markers[first]
    if final[-1] != "." and (level := heading_level(lines, first, last, bool(label), outline, scope)):
        role = TITLE if BOLD < level < QUESTION_LEVEL else OWNER
        scope.sections.append((level, outline.add(start, HEADING, scope.close_sections(level), role)))
        return
    if marker and _PAGE_NUMBER.match(final) and last - first == 1:
        outline.add(start, PROSE, NOBODY, OWNER)
        return
    number = marker or SECTION_NUMBER.match(line)
    end, block = lines.end(last - 1), len(outline.starts)
    text = line if last - first == 1 else lines.source[start:end]
    if number:
        starts = [start, *sentence_starts(text[number.end() :], start + number.end())[1:]]
        if len(starts) == 1 and final[-1] == "?" and _opens_entry(lines, last, outline, scope):
            role = TITLE if last < len(lines.texts) else OWNER
            question = outline.add(start, PROSE, scope.close_sections(QUESTION_LEVEL), role)
            scope.sections.append((QUESTION_LEVEL, question))
        else:
            _add_item(lines, first, number[0].rstrip(), starts, LIST if marker else PROSE, outline, scope)
    elif label:
        add_turns(lines, first, label, sentence_starts(text, start), outline, scope)
    else:
        _add_paragraph(lines, first, last, sentence_starts(text, start), outline, scope)
    may_run_on = len(text) > 2 * LONG_SENTENCE or not text.isascii()
    if may_run_on and (pieces := run_ons_in(text, start, outline.starts[block:])):
        _divide_run_ons(lines.source, block, pieces, outline, scope)
    if len(outline.starts) > block + 1:
        _join_sentences(lines.source, block, outline)
    if "<" in text:
        _follow_tags(lines.source, block, outline, scope)
    note_lead_in(lines, last, outline, scope)


def _opens_entry(lines: Lines, following: int, outline: Outline, scope: Scope) -> bool:
    """Whether a question with a bullet or number is one of an FAQ. Where the chunk ends, its answer was cut off."""
    if outline.is_frame(scope.lead_in):
        return False
    if following < len(lines.texts):
        return not lines.markers[following]
    return not scope.items and FACT in outline.roles


@lru_cache(1024)
def _style(marker: str) -> str:
    """The first marker of its kind: "(a)" for "(c)"."""
    letter = "i" if ROMAN.fullmatch(marker) else "a"
    return re.sub(r"[A-Z]+", "A", re.sub(r"[a-z]+", letter, NUMBERING.sub("1", marker)))


def _add_item(
    lines: Lines, line: int, marker: str, starts: list[int], kind: int, outline: Outline, scope: Scope
) -> None:
    """Its first sentence owns the others, and the items nested under it."""
    style = _style(marker)
    may_be_letter = "i" in style and marker == style and scope.items
    if may_be_letter and lines.source.startswith(marker.replace("i", "h"), outline.starts[scope.items[-1][2]]):
        style = marker.replace("i", "a")
    open_items = scope.items[:]
    owner = scope.owner_of_item(lines.indents[line], style)
    is_short = (starts[1] if len(starts) > 1 else lines.end(line)) - starts[0] <= _LONGEST_TITLE
    item = outline.add(starts[0], kind, owner, TITLE if is_short else FACT)
    if len(starts) > 1:
        outline.add_facts(starts[1:], kind, item, item)
    if kind == LIST:
        replaced = open_items[len(scope.items) : len(scope.items) + 1]
        before = replaced[0][2] if replaced and replaced[0][1::2] == (style, owner) else NOBODY
        _join_list(item, before, marker, outline, scope)
    if len(scope.items) < _DEEPEST_LIST:
        scope.items.append((lines.indents[line], style, item, owner))


def _join_list(item: int, before: int, marker: str, outline: Outline, scope: Scope) -> None:
    """`before` is the open item that this one follows. Numbered steps also go on after a remark or code."""
    if not scope.items and (number := marker.split()[-1].strip("(.:*)")).isdecimal():
        if before == NOBODY and scope.step[0] == int(number) - 1:
            before = scope.step[1]
        scope.step = int(number), item
    if before != NOBODY:
        outline.tie(item, before, ties.LIST)


def _add_paragraph(lines: Lines, first: int, last: int, starts: list[int], outline: Outline, scope: Scope) -> None:
    """A question that opens it owns the rest, and one that is all of it owns what follows."""
    block, lead_in = len(outline.starts), scope.lead_in
    opening = lines.source[starts[0] : starts[1]].rstrip() if len(starts) > 1 else lines.texts[last - 1]
    asks = opening[-1] in "?？*_" and opening.rstrip("*_").endswith(("?", "？")) and len(opening) <= _LONGEST_QUESTION
    if (
        asks
        and lead_in == NOBODY
        and (scope.sections[-1][0] != SPEAKER_LEVEL or scope.sections[-2][0] == QUESTION_LEVEL)
    ):
        question = outline.add(starts[0], PROSE, scope.close_sections(QUESTION_LEVEL), TITLE)
        outline.add_facts(starts[1:], PROSE, question, block)
        if len(starts) == 1:
            scope.sections.append((QUESTION_LEVEL, question))
        return
    if not (indent := lines.indents[first]):
        scope.items.clear()
    owner = scope.owner_of_block(indent)
    if opens_with_its_owner(lines, first, starts):
        owner, starts = outline.add(starts[0], PROSE, owner), starts[1:]
    if len(starts) == 1:  # the commonest case, and quicker so
        outline.add(starts[0], PROSE, owner, FACT, block)
    else:
        outline.add_facts(starts, PROSE, owner, block)
    if lead_in != NOBODY:
        if _list_goes_on(lines, last):
            scope.lead_in = lead_in
        if lead_in == block - 1:
            outline.tie(lead_in, block, ties.FRAME)  # without bullets, nothing would show where the first item was
        elif lead_in != scope.sections[-1][1] and outline.parents[before := outline.blocks[block - 1]] == lead_in:
            outline.tie(block, before, ties.LIST)


def _list_goes_on(lines: Lines, line: int) -> bool:
    """Items need no bullets: they go on to a blank line, or while the sentence does."""
    if line == len(lines.texts):
        return False
    return not lines.after_gap[line] or lines.texts[line - 1].endswith(ITEM_ENDS) or lines.texts[line][0].islower()


def _divide_run_ons(source: str, block: int, pieces: dict[int, list[Piece]], outline: Outline, scope: Scope) -> None:
    """Adds the later pieces of each overlong sentence, by its start. Those of a written one need one another."""
    starts = outline.starts[block:]
    units = list(zip(starts, outline.kinds[block:], outline.parents[block:], outline.roles[block:], strict=True))
    outline.truncate(block)
    moved: dict[int, int] = {}
    for old, (start, kind, parent, role) in enumerate(units, block):
        parent = moved.get(parent, parent)
        unit = moved[old] = outline.add(start, kind, parent, role, block)
        is_owner = old == block and (kind == LIST or LABEL.match(source, start) is not None)
        for piece in pieces.get(start, ()):
            unit = outline.add(start + piece.start, kind, moved[old] if is_owner else parent, FACT, block)
            if piece.continues:
                outline.tie_both_ways(unit - 1, unit, ties.SENTENCE if piece.is_bound else ties.RUN_ON)
    scope.sections[:] = [(level, moved.get(unit, unit)) for level, unit in scope.sections]


def _join_sentences(source: str, block: int, outline: Outline) -> None:
    """The splitter also cuts after a colon, and in the likes of "et al., 2017"."""
    for unit in range(block + 1, len(outline.starts)):
        mark = source[outline.starts[unit] - 2]
        if mark in ":,;" and (unit, unit - 1) not in outline.ties:
            if mark == ":":
                outline.roles[unit - 1], outline.parents[unit] = OWNER, unit - 1
                outline.frame(unit - 1)
            else:
                outline.tie_both_ways(unit - 1, unit, ties.SENTENCE)


def _follow_tags(source: str, block: int, outline: Outline, scope: Scope) -> None:
    """In HTML a heading owns the sentences after it, and the words that lead in to a list own its items."""
    lead_in = NOBODY
    for unit in range(block, len(outline.starts)):
        start = outline.starts[unit]
        if heading := _HTML_HEADING.match(source, start):
            outline.kinds[unit], outline.roles[unit] = HEADING, OWNER
            outline.parents[unit] = scope.close_sections(int(heading[1]))
            scope.sections.append((int(heading[1]), unit))
            continue
        if unit and inline_markup.LIST_ITEM_TAG.match(source, start):
            if inline_markup.without_tags(source[outline.starts[unit - 1] : start]).endswith(":"):
                lead_in, outline.roles[unit - 1] = unit - 1, OWNER
                outline.frame(lead_in)
        else:
            lead_in = NOBODY
        outline.parents[unit] = max(
            outline.parents[unit], scope.sections[-1][1] if scope.sections[-1][1] < unit else NOBODY, lead_in
        )
