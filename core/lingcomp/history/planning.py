"""Plans a compaction from sizes alone: what it protects, in order, and how much room it leaves the rest."""

from itertools import islice
from typing import NamedTuple

from lingcomp.history.entries import LONG_RESULT, PINNED, ROUTINE, UNFAMILIAR
from lingcomp.history.excerpt_room import excerpt_room
from lingcomp.history.ledger import Ledger, claim, users_claim
from lingcomp.history.sizes import NOTHING, UNLIMITED, Room, total
from lingcomp.history.transcript import Transcript

# In words.
_A_SENTENCE, _AN_EXCHANGE = 30, 60
_LEAST_OLDER = 120  # older turns get their share up to this, even beside a reply that takes most of the budget
_LEAST_OF_RUN = 1000  # and an agent's earlier steps up to this: it may still be working through them
# What a compaction leaves: of a chat's budget, of an agent's, of `max_tokens`, and of any of them without a cache.
_OF_CHAT, _OF_RUN, _OF_MAXIMUM, _WITHOUT_CACHE = 0.25, 0.4, 0.4, 0.85
_GENTLER_AT_AUTO = 2  # times that least
FOR_CALLS = 0.7  # of the tokens that are not spoken for: past it, the oldest calls go with their results
_OF_MAXIMUM_FOR_CALLS = 0.6  # what it may leave, if that keeps every call
_MOST_OF_SPARE = 0.75  # that an excerpt or unknown items may take


class Compaction(NamedTuple):
    """Of the messages before `end`, those in `whole` stay as they arrived and the others share `room`."""

    end: int
    newest: int
    whole: frozenset[int]
    shown: frozenset[int]  # they stay even if they are cut
    room: Room
    keeps_users_words: bool
    for_users: Room  # the part of the room that goes to their words first
    excerpt: Room
    load: Room  # the view, at most
    keep_last_gave_way: bool
    is_over: bool  # what may not be touched needs more than `max_tokens`


def planned(ledger: Ledger, transcript: Transcript, holds_ratio: bool) -> Compaction:
    protected = _Protected(ledger, transcript)
    older = protected.older()
    available = _available(ledger, transcript, protected.cost, older, holds_ratio)
    excerpt = _excerpt(ledger, transcript, protected, available.minus(older.floor))
    available = available.minus(excerpt)
    tokens = available.tokens if protected.is_cramped else _tokens_left(ledger, transcript, older, available.tokens)
    if holds_ratio or not transcript.scale.ratio:
        size = _size_left_of_chat(ledger, transcript, older, available.size, excerpt.size)
    else:
        size = _size_left_of_run(ledger, transcript, older)
    room = Room(size, tokens).at_least(older.floor)
    room = room.at_most(older.as_they_are.plus(older.floor)).rounded()
    if room.holds(older.as_they_are):
        room, excerpt = older.as_they_are, NOTHING
    return Compaction(
        end=ledger.end,
        newest=ledger.newest,
        whole=frozenset(protected.whole),
        shown=frozenset(protected.shown - protected.whole),
        room=room,
        keeps_users_words=protected.keeps_users_words,
        for_users=protected.for_users,
        excerpt=excerpt,
        load=total([protected.cost, room, excerpt]),
        keep_last_gave_way=protected.keep_last_gave_way,
        is_over=protected.cost.tokens + older.floor.tokens > ledger.budget.tokens,
    )


class _Older(NamedTuple):
    """The sizes of the messages that are not left whole."""

    as_they_are: Room
    share: float  # their size at the ratio
    floor: Room  # what is promised of them: in size by a ratio, and in tokens by `_Protected`
    calls: float  # the tokens that their routine calls and outcomes take besides


class _Protected:
    """Serves what gives way last first, as far as `max_tokens` has room. docs/architecture.md has the list."""

    def __init__(self, ledger: Ledger, transcript: Transcript) -> None:
        self._ledger, self._transcript = ledger, transcript
        self.whole: set[int] = set()
        self.shown: set[int] = set()
        self.cost = self.for_users = NOTHING  # of those that stay whole; see `Compaction`
        self.keeps_users_words = ledger.keeps_users_words(transcript)
        self.keep_last_gave_way = False
        self._reserves_for_users = False
        self._tokens = ledger.budget.tokens - ledger.claims[PINNED].tokens  # not yet spoken for

        self._show(ledger.newest, always=True)
        self._show(ledger.last, always=True)
        self._reserve_for_users()
        for index in (ledger.summary, *ledger.to_do.values()):
            self._show(index)
        self.is_cramped = not self._keep_whole(ledger.newest)  # there is no room for what the model has yet to read
        self._keep_the_latest_whole()
        self._reserve_for_unknown_items()

    def _reserve_for_users(self) -> None:
        ledger, transcript = self._ledger, self._transcript
        if ledger.is_agent:
            wanted = ledger.users_claim.minus(users_claim(transcript, ledger.newest) if ledger.newest >= 0 else NOTHING)
            self._reserves_for_users = self.keeps_users_words and wanted.tokens <= self._tokens
            self.for_users = wanted if self._reserves_for_users else wanted.at_most(ledger.for_users(transcript))
            self.for_users = self.for_users.at_most(Room(UNLIMITED, max(self._tokens, 0)))
            self._tokens -= self.for_users.tokens

    def _keep_the_latest_whole(self) -> None:
        ledger, transcript, options = self._ledger, self._transcript, self._transcript.scale.options
        earlier = (n for n in reversed(range(ledger.end)) if transcript.group[n] >= 0 and n != ledger.newest)
        latest = islice(earlier, options.keep_last or 0)
        self.keep_last_gave_way = not all(self._keep_whole(n, holds_ratio=not options.is_auto) for n in latest)
        self._keep_whole(ledger.request, 0.5)
        if options.keep_last != 0 or options.is_auto or ledger.last in ledger.as_given:
            self.is_cramped |= not self._keep_whole(transcript.reply_before(ledger.end))
            self._keep_whole(ledger.last if ledger.last != ledger.newest else -1)  # a late result
            if (answered := transcript.reply_before(ledger.request)) not in transcript.steps:
                self._keep_whole(answered, 0.5)
        for index in reversed(ledger.readings):
            self._keep_whole(index)
        if ledger.is_agent and transcript.entries[ledger.task].whole.size <= LONG_RESULT * transcript.scale.word.size:
            self._keep_whole(ledger.task, 0.5)

    def _reserve_for_unknown_items(self) -> None:
        wanted = self._unserved(UNFAMILIAR).tokens - self._unserved(PINNED).tokens
        self._tokens -= max(min(wanted, self._tokens * _MOST_OF_SPARE), 0)

    def _show(self, index: int, always: bool = False) -> None:
        """Its exchange stays, at least in its least form."""
        ledger, transcript = self._ledger, self._transcript
        members = set(transcript.exchange(index, ledger.end) if index >= 0 else ()) - self.shown
        cost = sum([self._least_tokens(member) - self._paid(member) for member in members])
        cost += self._gaps_before(members).tokens
        if always or cost <= self._tokens:
            self.shown, self._tokens = self.shown | members, self._tokens - cost

    def _keep_whole(self, index: int, share: float = 1.0, holds_ratio: bool = False) -> bool:
        """Its group, if that fits this share of what is left."""
        ledger, transcript = self._ledger, self._transcript
        members = set(transcript.members_before(index, ledger.end) if index >= 0 else ()) - self.whole
        if not members:
            return True
        cost = total([ledger.arrived(transcript, n).minus(transcript.entries[n].thinking) for n in members])
        tied = set(transcript.exchange(index, ledger.end)) - self.shown
        more = cost.tokens + sum([self._least_tokens(member) for member in tied - members])
        more += self._gaps_before(tied).tokens
        more -= sum([self._paid(member) for member in members | tied])
        fits = more <= max(self._tokens * share, 0) and not (
            holds_ratio and self.cost.size + cost.size > ledger.budget.size
        )
        if fits or members == {ledger.newest}:
            if self._reserves_for_users:
                served = total([users_claim(transcript, n) for n in members if n != ledger.newest])
                self.for_users = self.for_users.minus(served)
            self.whole, self.shown = self.whole | members, self.shown | tied
            self.cost, self._tokens = self.cost.plus(cost), self._tokens - more
        return members <= self.whole

    def _least_tokens(self, index: int) -> float:
        entry = self._transcript.entries[index]
        if index != self._ledger.newest:
            return entry.least.tokens
        return entry.least.tokens + entry.own.tokens if entry.answers else entry.whole.tokens

    def _gaps_before(self, members: set[int]) -> Room:
        return self._transcript.scale.gap.times(sum(n > 0 and n - 1 not in members for n in members))

    def _paid(self, index: int) -> float:
        """The tokens that have been set aside for the message."""
        transcript, entry = self._transcript, self._transcript.entries[index]
        is_reserved = self._reserves_for_users and index != self._ledger.newest
        paid = self._least_tokens(index) if index in self.shown else claim(transcript, index, PINNED).tokens
        return paid + (entry.words.tokens if is_reserved else 0)

    def _unserved(self, rank: int) -> Room:
        served = total([claim(self._transcript, index, rank) for index in self.shown])
        return self._ledger.claims[rank].minus(served)

    def older(self) -> _Older:
        ledger, transcript, entries = self._ledger, self._transcript, self._transcript.entries
        cut = total([entries[n].least.plus(entries[n].words) for n in self.shown - self.whole])
        size = self._unserved(ROUTINE).size + cut.size + self._gaps_before(self.shown).size + self.for_users.size
        return _Older(
            as_they_are=ledger.first.minus(total([entries[index].settled for index in self.whole])),
            share=(ledger.whole.size - sum([entries[n].whole.size for n in self.whole]))
            / (transcript.scale.ratio or 1),
            floor=Room(size, ledger.budget.tokens - self._tokens - self.cost.tokens),
            calls=self._unserved(ROUTINE).tokens - self._unserved(UNFAMILIAR).tokens,
        )


def _available(ledger: Ledger, transcript: Transcript, whole: Room, older: _Older, holds_ratio: bool) -> Room:
    """The most that the older messages and an excerpt may take."""
    left, word = ledger.budget.minus(whole), transcript.scale.word.size
    if not holds_ratio:
        return Room(UNLIMITED, left.tokens)
    if transcript.scale.options.keep_last or left.size - older.floor.size >= older.share / 2:
        return left
    return left.at_least(Room(older.floor.size + min(max(older.share, _AN_EXCHANGE * word), _LEAST_OLDER * word), 0))


def _excerpt(ledger: Ledger, transcript: Transcript, protected: _Protected, spare: Room) -> Room:
    if ledger.request not in protected.whole or protected.is_cramped:
        return NOTHING
    room = excerpt_room(ledger, transcript).at_most(
        spare.times(1 if transcript.scale.options.recall else _MOST_OF_SPARE)
    )
    return room.rounded() if room.holds(transcript.scale.word.times(_A_SENTENCE)) else NOTHING


def _tokens_left(ledger: Ledger, transcript: Transcript, older: _Older, available: float) -> float:
    if not transcript.scale.options.caching:
        return available * _WITHOUT_CACHE
    usual, every_call = ledger.budget.tokens * _OF_MAXIMUM, older.floor.tokens + older.calls / FOR_CALLS
    every_call *= every_call <= ledger.budget.tokens * _OF_MAXIMUM_FOR_CALLS
    return min(
        max(usual, every_call, older.floor.tokens + (available - older.floor.tokens) * _OF_MAXIMUM / 2), available
    )


def _size_left_of_run(ledger: Ledger, transcript: Transcript, older: _Older) -> float:
    modest = min(older.share, _LEAST_OF_RUN * transcript.scale.word.size)
    modest *= _GENTLER_AT_AUTO if transcript.scale.options.is_auto and ledger.is_agent else 1
    return max(older.share * _OF_RUN, older.floor.size + older.share * _OF_RUN / 2, modest)


def _size_left_of_chat(
    ledger: Ledger, transcript: Transcript, older: _Older, available: float, excerpt: float
) -> float:
    scale, size = transcript.scale, available * _WITHOUT_CACHE
    if scale.options.caching:
        size = max(ledger.budget.size * _OF_CHAT, older.floor.size + _LEAST_OLDER * scale.word.size)
    # Room is worth leaving only if another call would fit into it.
    growth = ledger.whole.size / ledger.calls * (1 - 1 / (scale.ratio or 1)) + excerpt * scale.options.caching
    return size if available - size >= growth else available
