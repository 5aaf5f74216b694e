"""Prose whose lines begin with a label: the turns of a talk, and questions marked "Q:" with their answers."""

import re
from bisect import bisect_right
from functools import cache, lru_cache
from itertools import compress, pairwise

from lingcomp.document import ties
from lingcomp.document.kinds import FACT, LIST, OWNER, PROSE, TITLE
from lingcomp.document.lines import Lines
from lingcomp.document.outline import NOBODY, Outline, Scope
from lingcomp.language import traits
from lingcomp.language.word_classes import CLASSES

# Its second group is the name.
LABEL = re.compile(
    r"(?:\[[\d:.]{3,12}\] |)(\*\*|)"
    r"([A-ZÀ-ÞА-Я][\w .'-]{0,32}(?: \([^()]{1,30}\)|)(?=\**:)|@?[a-z][\w.-]{1,20}(?=\**:)"
    r"|[QA]\d{1,3}(?=[.)])|<\w{2,20}(?=>)|[\u4e00-\u9fff]{1,4}(?=：))(?:[:.)>]\1[ \t]+|\1:[ \t]+|：)(?=\S)"
)
_QUESTION_LABEL = re.compile(r"(?i:q|question|frage|pregunta|pergunta|domanda|vraag|вопрос|问)(?: ?\d{1,3})?$")
_TOPIC_LABEL = re.compile(r"(?i:problem|symptoms?|issue|myth)(?: ?#?\d{1,5})?$")
_LAST_IN_ITS_LINE = re.compile(r"\?[*_]{0,2}(?:[ \t]*\r?\n|</[a-z])")
ASIDE = re.compile(
    r"(?i:notes?|warning|caution|important|tip|example|source|credit|hint|see|edit|update|table|figure)\b"
)
_CORRECTION = re.compile(
    r"(?i)(?:(?<!\w )|(?<=small )|(?<=quick )|(?<=one ))"
    r"\b(?:correct(?:ion|ie)|korrektur|rectificatif|corre(?:cción|ção))"
    r"(?: to [^:.\n]{1,40})?\s?[:,!—–-]|\bI (?:meant(?! to)|misspoke)\b|\b(?:scratch|disregard) (?:that|my last)\b"
)
_SAID_TO_CORRECT = ("orre", "ORRE", "ectificatif", " meant", " misspoke", "cratch ", "isregard ")
_CORRECTS = ties.Tie(ties.HARD, "corrects kept text")
_WORD, _NAME_IN_LABEL = re.compile(r"[^\W\d_]{3,}"), re.compile(r"[^\W\d]+(?=\**[:>]\**(?:\s|$))")
_VALUE = re.compile(r"(?P<time>\d:\d\d|\d ?[ap]m\b)|(?P<day>[a-z]{3}day\b)|(?P<number>\d)")
_REACH, _READ, _LONGEST_CUE = 40, 400, 60  # units before a correction; characters of each; characters
_LONGEST_CHAIN = 3  # corrections of a correction
QUESTION_LEVEL, SPEAKER_LEVEL = 20, 30  # as sections, they are below every heading
_QUESTION, _TOPIC, _REMARK, _NAME = range(4)  # what a label may be
_LONGEST_QUESTION = 4  # sentences
_LONGEST_LABEL, _LONGEST_BARE = 200, 7  # characters


def _label_of(text: str) -> re.Match[str] | None:
    return LABEL.match(text) if ":" in text or text[0] in "QA<" or "：" in text else None


@lru_cache(1024)
def _kind_of(name: str) -> int:
    if _QUESTION_LABEL.match(name):
        return _QUESTION
    return _TOPIC if _TOPIC_LABEL.match(name) else _REMARK if ASIDE.match(name) else _NAME


def is_empty_turn(line: str) -> bool:
    return line[-1] == ":" and line.count(" ") < 3 and line.istitle()


def labels_in(lines: Lines) -> list[re.Match[str] | None]:
    """By line."""
    return list(map(_label_of, lines.texts))


def add_turns(
    lines: Lines, line: int, label: re.Match[str] | None, starts: list[int], outline: Outline, scope: Scope
) -> None:
    """The sentence that names a speaker owns the rest of the turn. One marked as a question owns the answer."""
    source, block, owner, is_asking = lines.source, len(outline.starts), NOBODY, False
    above = NOBODY
    if len(starts) > 1:  # "Q1." is no sentence by itself
        starts[1:] = [b for a, b in pairwise(starts) if b - a > _LONGEST_BARE or not _is_bare_label(source, a, b)]
    for start in starts:
        if start > starts[0]:
            label = _label_of(source[start : start + _LONGEST_LABEL].partition("\n")[0])
        if not label:
            unit = outline.add(start, PROSE, owner, OWNER if is_asking else FACT, block)
            if is_asking and unit - block < _LONGEST_QUESTION:
                owner = unit
                scope.sections[-1] = (QUESTION_LEVEL, unit)
            continue
        is_asking = (kind := _kind_of(label[2])) == _QUESTION
        if kind <= _TOPIC or (kind == _NAME and lines.once(_is_talk)):
            level = QUESTION_LEVEL if kind <= _TOPIC else SPEAKER_LEVEL
            owner = outline.add(start, PROSE, scope.close_sections(level), OWNER if is_asking else FACT, block)
            scope.sections.append((level, above := owner))
        else:
            above = scope.owner_of_block(lines.indents[line]) if start == starts[0] else above
            owner = outline.add(start, PROSE, above, FACT, block)
    if is_asking and len(starts) > 1 and source[starts[-1] : lines.end(line)][-1:] != "?":
        outline.roles[-1] = TITLE  # the answer follows without a label


def link_replies(source: str, outline: Outline) -> None:
    """A question that owns nothing, as when another speaker answers it, keeps the first sentence of the reply."""
    starts, roles = outline.starts, outline.roles
    marks = _LAST_IN_ITS_LINE.finditer(source.replace("？", "?"))
    asking = dict.fromkeys([bisect_right(starts, mark.start()) - 1 for mark in marks])
    for unit in asking:
        for reply in range(unit + 1, min(unit + 3, len(starts))):  # a label may stand between them
            if roles[reply] & FACT:
                if reply not in asking and outline.kinds[unit] == PROSE and outline.parents[unit + 1] != unit:
                    outline.tie(unit, reply, ties.REPLY)
                break


def tie_corrections(source: str, outline: Outline, is_talk: bool) -> None:
    """A correction may come many turns later. It goes with the sentence that it is most like, or its speaker's last."""
    if not (signs := [sign for sign in (_SAID_TO_CORRECT if is_talk else ("orrection",)) if sign in source]):
        return
    near = sorted([found.start() for sign in signs for found in re.finditer(sign, source)])
    cues = filter(None, [_CORRECTION.search(source, max(at - 2, 0), at + _LONGEST_CUE) for at in near])
    starts, chains = [*outline.starts, len(source)], dict[int, int]()  # by correction: how many lead up to it

    @cache
    def read(unit: int) -> tuple[set[str], str]:
        text, turn = source[starts[unit] : min(starts[unit + 1], starts[unit] + _READ)], starts[outline.blocks[unit]]
        speaker = _NAME_IN_LABEL.search(source, turn, min(turn + _LONGEST_CUE, starts[outline.blocks[unit] + 1]))
        return _content(text[label.end() :] if (label := LABEL.match(text)) else text), speaker[0] if speaker else ""

    for unit in dict.fromkeys([bisect_right(starts, found.end() - 1) - 1 for found in cues]):
        earlier = [one for one in range(max(unit - _REACH, 0), unit) if outline.roles[one] & FACT]
        earlier = [one for one in earlier if chains.get(one, 0) < _LONGEST_CHAIN]
        if not earlier or outline.kinds[unit] > LIST:
            continue
        last = unit + (outline.blocks[unit + 1 : unit + 2] == [outline.blocks[unit]])  # "Correction!" may stand alone
        said, speaker = read(unit)[0] | read(last)[0], read(unit)[1]
        own = [one for one in earlier if speaker and read(one)[1] == speaker]
        likeness = {one: len(said & read(one)[0]) + (read(one)[1] == speaker != "") / 2 for one in earlier}
        best = max(reversed(earlier), key=likeness.__getitem__)
        for target in {best, *own[-1:]} if likeness[best] < 1.5 else {best}:
            outline.tie(target, unit, _CORRECTS)
            outline.tie(target, last, ties.QUALIFIER)
        outline.tie(unit, best, ties.ANTECEDENT)
        chains[unit] = chains.get(best, 0) + 1


def _content(text: str) -> set[str]:
    """Its words by their first letters, and the kinds of value that it has, since a correction changes a value."""
    words = {word[:5] for word in _WORD.findall(text.lower()) if not CLASSES.get(word, 0) & traits.FUNCTION}
    return words | {kind.lastgroup or "" for kind in _VALUE.finditer(text)}


def _is_bare_label(source: str, start: int, end: int) -> bool:
    return (label := LABEL.match(source, start)) is not None and label.end() == end


def _is_talk(lines: Lines) -> bool:
    """Whether several lines have a label, so that one holds for the paragraphs up to the next."""
    return list(compress(lines.indents, lines.once(labels_in))).count(0) > 1
