"""Bootstrap intervals, paired comparisons and their correction.

Scores have a row for each item. With several columns, one for each path, the statistic is the least of their
means, which is the paper's min(D, R).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

RESAMPLES = 10_000
_TAILS = (2.5, 97.5)
_CELLS_AT_ONCE = 100_000
_ITEMS_TO_REMEMBER = 1000

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% percentile interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Difference(Estimate):
    """`p` is two-sided, and not yet corrected."""

    p: float


def bootstrap(scores: ArrayLike, *, seed: int = 42) -> Estimate:
    columns = _columns(scores)
    low, high = np.percentile(_resampled_means(columns, seed).min(axis=1), _TAILS)
    return Estimate(float(columns.mean(axis=0).min()), float(low), float(high))


def paired_bootstrap(first: ArrayLike, second: ArrayLike, *, seed: int = 42) -> Difference:
    """First minus second, which are scores of the same items in the same order."""
    ours, theirs = _columns(first), _columns(second)
    if len(ours) != len(theirs):
        raise ValueError(f"paired scores must be of the same items, but there are {len(ours)} and {len(theirs)}")
    means, width = _resampled_means(np.hstack([ours, theirs]), seed), ours.shape[1]
    # Rounded, so that a tie is exactly zero whatever the order of the sums.
    differences = (means[:, :width].min(axis=1) - means[:, width:].min(axis=1)).round(12)
    low, high = np.percentile(differences, _TAILS)
    p = min(1.0, 2 * float(min(np.mean(differences <= 0), np.mean(differences >= 0))))
    return Difference(float(ours.mean(axis=0).min() - theirs.mean(axis=0).min()), float(low), float(high), p)


def benjamini_hochberg(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, dtype=float)[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return [min(1.0, float(value)) for value in adjusted]


def variation(means: Sequence[float]) -> float | None:
    """The standard deviation over the mean, across receivers. None for a single receiver, or a mean of zero."""
    return float(np.std(means) / np.mean(means)) if len(means) > 1 and any(means) else None


def _columns(scores: ArrayLike) -> Floats:
    values = np.asarray(scores, dtype=float)
    if not values.size:
        raise ValueError("there are no scores to resample")
    return values.reshape(len(values), -1)


def _resampled_means(columns: Floats, seed: int) -> Floats:
    size = len(columns)
    if (columns == columns[0]).all():
        return columns[:1]
    blocks = _remembered_draws(size, seed) if size <= _ITEMS_TO_REMEMBER else _draws(size, seed)
    sums: Floats = np.vstack([block.astype(float) @ columns for block in blocks])
    return sums / size


def _draws(size: int, seed: int) -> Iterator[NDArray[np.uint8]]:
    """Blocks of [resample, item]: how often the resample draws the item."""
    generator, step = np.random.default_rng(seed), max(1, _CELLS_AT_ONCE // size)
    for start in range(0, RESAMPLES, step):
        rows = min(step, RESAMPLES - start)
        cells = generator.integers(size, size=(rows, size)) + np.arange(rows)[:, None] * size
        yield np.bincount(cells.ravel(), minlength=rows * size).reshape(rows, size).astype(np.uint8)


@lru_cache(maxsize=8)
def _remembered_draws(size: int, seed: int) -> list[NDArray[np.uint8]]:
    return list(_draws(size, seed))
