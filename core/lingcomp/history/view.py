"""Puts a view together: the digest, the latest turns, and an excerpt for the newest user turn."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lingcomp.engine.fit import TINY_INPUT
from lingcomp.engine.markers import MESSAGE_OMITTED
from lingcomp.engine.pipeline import MAX_CHARACTERS
from lingcomp.errors import InputError
from lingcomp.history.digest import digest
from lingcomp.history.excerpt import excerpt, excerpt_room
from lingcomp.history.latest import Latest
from lingcomp.history.messages import SYSTEM, Message, listed, read, with_excerpt, written
from lingcomp.history.options import HistoryOptions
from lingcomp.history.sizes import NOTHING, Room, Scale, scale_for
from lingcomp.history.transcript import Forms, Transcript

OVER_FOR_SENSE = "over budget: so short a history is sent as it is"
OVER_RATIO = "over budget: tool calls, small results and requests, the last step, pins or other blocks need more"
OVER_MAXIMUM = "over max_tokens: the system messages, the newest turn and what else may not be touched need more"
LATEST_SHORTENED = "the latest messages did not all fit word for word"
_FIRM_SHARE = 0.6


@dataclass(frozen=True, slots=True)
class HistoryResult:
    """The messages to send. `sources` has, for each of them, the index of the input message that it comes from.

    With a ratio, the sizes leave out system messages and the newest user turn's own text; with `max_tokens` alone
    they are those of the whole request.
    """

    messages: list[dict[str, Any]]
    sources: tuple[int, ...]
    size_before: int
    size_after: int
    unit: str
    notes: tuple[str, ...] = ()

    @property
    def ratio(self) -> float | None:
        """Size before over size after; None when nothing is left."""
        return self.size_before / self.size_after if self.size_after else None


def view_of(given: object, options: HistoryOptions, spared: Collection[int] = ()) -> HistoryResult:
    """`spared` has the indices of tool results that are to stay whole."""
    raw = listed(given)
    messages = [read(one, index) for index, one in enumerate(raw)]
    if (length := sum([len(text) for message in messages for text in message.texts])) > MAX_CHARACTERS:
        raise InputError(f"the history has {length:,} characters and one call takes {MAX_CHARACTERS:,}; split it")
    view = _View(messages, scale_for(options), spared)
    forms, recalled, spent, notes = view.chosen()
    transcript, scale = view.transcript, view.transcript.scale
    bridges = set(transcript.bridges(forms, range(len(raw))))
    sources = tuple([index for index in range(len(raw)) if forms.get(index, True) is not None or index in bridges])
    sent = [_written(raw[index], messages[index], forms, index) for index in sources]
    if recalled:
        sent[sources.index(transcript.newest)] = with_excerpt(raw[transcript.newest], recalled)
    if scale.has_ratio:
        return HistoryResult(sent, sources, int(view.before.size), int(spent.size), scale.counter.unit, notes)
    before, after = (int(one.tokens + view.fixed.tokens) for one in (view.before, spent))
    return HistoryResult(sent, sources, before, after, scale.token_counter.unit, notes)


def _written(raw: Mapping[str, Any], message: Message, forms: Forms, index: int) -> dict[str, Any]:
    if index not in forms:
        return dict(raw)
    if (form := forms[index]) is None:
        return {"role": raw["role"], "content": MESSAGE_OMITTED}
    return dict(raw) if form.texts == message.texts else written(raw, message, form.texts)


class _View:
    def __init__(self, messages: Sequence[Message], scale: Scale, spared: Collection[int]) -> None:
        self.messages, self.spared = messages, spared
        self.transcript = transcript = Transcript(messages, scale, spared)
        untouched = {n for n, role in enumerate(transcript.roles) if role == SYSTEM or n == transcript.newest}
        self.covered = [index for index in range(len(messages)) if index not in untouched]
        self.before, self.fixed = transcript.size_of(self.covered), transcript.size_of(untouched)
        ratio, maximum = scale.options.engine.ratio, scale.options.engine.max_tokens
        self.budget = Room(
            math.inf if ratio is None else int(self.before.size / ratio),
            math.inf if maximum is None else maximum - self.fixed.tokens,
        )

    def chosen(self) -> tuple[Forms, str, Room, tuple[str, ...]]:
        """The forms, the excerpt, what they cost, and the notes."""
        transcript, budget, scale = self.transcript, self.budget, self.transcript.scale
        if budget.holds(self.before) or not self.covered:
            return transcript.whole(self.covered), "", self.before, self._over(self.before)
        if self.before.size <= TINY_INPUT * scale.word.size and self.before.tokens <= budget.tokens:
            return transcript.whole(self.covered), "", self.before, (OVER_FOR_SENSE,)
        latest = Latest(transcript, digest(transcript), budget)
        is_new_turn = transcript.newest == transcript.groups[-1][0]
        forms, recalled, spent = self._new_turn(latest) if is_new_turn else self._running_turn(latest)
        notes = self._over(spent)
        if scale.options.keep_last and not latest.are_whole(forms, latest.tail):
            notes += (LATEST_SHORTENED,)
        return forms, recalled, spent, notes

    def _over(self, spent: Room) -> tuple[str, ...]:
        return (OVER_RATIO,) * (spent.size > self.budget.size) + (OVER_MAXIMUM,) * (spent.tokens > self.budget.tokens)

    def _new_turn(self, latest: Latest) -> tuple[Forms, str, Room]:
        transcript, budget, scale = self.transcript, self.budget, self.transcript.scale
        wanted = excerpt_room(budget, scale)
        # The latest turns may take some of the excerpt's room; all of it, if the user has asked for them.
        share = 0.0 if latest.owed else _FIRM_SHARE
        held = Room(*(0 if one == math.inf else max(one, 0) * share for one in wanted))
        forms, spent = latest.within(budget.minus(held))
        if recalled := excerpt(transcript, forms, wanted.within(budget.minus(spent))):
            return forms, recalled, spent.plus(self._price(recalled))
        if held != NOTHING:
            forms, spent = latest.within(budget)
        return forms, "", spent

    def _running_turn(self, latest: Latest) -> tuple[Forms, str, Room]:
        """The excerpt stays what it was when the turn began, unless `max_tokens` has no room left for that."""
        transcript, budget = self.transcript, self.budget
        recalled = ""
        if transcript.newest > 0 and transcript.scale.options.recall != 0:
            recalled = _View(self.messages[: transcript.newest + 1], transcript.scale, self.spared).chosen()[1]
        forms, spent = latest.within(budget.minus(self._price(recalled)))
        fits = spent.plus(self._price(recalled)).tokens <= budget.tokens
        if recalled and not (fits and latest.are_whole(forms, latest.past_ratio + latest.owed)):
            forms, spent = latest.within(budget)
            if not budget.holds(spent.plus(self._price(recalled))):
                room = excerpt_room(budget, transcript.scale).within(budget.minus(spent))
                recalled = excerpt(transcript, forms, room)
        return forms, recalled, spent.plus(self._price(recalled))

    def _price(self, recalled: str) -> Room:
        return self.transcript.scale.measure(recalled + "\n\n") if recalled else NOTHING
