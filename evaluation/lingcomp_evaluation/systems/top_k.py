"""A lower top-k: the same number of whole passages for every question."""

from collections.abc import Sequence
from dataclasses import dataclass

from lingcomp_evaluation.systems.baselines import bm25
from lingcomp_evaluation.systems.case import Case, Output, Stopwatch


@dataclass(frozen=True)
class TopK:
    k: int
    ranked: bool = True

    def output(self, case: Case) -> Output:
        with (watch := Stopwatch()).running():
            kept = sorted(self._best_first(case)[: self.k])
        labels = case.labels()
        return watch.output((labels[index], case.passages[index].text) for index in kept)

    def _best_first(self, case: Case) -> Sequence[int]:
        """By the retriever's scores, else in its order. Passages that it did not rank are ranked by BM25."""
        scores = [passage.score for passage in case.passages if passage.score is not None]
        are_distances = self.ranked and len(scores) > 2 and scores == sorted(scores)
        if len(scores) < len(case.passages) or are_distances:
            if self.ranked and not case.messages:
                return range(len(case.passages))
            scores = bm25([f"{passage.title or ''} {passage.text}" for passage in case.passages], case.query)
        return sorted(range(len(scores)), key=lambda index: -scores[index])
