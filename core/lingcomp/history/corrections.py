"""Finds the later words of a user that may correct or replace what they said. A wrong find costs only some room."""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from lingcomp.document.page import Span
from lingcomp.history.replies import sentences_of
from lingcomp.language import traits
from lingcomp.language.word_classes import CLASSES

NO_CUE, UPDATE, CHANGE, REPAIR = range(4)  # how plainly a sentence says that it takes something back
_CUES = re.compile(
    r"\b(?:(now|actually|instead|(?:my|our|the) new|again|these days|turns out)"
    r"|(moved|moving to|relocated|switched|changed?|quit|left|stopped|sold|cancell?ed|postponed|rescheduled"
    r"|replaced|renamed|updated?|no longer|any ?more|gave up|broke up|split up|divorced|retired|passed away|died)"
    r"|(wrong|typo|mistake|correction|i meant|misspoke|scratch that|make that|oops|my bad|forget (?:that|what)"
    r"|ignore (?:that|what)|never mind|second thoughts?|take that back|should have been))\b"
)
_OPENS_A_REPAIR = re.compile(r"\W*(?:(?:oh|ah|hm+|um+)\W+)?(?:(?:sorry|no|wait|actually)[,.!:]|no wait|i mean\b)")
_FIRST_PERSON = re.compile(r"\b(?:i|we|my|our)\b")
# The sentence up to its value: "my phone number is", "I live in", "answer in".
_FRAME = re.compile(
    r"(?:\w+[,:] )?(?:((?:my|our|the) .{2,50}?) (?:is|are|will be)\b"
    r"|(?:i|we) (live|work|drive|study|use|prefer|weigh)\b|(call me|(?:answer|reply|write) in)\b)"
)
_WORD = re.compile(r"[^\W\d_]{3,}|\w*\d\w*")
# A change often has no word in common with the state that it ends.
_TOPICS = {
    word: topic
    for topic, words in {
        "home": "live lives living address based moved moving relocated",
        "work": "work works working job employer quit joined hired retired fired promoted",
        "partner": "married wife husband girlfriend boyfriend partner divorced broke split",
        "diet": "vegan vegetarian meat eat eating diet",
    }.items()
    for word in words.split()
}
_VAGUE = frozenset(["just", "really", "like", "get", "got", "all", "one", "very", "lot", "time", "thing", "things"])
_STEM, _READ, _BRIEF = 5, 4000, 120  # characters
_HABIT, _WEIGHT_LOST = 6, 0.75  # a word in more of the user's sentences says little of what one is about
_LINKED = 2  # the latest ones


class Statement(NamedTuple):
    """A sentence of the user's."""

    part: int
    span: Span
    terms: frozenset[str]
    frames: tuple[str, ...]  # what it would share with a sentence that gives the same thing another value
    cue: int
    is_vague: bool  # it reports a change too briefly to be sure to say of what


Said = tuple[int, Statement]  # with the index of its message


def statements_in(text: str, part: int) -> list[Statement]:
    found = []
    for span in sentences_of(text, 0, _READ):
        sentence = text[slice(*span)].lower().replace("’", "'")
        cue = max([one.lastindex or NO_CUE for one in _CUES.finditer(sentence)], default=NO_CUE)
        cue = REPAIR if _OPENS_A_REPAIR.match(sentence) else cue
        words = [one for one in _WORD.findall(sentence) if not CLASSES.get(one, 0) & traits.FUNCTION]
        terms = frozenset([_TOPICS.get(word) or word.removesuffix("s")[:_STEM] for word in words if word not in _VAGUE])
        is_brief = len(sentence) <= _BRIEF and not sentence.endswith("?")
        is_vague = is_brief and cue >= CHANGE and bool(_FIRST_PERSON.search(sentence))
        found.append(Statement(part, span, terms, _frames(sentence) if is_brief else (), cue, is_vague))
    return found


def _frames(sentence: str) -> tuple[str, ...]:
    """In any language, all but the last word is one."""
    framed, opening = _FRAME.match(sentence), sentence.rpartition(" ")[0]
    return (
        *([framed[framed.lastindex or 0]] if framed else []),
        *[opening] * (opening.count(" ") > 0 and len(opening) > 7),
    )


class Corrections:
    """Among a user's statements, given in order."""

    def __init__(self, said: Sequence[Said]) -> None:
        self._cued = [one for one in said if one[1].cue]
        self._places = [(index, statement.part, statement.span) for index, statement in self._cued]
        self._latest = {frame: one for one in said for frame in one[1].frames}
        uses = Counter(chain.from_iterable([statement.terms for _, statement in said]))
        self._habits = frozenset([term for term, count in uses.items() if count > _HABIT])

    def of(self, index: int, fact: Statement) -> list[Said]:
        """The later statements that give its subject another value, or that speak of a change and share its words."""
        place = (index, fact.part, fact.span)
        linked = [one for one in self._cued[bisect_right(self._places, place) :] if self._bears_on(one[1], fact)]
        linked = sorted(linked, key=lambda one: len(one[1].terms & fact.terms))[-_LINKED:]
        restated = [self._latest[frame] for frame in fact.frames if frame in self._latest]
        return linked + [one for one in restated if (one[0], one[1].part, one[1].span) > place]

    def _bears_on(self, later: Statement, fact: Statement) -> bool:
        """The longer the two, and the weaker the cue, the more they must share."""
        if not (shared := later.terms & fact.terms):
            return False
        weight = len(shared) - _WEIGHT_LOST * len(shared & self._habits)
        return weight * (3 if later.cue == UPDATE else 5) >= math.sqrt(len(later.terms) * len(fact.terms))
