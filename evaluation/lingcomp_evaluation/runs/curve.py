"""What a lower top-k scores at any size, so that neither it nor a compressor gains by being longer.

A size between two values of k is that of sending the one for some questions and the other for the rest.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lingcomp_evaluation.ratios import Ratio
from lingcomp_evaluation.runs.samples import Sample, share_of_words
from lingcomp_evaluation.runs.summary import RowKey, grouped, means_of
from lingcomp_evaluation.runs.work import Job, Work


@dataclass(frozen=True)
class SameSize:
    """A lower top-k at the size that `system` reached at `ratio`, with its mean scores. `k` is at least 1."""

    dataset: str
    system: str
    ratio: Ratio | None
    k: float
    word_ratio: float
    measures: dict[str, float]


@dataclass(frozen=True)
class Curve:
    """Of one data set. `chosen` has the k of each row of `system`, and `samples` every k that was run.

    `beside` has, for the rows of the first system and of ours, the k of the same size and what each item scores there.
    """

    system: str
    chosen: dict[Ratio | None, int]
    samples: dict[int, Sequence[Sample]]
    beside: dict[RowKey, tuple[float, Sequence[Sample]]]

    def same_size(self) -> list[SameSize]:
        return [
            SameSize(*key, k, 1 / (share_of_words(found) or 1), means_of(found))
            for key, (k, found) in self.beside.items()
        ]


def curves_of(samples: Sequence[Sample], jobs: Sequence[Job], work: Work) -> dict[str, Curve]:
    """By data set. A lower top-k is run again at each k next to one of our sizes, unless a row has that k."""
    groups, curves = grouped(samples), {}
    for dataset in dict.fromkeys(job.subjects[0].item.dataset for job in jobs):
        own = [job for job in jobs if job.subjects[0].item.dataset == dataset]
        systems = [job.system for job in own if job.system]
        if work.client.stopped or not (top_k := next((each for each in systems if each.is_top_k), None)):
            continue
        rows = [job for job in own if job.system is top_k]
        chosen = {job.ratio: work.k_of(job) for job in rows}
        by_k: dict[int, Sequence[Sample]] = {k: groups[dataset, top_k.name, ratio] for ratio, k in chosen.items()}
        names = {each.name for each in systems if (each.code or each is systems[0]) and not each.is_top_k}
        sizes = {key: share_of_words(group) for key, group in groups.items() if key[0] == dataset and key[1] in names}
        for k in sorted({k for size in sizes.values() for k in work.ks_around(rows[0], size)} - set(by_k)):
            by_k[k] = list(work.samples(replace(rows[0], k=k), lambda: None))
        curves[dataset] = Curve(top_k.name, chosen, by_k, {key: _at(size, by_k) for key, size in sizes.items()})
    return {} if work.client.stopped else curves


def _at(size: float, by_k: Mapping[int, Sequence[Sample]]) -> tuple[float, Sequence[Sample]]:
    sizes = {k: share_of_words(found) for k, found in by_k.items()}
    lower = max((k for k in sizes if sizes[k] <= size), default=min(sizes))
    upper = min((k for k in sizes if sizes[k] >= size), default=lower)
    if sizes[upper] <= sizes[lower]:
        return upper, by_k[upper]
    weight = (size - sizes[lower]) / (sizes[upper] - sizes[lower])
    pairs = zip(by_k[lower], by_k[upper], strict=True)
    return lower + weight * (upper - lower), [_between(low, high, weight) for low, high in pairs]


def _between(low: Sample, high: Sample, weight: float) -> Sample:
    def mixed(first: dict[str, float], second: dict[str, float]) -> dict[str, float]:
        return {name: value + weight * (second[name] - value) for name, value in first.items() if name in second}

    readings = [
        replace(one, scores=mixed(one.scores, other.scores))
        for one, other in zip(low.readings, high.readings, strict=False)
    ]
    return replace(
        low,
        words_after=round(low.words_after + weight * (high.words_after - low.words_after)),
        tokens_after=round(low.tokens_after + weight * (high.tokens_after - low.tokens_after)),
        retention=mixed(low.retention, high.retention),
        readings=readings,
    )
