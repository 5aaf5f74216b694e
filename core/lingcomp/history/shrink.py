"""Fits a set of messages into a room: what may not be touched first, then prose and tool results by their weight."""

import math
from collections.abc import Sequence
from itertools import groupby

from lingcomp.engine.markers import MESSAGE_OMITTED
from lingcomp.history.memo import MEMO
from lingcomp.history.messages import TOOL, USER
from lingcomp.history.prose import shortened_prose
from lingcomp.history.sizes import NOTHING, Form, Room, Scale, cost
from lingcomp.history.tool_results import shortened_result
from lingcomp.history.transcript import Forms, Item, Transcript

# A result of this many words over the ratio is small, and no ratio cuts a larger one below that.
SMALL_RESULT, _SMALLEST = 160, 30
_CALLS_SHARE = 0.5  # of a token limit: past it, the oldest calls go with their results
_USER_WEIGHT = 4
_CORRECTIONS = 4


def shrink(transcript: Transcript, indices: Sequence[int], room: Room, query: str = "") -> Forms:
    """`indices` holds whole groups. Tool calls are left out only for `room.tokens`, and then never the last message."""
    if not indices:
        return {}
    items, scale = transcript.items(indices), transcript.scale
    is_last = room.tokens < math.inf and transcript.group_of[indices[-1]] == len(transcript.groups) - 1
    key = (scale, items, room, query, is_last)
    forms: list[Form | None] | None = MEMO.get(key)
    if forms is None:
        forms = _Shrinker(items, scale, query).within(room, is_last)
        MEMO.put(key, forms, sum(item.entry.characters for item in items))
    return dict(zip(indices, forms, strict=True))


def shrink_stretch(transcript: Transcript, indices: Sequence[int], room: Room) -> tuple[Forms, Room]:
    """Also pays for the placeholders between them, and returns the whole cost."""
    if not indices:
        return {}, NOTHING
    whole, stretch = transcript.size_of(indices), range(min(indices), max(indices) + 1)
    if room.holds(whole):
        return transcript.whole(indices), whole
    # About one placeholder is needed for every four messages.
    expected = transcript.scale.placeholder.share(len(indices) // 4).within(room.share(0.2))
    allowed = room.minus(expected)
    for attempt in range(_CORRECTIONS):
        forms = shrink(transcript, indices, allowed)
        spent = transcript.cost_of(forms, stretch)
        if room.holds(spent) or min(allowed) <= 0:
            return forms, spent
        allowed = allowed.corrected(cost(forms.values()), spent.minus(room), 1 + attempt)
    forms = shrink(transcript, indices, allowed.share(0))
    return forms, transcript.cost_of(forms, stretch)


class _Shrinker:
    def __init__(self, items: Sequence[Item], scale: Scale, query: str) -> None:
        self.items, self.scale, self.query = items, scale, query
        self.forms: list[Form | None] = [None] * len(items)
        ratio = scale.options.engine.ratio
        self.small = scale.word.size * max(SMALL_RESULT / ratio if ratio else 0, _SMALLEST)

    def within(self, room: Room, keep_last_group: bool) -> list[Form | None]:
        items, forms = self.items, self.forms
        for number, item in enumerate(items):
            if item.entry.message.role == TOOL:
                forms[number] = self._least_result(item, room)
            elif item.entry.message.calls or item.entry.message.anchored:
                forms[number] = item.entry.bare
        gone = self._drop_oldest(room, keep_last_group)
        left = [number for number in range(len(items)) if number not in gone]
        results = [n for n in left if items[n].entry.message.role == TOOL and forms[n] is not items[n].entry.whole]
        prose = [n for n in left if items[n].entry.message.role != TOOL]
        if prose:
            self._share_prose(prose, results, room.minus(cost(forms)))
        self._share_results(results, room.minus(cost(forms)))
        return forms

    def _least_result(self, item: Item, room: Room) -> Form:
        """Under a limit on tokens, results give way further, so that more of the calls stay."""
        entry, is_limited = item.entry, room.tokens < math.inf
        small = _SMALLEST * self.scale.word.size if is_limited else self.small
        if item.spared or entry.whole.size - entry.bare.size <= small:
            return entry.whole
        return shortened_result(item, NOTHING if is_limited else Room(small, math.inf), self.scale)

    def _drop_oldest(self, room: Room, keep_last_group: bool) -> set[int]:
        items, forms = self.items, self.forms
        excess, gone = cost(forms).tokens - room.tokens * _CALLS_SHARE, set()
        if excess <= 0:
            return set()
        by_group = sorted(range(len(items)), key=lambda number: items[number].group)
        groups = [list(group) for _, group in groupby(by_group, key=lambda number: items[number].group)]
        for group in groups[: len(groups) - keep_last_group]:
            held = cost(forms[number] for number in group).tokens
            if excess > 0 and held and not any(items[n].spared or items[n].entry.pinned for n in group):
                excess -= held
                gone.update(group)
        for number in gone:
            forms[number] = None
        return gone

    def _share_prose(self, prose: Sequence[int], results: Sequence[int], room: Room) -> None:
        items, entries = self.items, [self.items[number].entry for number in prose]
        weight = sum(
            (one.whole.size - one.bare.size) * (_USER_WEIGHT if one.message.role == USER else 1) for one in entries
        )
        wanted = cost(items[n].entry.whole for n in results).minus(cost(self.forms[n] for n in results))
        share = room.share(weight / max(weight + wanted.size, 1))
        room = Room(*map(max, share, room.minus(wanted)))
        absent = [items[number].entry.bare for number in prose if self.forms[number] is None]
        # Each message that is shown also costs its delimiters.
        room = room.minus(Room(0, min(cost(absent).tokens, room.tokens * 0.15) if room.tokens < math.inf else 0))
        shortened = shortened_prose([items[number] for number in prose], room, self.scale, self.query)
        for number, form in zip(prose, shortened, strict=True):
            entry = items[number].entry
            if any(form.texts) or entry.message.calls:
                self.forms[number] = form
            elif entry.message.anchored:
                is_brief = entry.whole.size - entry.bare.size <= self.scale.placeholder.size
                marked = self.scale.form(entry, (MESSAGE_OMITTED,) * len(form.texts))
                self.forms[number] = entry.whole if is_brief else marked

    def _share_results(self, results: Sequence[int], room: Room) -> None:
        """In proportion to the roots of their sizes, the smallest first, so that what one leaves goes to the rest."""
        weights = {number: math.sqrt(self.items[number].entry.whole.size + 1) for number in results}
        remaining = sum(weights.values())
        for number in sorted(results, key=weights.__getitem__):
            item, least = self.items[number], cost([self.forms[number]])
            share = room.share(min(weights[number] / remaining, 1))
            remaining -= weights[number]
            if min(share) >= 1:
                own = share.plus(least).minus(cost([item.entry.bare]))
                self.forms[number] = shortened_result(item, own, self.scale)
                room = room.plus(least).minus(cost([self.forms[number]]))
