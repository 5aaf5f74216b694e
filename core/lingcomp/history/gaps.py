"""Marks each run of messages that a view leaves out, so that those around it never read as neighbours."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from lingcomp.history.messages import ASSISTANT, REASONING, RESULT, TEXT, TOOL, USER
from lingcomp.history.sizes import Room, total
from lingcomp.history.transcript import Transcript


class Gaps(NamedTuple):
    placeholders: dict[int, str]  # by the message whose role and place it takes
    prefaced: list[int]  # messages that open with the mark of the gap before them
    cost: Room


def gaps_of(transcript: Transcript, shown: Container[int], end: int, marks_the_first: bool) -> Gaps:
    """Placeholders keep the roles alternating, and a system message between the roles that it had around it.

    Where none can, as for an agent's steps or with a provider that wants its reasoning back, there is a preface.
    """
    scale, placeholders, prefaced = transcript.scale, dict[int, str](), list[int]()
    for gap in _runs(transcript, shown, end):
        stand_ins = _stand_ins(transcript, gap)
        if not marks_the_first and transcript.before(gap[0]) < 0 and len(stand_ins) != 1:
            continue
        if stand_ins:
            placeholders |= {index: scale.placeholder(_longest_text(transcript, index)) for index in stand_ins}
        elif (index := _next_turn_or_reply(transcript, shown, gap[-1], end)) >= 0 and index not in prefaced[-1:]:
            prefaced.append(index)
    costs = [scale.measure(text).plus(scale.overhead) for text in placeholders.values()]
    return Gaps(placeholders, prefaced, total([*costs, scale.preface.times(len(prefaced))]))


def _runs(transcript: Transcript, shown: Container[int], end: int) -> Iterator[list[int]]:
    gap: list[int] = []
    for index in range(end + 1):
        if index < end and transcript.group[index] >= 0 and index not in shown:
            gap.append(index)
        elif gap:
            yield gap
            gap = []


def _stand_ins(transcript: Transcript, gap: list[int]) -> list[int]:
    """One in the role that the gap begins with and, unless the next message takes its turn, one in the other."""
    entries, after = transcript.entries, gap[-1] + 1
    first = USER if entries[gap[0]].message.role == USER else ASSISTANT
    if after < len(entries) and transcript.group[after] >= 0:
        last = USER if entries[after].message.role == ASSISTANT else ASSISTANT
    else:
        last = ASSISTANT if entries[gap[-1]].message.role == ASSISTANT else USER
    able = [n for n in gap if REASONING not in entries[n].kinds or entries[n].message.continues]
    opening = next((n for n in able if entries[n].message.role == first), -1)
    closing = next((n for n in reversed(able) if entries[n].message.role == last), -1)
    if first == last:
        return [closing] * (closing >= 0)
    if 0 <= opening < closing:
        return [opening, closing]
    # A list of items need not alternate, and its calls have no text to hold a preface.
    is_item = any(entries[n].message.is_item for n in (after, *gap[:1]) if n < len(entries))
    return [opening if opening >= 0 else gap[0]] if is_item else []


def _next_turn_or_reply(transcript: Transcript, shown: Container[int], after: int, end: int) -> int:
    """Not a result, which must open its message."""
    for index in range(after + 1, end):
        entry = transcript.entries[index]
        is_item = entry.message.is_item and TEXT not in entry.kinds
        has_results = entry.message.role == TOOL or (entry.message.role == USER and entry.answers)
        if index in shown and not (is_item or has_results):
            return index
    return -1


def _longest_text(transcript: Transcript, index: int) -> str:
    parts = transcript.entries[index].message.parts
    return max([part.text for part in parts if part.kind in (TEXT, RESULT)], key=len, default="")
