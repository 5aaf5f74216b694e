"""One system's result on one item."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lingcomp.counting import count_words
from lingcomp_evaluation.items import Item
from lingcomp_evaluation.metrics.retention import Retention
from lingcomp_evaluation.protocol import Reading
from lingcomp_evaluation.ratios import Ratio
from lingcomp_evaluation.systems.case import Output
from lingcomp_evaluation.tokens import count_tokens

UNCOMPRESSED = "uncompressed"


@dataclass(frozen=True)
class Sample:
    """`ratio` is the one asked for. The uncompressed context has no `text`, and `error` is the compressor's."""

    dataset: str
    id: str
    system: str
    ratio: Ratio | None
    question: str
    answers: list[str]
    text: str | None = None
    words_before: int = 0
    words_after: int = 0
    tokens_before: int = 0
    tokens_after: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    retention: dict[str, float] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)
    error: str | None = None

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "readings": [vars(reading) for reading in self.readings]}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Sample":
        return cls(**{**saved, "readings": [Reading(**reading) for reading in saved["readings"]]})


def share_of_words(samples: Sequence[Sample]) -> float:
    """What is left of them. A sample that failed has no size."""
    return sum(each.words_after for each in samples) / max(sum(each.words_before for each in samples), 1)


class Scorer:
    """Measures an item's context once, for all the systems that compress it."""

    def __init__(self, item: Item) -> None:
        self.item = item

    @cached_property
    def _before(self) -> tuple[int, int, Retention]:
        context = self.item.context
        return count_words(context), count_tokens(context), Retention(self.item)

    def sample(self, system: str, ratio: Ratio | None, output: Output) -> Sample:
        item, (words, tokens, retention) = self.item, self._before
        sample = Sample(item.dataset, item.id, system, ratio, item.question, list(item.answers), error=output.error)
        if output.error is not None:
            return sample
        whole = system == UNCOMPRESSED
        return replace(
            sample,
            text=None if whole else output.text,
            words_before=words,
            words_after=words if whole else count_words(output.text),
            tokens_before=tokens,
            tokens_after=tokens if whole else count_tokens(output.text),
            seconds=output.seconds,
            cpu_seconds=output.cpu_seconds,
            retention=retention.whole() if whole else retention(output.text),
        )
