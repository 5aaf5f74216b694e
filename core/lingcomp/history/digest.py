"""The stable part of a view. Each message's form depends only on the messages up to the end of its turn."""

import math
from collections.abc import Iterator, Sequence

from lingcomp.history.excerpt import excerpt_room
from lingcomp.history.messages import ASSISTANT, SYSTEM, USER
from lingcomp.history.shrink import shrink, shrink_stretch
from lingcomp.history.sizes import Room, cost
from lingcomp.history.transcript import Forms, Transcript

_CHAT, _STEP, _AGENT_TURN = range(3)  # the kinds of chunk
# Prose is digested a few turns at a time, so that a dull message can give its share to a telling one. In words:
_OPENING, _CHUNK = 60, 120  # the budget that the first chunk waits for, and the length that later ones grow to
# The share of each message's budget that is put by for the latest turns, until there is enough for them.
_SAVED_OF_PROSE, _SAVED_OF_STEPS, _SAVED_ON_REQUEST = 0.25, 0.1, 0.5
_TIGHTENS_TO = 0.4  # of max_tokens
_TIGHTENS_AT = 0.7  # of max_tokens, where a ratio has already made a digest


def digest(transcript: Transcript) -> Forms:
    """The forms that are settled. Messages that are not in it are still open."""
    scale = transcript.scale
    chunks = _by_ratio(transcript) if scale.has_ratio else []
    forms = {index: form for chunk in chunks for index, form in chunk.items()}
    if scale.has_maximum:
        forms |= _tightened_digest(transcript, chunks) if scale.has_ratio else _tightened_history(transcript)
    return forms


def _chunks(transcript: Transcript, ratio: float) -> Iterator[tuple[list[int], int]]:
    """Each with its kind. A step of an agent's work closes at once, and prose when a turn begins."""
    roles, entries, groups, word = transcript.roles, transcript.entries, transcript.groups, transcript.scale.word.size
    pending: list[int] = []
    waiting = total = 0
    has_steps = has_closed = False
    for number, group in enumerate(groups):
        first = group[0]
        if roles[first] == USER and pending:
            least = min(_CHUNK * word, total / 8) if has_closed else _OPENING * word * ratio
            if has_steps or waiting >= least:
                yield pending, _AGENT_TURN if has_steps else _CHAT
                pending, waiting, has_closed = [], 0, True
        goes_on = roles[first] == ASSISTANT and number + 1 < len(groups) and roles[groups[number + 1][0]] != USER
        if goes_on or transcript.is_step(group):
            if not has_steps and len(pending) > 1 and roles[pending[-1]] == USER:
                yield pending[:-1], _AGENT_TURN
                pending = pending[-1:]
            has_steps = True
            yield group, _STEP
        else:
            pending.append(first)
            waiting += entries[first].whole.size
            total += entries[first].whole.size


def _by_ratio(transcript: Transcript) -> list[Forms]:
    """Each chunk earns its size over the ratio, and spends that less what is put by. What it leaves carries over."""
    options, scale, entries = transcript.scale.options, transcript.scale, transcript.entries
    assert options.engine.ratio is not None
    ratio, keep_last = options.engine.ratio, options.latest
    found: list[Forms] = []
    balance = prose_budget = for_excerpt = for_latest = needed = 0.0
    recent: list[int] = []
    for indices, kind in _chunks(transcript, ratio):
        is_step = kind == _STEP
        sizes = [entries[index].whole.size for index in indices]
        earned = sum(sizes) / ratio
        if not is_step or options.recall is not None:
            prose_budget += earned
            saved = excerpt_room(Room(prose_budget, math.inf), scale).size - for_excerpt
            for_excerpt, earned = for_excerpt + saved, earned - saved
        recent = (recent + sizes)[-keep_last:] if keep_last else []
        # The latest turns, or a chunk that is still open, are shown whole.
        needed = max(needed, sum(recent) + (kind == _CHAT) * min(sum(sizes) - sum(recent), _CHUNK * scale.word.size))
        share = _SAVED_ON_REQUEST if options.keep_last else _SAVED_OF_STEPS if is_step else _SAVED_OF_PROSE
        saved = max(min(earned * share, needed * (1 - 1 / ratio) - for_latest), 0)
        for_latest, balance = for_latest + saved, balance + earned - saved
        if is_step:
            forms = shrink(transcript, indices, Room(int(balance), math.inf))
            spent = cost(forms.values())
        elif kind == _AGENT_TURN:
            forms, spent = _agent_turns(transcript, indices, balance, sum(sizes) / ratio)
        else:
            forms, spent = shrink_stretch(transcript, indices, Room(int(balance), math.inf))
        balance -= spent.size
        found.append(forms)
    return found


def _agent_turns(transcript: Transcript, indices: list[int], balance: float, earned: float) -> tuple[Forms, Room]:
    """The user's words stay whole if they can: the calls rest on them, and so does the cache of the steps.

    Calls and small results may have run up a debt. It is the assistant's words that pay it.
    """
    asked = [index for index in indices if transcript.roles[index] == USER]
    whole = transcript.size_of(asked).size
    if whole > max(balance, earned):
        return shrink_stretch(transcript, indices, Room(int(max(balance, earned)), math.inf))
    others = [index for index in indices if transcript.roles[index] != USER]
    forms = shrink_stretch(transcript, others, Room(int(balance - whole), math.inf))[0] | transcript.whole(asked)
    return forms, transcript.cost_of(forms, range(indices[0], indices[-1] + 1))


def _space(transcript: Transcript) -> float:
    maximum = transcript.scale.options.engine.max_tokens
    assert maximum is not None
    return maximum - transcript.size_of(n for n, role in enumerate(transcript.roles) if role == SYSTEM).tokens


def _tightened(transcript: Transcript, indices: Sequence[int], room: Room) -> Forms:
    return shrink_stretch(transcript, sorted(indices), Room(room.size, max(int(room.tokens), 0)))[0]


def _tightened_digest(transcript: Transcript, chunks: Sequence[Forms]) -> Forms:
    """Replays the digest's growth. Only the last time that it passed its limit has to be worked out."""
    space = _space(transcript)
    space -= excerpt_room(Room(math.inf, space), transcript.scale).tokens
    load, count = 0.0, 0
    for number, chunk in enumerate(chunks):
        load += cost(chunk.values()).tokens
        if load > space * _TIGHTENS_AT:
            load, count = space * _TIGHTENS_TO, number + 1
    indices = [index for chunk in chunks[:count] for index in chunk]
    size = sum(cost(chunk.values()).size for chunk in chunks[:count])
    return _tightened(transcript, indices, Room(size, space * _TIGHTENS_TO))


def _tightened_history(transcript: Transcript) -> Forms:
    """Replays the history's growth: each time it passed the limit, all but its latest turns became the digest."""
    options, groups = transcript.scale.options, transcript.groups
    space = _space(transcript)
    for_excerpt = excerpt_room(Room(math.inf, space), transcript.scale).tokens
    tokens = [transcript.size_of(group).tokens for group in groups]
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
