"""The running totals of a history, call by call. Sizes leave out the system messages."""

from lingcomp.history.entries import PINNED, ROUTINE, UNFAMILIAR
from lingcomp.history.messages import SUMMARY, USER
from lingcomp.history.sizes import NOTHING, UNLIMITED, Room, total
from lingcomp.history.transcript import Transcript

RANKS = (ROUTINE, UNFAMILIAR, PINNED)


class Ledger:
    """Of the first `end` messages. It is copied shallowly, so no member is changed in place."""

    def __init__(self) -> None:
        self.end = self.calls = self.turns = self.questions = 0
        self.whole = NOTHING  # as they are stored
        self.first = NOTHING  # as they arrived, without thinking
        self.claims = dict.fromkeys(RANKS, NOTHING)  # see `claim`
        self.words = self.users_claim = NOTHING  # the user's own words, and what it takes to show them
        self.system = 0.0  # tokens
        self.own = 0.0  # the size of the newest user turn's own text, which a ratio does not cover
        self.budget = NOTHING  # for the whole view
        self.newest = self.request = self.task = -1  # in the user's role; by a person; the last before any reply
        self.last = self.summary = -1  # that is no system message; that stands for what came before it
        self.to_do: dict[str, int] = {}  # by tool: its latest list
        self.readings: tuple[int, ...] = ()  # of originals, in this turn
        self.as_given: frozenset[int] = frozenset()  # results that were not even shortened on arrival
        self.outputs = 0  # of commands, that came as user turns
        self.has_calls = self.is_agent = False

    def advance(self, transcript: Transcript, end: int) -> None:
        """To the next call of the model."""
        for index in range(self.end, end):
            self._add(transcript, index)
        self.end, self.calls, ratio, maximum = end, self.calls + 1, transcript.scale.ratio, transcript.scale.maximum
        size = int((self.whole.size - self.own) / ratio) + self.own if ratio else UNLIMITED
        self.budget = Room(size, maximum - self.system if maximum else UNLIMITED)

    def _add(self, transcript: Transcript, index: int) -> None:
        entry = transcript.entries[index]
        if transcript.group[index] < 0:
            self.system += entry.whole.tokens
            if self.last >= 0:  # it parts a gap in two
                self.claims = {rank: room.plus(transcript.scale.gap) for rank, room in self.claims.items()}
            return
        self.last, self.whole, self.first = index, self.whole.plus(entry.whole), self.first.plus(entry.settled)
        if entry.rank or transcript.group[index] != index:
            self.claims = {rank: room.plus(claim(transcript, index, rank)) for rank, room in self.claims.items()}
        if entry.spoken:
            self.words, self.users_claim = (
                self.words.plus(entry.words),
                self.users_claim.plus(users_claim(transcript, index)),
            )
        if entry.message.role == USER:
            self.newest, self.own = index, entry.own.size
        if transcript.request[index] == index:
            self.request, self.readings = index, ()
            self.turns, self.questions = self.turns + 1, self.questions + entry.asks
            self.task = index if self.task < 0 or not self.calls else self.task
        if entry.to_do_tools:
            self.to_do = self.to_do | dict.fromkeys(entry.to_do_tools, index)
        self.summary = index if SUMMARY in entry.kinds else self.summary
        self.readings += (index,) * entry.is_reading
        self.outputs += self.newest == index != self.request
        self.has_calls |= bool(entry.calls)
        # A person in a long chat may paste some output too.
        self.is_agent = self.has_calls or 2 * self.outputs >= max(self.turns, 1)

    def arrived(self, transcript: Transcript, index: int) -> Room:
        """What the message took when the model first read it, at most."""
        entry = transcript.entries[index]
        return entry.whole if index in self.as_given else entry.first

    def for_users(self, transcript: Transcript) -> Room:
        """Half the budget. At "auto" only `max_tokens` sets one."""
        size = UNLIMITED if transcript.scale.options.is_auto else self.budget.size - self.own
        return Room(size, self.budget.tokens).times(0.5)

    def keeps_users_words(self, transcript: Transcript) -> bool:
        """In an agent's run they all stay while they fit. A ratio never cut the newest turn or the task."""
        if not self.is_agent:
            return False
        exempt = total([transcript.entries[index].words for index in {self.newest, self.task} if index >= 0])
        return self.for_users(transcript).holds(self.words.minus(Room(exempt.size, 0)))


def claim(transcript: Transcript, index: int, rank: int) -> Room:
    """What a message adds to the least form of the groups that are of this rank or higher."""
    entries, entry, group = transcript.entries, transcript.entries[index], transcript.group[index]
    earlier = [entries[member] for member in transcript.members_before(index, index)] if group != index else []
    if any(other.rank >= rank for other in earlier):
        return entry.least
    if entry.rank < rank:
        return NOTHING
    # The first that must be shown brings the rest of its group, and the mark of a gap before it.
    gap = transcript.scale.gap if group and entries[group - 1].rank < rank else NOTHING
    return total([entry.least, gap, *(other.least for other in earlier)])


def users_claim(transcript: Transcript, index: int) -> Room:
    """What it takes to show the user's words in a message, with the call or the question that they answer."""
    entries, scale = transcript.entries, transcript.scale
    if not entries[index].spoken:
        return NOTHING
    members, closing = transcript.members_before(index, index + 1), NOTHING
    if answer := transcript.answer(index):
        members += transcript.members_before(answer.question[0], index)
        closing = scale.measure("... " + transcript.text_at(answer.question)[slice(*answer.closing)])
    # With every turn of the user's shown, a gap needs a placeholder in the other role only.
    return total([entries[index].words, closing, scale.gap.times(0.5), *(entries[member].least for member in members)])
