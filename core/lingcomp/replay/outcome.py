"""Replays conversations through a compressor, beside sending everything and beside clearing old results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lingcomp.counting import ESTIMATED_TOKENS, Counter
from lingcomp.history.compressor import HistoryCompressor
from lingcomp.history.messages import CALL, Message
from lingcomp.history.view import OVER_MAXIMUM
from lingcomp.replay.saved import Conversation, as_messages
from lingcomp.replay.simulation import Call, Simulation, Total, has_results

EVERYTHING, CLEARING, OURS = "everything", "clearing", "lingcomp"

# By the index of each stored message whose form is not what it was at the last call: what is sent for it.
Changes = dict[int, tuple[Message, ...]]


class Loss(NamedTuple):
    """A name, the first call (from 1) whose reply used it while it was out of view, and where it came from."""

    name: str
    call: int
    message: int
    source: str


class Replayed:
    """One conversation. `calls` are by way of sending. `advance` is called after each call."""

    def __init__(
        self,
        conversation: Conversation,
        compressor: HistoryCompressor,
        count: Callable[[str], int],
        advance: Callable[[], None],
    ) -> None:
        self.conversation = conversation
        self.simulation = simulation = Simulation(conversation.messages, count, conversation.request.tools)
        self.changes: list[Changes] = []
        self.over_maximum = 0  # calls
        self.calls: dict[str, list[Call]] = {
            EVERYTHING: simulation.everything(),
            CLEARING: simulation.clearing(),
            OURS: simulation.calls(self._views(compressor, advance)),
        }

    def _views(self, compressor: HistoryCompressor, advance: Callable[[], None]) -> Iterator[list[Message]]:
        last: list[tuple[Message, ...]] = [(message,) for message in self.conversation.messages]
        for end in self.simulation.ends:
            result = compressor.compress(self.conversation.request.messages[:end])
            view = as_messages(result.messages)
            forms: list[tuple[Message, ...]] = [()] * end
            for source, message in zip(result.sources, view, strict=True):
                forms[source] += (message,)
            self.changes.append({index: form for index, form in enumerate(forms) if form != last[index]})
            self.over_maximum += OVER_MAXIMUM in result.notes
            last[:end] = forms
            advance()
            yield view

    @cached_property
    def losses(self) -> list[Loss]:
        found: dict[str, Loss] = {}
        for number, call in enumerate(self.calls[OURS], 1):
            for name in call.lost:
                origin = self.simulation.origins[name]
                found.setdefault(name, Loss(name, number, origin, self.speakers[origin]))
        return list(found.values())

    @cached_property
    def speakers(self) -> list[str]:
        """By message: its role, or the tools whose results it has."""
        tools: dict[str | None, str] = {}
        speakers = []
        for message in self.conversation.messages:
            tools |= {part.call: part.tool for part in message.parts if part.kind == CALL}
            answered = [tools.get(part.call) for part in message.parts if part.call is not None and part.kind != CALL]
            names = ", ".join(dict.fromkeys(filter(None, answered)))
            speakers.append(f"result of {names}" if names else message.role)
        return speakers


@dataclass(frozen=True)
class Outcome:
    """`unit` is that of the sizes."""

    runs: Sequence[Replayed]
    unit: str

    @cached_property
    def totals(self) -> dict[str, Total]:
        """Clearing is left out where there is nothing to clear."""
        can_clear = any(has_results(message) for run in self.runs for message in run.conversation.messages)
        whole = [run.calls[EVERYTHING] for run in self.runs]
        ways = [EVERYTHING, *[CLEARING] * can_clear, OURS]
        return {way: Total.of([run.calls[way] for run in self.runs], whole) for way in ways}

    @property
    def calls(self) -> int:
        return sum(len(run.simulation.ends) for run in self.runs)

    @property
    def used(self) -> int:
        return sum(run.simulation.used for run in self.runs)


def replayed(
    conversations: Sequence[Conversation],
    compressor: HistoryCompressor,
    counter: Counter = ESTIMATED_TOKENS,
    advance: Callable[[], None] = lambda: None,
) -> Outcome:
    return Outcome([Replayed(one, compressor, counter.count, advance) for one in conversations], counter.unit)
