import numpy as np
import pytest
from scipy import stats

from lingcomp_evaluation.statistics import benjamini_hochberg, bootstrap, paired_bootstrap, variation


def scipy_interval(columns, statistic):
    found = stats.bootstrap(columns, statistic, paired=True, method="percentile", n_resamples=10_000, random_state=1)
    return pytest.approx(tuple(found.confidence_interval), abs=0.004)


@pytest.fixture
def scores():
    generator = np.random.default_rng(7)
    difficulty = generator.random(150)
    return [difficulty * 0.7 + generator.random(150) * spread for spread in (0.3, 0.26, 0.25)]


def test_an_interval_agrees_with_scipy(scores):
    found = bootstrap(scores[0])
    assert found.value == pytest.approx(scores[0].mean())
    assert (found.low, found.high) == scipy_interval(scores[:1], np.mean)


def test_a_paired_difference_agrees_with_scipy(scores):
    found = paired_bootstrap(scores[0], scores[1])
    assert (found.low, found.high) == scipy_interval(scores[:2], lambda a, b, axis: (a - b).mean(axis))
    assert found.p == pytest.approx(stats.ttest_rel(scores[0], scores[1]).pvalue, abs=0.015)


def test_two_paths_are_scored_by_the_lesser_mean(scores):
    found = bootstrap(np.column_stack(scores[1:]))
    assert (found.low, found.high) == scipy_interval(
        scores[1:], lambda a, b, axis: np.minimum(a.mean(axis), b.mean(axis))
    )
    assert bootstrap([[1, 0], [0, 1]]).value == 0.5


def test_equal_scores_do_not_differ(scores):
    found = paired_bootstrap(scores[0], scores[0])
    assert (found.low, found.high, found.p) == (0, 0, 1)


def test_the_correction_agrees_with_scipy():
    p_values = [0.04, 0.001, 0.9, 0.04, 0.0, 0.03, 0.2]
    assert benjamini_hochberg(p_values) == pytest.approx(stats.false_discovery_control(p_values))
    assert benjamini_hochberg([]) == []


def test_variation_agrees_with_scipy():
    assert variation([0.5, 0.6, 0.8]) == pytest.approx(stats.variation([0.5, 0.6, 0.8]))
    assert variation([0.5]) is None


def test_unpaired_scores_are_refused():
    with pytest.raises(ValueError, match="same items"):
        paired_bootstrap([1, 0], [1])
