"""Replays conversations call by call, to show whether a history compressor lowers the bill under a prompt cache."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from lingcomp.counting import count_words
from lingcomp.replay.saved import as_messages
from lingcomp.replay.simulation import Call, Simulation, Total, has_results
from lingcomp_evaluation.items import INSTRUCTION_ROLES, Message, are_runs, digest
from lingcomp_evaluation.ratios import Ratio, number
from lingcomp_evaluation.runs.samples import UNCOMPRESSED
from lingcomp_evaluation.runs.work import Job, Work
from lingcomp_evaluation.systems.compression import driver_for
from lingcomp_evaluation.systems.through_history import replayed_view

logger = logging.getLogger("lingcomp")

TRIMMING, CLEARING = "trimming", "clearing old results"
_MOST_CALLS = 400  # of a data set; the conversation that passes this is the last one replayed

Send = Callable[[list[Message]], Sequence[Message]]
Replayed = Sequence[tuple[Sequence[Message], Simulation]]


@dataclass(frozen=True)
class Bill:
    """Shares of what sending everything costs. `dearest` is the highest of one conversation, under either cache.

    `lost` counts the names that a reply used while they were out of view, of all that were `used`.
    """

    dataset: str
    system: str
    ratio: Ratio | None
    conversations: int
    calls: int
    prefix: float
    breakpoint: float
    dearest: float
    used: int | None = None
    lost: int | None = None


def bills_of(jobs: Sequence[Job], work: Work) -> list[Bill]:
    """Of our history compressors: another's might call a model."""
    by_dataset: dict[str, list[tuple[Job, Send]]] = {}
    for job in jobs:
        if send := _sender(job):
            by_dataset.setdefault(job.subjects[0].item.dataset, []).append((job, send))
    return [bill for dataset, ours in by_dataset.items() for bill in _bills(dataset, ours, work)]


def _bills(dataset: str, ours: Sequence[tuple[Job, Send]], work: Work) -> Iterator[Bill]:
    if not (replayed := list(_conversations(ours[0][0]))):
        return
    simulations = [simulation for _, simulation in replayed]
    whole = [each.everything() for each in simulations]

    def bill(system: str, ratio: Ratio | None, runs: list[list[Call]]) -> Bill:
        total, used = Total.of(runs, whole), sum(each.used for each in simulations)
        figures = total.prefix, total.breakpoint, total.dearest, used, total.lost
        return Bill(dataset, system, ratio, len(runs), sum(map(len, runs)), *figures)

    yield bill(UNCOMPRESSED, None, whole)
    for job, send in ours:
        if runs := _remembered_calls(job, send, replayed, work):
            yield bill(job.name, job.ratio, runs)
    has_any = any(has_results(message) for each in simulations for message in each.messages)
    if has_any and are_runs([subject.item for subject in ours[0][0].subjects]):
        yield bill(CLEARING, None, [each.clearing() for each in simulations])
    for ratio in dict.fromkeys(filter(None, (number(job.ratio) for job, _ in ours))):
        yield bill(TRIMMING, ratio, _calls(replayed, partial(trimmed, ratio=ratio)))


def _sender(job: Job) -> Send | None:
    if job.system is None or job.follows or not driver_for(job.system, job.ratio).needs_messages:
        return None
    return replayed_view(job.system.build(job.ratio))


def _conversations(job: Job) -> Iterator[tuple[Sequence[Message], Simulation]]:
    """Each once, however many questions it has."""
    seen, calls = set(), 0
    for messages in (subject.item.messages + subject.item.later_messages for subject in job.subjects):
        if calls < _MOST_CALLS and (key := digest(messages)) not in seen:
            seen.add(key)
            if (simulation := Simulation(as_messages(messages))).ends:
                calls += len(simulation.ends)
                yield messages, simulation


def _calls(replayed: Replayed, send: Send) -> list[list[Call]]:
    return [each.calls(as_messages(send(list(messages[:end]))) for end in each.ends) for messages, each in replayed]


def _remembered_calls(job: Job, send: Send, replayed: Replayed, work: Work) -> list[list[Call]]:
    conversations = [messages for messages, _ in replayed]
    key = digest("calls", job.system.identity, job.ratio, conversations) if job.system and job.system.known else None
    if stored := work.cache.output(key) if key and not work.settings.fresh else None:
        return [[Call(*call) for call in run] for run in stored]
    try:
        runs = _calls(replayed, send)
    except Exception as error:
        logger.warning("lingcomp: %s has no bill, since replaying a conversation failed: %s", job.name, error)
        return []
    work.cache.keep_outputs({key: runs} if key else {})
    return runs


def trimmed(messages: list[Message], ratio: float) -> list[Message]:
    """The instructions, the newest user turn, and as many of the latest messages as the ratio allows."""
    newest = max((index for index, message in enumerate(messages) if message["role"] == "user"), default=-1)
    kept = {newest, *(index for index, message in enumerate(messages) if message["role"] in INSTRUCTION_ROLES)}
    sizes = {index: count_words(message["content"]) for index, message in enumerate(messages) if index not in kept}
    room, start = sum(sizes.values()) / ratio, len(messages)
    for index in reversed(sizes):
        room -= sizes[index]
        if room < 0 and start < len(messages):
            break
        start = start if messages[index]["role"] == "tool" else index
    return [message for index, message in enumerate(messages) if index >= start or index in kept]
