"""Decides when a history is compacted, by replaying its calls on sizes alone.

Each size here is a ceiling that the text then keeps to. So a new process has only the last compaction to work out.
"""

from copy import copy

from lingcomp.history.entries import LONG_RESULT, ROUTINE
from lingcomp.history.excerpt_room import MOST_RECALL, excerpt_room
from lingcomp.history.ledger import Ledger
from lingcomp.history.memo import MEMO, OVERHEAD
from lingcomp.history.planning import Compaction, planned
from lingcomp.history.sizes import NOTHING, Room, total
from lingcomp.history.transcript import Transcript

# What providers charge to read and to write their cache, against plain input.
READ, WRITE = 0.1, 1.25
TINY = 60  # words; such a history is left alone
_LEAST_CACHED = 750  # words
_LEAST_GAIN = 2000  # words, of a compaction that no limit forces
_CALLS_TO_COME = 0.5  # for each call since the last compaction
_MID_TURN = 1.5  # times the cost: a compaction in the middle of a turn also loses the model's reasoning
# At "auto", no compaction takes the bill so far above this many times that without us. A chat's excerpts add to it.
_DEAREST_RUN, _DEAREST_CHAT = 1.08, 1.05
_RESUMED_WITHIN = 12  # calls


class Schedule(Ledger):
    def __init__(self) -> None:
        super().__init__()
        self.compaction: Compaction | None = None  # the last one
        self.calls_since = 0
        self.rewritten = 0  # the view last changed when there were this many messages
        self.excerpts: tuple[tuple[int, Room], ...] = ()  # the user turns that may have one, and its room
        self.load = NOTHING  # the view
        self.bill = self.plain_bill = 0.0  # so far, by size: with these views, and with the whole history

    def advance(self, transcript: Transcript, end: int) -> None:
        start, cached, plain, was_agent, last_turn = (
            self.end,
            self.load.size,
            self.whole.size,
            self.is_agent,
            self.request,
        )
        super().advance(transcript, end)
        new = [index for index in range(start, end) if transcript.group[index] >= 0]
        if as_given := [index for index in new if self._arrives_as_given(transcript, index)]:
            self.as_given = self.as_given.union(as_given)
        self.load = total([self.load, *(self.arrived(transcript, index) for index in new)])
        self.calls_since += 1
        self.plain_bill += _price(self.whole.size, plain)
        if begins_turn := self.request != last_turn:
            self._begin_turn(transcript, last_turn)
        if self.compaction and self.is_agent and not was_agent and self._is_free_to_rewrite(transcript):
            # It was taken for a chat, and the agent will need what the user said.
            self.compaction, self.excerpts, self.load, self.rewritten = None, (), self.whole, end
        compaction = self._compaction_due(transcript, new, cached, begins_turn, was_agent)
        if compaction:
            self.compaction, self.load, self.rewritten, self.calls_since = compaction, compaction.load, end, 0
            self.excerpts = ((self.request, compaction.excerpt),) * all(compaction.excerpt)
        self.bill += _price(self.load.size, 0 if compaction else cached)

    def _arrives_as_given(self, transcript: Transcript, index: int) -> bool:
        """A call that is repeated after its result was cut gets it whole. At "auto", so does all of a short history."""
        entry, scale, last = transcript.entries[index], transcript.scale, self.compaction
        if scale.options.is_auto and entry.cuttable and self.whole.size <= LONG_RESULT * scale.word.size:
            return True
        if not entry.is_cut_on_arrival or not (earlier := transcript.earlier_results(index)):
            return False
        in_view = [n for n in earlier if not last or n >= last.end or n in last.whole]
        whole = [n for n in in_view if n in self.as_given or not transcript.entries[n].is_cut_on_arrival]
        given = [n for n in earlier if n in self.as_given and transcript.entries[n].texts == entry.texts]
        is_looping = transcript.group[earlier[-1]] == transcript.reply_before(transcript.group[index])
        return whole != earlier and not any(n in whole or is_looping for n in given)

    def _is_free_to_rewrite(self, transcript: Transcript) -> bool:
        scale = transcript.scale
        return scale.options.caching and Room(_LEAST_CACHED * scale.word.size, self.budget.tokens).holds(self.whole)

    def _compaction_due(
        self, transcript: Transcript, new: list[int], cached: float, begins_turn: bool, was_agent: bool
    ) -> Compaction | None:
        options, word = transcript.scale.options, transcript.scale.word.size
        is_forced = self.load.tokens > self.budget.tokens or self._is_stale(transcript, new, was_agent)
        if not is_forced and (self.load.size <= self.budget.size or self.whole.size - self.own <= TINY * word):
            return None
        # A chat that is mostly what may not be touched cannot hold its ratio either.
        is_stiff = self.is_agent or self.claims[ROUTINE].size - self.own > self.budget.size / 2
        holds_ratio = not options.is_auto and not (options.caching and is_stiff)
        if not (is_forced or holds_ratio) and self.load.size < _LEAST_GAIN * word:
            return None
        compaction = planned(self, transcript, holds_ratio)
        if is_forced or holds_ratio:
            return compaction
        gains = self.load.size - compaction.load.size >= _LEAST_GAIN * word
        return (
            compaction
            if gains and (not options.caching or self._pays(compaction.load.size, cached, begins_turn, options.is_auto))
            else None
        )

    def _is_stale(self, transcript: Transcript, new: list[int], was_agent: bool) -> bool:
        """Whether the last compaction left out something that the view now owes."""
        if not (last := self.compaction):
            return False
        if transcript.scale.maximum:
            tied = {member for index in new for member in transcript.exchange(index, self.end) if member < last.end}
            if not tied <= last.whole | last.shown:
                return True  # a late result needs its call back
        if self.is_agent and not was_agent and self.newest != self.request:
            return True  # an agent whose output comes as user turns needs its task back
        return last.keep_last_gave_way or (not last.keeps_users_words and self.keeps_users_words(transcript))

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

    def _pays(self, after: float, cached: float, begins_turn: bool, is_auto: bool) -> bool:
        """Whether the calls still to be expected save more than writing the cache again costs."""
        cost = _price(after, 0) - _price(self.load.size, cached)
        saving = READ * (self.load.size - after) * _CALLS_TO_COME * self.calls_since
        dearest = (_DEAREST_RUN if self.is_agent else _DEAREST_CHAT) * self.plain_bill
        is_affordable = not is_auto or cost <= 0 or self.bill + _price(after, 0) <= dearest
        return is_affordable and saving >= cost * (1 if begins_turn else _MID_TURN)


def _price(size: float, cached: float) -> float:
    return READ * cached + WRITE * max(size - cached, 0)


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
        if end in ends[-2:]:  # the last turn may be edited and sent again
            MEMO.put((Schedule, *entries[:end]), copy(schedule), 8 * end + OVERHEAD)
    return schedule
