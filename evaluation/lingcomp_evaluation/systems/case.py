"""What a compressor is given, and what comes back. A case holds no answers."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lingcomp.results import Passage
from lingcomp_evaluation.items import Item, Message, spoken


@dataclass(frozen=True)
class Case:
    """`query` is empty if there is none, or it is withheld."""

    dataset: str
    id: str
    query: str
    passages: tuple[Passage, ...]
    messages: tuple[Message, ...] = ()

    @classmethod
    def of(cls, item: Item, *, query: bool = True) -> "Case":
        return cls(item.dataset, item.id, item.question if query else "", item.passages, item.messages)

    def labels(self) -> list[str]:
        """One for each passage."""
        return [label_of(message) for message in spoken(self.messages)] or [""] * len(self.passages)


def label_of(message: Message) -> str:
    speaker = message.get("name") or message["role"]
    return f"[{message['timestamp']}] {speaker}: " if message.get("timestamp") else f"{speaker}: "


@dataclass(frozen=True)
class Output:
    """`text` is measured. A reader gets `labelled` if there is one: the same with each turn's time and speaker."""

    text: str = ""
    labelled: str | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    error: str | None = None

    @property
    def for_reader(self) -> str:
        return self.text if self.labelled is None else self.labelled


class Stopwatch:
    """Times the compressor alone, inside the framework that calls it."""

    def __init__(self) -> None:
        self.seconds = self.cpu_seconds = 0.0
        self.start()

    def start(self) -> None:
        self._wall, self._cpu = time.perf_counter(), time.process_time()

    def stop(self) -> None:
        self.seconds, self.cpu_seconds = time.perf_counter() - self._wall, time.process_time() - self._cpu

    @contextmanager
    def running(self) -> Iterator[None]:
        self.start()
        yield
        self.stop()

    def output(self, parts: Iterable[tuple[str, str]]) -> Output:
        """From (label, text) pairs."""
        kept = [(label, text.encode(errors="replace").decode()) for label, text in parts if text.strip()]
        labelled = "\n".join(label + text for label, text in kept) if any(label for label, _ in kept) else None
        return Output("\n\n".join(text for _, text in kept), labelled, self.seconds, self.cpu_seconds)


def uncompressed(case: Case) -> Output:
    return Stopwatch().output(zip(case.labels(), (passage.text for passage in case.passages), strict=True))
