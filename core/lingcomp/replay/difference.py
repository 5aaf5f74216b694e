"""Which parts of a text are in a shorter form of it. difflib alone takes quadratic time on a long tool result."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from lingcomp.history.old_results import MENTIONS
from lingcomp.replay.bills import shared_start

# A short bracket or a list of lost names is one token, so that its words are not sought in what it stands for.
_TOKEN = re.compile(rf'\[?{MENTIONS}[^\]\n"]*\]?|' r"\[[^\[\]\n\"]{1,80}\]|\.\.\.|\\[nrt]|\w+|\S")
_ANCHORS = (12, 4, 1)  # tokens in a run that each text has only once
_SMALL = 10_000  # pairs of tokens; difflib compares as many at once
_CHANCE, _FAR = 3, 30  # so few tokens, with so many cut on each side, match by chance

Kind = Literal["kept", "cut", "added"]


class Match(NamedTuple):
    old: int
    new: int
    length: int


def difference(original: str, shown: str) -> list[tuple[Kind, str]]:
    """Kept and cut pieces make the original. Kept and added ones make what is shown, but for its white space."""
    old, new = list(_TOKEN.finditer(original)), list(_TOKEN.finditer(shown))
    words = [token[0] for token in old], [token[0] for token in new]
    matches = _meant(_joined(_matches(*words, 0, 0, _ANCHORS)), len(old))
    pieces: list[tuple[Kind, str]] = []
    start = old_at = new_at = 0  # a character of the original, and a token of each text
    for match in [*matches, Match(len(old), len(new), 0)]:
        if old_at < match.old:
            first, last = old[old_at].start(), old[match.old - 1].end()
            pieces += [("kept", original[start:first]), ("cut", original[first:last])]
            start = last
        elif new_at < match.new and old_at:
            pieces.append(("kept", original[start : old[old_at - 1].end()]))
            start = old[old_at - 1].end()
        if new_at < match.new:
            pieces.append(("added", shown[new[new_at].start() : new[match.new - 1].end()]))
        old_at, new_at = match.old + match.length, match.new + match.length
    return [piece for piece in [*pieces, ("kept", original[start:])] if piece[1]]


def _matches(
    old: Sequence[str], new: Sequence[str], old_at: int, new_at: int, anchors: Sequence[int]
) -> Iterator[Match]:
    """In order. The two stretches begin at these tokens of their texts."""
    head = shared_start(old, new)
    tail = shared_start(old[head:][::-1], new[head:][::-1])
    yield Match(old_at, new_at, head)
    old, new, old_at, new_at = old[head : len(old) - tail], new[head : len(new) - tail], old_at + head, new_at + head
    if len(old) * len(new) <= _SMALL:
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks() if old and new else []
        yield from (Match(old_at + a, new_at + b, size) for a, b, size in blocks)
    elif anchors:
        a = b = 0
        for next_a, next_b in [*_anchored(old, new, anchors[0]), (len(old), len(new))]:
            if (a, b) != (next_a, next_b):
                yield from _matches(old[a:next_a], new[b:next_b], old_at + a, new_at + b, anchors[1:])
            yield Match(old_at + next_a, new_at + next_b, int(next_a < len(old)))
            a, b = next_a + 1, next_b + 1
    yield Match(old_at + len(old), new_at + len(new), tail)


def _anchored(old: Sequence[str], new: Sequence[str], length: int) -> list[tuple[int, int]]:
    """Where the runs start that both have once: as many of them as stand in the same order."""
    in_old = _single_runs(old, length)
    pairs = [(in_old[run], at) for run, at in _single_runs(new, length).items() if run in in_old]
    ends: list[int] = []  # by length of a rising chain, its lowest end in `old`
    lengths = []
    for at, _ in pairs:
        lengths.append(place := bisect_left(ends, at))
        ends[place : place + 1] = [at]
    chain: list[tuple[int, int]] = []
    for pair, place in zip(reversed(pairs), reversed(lengths), strict=True):
        if place == len(ends) - len(chain) - 1:
            chain.append(pair)
    return chain[::-1]


def _single_runs(tokens: Sequence[str], length: int) -> dict[tuple[str, ...], int]:
    places: dict[tuple[str, ...], int] = {}
    for at, run in enumerate(zip(*(tokens[start:] for start in range(length)), strict=False)):
        places[run] = -1 if run in places else at
    return {run: at for run, at in places.items() if at >= 0}


def _joined(matches: Iterator[Match]) -> list[Match]:
    joined: list[Match] = []
    for match in filter(lambda one: one.length, matches):
        if joined and (last := joined[-1]).old + last.length == match.old and last.new + last.length == match.new:
            joined[-1] = last._replace(length=last.length + match.length)
        else:
            joined.append(match)
    return joined


def _meant(matches: list[Match], tokens: int) -> list[Match]:
    before = [0, *(match.old + match.length for match in matches)]
    after = [*(match.old for match in matches[1:]), tokens]
    return [
        match
        for match, start, end in zip(matches, before, after, strict=False)
        if match.length > _CHANCE or min(match.old - start, end - match.old - match.length) < _FAR
    ]
