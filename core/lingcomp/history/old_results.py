"""Shares what a compaction has left among the old results: lines of the recent ones, and names that would be lost."""

import math
import re
from itertools import dropwhile

from lingcomp.history.cutting import CUE_CHARACTERS, values_of, with_notice
from lingcomp.history.draft import Draft
from lingcomp.history.messages import ASSISTANT, THINKING
from lingcomp.history.names import names_in
from lingcomp.history.sizes import NOTHING, Room
from lingcomp.history.transcript import Place

_RECENT = 16  # results
_IN_USE, _LATEST_CALLS = 4, 3  # the weight of a result that so many calls have drawn on
_VALUE = re.compile(r'[:\[,] ?"([^"\\]{6,120})"(?!:)')
_NAMES, _WORDS_OF_NAMES, _FOR_NAMES = 36, 24, 0.5  # for a result: at most, and on average; of the room
MENTIONS = "text not shown mentions "


def results_of(draft: Draft) -> list[Place]:
    """Those that are shown in their least form."""
    entries = draft.transcript.entries
    places = [(index, number) for index in sorted(draft.least) for number in entries[index].cuttable]
    return [(n, k) for n, k in places if (n, k) not in draft.said and draft.forms[n][k] != entries[n].texts[k]]


def with_results(draft: Draft) -> Draft:
    if not (places := results_of(draft)):
        return draft
    entries, spare = draft.transcript.entries, draft.spare.at_least(NOTHING)
    named = sum([1 for index, number in places if entries[index].names_by_part[number]])
    for_names = draft.transcript.scale.word.times(_WORDS_OF_NAMES * named).at_most(spare.times(_FOR_NAMES))
    lines = _best_lines(draft, places, spare.minus(for_names))
    draft = draft.filling(lines)
    cut = [(n, k) for n, k in places if "not shown" in lines[n, k]]
    return draft.filling(_with_lost_names(draft, cut))


def _best_lines(draft: Draft, places: list[Place], spare: Room) -> dict[Place, str]:
    """Shares by the roots of their sizes and by age. What one result leaves goes to the rest."""
    entries, scale, texts = draft.transcript.entries, draft.transcript.scale, {}
    needs = {(index, number): entries[index].first_sizes[number] for index, number in places}
    weights = {
        place: math.sqrt(needs[place].size + 1) / (1 + age / _RECENT) ** 3 for age, place in enumerate(reversed(places))
    }
    for place in _in_use(draft, places[-2 * _RECENT :]):
        weights[place] *= _IN_USE
    remaining = sum(weights.values())

    def served(place: Place, only_whole: bool) -> bool:
        nonlocal spare, remaining
        (index, number), weight = place, weights[place]
        least = scale.measure(draft.forms[index][number] or "")
        room = spare.at_least(NOTHING).times(weight / max(remaining, weight)).plus(least)
        if only_whole and not room.holds(needs[place]):
            return False
        room = room if only_whole or remaining < 1.01 * weight else Room(*map(_stepped, room))
        texts[place] = entries[index].result(number, lambda: _cues(draft, index), room.at_most(needs[place]).rounded())
        spare, remaining = spare.plus(least).minus(scale.measure(texts[place])), remaining - weight
        return True

    # Those whose share holds them whole come first, and then the lightest.
    modest = sorted(places, key=lambda place: needs[place].size / weights[place])
    for place in sorted(dropwhile(lambda place: served(place, True), modest), key=weights.__getitem__):
        served(place, False)
    return texts


def _with_lost_names(draft: Draft, places: list[Place]) -> dict[Place, str]:
    """Each result lists the names that the view has nowhere else. The older get an even share, and leave the rest."""
    entries, scale, spare, texts = draft.transcript.entries, draft.transcript.scale, draft.spare, {}
    if not spare.holds(scale.worth_reading):
        return {}
    in_view = _names_in_view(draft)
    places = [(n, k) for n, k in places if not in_view.issuperset(entries[n].names_by_part[k])]
    for served, (index, number) in enumerate(places):
        text, room = draft.filled[index, number], spare.times(1 / (len(places) - served))
        lost = [name for name in entries[index].names_by_part[number] if name not in in_view and name not in text]
        names, room = [], room.minus(scale.measure(f',"....":"{MENTIONS}"'))
        for name in lost[:_NAMES]:
            if (room := room.minus(scale.measure(f"{name}, "))).holds(NOTHING):
                names.append(name)
        if names:
            longer = with_notice(text, MENTIONS + ", ".join(names), is_about_gap=True)
            size = scale.measure(longer)
            if entries[index].first_sizes[number].holds(size) and spare.holds(more := size.minus(scale.measure(text))):
                texts[index, number], spare = longer, spare.minus(more)
                in_view.update(names)
    return texts


def _names_in_view(draft: Draft) -> set[str]:
    entries, found = draft.transcript.entries, set()
    for index in draft.shown:
        texts = draft.forms.get(index) or entries[index].without_thinking(draft.transcript.first_texts(index))
        for number, (text, whole) in enumerate(zip(texts, entries[index].texts, strict=True)):
            if text:
                found.update(entries[index].names_by_part[number] if text == whole else names_in(text))
    return found


def _in_use(draft: Draft, places: list[Place]) -> set[Place]:
    """Those that the agent is working through: the first to hold a value that one of its latest calls gives."""
    calls = [call for entry in draft.transcript.entries[: draft.compaction.end] for call in entry.calls]
    values = {value for call in calls[-_LATEST_CALLS:] for value in _VALUE.findall(call.text)[:8]}
    text_at = draft.transcript.text_at
    return set(filter(None, [next((one for one in places if value in text_at(one)), None) for value in values]))


def _cues(draft: Draft, index: int) -> str:
    """What the user had asked, and what the assistant made of the result."""
    transcript, end = draft.transcript, draft.compaction.end
    following = transcript.reply_after(index)
    messages = (
        [transcript.entries[n].message for n in transcript.members_before(following, end)] if following < end else []
    )
    parts = [part for one in messages if one.role == ASSISTANT for part in one.parts if part.kind != THINKING]
    made = [values_of(part.text) if part.tool else part.text[:CUE_CHARACTERS] for part in parts]
    return " ".join([transcript.asked(index), *made[:8]])


def _stepped(amount: float) -> int:
    """Keeps four binary digits, so that the next compaction finds a result already cut."""
    dropped = max(int(amount).bit_length() - 4, 0)
    return int(amount) >> dropped << dropped
