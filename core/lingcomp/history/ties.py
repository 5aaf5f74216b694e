"""What must be shown with a piece of a conversation: what it answers, the answer to it, and what corrects it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lingcomp.arrays import lazy
from lingcomp.document.page import GAP, Span
from lingcomp.history.corrections import REPAIR, Corrections, Said
from lingcomp.history.messages import ASSISTANT
from lingcomp.history.replies import request_in
from lingcomp.history.sizes import Room
from lingcomp.history.slices import joined
from lingcomp.history.transcript import Place, Transcript
from lingcomp.results import Result

_FRAGMENT, _ELLIPTICAL, _BRIEF = 20, 45, 120  # characters
_VAGUE_CHANGES, _THEIR_SHARE = 8, 0.4  # at most so many, in so much of the room
_RARE = 0.25  # of a user's turns


class Kept(NamedTuple):
    """What is shown of a part."""

    text: str
    spans: Sequence[Span]


class _Need(NamedTuple):
    place: Place
    span: Span
    is_wanted: bool = True  # if not, it is shown for another's sake, and brings only what may take it back


class Ties:
    """Among the first `end` messages, for a digest or an excerpt that has this room."""

    def __init__(self, transcript: Transcript, end: int, room: Room) -> None:
        self._transcript, self._entries, self._end, self._room = transcript, transcript.entries, end, room
        self._found: dict[_Need, list[_Need]] = {}

    def kept_of(self, places: Iterable[Place], results: Sequence[Result]) -> dict[Place, Kept]:
        """What the engine left of the texts at these places."""
        return {
            place: Kept(result.text, result.spans or [(0, len(self._transcript.text_at(place)))])
            for place, result in zip(places, results, strict=True)
            if result.text.strip()
        }

    def completed(
        self, chosen: Mapping[Place, Kept], is_in_view: Callable[[Place, Span], bool] = lambda place, span: False
    ) -> dict[Place, Kept]:
        """With all that it needs. What only may be a correction is not added if it is in view elsewhere."""
        waiting = [_Need(place, span) for place, kept in chosen.items() for span in kept.spans]
        earliest = min([index for index, number in chosen if number in self._entries[index].spoken], default=self._end)
        vague = [need for need in self._vague_changes if need.place[0] > earliest] if earliest < self._end else []
        needs = {need for need in vague if not is_in_view(need.place, need.span)}
        waiting += needs
        while waiting:
            if (need := waiting.pop()) not in self._found:
                self._found[need] = list(self._needs_of(need))
            new = set(self._found[need]) - needs
            needs |= new
            waiting += new
        spans: dict[Place, list[Span]] = {}
        for need in needs:
            spans.setdefault(need.place, []).append(need.span)
        return {
            **chosen,
            **{place: widened(self._transcript.text_at(place), chosen.get(place), spans[place]) for place in spans},
        }

    def _needs_of(self, need: _Need) -> Iterator[_Need]:
        index, number = need.place
        if number in self._entries[index].spoken:
            yield from self._around_turn(index, number, need.span)
            yield from self._afterthought(index, _ELLIPTICAL if need.is_wanted else _FRAGMENT)
        elif need.is_wanted and self._entries[index].message.role == ASSISTANT:
            yield from self._around_reply(index, number, need.span)

    def _around_reply(self, index: int, number: int, span: Span) -> Iterator[_Need]:
        transcript, entries = self._transcript, self._entries
        if (turn := transcript.turn_before(index)) >= 0:
            place = (turn, entries[turn].spoken[-1])
            # Between equals only the opening of a message replies, and the rest is the speaker's own news.
            replies = entries[index].characters > 2 * entries[turn].characters or not span[0]
            if (
                transcript.scale.keeps_sentences
                and replies
                and (entries[turn].asks or entries[index].characters <= _BRIEF)
            ):
                yield _Need(place, request_in(self._transcript.text_at(place)))
            # The reply may repeat what the user later takes back.
            said = self._transcript.text_at((index, number))[slice(*span)].lower()
            for fact in entries[turn].statements:
                if 2 * sum(term in said for term in fact.terms) >= len(fact.terms) > 0:
                    yield from map(self._need_for, self._corrections.of(turn, fact))
        following = transcript.turn_after(index, self._end)
        if following >= 0 and transcript.before(following) == index:
            answer = transcript.answer(following)
            if answer and answer.question == (index, number) and _overlap(span, answer.closing):
                yield _Need((following, answer.part), answer.span)
        yield from self._repair_in(following)

    def _around_turn(self, index: int, number: int, span: Span) -> Iterator[_Need]:
        transcript, entry = self._transcript, self._entries[index]
        if (answer := transcript.answer(index)) and answer.part == number and _overlap(span, answer.span):
            yield _Need((index, number), answer.span)
            yield _Need(answer.question, answer.closing, is_wanted=False)
        for position, fact in enumerate(entry.statements):
            if fact.part == number and _overlap(span, fact.span):
                yield from map(self._need_for, self._corrections.of(index, fact))
                repairs = [one for one in entry.statements[position + 1 : position + 2] if one.cue == REPAIR]
                yield from (self._need_for((index, one)) for one in repairs)
        yield from self._repair_in(transcript.turn_after(index, self._end))

    def _afterthought(self, index: int, longest: int) -> Iterator[_Need]:
        """In any language, a few words that ask nothing and answer no question go on with the turn before them."""
        turn = self._transcript.turn_after(index, self._end)
        if turn >= 0 and self._entries[turn].characters <= longest and self._transcript.tells(turn, self._end):
            yield self._whole_turn(turn)._replace(is_wanted=False)

    def _repair_in(self, turn: int) -> Iterator[_Need]:
        if turn >= 0:
            yield from (self._need_for((turn, one)) for one in self._entries[turn].statements[:2] if one.cue == REPAIR)

    def _need_for(self, said: Said) -> _Need:
        """The new value may follow in the next sentence: "That was wrong. It ends in 43."."""
        index, statement = said
        entry = self._entries[index]
        after = [one.span[1] for one in entry.statements if one.part == statement.part and one.span > statement.span]
        end = after[0] if after and statement.cue == REPAIR else statement.span[1]
        return (
            self._whole_turn(index)
            if entry.characters <= _BRIEF
            else _Need((index, statement.part), (statement.span[0], end))
        )

    def _whole_turn(self, index: int) -> _Need:
        place = (index, self._entries[index].spoken[-1])
        return _Need(place, (0, len(self._transcript.text_at(place))))

    @lazy
    def _said(self) -> list[Said]:
        turns = [index for index in self._transcript.turns if index < self._end]
        return [(index, statement) for index in turns for statement in self._entries[index].statements]

    @lazy
    def _corrections(self) -> Corrections:
        return Corrections(self._said)

    @lazy
    def _vague_changes(self) -> list[_Need]:
        """Those that may replace anything said before: "We moved to Bath."

        Where a user mostly asks, so may any brief turn that only tells, whatever its words.
        """
        transcript, turns = self._transcript, [index for index in self._transcript.turns if index < self._end]
        telling = [n for n in turns if self._entries[n].characters <= _BRIEF and transcript.tells(n, self._end)]
        candidates = [self._whole_turn(index) for index in telling] if len(telling) <= _RARE * len(turns) else []
        candidates += [self._need_for(said) for said in self._said if said[1].is_vague]
        found: list[_Need] = []
        left = self._room.times(_THEIR_SHARE)
        for need in list(dict.fromkeys(reversed(candidates)))[:_VAGUE_CHANGES]:
            cost = transcript.scale.measure(self._transcript.text_at(need.place)[slice(*need.span)]).plus(
                transcript.scale.gap
            )
            if left.holds(cost):
                found, left = [*found, need], left.minus(cost)
        return found


def widened(text: str, kept: Kept | None, spans: Sequence[Span]) -> Kept:
    """What is kept of the text, and these spans of it too."""
    own = joined(text, kept.spans) if kept else []
    if kept and joined(text, [*own, *spans]) == own:
        return kept
    # Part of a fence or a table cannot be written without its format's markers.
    is_plain = not kept or not ("```" in kept.text or "not shown" in kept.text)
    shown = joined(text, [*own * is_plain, *spans])
    written = text[slice(*shown[0])]
    for (_, last), (start, end) in pairwise(shown):
        written += f" {GAP}" + ("\n" if "\n" in text[last:start] else " ") + text[start:end]
    return Kept(written, shown)


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
