"""Decides when a history is compacted, by replaying its calls on sizes alone.

Each size here is a ceiling that the text then keeps to. So a new process has only the last compaction to work out.
"""

from copy import copy

from lingcomp.history.ledger import Ledger
from lingcomp.history.memo import MEMO, OVERHEAD
from lingcomp.history.planning import MOST_RECALL, Compaction, excerpt_room, planned
from lingcomp.history.sizes import NOTHING, Room, total
from lingcomp.history.transcript import Transcript

# What providers charge to read and to write their cache, against plain input.
READ, WRITE = 0.1, 1.25
TINY = 60  # words; such a history is left alone
_LEAST_CACHED = 750  # words
_LEAST_GAIN = 2000  # words, of a compaction that no limit forces
_CALLS_TO_COME = 0.5  # for each call since the last compaction
_MID_TURN = 1.5  # times the cost: a compaction in the middle of a turn also loses the model's reasoning
_RESUMED_WITHIN = 12  # calls


class Schedule(Ledger):
    def __init__(self) -> None:
        super().__init__()
        self.compaction: Compaction | None = None  # the last one
        self.calls_since = 0
        self.rewritten = 0  # the view last changed when there were this many messages
        self.excerpts: tuple[tuple[int, Room], ...] = ()  # the user turns that may have one, and its room
        self.load = NOTHING  # the view

    def advance(self, transcript: Transcript, end: int) -> None:
        start, cached, was_agent, last_turn = self.end, self.load.size, self.is_agent, self.request
        super().advance(transcript, end)
        options, word, last = transcript.scale.options, transcript.scale.word.size, self.compaction
        new = [index for index in range(start, end) if transcript.group[index] >= 0]
        self.load = total([self.load, *(transcript.entries[index].first for index in new)])
        self.calls_since += 1
        if begins_turn := self.request != last_turn:
            self._begin_turn(transcript, last_turn)
        # A late result needs its call back.
        is_stale = last and (last.keep_last_gave_way or any(transcript.group[index] < last.end for index in new))
        if last and self.is_agent and not was_agent and options.caching:
            # It was taken for a chat, and the agent will need what the user said. A short one is free to rewrite.
            if self.whole.size <= _LEAST_CACHED * word and self.whole.tokens <= self.budget.tokens:
                self.compaction, self.excerpts, self.load, self.rewritten, is_stale = None, (), self.first, end, False
            elif self.newest != self.request:
                is_stale = True
        is_forced = is_stale or self.load.tokens > self.budget.tokens
        if not is_forced and (self.load.size <= self.budget.size or self.whole.size - self.own <= TINY * word):
            return
        # A chat that is mostly what may not be touched cannot hold its ratio either.
        holds_ratio = not options.caching or not (self.is_agent or self.least.size - self.own > self.budget.size / 2)
        holds_ratio &= not options.is_auto
        compaction = planned(self, transcript, holds_ratio)
        if is_forced or holds_ratio or self._pays(compaction.load.size, cached, begins_turn, word):
            self.compaction, self.load, self.rewritten, self.calls_since = compaction, compaction.load, end, 0
            self.excerpts = ((self.request, compaction.excerpt),) * all(compaction.excerpt)

    def _begin_turn(self, transcript: Transcript, last_turn: int) -> None:
        options = transcript.scale.options
        was_changed = self.rewritten > last_turn + 1 or options.keep_last == 0 or not options.caching
        if options.may_be_bypassed and self.is_agent and was_changed:
            self.rewritten = self.end  # the model sees that change only now
        if self.excerpts and (options.keep_last or not options.caching or (options.recall or 0) > MOST_RECALL):
            # These options leave an excerpt no room beyond its own turn.
            self.load = self.load.minus(total(room for _, room in self.excerpts))
            self.excerpts, self.rewritten = (), self.end
        if self.compaction and all(room := excerpt_room(self, transcript)):
            self.excerpts, self.load = (*self.excerpts, (self.request, room)), self.load.plus(room)

    def _pays(self, after: float, cached: float, begins_turn: bool, word: float) -> bool:
        """Whether the calls still to be expected save more than writing the cache again costs."""
        gain = self.load.size - after
        cost = WRITE * after - (READ * cached + WRITE * (self.load.size - cached))
        saving = READ * gain * _CALLS_TO_COME * self.calls_since
        return gain >= _LEAST_GAIN * word and saving >= cost * (1 if begins_turn else _MID_TURN)


def schedule_of(transcript: Transcript) -> Schedule:
    """Goes on from one of the last calls, if this process has seen it."""
    entries = transcript.entries
    ends = [*filter(None, transcript.replies), len(entries)]
    schedule, start = Schedule(), 0
    for number in reversed(range(len(ends))[-_RESUMED_WITHIN:]):
        if found := MEMO.get((Schedule, *entries[: ends[number]])):
            schedule, start = copy(found), number + 1
            break
    for end in ends[start:]:
        schedule.advance(transcript, end)
    MEMO.put((Schedule, *entries), schedule, 8 * len(entries) + OVERHEAD)
    return schedule
