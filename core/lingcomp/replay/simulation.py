"""One conversation, call by call: what each way of sending it costs, and which names the model then misses.

`lingcomp replay` and `lingcomp eval` both get their bills here.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from lingcomp.counting import estimate_tokens
from lingcomp.history.messages import ASSISTANT, CALL, RESULT, SYSTEM, TEXT, Message, Part
from lingcomp.replay.bills import Meter, as_sent
from lingcomp.replay.names import names_in

_CHEAPER, DEARER = 0.95, 1.01  # shares of the bill; between them it is about the same
# Clearing old results, the usual alternative. It is done in batches, since on every call it would defeat the cache.
KEPT_RESULTS, CLEARED_AT = 3, 20_000  # messages; tokens of older ones
_CLEARED = "[cleared]"

View = Sequence[Message]


class Call(NamedTuple):
    """A `Charge`, and the names that the reply uses although the view no longer has them."""

    tokens: int
    prefix: float
    breakpoint: float
    is_rewritten: bool
    lost: Sequence[str]


def call_ends(messages: Sequence[Message]) -> list[int]:
    """How many messages each call of the model was given. A reply may be several messages."""
    said = [(index, message.role) for index, message in enumerate(messages) if message.role != SYSTEM]
    pairs = zip(said, [*said[1:], (len(messages), ASSISTANT)], strict=False)
    return [end for (_, role), (end, following) in pairs if role != ASSISTANT and following == ASSISTANT]


class Simulation:
    """`tools` is the text of their schemas, which goes ahead of every request."""

    def __init__(
        self, messages: Sequence[Message], count: Callable[[str], int] = estimate_tokens, tools: str = ""
    ) -> None:
        self.messages, self.ends = messages, call_ends(messages)
        self.sent, self._names = cache(partial(as_sent, count=count)), cache(names_in)
        self._preamble = [self.sent(Message(SYSTEM, (Part(TEXT, tools),)))] if tools else []
        self.origins: dict[str, int] = {}  # the message that first has a name, unless a view always shows it there
        self._used = list(self._names_used())
        self.used = len(frozenset().union(*self._used))

    def reply(self, end: int) -> range:
        """The messages that answer a call."""
        others = (index for index in range(end, len(self.messages)) if self.messages[index].role != ASSISTANT)
        return range(end, next(others, len(self.messages)))

    def _names_used(self) -> Iterator[frozenset[str]]:
        """By call, those that its reply takes from the history."""
        known: set[str] = set()
        for start, end in zip([0, *self.ends], self.ends, strict=False):
            for index, message in enumerate(self.messages[start:end], start):
                new = self._names(message) - known
                known |= new
                if message.role != SYSTEM:
                    calls = message._replace(parts=tuple([part for part in message.parts if part.kind == CALL]))
                    self.origins |= dict.fromkeys(new - self._names(calls), index)
            used = (name for index in self.reply(end) for name in self._names(self.messages[index]))
            yield frozenset(filter(self.origins.__contains__, used))

    def calls(self, views: Iterable[View]) -> list[Call]:
        """`views` has one for each of `ends`."""
        meter, calls = Meter(), []
        for view, used in zip(map(_as_read, views), self._used, strict=True):
            for message in view:
                used = used and used - self._names(message)
            request = [*self._preamble, *map(self.sent, view)]
            # It may still be in view as a part of a longer name.
            lost = sorted(name for name in used if not any(name in message.text for message in request))
            calls.append(Call(*meter.charge(request), lost))
        return calls

    def everything(self) -> list[Call]:
        return self.calls(self.messages[:end] for end in self.ends)

    def clearing(self) -> list[Call]:
        return self.calls(self._cleared())

    def _cleared(self) -> Iterator[View]:
        view: list[Message] = []
        whole: list[int] = []  # the results that are not yet cleared
        for end in self.ends:
            whole += [index for index in range(len(view), end) if has_results(self.messages[index])]
            view += self.messages[len(view) : end]
            old = [index for index in whole[:-KEPT_RESULTS] if index < end - _unread(view)]
            if sum(self.sent(view[index]).tokens for index in old) >= CLEARED_AT:
                whole = whole[len(old) :]
                for index in old:
                    parts = [one._replace(text=_CLEARED) if one.kind == RESULT else one for one in view[index].parts]
                    view[index] = view[index]._replace(parts=tuple(parts))
            yield list(view)


def _as_read(view: View) -> View:
    """A provider neither reads nor charges for what its own compaction replaces."""
    start = max([index for index, message in enumerate(view) if message.restarts], default=0)
    return [*(message for message in view[:start] if message.role == SYSTEM), *view[start:]]


def has_results(message: Message) -> bool:
    return any(part.kind == RESULT for part in message.parts)


def _unread(view: View) -> int:
    """How many messages have come since the last reply."""
    return next((count for count, message in enumerate(reversed(view)) if message.role == ASSISTANT), len(view))


@dataclass(frozen=True)
class Total:
    """Of some conversations. The bills are shares of what sending everything costs.

    `dearest` is the highest share of one conversation, under either cache. A name counts once in a conversation.
    """

    prefix: float
    breakpoint: float
    dearest: float
    largest_prompt: int
    rewrites: int
    lost: int

    @classmethod
    def of(cls, runs: Sequence[Sequence[Call]], everything: Sequence[Sequence[Call]]) -> "Total":
        calls = [call for run in runs for call in run]
        return cls(
            *_shares(calls, [call for run in everything for call in run]),
            max(max(_shares(run, whole)) for run, whole in zip(runs, everything, strict=True)),
            max(call.tokens for call in calls),
            sum(call.is_rewritten for call in calls),
            sum(len({name for call in run for name in call.lost}) for run in runs),
        )


def gains(*bills: float) -> bool:
    """Whether it is cheaper under one cache, and no dearer under the other."""
    return min(bills) <= _CHEAPER and max(bills) < DEARER


def _shares(calls: Sequence[Call], whole: Sequence[Call]) -> tuple[float, float]:
    return (
        sum(call.prefix for call in calls) / sum(call.prefix for call in whole),
        sum(call.breakpoint for call in calls) / sum(call.breakpoint for call in whole),
    )
