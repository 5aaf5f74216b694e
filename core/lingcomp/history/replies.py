"""The two ends of an exchange: how a message closes, and whether the next one is an answer to that."""

import re
from itertools import pairwise
from typing import NamedTuple

from lingcomp.document.page import Span
from lingcomp.language.sentences import sentence_starts

# In characters.
_SHORT, _BRIEF, _LONGEST, _READ = 35, 90, 600, 2000
_BLOCK = re.compile(r"(```.*?```|(?:^ {0,4}(?:[-*•]|\w{1,2}[.)]) [^\n]*\n?)+)|[^\n]+", re.DOTALL | re.MULTILINE)
_QUESTION = re.compile(r"[?？؟]\W{0,4}$")
_OFFER = re.compile(
    r"(?i)\b(?:(?:want|like) me to|i (?:should|can(?!.t)|could|will|propose|suggest|plan to)|i'll|i'm going to"
    r"|confirm|approv\w+|your (?:ok|go-ahead|permission)|say the word|(?:reply|type|say) \W?yes)\b"
)
_YES_OR_NO = re.compile(
    r"(?i)\W{0,3}(?:yes|no(?! (?:problem|worries))|yeah|yep|nope|nah|sure|ok|okay|correct|agreed|approved|go ahead"
    r"|do it|not (?:yet|now|that)|please (?:do|don.t)|(?:absolutely|definitely|certainly|rather|better) not)\b"
)
_STANDS_ALONE = re.compile(r"(?i)\b(?:thanks?|i|my|we|our|hi|hello|bye)\b")


class Closing(NamedTuple):
    span: Span
    asks: bool  # it is a question or an offer


def sentences_of(text: str, start: int = 0, end: int | None = None) -> list[Span]:
    """A list or a fenced block counts as one."""
    found = []
    for block in _BLOCK.finditer(text, start, len(text) if end is None else end):
        starts = [block.start()] if block[1] else sentence_starts(block[0], block.start())
        for first, last in pairwise([*starts, block.end()]):
            if (sentence := text[first:last]).strip():
                found.append((last - len(sentence.lstrip()), first + len(sentence.rstrip())))
    return found


def closing_of(reply: str) -> Closing:
    """From the question that a reply ends in, with the command or the choices that it is about."""
    spans = sentences_of(reply, max(len(reply) - _READ, 0)) or [(0, len(reply))]
    end, latest = spans[-1][1], range(len(spans))[-3:]
    asking = [n for n in latest if _QUESTION.search(reply, *spans[n])]
    asking = asking or [n for n in latest if _OFFER.search(reply, *spans[n])]
    first = asking[0] if asking else len(spans) - 1
    while first and end - spans[first - 1][0] <= _LONGEST:
        is_block = "\n" in reply[slice(*spans[first - 1])] or "\n" in reply[slice(*spans[first])]
        # "Shall I go ahead?" says too little by itself.
        if not (is_block or end - spans[first][0] < _SHORT):
            break
        first -= 1
    return Closing(_at_most(reply, spans[first][0], end), bool(asking))


def request_in(turn: str) -> Span:
    """What a user's turn asks: its last question, or else all of a brief one, or else how it opens."""
    spans = sentences_of(turn, 0, _READ) or [(0, len(turn))]
    spans += sentences_of(turn, max(len(turn) - _READ, _READ))
    if not (asking := [n for n, span in enumerate(spans) if _QUESTION.search(turn, *span)]):
        return (0, len(turn)) if len(turn) <= 2 * _BRIEF else _at_most(turn, *spans[0])
    start, end = spans[asking[-1]]
    # "Is that safe?" says too little by itself.
    return _at_most(turn, spans[asking[-1] - 1][0] if asking[-1] and end - start < _SHORT else start, end)


def answer_in(turn: str, closing: Closing) -> Span | None:
    """What of a user's turn means nothing, or something else, without the close of the reply before it."""
    is_plain, is_brief = bool(_YES_OR_NO.match(turn)), len(turn) <= _BRIEF
    if is_plain and closing.asks and len(turn) > 2 * _BRIEF:
        # "Yes. But only the logs." must not become "Yes."
        return 0, next(end for _, end in [*sentences_of(turn, 0, _READ), (0, len(turn))] if end > _SHORT)
    if is_plain:
        return (0, len(turn)) if closing.asks or is_brief else None
    is_bare = len(turn) < _SHORT and len(turn.split()) <= 4 and not _STANDS_ALONE.search(turn)
    return (0, len(turn)) if is_brief and not _QUESTION.search(turn) and (closing.asks or is_bare) else None


def may_answer(turn: str) -> bool:
    """A quick test, before the reply is read."""
    return (len(turn) <= _BRIEF and not _QUESTION.search(turn)) or bool(_YES_OR_NO.match(turn))


def _at_most(text: str, start: int, end: int) -> Span:
    return (start if end - start <= 2 * _LONGEST else max(text.find(" ", end - _LONGEST, end) + 1, end - _LONGEST)), end
