"""Puts a view together: the last compaction, and every message since as it arrived."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lingcomp.history.compaction import compacted
from lingcomp.history.excerpt import excerpts
from lingcomp.history.formats import format_of
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.parts import Raw
from lingcomp.history.messages import GAP_PREFACE, OMITTED, SYSTEM, THINKING, USER, Message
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
    sources, raws, messages = _as_the_provider_reads(raws, messages, format_of)
    transcript = Transcript(messages, scale)
    schedule = schedule_of(transcript)
    sent, spent = _written(raws, transcript, schedule, format_of)
    if scale.ratio:
        before, after, unit = schedule.whole.size - schedule.own, spent.size - schedule.own, scale.counter.unit
    else:
        before, after = schedule.whole.tokens + schedule.system, spent.tokens + schedule.system
        unit = scale.token_counter.unit
    copies, notes = [unshared(one) for one in sent.values()], _notes(schedule, scale, before, spent)
    return HistoryResult(copies, tuple([sources[index] for index in sent]), int(before), int(after), unit, notes)


def unshared(value: Any) -> Any:
    """A copy of its dicts and lists, so that marking a view for a cache leaves the history alone."""
    if type(value) is dict or isinstance(value, Mapping):
        return {key: one if type(one) is str else unshared(one) for key, one in value.items()}
    return type(value)([unshared(one) for one in value]) if type(value) in (list, tuple) else value


def _as_the_provider_reads(
    raws: list[Raw], messages: list[Message], format_of: Callable[[Raw], OpenAIChat]
) -> tuple[Sequence[int], list[Raw], list[Message]]:
    """Before Anthropic's compaction block only system messages count, and a placeholder opens the conversation."""
    start = max([index for index, message in enumerate(messages) if message.restarts], default=0)
    if not any(message.role != SYSTEM for message in messages[:start]):
        return range(len(raws)), raws, messages
    opening = [n for n in range(start) if messages[n].role == USER and messages[start].role != USER][:1]
    for index in opening:
        raws[index] = format_of(raws[index]).placeholder(raws[index], OMITTED)
        messages[index] = format_of(raws[index]).read(raws[index])
    # Thinking is valid only after the very messages that it was made after.
    texts = tuple([None if part.kind == THINKING else part.text for part in messages[start].parts])
    raws[start] = format_of(raws[start]).written(raws[start], texts)
    messages[start] = format_of(raws[start]).read(raws[start])
    sources = [n for n, message in enumerate(messages) if n >= start or message.role == SYSTEM or n in opening]
    return sources, [raws[index] for index in sources], [messages[index] for index in sources]


def _written(
    raws: list[Raw], transcript: Transcript, schedule: Schedule, format_of: Callable[[Raw], OpenAIChat]
) -> tuple[dict[int, Raw], Room]:
    """The messages to send, by their sources, and what all but the system messages cost."""
    older = compacted(transcript, schedule.compaction) if schedule.compaction else None
    covered = set(older.covered) if older else set()
    sent: dict[int, Raw] = {}
    costs = [older.cost if older else NOTHING]
    for index, (raw, entry) in enumerate(zip(raws, transcript.entries, strict=True)):
        if older and index in covered:
            if index in older.gaps.placeholders:
                sent[index] = format_of(raw).placeholder(raw, older.gaps.placeholders[index])
            if (texts := older.forms.get(index)) is None:
                continue
        else:
            texts = entry.texts if index in schedule.as_given else transcript.first_texts(index)
            texts = entry.without_thinking(texts) if index < schedule.rewritten else texts
            costs += [entry.cost(texts)] * (transcript.group[index] >= 0)
        sent[index] = raw if texts == entry.texts else format_of(raw).written(raw, texts)
    if older:
        recalled = excerpts(transcript, older, schedule.excerpts)
        costs += map(transcript.scale.measure, recalled.values())
        for index, preface in [*recalled.items(), *((index, GAP_PREFACE) for index in older.gaps.prefaced)]:
            sent[index] = format_of(raws[index]).with_preface(sent[index], preface)
        for index in sorted(covered.difference(older.forms)):
            if marker := format_of(raws[index]).cache_marker(raws[index]):
                holder = _holder(transcript, sent, index)
                sent[holder] = format_of(raws[index]).with_cache_marker(sent[holder], marker)
    return sent, total(costs)


def _holder(transcript: Transcript, sent: dict[int, Raw], index: int) -> int:
    """For the cache marker of a message that is left out: the nearest before it with its role, if there is one."""
    entries, role = transcript.entries, transcript.entries[index].message.role

    def is_unfit(n: int) -> bool:
        message = entries[n].message
        return message.may_be_silent or not (entries[n].prose or (entries[n].answers and not message.is_item))

    return min(sent, key=lambda n: (is_unfit(n), entries[n].message.role != role, n > index, abs(n - index)))


def _notes(schedule: Schedule, scale: Scale, before: float, spent: Room) -> tuple[str, ...]:
    notes = []
    if spent.size > schedule.budget.size and not scale.options.is_auto:
        is_waiting = schedule.calls_since and scale.options.caching
        is_tiny = before <= TINY * scale.word.size
        notes.append(OVER_FOR_SENSE if is_tiny else OVER_UNTIL_IT_PAYS if is_waiting else OVER_RATIO)
    notes += [OVER_MAXIMUM] * (spent.tokens > schedule.budget.tokens)
    return (*notes, *[LATEST_SHORTENED] * bool(schedule.compaction and schedule.compaction.keep_last_gave_way))
