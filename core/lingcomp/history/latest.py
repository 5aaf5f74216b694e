"""Lays the latest turns over the digest, word for word as far as there is room."""

from collections.abc import Sequence

from lingcomp.history.prose import Aim
from lingcomp.history.shrink import shrink
from lingcomp.history.sizes import CORRECTIONS, Room, cost
from lingcomp.history.transcript import Forms, Transcript

# An agent's last step or reply stays whole up to this many words, even past a ratio's budget.
LAST_STEP = 2000


class Latest:
    """`settled` is the digest, and `budget` that of the whole view. Everything here leaves out the newest user turn."""

    def __init__(self, transcript: Transcript, settled: Forms, budget: Room) -> None:
        self.transcript, options = transcript, transcript.scale.options
        self.settled = {index: form for index, form in settled.items() if index != transcript.newest}
        self.older = [group for group in transcript.groups if group[0] != transcript.newest]
        self.tail: list[list[int]] = []  # newest first
        count = options.latest
        while count > 0 and self.older:
            self.tail.append(self.older.pop())
            count -= len(self.tail[-1])
        # A number that the user gave for `keep_last` holds wherever those messages alone fit the budget.
        self.owed: list[list[int]] = []
        for group in self.tail if options.keep_last else ():
            budget = budget.minus(transcript.size_of(group))
            if min(budget) >= 0:
                self.owed.append(group)
        self.past_ratio: list[list[int]] = []
        if transcript.has_calls and self.tail:
            is_modest = transcript.size_of(self.tail[0]).size <= LAST_STEP * transcript.scale.word.size
            self.past_ratio = self.owed or self.tail[:is_modest]

    def within(self, room: Room) -> tuple[Forms, Room]:
        """Every message's form, and the cost of them all. Over the room only for what may not be touched."""
        forms, spent = self._corrected(self.settled, room)
        if self.settled and (spent.tokens > room.tokens or not self.are_whole(forms, self.owed)):
            # The digest gives way, for this call.
            return self._corrected({}, room)
        return forms, spent

    def are_whole(self, forms: Forms, groups: Sequence[Sequence[int]]) -> bool:
        entries = self.transcript.entries
        shown = ((forms[index], entries[index].whole) for group in groups for index in group)
        return all(form is not None and form.texts == whole.texts for form, whole in shown)

    def _corrected(self, settled: Forms, room: Room) -> tuple[Forms, Room]:
        """Which placeholders are needed is known only afterwards."""
        everything, allowed = range(len(self.transcript.entries)), room
        drafts: list[tuple[Forms, Room]] = []
        for times in CORRECTIONS:
            forms = self._laid_over(settled, allowed)
            spent = self.transcript.cost_of(forms, everything)
            if room.holds(spent):
                return forms, spent
            drafts.append((forms, spent))
            if spent.tokens <= room.tokens and allowed.size <= 0:
                break
            allowed = allowed.corrected(cost(forms.values()), spent.minus(room), times)
        # The ratio cannot be reached, so nothing more is given up for it.
        return next((draft for draft in drafts if draft[1].tokens <= room.tokens), drafts[-1])

    def _laid_over(self, settled: Forms, room: Room) -> Forms:
        transcript, forms = self.transcript, dict(settled)
        room = room.minus(cost(forms.values()))
        rest = [index for group in self.older if group[0] not in settled for index in group]
        # Unless the user has asked for the latest turns, they leave something for older ones that are still open.
        held = transcript.size_of(rest).within(room.share(0.0 if self.owed else 0.5)).at_least_nothing()
        gives_way = False
        for group in self.tail:
            extra = transcript.size_of(group).minus(cost(map(forms.get, group)))
            is_last = group is self.tail[0]
            fits = room.minus(held.share(0.5 if is_last else 1)).holds(extra)
            gives_way |= not (fits or (group in self.past_ratio and extra.tokens <= room.tokens))
            if not gives_way:
                forms |= transcript.whole(group)
                room = room.minus(extra)
            elif group[0] not in settled or (is_last and min(room) > 0):
                rest += group
                room = room.plus(cost([forms.pop(index, None) for index in group]))
        if room.holds(transcript.size_of(rest)):
            return forms | transcript.whole(rest)
        # These change from call to call in any case, so they may as well suit the question.
        query = "" if transcript.scale.options.recall == 0 else transcript.question()
        return forms | shrink(transcript, sorted(rest), room.rounded(), Aim(query))
