"""The stable part of a view. Each message's form depends only on the messages up to the end of its turn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from lingcomp.history.excerpt import excerpt_room
from lingcomp.history.memo import MEMO
from lingcomp.history.messages import ASSISTANT, SYSTEM, USER
from lingcomp.history.prose import Aim
from lingcomp.history.shrink import SMALLEST, shrink, shrink_stretch
from lingcomp.history.sizes import NOTHING, Room, cost
from lingcomp.history.transcript import Forms, Transcript

_CHAT, _STEP, _AGENT_TURN = range(3)  # the kinds of chunk
# Prose is digested a few turns at a time, so that a dull message can give its share to a telling one. In words:
_OPENING, _CHUNK = 60, 400  # the budget that the first chunk waits for, and the length that later ones grow to
# The share of each message's budget that is put by for the latest turns, until there is enough for them.
_SAVED_OF_PROSE, _SAVED_OF_STEPS, _SAVED_ON_REQUEST = 0.25, 0.1, 0.5
_MONOLOGUE = 4  # messages; an assistant that goes on for longer is at work, and no turn may come to close them
_TIGHTENS_TO = 0.4  # of max_tokens
_DIGEST_GROWS_TO, _DIGEST_TIGHTENS_TO = 0.75, 0.3  # of max_tokens, where a ratio has already made a digest


def digest(transcript: Transcript) -> Forms:
    """The forms that are settled. Messages that are not in it are still open."""
    scale = transcript.scale
    chunks = _by_ratio(transcript) if scale.has_ratio else []
    forms = {index: form for chunk in chunks for index, form in chunk.forms.items()}
    if scale.has_maximum:
        forms |= _tightened_digest(transcript, chunks) if scale.has_ratio else _tightened_history(transcript)
    return forms


def _chunks(transcript: Transcript, ratio: float) -> Iterator[tuple[list[int], int]]:
    """Each with its kind. A step of an agent's work closes at once, and prose when a turn begins."""
    roles, entries, groups, word = transcript.roles, transcript.entries, transcript.groups, transcript.scale.word.size
    pending: list[int] = []
    waiting = total = 0
    has_steps = has_closed = False
    for group in groups:
        first = group[0]
        if roles[first] == USER and pending:
            # In a chat the latest turns stay open, so that a chunk changes the view only once.
            cut = len(pending) if has_steps else max(len(pending) - transcript.scale.options.latest, 0)
            while 0 < cut < len(pending) and roles[pending[cut]] != USER:
                cut -= 1
            size = waiting - sum([entries[index].whole.size for index in pending[cut:]])
            least = min(_CHUNK * word, total / 12) if has_closed else _OPENING * word * ratio
            if cut and (has_steps or size >= least):
                yield pending[:cut], _AGENT_TURN if has_steps else _CHAT
                pending, waiting, has_closed = pending[cut:], waiting - size, True
        if transcript.is_step(group):
            if not has_steps and len(pending) > 1 and roles[pending[-1]] == USER:
                yield pending[:-1], _AGENT_TURN
                pending = pending[-1:]
            has_steps = True
            yield group, _STEP
        elif first - transcript.asked[first] > _MONOLOGUE and roles[first + 1 : first + 2] == [ASSISTANT]:
            yield group, _STEP
        else:
            pending.append(first)
            waiting += entries[first].whole.size
            total += entries[first].whole.size


@dataclass(eq=False, slots=True)
class _Ledger:
    """The accounts after a chunk, with that chunk's forms. Each stands for the whole history up to it."""

    balance: float = 0
    prose_budget: float = 0
    for_excerpt: float = 0
    for_latest: float = 0
    latest_need: float = 0
    recent: tuple[int, ...] = ()  # the sizes of the last messages
    forms: Forms = field(default_factory=dict)
    spent: Room = NOTHING


_START = _Ledger()


def _horizon(transcript: Transcript, index: int) -> int:
    """How many messages the form of this one depends on: all before it, and the one that follows its group."""
    following, groups = transcript.group_of[index] + 1, transcript.groups
    return max(groups[following][0], index) + 1 if following < len(groups) else len(transcript.entries)


def _by_ratio(transcript: Transcript) -> list[_Ledger]:
    scale, entries = transcript.scale, transcript.entries
    assert scale.options.engine.ratio is not None
    ledgers, seen = [_START], 0
    for indices, kind in _chunks(transcript, scale.options.engine.ratio):
        end = max(_horizon(transcript, indices[-1]), seen)
        spared = tuple(transcript.spared.intersection(indices))
        key = (scale, ledgers[-1], kind, spared, *indices, *entries[seen:end])
        ledger: _Ledger | None = MEMO.get(key)
        if ledger is None:
            ledger = _digested(transcript, indices, kind, replace(ledgers[-1]), scale.options.engine.ratio)
            MEMO.put(key, ledger, sum(entry.characters for entry in entries[seen:end]))
        ledgers.append(ledger)
        seen = end
    return ledgers[1:]


def _digested(transcript: Transcript, indices: list[int], kind: int, ledger: _Ledger, ratio: float) -> _Ledger:
    """A chunk earns its size over the ratio, and may spend that less what is put by. What it leaves carries over."""
    options, scale = transcript.scale.options, transcript.scale
    sizes = [transcript.entries[index].whole.size for index in indices]
    earned = sum(sizes) / ratio
    if kind != _STEP or options.recall is not None:
        ledger.prose_budget += earned
        saved = excerpt_room(Room(ledger.prose_budget, math.inf), scale).size - ledger.for_excerpt
        ledger.for_excerpt, earned = ledger.for_excerpt + saved, earned - saved
    # The latest turns are shown whole, and so are short messages until they make a chunk.
    ledger.recent = (*ledger.recent, *sizes)[-options.latest :] if options.latest else ()
    chunk = _CHUNK * scale.word.size
    ledger.latest_need = max(
        ledger.latest_need, sum(ledger.recent) + chunk * (kind == _CHAT and 2 * max(sizes) < chunk)
    )
    share = _SAVED_ON_REQUEST if options.keep_last else _SAVED_OF_STEPS if kind == _STEP else _SAVED_OF_PROSE
    saved = max(min(earned * share, ledger.latest_need * (1 - 1 / ratio) - ledger.for_latest), 0)
    ledger.for_latest += saved
    ledger.balance += earned - saved
    room = Room(int(ledger.balance), math.inf)
    if kind == _STEP:
        # The request that a step serves is digested when its turn ends, and must find some room left.
        asked = transcript.asked[indices[0]]
        held = min(transcript.entries[asked].whole.size if asked >= 0 else 0, max(room.size, 0) // 4)
        ledger.forms = shrink(transcript, indices, Room(room.size - held, math.inf))
        ledger.spent = cost(ledger.forms.values())
    elif kind == _AGENT_TURN:
        ledger.forms, ledger.spent = _agent_turns(transcript, indices, ledger.balance, sum(sizes) / ratio)
    else:
        ledger.forms, ledger.spent = shrink_stretch(transcript, indices, room, Aim(saves=True))
    ledger.balance -= ledger.spent.size
    return ledger


def _agent_turns(transcript: Transcript, indices: list[int], balance: float, earned: float) -> tuple[Forms, Room]:
    """The user's words stay whole if they are few or there is room: the calls rest on them, as does the cache.

    Calls and small results may have run up a debt. It is the assistant's words that pay it.
    """
    asked = [index for index in indices if transcript.roles[index] == USER]
    whole = transcript.size_of(asked).size
    if whole > max(balance, earned, SMALLEST * transcript.scale.word.size):
        return shrink_stretch(transcript, indices, Room(int(max(balance, earned)), math.inf))
    others = [index for index in indices if transcript.roles[index] != USER]
    forms = shrink_stretch(transcript, others, Room(int(balance - whole), math.inf))[0] | transcript.whole(asked)
    return forms, transcript.cost_of(forms, range(indices[0], indices[-1] + 1))


def _space(transcript: Transcript) -> float:
    maximum = transcript.scale.options.engine.max_tokens
    assert maximum is not None
    return maximum - transcript.size_of(n for n, role in enumerate(transcript.roles) if role == SYSTEM).tokens


def _tightened(transcript: Transcript, indices: Sequence[int], room: Room) -> Forms:
    if not indices:
        return {}
    room = Room(room.size, max(int(room.tokens), 0))
    entries = tuple(transcript.entries[: _horizon(transcript, max(indices))])
    key = (transcript.scale, room, entries, tuple(indices), tuple(transcript.spared.intersection(indices)))
    forms: Forms | None = MEMO.get(key)
    if forms is None:
        forms = shrink_stretch(transcript, sorted(indices), room)[0]
        MEMO.put(key, forms, sum(entry.characters for entry in entries))
    return forms


def _tightened_digest(transcript: Transcript, chunks: Sequence[_Ledger]) -> Forms:
    """Replays the digest's growth. Only the last time that it passed its limit has to be worked out."""
    space = _space(transcript)
    space -= excerpt_room(Room(math.inf, space), transcript.scale).tokens
    load, count = 0.0, 0
    for number, chunk in enumerate(chunks):
        load += chunk.spent.tokens
        if load > space * _DIGEST_GROWS_TO:
            load, count = space * _DIGEST_TIGHTENS_TO, number + 1
    indices = [index for chunk in chunks[:count] for index in chunk.forms]
    size = sum(chunk.spent.size for chunk in chunks[:count])
    return _tightened(transcript, indices, Room(size, space * _DIGEST_TIGHTENS_TO))


def _tightened_history(transcript: Transcript) -> Forms:
    """Replays the history's growth: each time it passed the limit, all but its latest turns became the digest."""
    options, groups = transcript.scale.options, transcript.groups
    space = _space(transcript)
    for_excerpt = excerpt_room(Room(math.inf, space), transcript.scale).tokens
    tokens = [0] * len(groups)
    for entry, number in zip(transcript.entries, transcript.group_of, strict=True):
        if number >= 0:
            tokens[number] += entry.whole.tokens
    load, cut, spared, allowance = 0.0, 0, -1, 0.0
    for number, group in enumerate(groups):
        load += tokens[number]
        if load <= space:
            continue
        asked = transcript.asked[group[0]]
        held = transcript.entries[asked].whole.tokens if asked >= 0 else 0
        free = max(space - for_excerpt - held * (asked != group[0]), 0)
        start, kept, count = number, tokens[number], len(group) * (asked != group[0])
        while start > cut and count < options.latest and kept + tokens[start - 1] <= free * _TIGHTENS_TO:
            start -= 1
            kept, count = kept + tokens[start], count + len(groups[start])
        cut, spared, allowance = start, asked, free * _TIGHTENS_TO
        load = allowance + kept + for_excerpt + held * (asked < groups[cut][0])
    indices = [index for group in groups[:cut] for index in group if index != spared]
    return _tightened(transcript, indices, Room(math.inf, allowance))
