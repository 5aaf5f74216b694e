"""Puts a view together: the last compaction, and every message since as it arrived."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lingcomp.history.compaction import compacted
from lingcomp.history.excerpt import excerpts
from lingcomp.history.formats import format_of
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.parts import Raw
from lingcomp.history.options import HistoryOptions
from lingcomp.history.reading import read_messages
from lingcomp.history.schedule import TINY, Schedule, schedule_of
from lingcomp.history.sizes import NOTHING, Room, Scale, scale_for, total
from lingcomp.history.transcript import Transcript

OVER_FOR_SENSE = "over budget: so short a history is sent as it is"
OVER_UNTIL_IT_PAYS = "over budget: the history is left as it is until shortening it saves more than a prompt cache does"
OVER_RATIO = "over budget: the last reply or step, the task, tool calls, pins or other blocks need more"
OVER_MAXIMUM = "over max_tokens: the system messages, the newest turn and what else may not be touched need more"
LATEST_SHORTENED = "the latest messages did not all fit word for word"


@dataclass(frozen=True, slots=True)
class HistoryResult:
    """The messages to send. `sources` has, for each of them, the index of the input message that it comes from.

    With a ratio, the sizes leave out system messages and the newest user turn's own text; with `max_tokens` alone
    they are those of the whole request.
    """

    messages: list[dict[str, Any]]
    sources: tuple[int, ...]
    size_before: int
    size_after: int
    unit: str
    notes: tuple[str, ...] = ()

    @property
    def ratio(self) -> float | None:
        """Size before over size after; None when nothing is left."""
        return self.size_before / self.size_after if self.size_after else None


def view_of(
    given: object, options: HistoryOptions, format_of: Callable[[Raw], OpenAIChat] = format_of
) -> HistoryResult:
    raws, messages = read_messages(given, format_of)
    scale = scale_for(options)
    if not raws:
        return HistoryResult([], (), 0, 0, (scale.counter if scale.ratio else scale.token_counter).unit)
    transcript = Transcript(messages, scale)
    schedule = schedule_of(transcript)
    sent, spent = _written(raws, transcript, schedule, format_of)
    if scale.ratio:
        before, after, unit = schedule.whole.size - schedule.own, spent.size - schedule.own, scale.counter.unit
    else:
        before, after = schedule.whole.tokens + schedule.system, spent.tokens + schedule.system
        unit = scale.token_counter.unit
    notes = _notes(schedule, scale, before, spent)
    return HistoryResult(list(sent.values()), tuple(sent), int(before), int(after), unit, notes)


def _written(
    raws: list[Raw], transcript: Transcript, schedule: Schedule, format_of: Callable[[Raw], OpenAIChat]
) -> tuple[dict[int, dict[str, Any]], Room]:
    """The messages to send, by their sources, and what all but the system messages cost."""
    older = compacted(transcript, schedule.compaction) if schedule.compaction else None
    covered = set(older.covered) if older else set()
    sent, costs = {}, [older.cost if older else NOTHING]
    for index, (raw, entry) in enumerate(zip(raws, transcript.entries, strict=True)):
        if older and index in covered:
            if index in older.placeholders:
                sent[index] = format_of(raw).placeholder(raw, older.placeholders[index])
            if (texts := older.forms.get(index)) is None:
                continue
        else:
            texts = transcript.first_texts(index)
            texts = entry.without_thinking(texts) if index < schedule.rewritten else texts
            costs += [entry.whole if texts == entry.texts else entry.cost(texts)] * (transcript.group[index] >= 0)
        sent[index] = dict(raw) if texts == entry.texts else format_of(raw).written(raw, texts)
    if older:
        for index, excerpt in excerpts(transcript, older, schedule.excerpts).items():
            sent[index] = format_of(raws[index]).with_preface(sent[index], excerpt)
            costs.append(transcript.scale.measure(excerpt))
        for index in sorted(covered.difference(older.forms)):
            if marker := format_of(raws[index]).cache_marker(raws[index]):
                holder = _holder(sent, index, raws[index].get("role"))
                sent[holder] = format_of(raws[index]).with_cache_marker(sent[holder], marker)
    return sent, total(costs)


def _holder(sent: dict[int, dict[str, Any]], index: int, role: object) -> int:
    """For the cache marker of a message that is left out: the nearest before it with its role, if there is one."""
    return min(sent, key=lambda n: (not sent[n].get("content"), sent[n].get("role") != role, n > index, abs(n - index)))


def _notes(schedule: Schedule, scale: Scale, before: float, spent: Room) -> tuple[str, ...]:
    notes = []
    if spent.size > schedule.budget.size and not scale.options.is_auto:
        is_waiting = schedule.calls_since and scale.options.caching
        is_tiny = before <= TINY * scale.word.size
        notes.append(OVER_FOR_SENSE if is_tiny else OVER_UNTIL_IT_PAYS if is_waiting else OVER_RATIO)
    notes += [OVER_MAXIMUM] * (spent.tokens > schedule.budget.tokens)
    return (*notes, *[LATEST_SHORTENED] * bool(schedule.compaction and schedule.compaction.keep_last_gave_way))
