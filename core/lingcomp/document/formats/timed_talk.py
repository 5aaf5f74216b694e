"""Talk whose lines bear a time: subtitles, transcripts and exported chats. Unlike a log, it is read by sentence."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from lingcomp.document import ties
from lingcomp.document.block import Block
from lingcomp.document.formats.talk import link_replies, tie_corrections
from lingcomp.document.kinds import OWNER, PROSE
from lingcomp.document.lines import GLANCE, SENTENCE_ENDS, Lines, hangs
from lingcomp.document.outline import NOBODY, Outline, Scope
from lingcomp.language import inline_markup, traits
from lingcomp.language.cohesion import AHEAD, BACK, READ, cues_in
from lingcomp.language.common_words import COMMON_WORDS
from lingcomp.language.run_ons import run_ons_in
from lingcomp.language.sentences import sentence_starts
from lingcomp.language.word_classes import CLASSES

_DATE = r"\d{1,4}[-./]\d\d?[-./]\d{1,4}(?:,? |T)"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?:[.,]\d{1,3})?(?:Z|\s?[AaPp]\.?[Mm]\.?)?"
_STAMP = re.compile(
    rf"\u200e?[\[(]?(?P<date>{_DATE})?{_CLOCK}(?:(?P<range> ?--?> ?| ?[-–] ?|,){_CLOCK}(?: [a-z]+:\S+)*)?[\])]?"
    r"(?:\s+[-–|])?(?:\s+|$)"
)
_SPEAKER = re.compile(
    r"(?:>> ?|- ?)?(?:<v[ .]([^<>]{1,60})>|<[@+ ]?(\w{2,20})> |\[(\w[\w ]{1,30})\]:? "
    r"|\**([^\W\d][\w.'’-]{0,24}(?: [\w.'’()-]{1,24}){0,3}|\+[\d ()-]{6,20})\**[:：]\**(?:\s+|$))|>> ?|- "
)
_LEVEL = re.compile(r"(?i)\W*(?:trace|debug|info|notice|warn(?:ing)?|err(?:or)?|fatal|critical|log)\b")
_NO_WORD = re.compile(r"\w[=_/\\]\w*[^\W\d]|\w\[\d|[a-z]\.[a-z]+\.[a-z]|[{}]")
_SPOKEN = frozenset("i you we i'm i'll it's that's don't yes ok okay thanks please so my your our me".split())  # noqa: SIM905
_SMALL = frozenset(word for word, found in CLASSES.items() if found & traits.FUNCTION).union(*COMMON_WORDS.values())
_FEWEST, _SAMPLE, _LONGEST_ENTRY, _BRIEF = 3, 40, 12, 4  # entries; entries; lines; words
_NEXT = ties.Tie(ties.LOOSE, "is said next to an answer")


class _Entry(NamedTuple):
    start: int  # of its time, or of the number above that
    text: int  # where its words begin, after any speaker
    end: int
    speaker: str | None  # empty where only a dash says that it is another
    is_message: bool  # it has a date, so it was written rather than heard


class TimedTalk(Block):
    """A sentence may run across times, and is owned by the one at which it begins, and by its speaker."""

    opening = r"\u200e?[\[(]?\d\d{0,3}[-:./]\d"

    def __init__(self, first: int, last: int, entries: list[_Entry]) -> None:
        super().__init__(first, last)
        self.entries = entries

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["TimedTalk"]:
        texts = lines.texts
        if first < lines.memo[cls] or not _STAMP.match(texts[first], 0, GLANCE):
            return ()
        stamps: list[tuple[int, re.Match[str]]] = []
        for number in range(first, limit):
            if stamp := _STAMP.match(texts[number], 0, GLANCE):
                stamps.append((number, stamp))
            elif number - stamps[-1][0] > _LONGEST_ENTRY or texts[number].startswith(("```", "## ")):
                break
        last, is_cues = stamps[-1][0] + 1, "-->" in (stamps[0][1]["range"] or "")
        last += last < limit and stamps[-1][1].end() == len(texts[last - 1])
        while last < min(limit, stamps[-1][0] + _LONGEST_ENTRY) and not lines.after_gap[last]:
            last += 1
        lines.memo[cls] = last
        tops = [number - (is_cues and _is_cue_name(lines, number)) for number, _ in stamps]
        ends = [lines.end(top - 1) for top in [*tops[1:], last]]
        entries = [_entry(lines, top, *stamp, stop) for top, stamp, stop in zip(tops, stamps, ends, strict=True)]
        is_talk = is_cues or (len(entries) >= _FEWEST and _is_talk(lines.source, entries[:_SAMPLE]))
        return [cls(tops[0], last, entries)] if is_talk else ()

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        owner, turns = scope.owner_of_block(0), list[list[_Entry]]()
        for entry in self.entries:
            if not turns or not _goes_on(lines.source, turns[-1], entry):
                turns.append([])
            turns[-1].append(entry)
        sentences = [one for turn in turns for one in _add_turn(lines.source, turn, owner, outline)]
        for (before, _), (unit, text) in pairwise(sentences):
            cues = cues_in(text[:READ])
            if cues & ~(BACK | AHEAD) and not text.lower().startswith("correction"):
                outline.tie_both_ways(before, unit, ties.QUALIFIER)
            elif cues & BACK or (len(text.split()) <= _BRIEF and "?" not in text):
                outline.tie(unit, before, ties.ANTECEDENT)
            outline.tie_both_ways(before, unit, _NEXT)

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        link_replies(lines.source, outline)
        tie_corrections(lines.source, outline, is_talk=True)


def _is_cue_name(lines: Lines, number: int) -> bool:
    """Whether the line above a cue's times is its number or name."""
    above = lines.texts[number - 1]
    is_above = number > 0 and not lines.after_gap[number] and " " not in above and not _STAMP.match(above)
    return is_above and (above.isdigit() or (lines.after_gap[number - 1] and above[-1] not in SENTENCE_ENDS))


def _entry(lines: Lines, top: int, number: int, stamp: re.Match[str], end: int) -> _Entry:
    text = lines.starts[number] + stamp.end()
    if text < end and stamp.end() == len(lines.texts[number]):
        text = lines.starts[number + 1]
    label = _SPEAKER.match(lines.source, text, min(text + GLANCE, end))
    if not label or label.end() >= end:
        return _Entry(lines.starts[top], min(text, end), end, None, bool(stamp["date"]))
    speaker = label[label.lastindex] if label.lastindex else ""
    text = end - len(lines.source[label.end() : end].lstrip()) if speaker else text
    return _Entry(lines.starts[top], text, end, speaker, bool(stamp["date"]))


def _is_talk(source: str, entries: Sequence[_Entry]) -> bool:
    """People use small words and speak of themselves. Programs name levels and paths, and repeat themselves."""
    texts = [inline_markup.without_tags(source[one.text : min(one.end, one.text + GLANCE)]) for one in entries]
    like_log = [
        _LEVEL.match(one.speaker or text) or _NO_WORD.search(text) or not text
        for one, text in zip(entries, texts, strict=True)
    ]
    if 4 * sum(map(bool, like_log)) > len(entries) or 2 * len({text[:12] for text in texts}) <= len(texts):
        return False
    text = " ".join(texts).lower().replace("’", "'")
    words = [word.strip(",.?!") for word in text.split()]
    if 3 * len(text.encode("ascii", "ignore")) < len(text):  # our lists of words say little of other scripts
        return True
    small, spoken = sum(word in _SMALL for word in words), sum(word in _SPOKEN for word in words) + text.count("?")
    speakers = [one.speaker for one in entries if one.speaker]
    takes_turns = len(speakers) > len(set(speakers)) > 1 and 2 * len(speakers) > len(entries)
    return small + 4 * spoken > (0.2 if takes_turns else 0.38) * len(words)


def _goes_on(source: str, turn: Sequence[_Entry], entry: _Entry) -> bool:
    """Whether a sentence may run on into this entry."""
    if entry.speaker is None:
        return not entry.is_message
    if not entry.speaker or entry.speaker != turn[0].speaker:
        return False
    before = source[max(turn[-1].text, turn[-1].end - 30) : turn[-1].end]
    is_open = not entry.is_message and before[-1:] not in SENTENCE_ENDS and not source[entry.text].isupper()
    return is_open or hangs(before)


def _add_turn(source: str, turn: Sequence[_Entry], owner: int, outline: Outline) -> list[tuple[int, str]]:
    """Returns each sentence with its first unit. The times inside one are part of it, unless another begins there."""
    base, texts = turn[0].start, [entry.text for entry in turn]
    gaps = zip([base, *(entry.end for entry in turn)], turn, strict=False)
    spoken = "".join([" " * (entry.text - at) + source[entry.text : entry.end] for at, entry in gaps])
    margin = len(spoken) - len(spoken.lstrip())
    starts = sentence_starts(spoken[margin:], base + margin) if margin < len(spoken) else []
    divided = run_ons_in(spoken[margin:], base + margin, starts) if starts else {}
    pieces = {start + piece.start: piece for start, own in divided.items() for piece in own}
    if not starts:
        outline.add(base, PROSE, NOBODY, OWNER)
    sentences, stamp, latest = list[tuple[int, str]](), NOBODY, -1
    for start, end in pairwise([*sorted({*starts, *pieces}), base + len(spoken)]):
        if (number := bisect_right(texts, start) - 1) > latest:
            entry, is_first = turn[number], latest < 0
            stamp, latest = outline.add(base if is_first else entry.start, PROSE, owner, OWNER), number
            owner = stamp if is_first and turn[0].speaker else owner
            if sentences and entry.text < start:  # the sentence before ends here
                rest = outline.add(entry.text, PROSE, stamp, block=stamp)
                outline.tie_both_ways(sentences[-1][0], rest, ties.SENTENCE)
        unit = outline.add(start, PROSE, stamp, block=stamp)
        if start in pieces and pieces[start].continues:
            opening = stamp if stamp == unit - 1 else unit
            outline.tie(opening, opening - 1, ties.RUN_ON)
            if pieces[start].is_bound:
                outline.tie_both_ways(sentences[-1][0], unit, ties.SENTENCE)
        sentences.append((unit, spoken[start - base : end - base]))
    return sentences
