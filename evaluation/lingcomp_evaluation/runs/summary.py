"""From samples to figures: a row for each data set, system and ratio, and paired comparisons between rows."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from lingcomp_evaluation.metrics.answers import macro_f1
from lingcomp_evaluation.metrics.retention import MEASURES
from lingcomp_evaluation.protocol import DIRECT, RECONSTRUCTION, path_scores
from lingcomp_evaluation.ratios import Ratio, number
from lingcomp_evaluation.runs.samples import UNCOMPRESSED, Sample
from lingcomp_evaluation.statistics import Estimate, benjamini_hochberg, bootstrap, paired_bootstrap, variation

BOTH = "min"
_ALPHA = 0.05
_READ_MEASURES = ("f1", "exact", "contains", "judge", "accuracy", "rouge1", "rouge2", "rougeL")
_ALL_MEASURES = (
    *MEASURES,
    DIRECT,
    RECONSTRUCTION,
    BOTH,
    *(f"{path}_{measure}" for path in (DIRECT, RECONSTRUCTION) for measure in _READ_MEASURES),
)

RowKey = tuple[str, str, Ratio | None]


@dataclass(frozen=True)
class Row:
    """Scores are from 0 to 1. `headline` names the measure that the data set is judged by.

    `counts` gives the items behind each measure: a failure, or an item with nothing to count, is in no mean.
    `top_k` is the number of passages that a lower top-k keeps.
    """

    dataset: str
    system: str
    ratio: Ratio | None
    items: int
    headline: str | None
    measures: dict[str, Estimate]
    counts: dict[str, int]
    failures: dict[str, int]
    word_ratio: float | None = None
    token_ratio: float | None = None
    ratio_deviation: float | None = None
    tokens_per_item: float | None = None
    median_ms: float | None = None
    p95_ms: float | None = None
    words_per_cpu_second: float | None = None
    peak_memory_mb: float | None = None
    cost_per_1000: float | None = None
    by_receiver: dict[str, float] = field(default_factory=dict)
    variation: float | None = None
    macro_f1: dict[str, float] = field(default_factory=dict)
    top_k: int | None = None

    @property
    def key(self) -> RowKey:
        return self.dataset, self.system, self.ratio

    @property
    def quality(self) -> Estimate | None:
        return self.measures.get(self.headline or "")


@dataclass(frozen=True)
class Comparison:
    """`system` minus `against` in the headline measure, on the items that both have."""

    dataset: str
    system: str
    ratio: Ratio | None
    against: str
    items: int
    difference: float
    low: float
    high: float
    p: float
    p_corrected: float = 1.0

    @property
    def outcome(self) -> str:
        return "inconclusive" if self.p_corrected >= _ALPHA else "win" if self.difference > 0 else "loss"


def grouped(samples: Iterable[Sample]) -> dict[RowKey, list[Sample]]:
    groups: dict[RowKey, list[Sample]] = {}
    for sample in samples:
        groups.setdefault((sample.dataset, sample.system, sample.ratio), []).append(sample)
    return groups


def scores_of(samples: Iterable[Sample], measure: str | None) -> dict[str, list[float]]:
    """By item id; min(D, R) has a score for each path, and every other measure has one."""
    if measure in MEASURES:
        return {each.id: [each.retention[measure]] for each in samples if measure in each.retention}
    path, _, name = (measure or "").partition("_")
    paths = (DIRECT, RECONSTRUCTION) if path == BOTH else (path,)
    read = (each for each in samples if each.readings)
    return {each.id: found for each in read if (found := path_scores(each.readings, paths, name or "score"))}


def _headline(whole: Sequence[Sample]) -> str | None:
    """A reader's score if there is one; else the strictest retention that at least half of the items have."""
    if paths := {reading.path for sample in whole for reading in sample.readings}:
        return BOTH if RECONSTRUCTION in paths else DIRECT
    counts = Counter(name for sample in whole for name in sample.retention)
    candidates = [name for name in ("evidence", "answer", "answer_terms") if counts[name]]
    return next((name for name in candidates if 2 * counts[name] >= len(whole)), next(iter(candidates), None))


def rows_of(samples: Iterable[Sample], memory: Mapping[str, float | None], labelled: set[str], seed: int) -> list[Row]:
    """`labelled` names the data sets that are classifications."""
    groups = grouped(samples)
    headlines = {dataset: _headline(group) for (dataset, system, _), group in groups.items() if system == UNCOMPRESSED}
    rows = []
    for (dataset, system, ratio), group in groups.items():
        scores = {name: list(found.values()) for name in _ALL_MEASURES if (found := scores_of(group, name))}
        measures = {name: bootstrap(values, seed=seed) for name, values in scores.items()}
        counts = {name: len(values) for name, values in scores.items()}
        errors = Counter(error for each in group for error in _errors(each))
        row = Row(dataset, system, ratio, len(group), headlines[dataset], measures, counts, dict(errors))
        row = _with_sizes(replace(row, peak_memory_mb=memory.get(system)), [each for each in group if not each.error])
        rows.append(_with_readers(row, group, dataset in labelled))
    return rows


def _errors(sample: Sample) -> list[str]:
    # The uncompressed context is read once, and that reading stands for both paths.
    made = (each for each in sample.readings if each.path == DIRECT or each.rebuilder)
    return [error for error in (sample.error, *(reading.error for reading in made)) if error]


def _over(numerator: float, denominator: float) -> float | None:
    return numerator / denominator if denominator else None


def _with_sizes(row: Row, done: Sequence[Sample]) -> Row:
    words, tokens = sum(each.words_before for each in done), sum(each.tokens_after for each in done)
    achieved = _over(words, sum(each.words_after for each in done))
    spans = [each.seconds * 1000 for each in done if each.seconds]
    return replace(
        row,
        word_ratio=achieved,
        token_ratio=_over(sum(each.tokens_before for each in done), tokens),
        ratio_deviation=achieved - target if achieved and (target := number(row.ratio)) else None,
        tokens_per_item=_over(tokens, len(done)),
        median_ms=float(np.median(spans)) if spans else None,
        p95_ms=float(np.percentile(spans, 95)) if spans else None,
        words_per_cpu_second=_over(words, sum(each.cpu_seconds for each in done)),
    )


def _with_readers(row: Row, group: Sequence[Sample], labelled: bool) -> Row:
    # Only items that every receiver answered, so that the receivers are compared on the same ones.
    complete = scores_of(group, DIRECT)
    direct = [each for sample in group if sample.id in complete for each in sample.readings if each.path == DIRECT]
    receivers = dict.fromkeys(reading.receiver for reading in direct)
    means = {name: fmean(each.scores["score"] for each in direct if each.receiver == name) for name in receivers}
    costs = [reading.cost for reading in direct if reading.cost is not None]
    return replace(
        row,
        by_receiver=means,
        variation=variation(list(means.values())),
        cost_per_1000=1000 * fmean(costs) if costs else None,
        macro_f1=_macro_f1(group) if labelled else {},
    )


def _macro_f1(group: Sequence[Sample]) -> dict[str, float]:
    """For each path, the mean over the receivers."""
    pairs: dict[str, dict[str, list[tuple[str, str | None]]]] = {}
    for sample in group:
        for each in sample.readings:
            if each.scores:
                pairs.setdefault(each.path, {}).setdefault(each.receiver, []).append((sample.answers[0], each.chosen))
    return {
        path: fmean(macro_f1([truth for truth, _ in each], [guess for _, guess in each]) for each in receivers.values())
        for path, receivers in pairs.items()
    }


def comparisons_of(
    samples: Iterable[Sample], rows: Sequence[Row], seed: int, matched: Mapping[tuple[RowKey, str], Sequence[Sample]]
) -> list[Comparison]:
    """Every row against the uncompressed context, and the first system against each other at the same ratio.

    `matched` has, for a row and a rival's name, the rival's samples at that row's own size.
    """
    groups, comparisons = grouped(samples), []
    for dataset in dict.fromkeys(row.dataset for row in rows):
        whole, *others = (row for row in rows if row.dataset == dataset)
        first = [row for row in others if row.system == others[0].system]
        pairs = [(row, whole) for row in others]
        pairs += [(ours, row) for ours in first for row in others if _rivals(ours, row)]
        made = (
            _compared(ours, groups[ours.key], matched.get((ours.key, theirs.system)) or groups[theirs.key], seed)
            for ours, theirs in pairs
        )
        found = list(filter(None, made))
        corrected = benjamini_hochberg([each.p for each in found])
        comparisons += [replace(each, p_corrected=p) for each, p in zip(found, corrected, strict=True)]
    return comparisons


def _rivals(ours: Row, other: Row) -> bool:
    return other.system != ours.system and other.ratio in (ours.ratio, None)


def _compared(row: Row, ours: Sequence[Sample], theirs: Sequence[Sample], seed: int) -> Comparison | None:
    first, second = scores_of(ours, row.headline), scores_of(theirs, row.headline)
    shared = [name for name in first if name in second]
    if len(shared) < 2:  # one item resamples to itself, and would look certain
        return None
    found = paired_bootstrap([first[name] for name in shared], [second[name] for name in shared], seed=seed)
    return Comparison(*row.key, theirs[0].system, len(shared), found.value, found.low, found.high, found.p)


def means_of(samples: Sequence[Sample]) -> dict[str, float]:
    found = {name: list(scores_of(samples, name).values()) for name in _ALL_MEASURES}
    return {name: float(np.mean(values, axis=0).min()) for name, values in found.items() if values}
