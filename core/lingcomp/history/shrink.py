"""Fits a set of messages into a room: what may not be touched first, then prose and tool results by their weight."""

import math
from collections.abc import Sequence

from lingcomp.engine.markers import MESSAGE_OMITTED
from lingcomp.history.memo import MEMO
from lingcomp.history.messages import TOOL, USER, Message
from lingcomp.history.prose import Aim, shortened_prose
from lingcomp.history.sizes import CORRECTIONS, NOTHING, Form, Room, Scale, cost, total
from lingcomp.history.tool_results import shortened_result
from lingcomp.history.transcript import Forms, Item, Transcript

# A result of this many words over the ratio is small, and no ratio cuts a larger one below that.
SMALL_RESULT, SMALLEST = 160, 30
_CALLS_SHARE = 0.5  # of a token limit: past it, the oldest calls go with their results
_DELIMITERS_SHARE = 0.15
_RECENT_RESULTS = 16
_USER_WEIGHT = 4
_BEST = Aim()


def shrink(transcript: Transcript, indices: Sequence[int], room: Room, aim: Aim = _BEST) -> Forms:
    """`indices` holds whole groups. Tool calls are left out only for `room.tokens`, and then never the last message."""
    if not indices:
        return {}
    items, scale = transcript.items(indices), transcript.scale
    is_last = room.tokens < math.inf and transcript.group_of[indices[-1]] == len(transcript.groups) - 1
    key = (scale, items, room, aim, is_last)
    forms: list[Form | None] | None = MEMO.get(key)
    if forms is None:
        forms = _Shrinker(items, scale, aim).within(room, is_last)
        MEMO.put(key, forms, sum(item.entry.characters for item in items))
    return dict(zip(indices, forms, strict=True))


def shrink_stretch(transcript: Transcript, indices: Sequence[int], room: Room, aim: Aim = _BEST) -> tuple[Forms, Room]:
    """Also pays for the placeholders between them, and returns the whole cost."""
    if not indices:
        return {}, NOTHING
    whole, stretch = transcript.size_of(indices), range(min(indices), max(indices) + 1)
    if room.holds(whole):
        return transcript.whole(indices), whole
    # About one placeholder is needed for every four messages.
    expected = transcript.scale.placeholder.share(len(indices) // 4).within(room.share(0.2))
    allowed = room.minus(expected)
    for times in CORRECTIONS:
        forms = shrink(transcript, indices, allowed, aim)
        spent = transcript.cost_of(forms, stretch)
        if room.holds(spent) or min(allowed) <= 0:
            break
        allowed = allowed.corrected(cost(forms.values()), spent.minus(room), times)
    return forms, spent


class _Shrinker:
    def __init__(self, items: Sequence[Item], scale: Scale, aim: Aim) -> None:
        self.items, self.scale, self.aim = items, scale, aim
        self.forms: list[Form | None] = [None] * len(items)
        self.least: dict[int, Room] = {}  # by result that is to be cut: the least that it gets

    def within(self, room: Room, keeps_last_group: bool) -> list[Form | None]:
        by_group: dict[int, list[int]] = {}
        for number, item in enumerate(self.items):
            by_group.setdefault(item.group, []).append(number)
        prose: list[int] = []
        for_calls, is_full = room.tokens * _CALLS_SHARE, False
        for age, group in enumerate(reversed(by_group.values())):
            members = [self.items[number] for number in group]
            is_fixed = any(_is_fixed(item.entry.message) for item in members)
            stays = (keeps_last_group and not age) or any(item.spared or item.entry.pinned for item in members)
            if is_fixed and (stays or not is_full):
                for_calls -= self._reserve(group, room.tokens < math.inf)
                is_full = is_full or for_calls < 0
            if is_fixed and is_full and not stays:
                for number in group:
                    self.forms[number] = None
                    self.least.pop(number, None)
            else:
                prose += [number for number in group if self.items[number].entry.message.role != TOOL]
        if prose:
            self._share_prose(sorted(prose), self._left(room))
        self._share_results(self._left(room))
        return self.forms

    def _left(self, room: Room) -> Room:
        return room.minus(cost(self.forms)).minus(total(self.least.values()))

    def _reserve(self, group: Sequence[int], limits_tokens: bool) -> float:
        """Sets aside the least that the group takes, and returns that in tokens."""
        scale, ratio = self.scale, self.scale.options.engine.ratio
        # Under a limit on tokens, results give way further, so that more of the calls stay.
        words = SMALLEST if limits_tokens or ratio is None else max(SMALL_RESULT / ratio, SMALLEST)
        for number in group:
            item, entry = self.items[number], self.items[number].entry
            if entry.message.role != TOOL:
                self.forms[number] = entry.bare
            elif item.spared or entry.whole.size - entry.bare.size <= words * scale.word.size:
                self.forms[number] = entry.whole
            else:
                least = (
                    scale.statement.share(len(entry.message.texts))
                    if limits_tokens
                    else Room(words * scale.word.size, 0)
                )
                self.least[number] = least.plus(cost([entry.bare]))
        return cost(self.forms[n] for n in group).tokens + sum(self.least[n].tokens for n in group if n in self.least)

    def _share_prose(self, prose: Sequence[int], room: Room) -> None:
        items, entries = self.items, [self.items[number].entry for number in prose]
        weight = sum(
            (one.whole.size - one.bare.size) * (_USER_WEIGHT if one.message.role == USER else 1) for one in entries
        )
        wanted = cost(items[number].entry.whole for number in self.least).minus(total(self.least.values()))
        room = Room(*map(max, room.share(weight / max(weight + wanted.size, 1)), room.minus(wanted)))
        if room.tokens < math.inf:
            # Each message that is shown also costs its delimiters.
            absent = cost(items[number].entry.bare for number in prose if self.forms[number] is None)
            room = room.minus(Room(0, min(absent.tokens, room.tokens * _DELIMITERS_SHARE)))
        shortened = shortened_prose([items[number] for number in prose], room, self.scale, self.aim)
        for number, form in zip(prose, shortened, strict=True):
            entry = items[number].entry
            if any(form.texts) or entry.message.calls:
                self.forms[number] = form
            elif entry.message.anchored:
                is_brief = entry.whole.size - entry.bare.size <= self.scale.placeholder.size
                marked = self.scale.form(entry, (MESSAGE_OMITTED,) * len(form.texts))
                self.forms[number] = entry.whole if is_brief else marked

    def _share_results(self, room: Room) -> None:
        """By the roots of their sizes and by age, the lightest first, so that what one leaves goes to the rest."""
        weights = {
            number: math.sqrt(self.items[number].entry.whole.size + 1) / (1 + age / _RECENT_RESULTS) ** 3
            for age, number in enumerate(sorted(self.least, reverse=True))
        }
        remaining = sum(weights.values())
        for number in sorted(weights, key=weights.__getitem__):
            item, least = self.items[number], self.least[number]
            share = room.at_least_nothing().share(weights[number] / max(remaining, weights[number]))
            remaining -= weights[number]
            form = shortened_result(item, share.plus(least).minus(cost([item.entry.bare])), self.scale)
            self.forms[number] = form
            room = room.plus(least).minus(cost([form]))


def _is_fixed(message: Message) -> bool:
    """Whether something of it is shown even when its text gets no room."""
    return message.role == TOOL or bool(message.calls) or message.anchored
