"""Lays the latest turns over the digest, word for word as far as there is room."""

import math
from collections.abc import Sequence

from lingcomp.history.digest import KEEP_LAST
from lingcomp.history.messages import TOOL
from lingcomp.history.shrink import shrink
from lingcomp.history.sizes import Room, cost
from lingcomp.history.transcript import Forms, Transcript

# Results that the model has not read yet stay whole up to this many words, even past a ratio's budget.
UNREAD_RESULTS = 2000
_CORRECTIONS = 4


class Latest:
    """`settled` is the digest. Everything here leaves out the newest user turn."""

    def __init__(self, transcript: Transcript, settled: Forms) -> None:
        self.transcript, self.keep_last = transcript, transcript.scale.options.keep_last
        self.groups = [group for group in transcript.groups if group[0] != transcript.newest]
        self.settled = {index: form for index, form in settled.items() if index != transcript.newest}
        self.tail: list[list[int]] = []  # newest first
        count = KEEP_LAST if self.keep_last is None else self.keep_last
        for group in reversed(self.groups):
            if count <= 0:
                break
            self.tail.append(group)
            count -= len(group)
        last = transcript.groups[-1]
        self.unread = last if self.tail and transcript.roles[last[-1]] == TOOL else []

    def within(self, room: Room) -> tuple[Forms, Room]:
        """Every message's form, and the cost of them all. Over the room only for what may not be touched."""
        forms, spent = self._corrected(self.settled, room)
        if self.settled and (spent.tokens > room.tokens or self._is_owed_more(forms, room)):
            # The digest gives way, for this call.
            return self._corrected({}, room)
        return forms, spent

    def is_whole(self, forms: Forms, group: Sequence[int]) -> bool:
        entries = self.transcript.entries
        return all((form := forms[index]) is not None and form.texts == entries[index].whole.texts for index in group)

    def _is_owed_more(self, forms: Forms, room: Room) -> bool:
        """A number that the user gave for `keep_last` outranks the digest's stability."""
        for group in self.tail if self.keep_last else ():
            room = room.minus(self.transcript.size_of(group))
            if min(room) < 0:
                break
            if not self.is_whole(forms, group):
                return True
        return False

    def _corrected(self, settled: Forms, room: Room) -> tuple[Forms, Room]:
        """Which placeholders are needed is known only afterwards."""
        everything, allowed, previous = range(len(self.transcript.entries)), room, None
        for attempt in range(_CORRECTIONS):
            forms = self._laid_over(settled, allowed)
            spent = self.transcript.cost_of(forms, everything)
            if room.holds(spent) or (spent == previous and attempt > 1):
                break
            excess = Room(*(max(one, 0) for one in spent.minus(room)))
            unused = Room(
                *(one if over else 0 for one, over in zip(allowed.minus(cost(forms.values())), excess, strict=True))
            )
            allowed = allowed.minus(excess.share(1 + attempt)).minus(Room(*(max(one, 0) for one in unused)))
            previous = spent
        else:
            forms = self._laid_over(settled, allowed.share(0))
            spent = self.transcript.cost_of(forms, everything)
        return forms, spent

    def _laid_over(self, settled: Forms, room: Room) -> Forms:
        transcript, forms = self.transcript, dict(settled)
        room = room.minus(cost(forms.values()))
        older = [group for group in self.groups[: len(self.groups) - len(self.tail)] if group[0] not in settled]
        waiting = [index for group in older for index in group]
        # Unless the user has asked for the latest turns, they leave something for older ones that are still open.
        held = transcript.size_of(waiting).within(room.share(0.5 * (self.keep_last is None)))
        held = Room(*(max(one, 0) for one in held))
        shortened: list[int] = []
        for group in self.tail:
            extra = transcript.size_of(group).minus(cost(map(forms.get, group)))
            fits = (room if group is self.tail[0] else room.minus(held)).holds(extra)
            if not shortened and (fits or self._stays_whole(group, extra, room)):
                forms |= transcript.whole(group)
                room = room.minus(extra)
            elif group is self.tail[0] or group[0] not in settled:
                shortened += group
                room = room.plus(cost(forms.pop(index, None) for index in group))
            elif not shortened:
                break
        rest = sorted(
            waiting + shortened + [n for group in self.tail for n in group if n not in forms and n not in shortened]
        )
        if room.holds(transcript.size_of(rest)):
            return forms | transcript.whole(rest)
        return forms | shrink(transcript, rest, Room(*(one if one == math.inf else int(one) for one in room)))

    def _stays_whole(self, group: Sequence[int], extra: Room, room: Room) -> bool:
        most = UNREAD_RESULTS * self.transcript.scale.word.size
        return group is self.unread and extra.tokens <= room.tokens and self.transcript.size_of(group).size <= most
