"""What each system at each ratio saves and loses on one data set, by the measure least favourable to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from lingcomp_evaluation.protocol import DIRECT
from lingcomp_evaluation.ratios import AUTO, Ratio, times
from lingcomp_evaluation.runs.samples import Sample, share_of_words
from lingcomp_evaluation.runs.summary import BOTH, scores_of
from lingcomp_evaluation.statistics import Estimate, paired_bootstrap

QUOTED = "quoted"  # an item's evidence, or if it has none, its answer
ENOUGH_ITEMS = 30
_MEASURES = {
    QUOTED: "the evidence or answers kept",
    "answer_terms": "the answers' words kept",
    DIRECT: "the reader's score",
    BOTH: "min(D, R)",
}


@dataclass(frozen=True)
class Gap:
    """How far one set of outputs is ahead of another, in points, on the items that both have."""

    measure: str
    items: int
    points: Estimate

    @property
    def most(self) -> float:
        """The bootstrap is blind to a loss that no item happened to show; the rule of three bounds that one."""
        return round(max(self.points.high, self.points.value + 300 / self.items), 9)

    @property
    def text(self) -> str:
        return f"{self.points.value:.1f} points (95% interval {self.points.low:.1f} to {min(self.most, 100):.1f})"


@dataclass(frozen=True)
class Trade:
    """One row of results, and the words for it. `loss` is the lead of the uncompressed context, and `k` a top-k's."""

    samples: Sequence[Sample]
    loss: Gap
    k: float | None = None

    @property
    def system(self) -> str:
        return self.samples[0].system

    @property
    def ratio(self) -> Ratio | None:
        return self.samples[0].ratio

    @property
    def word_ratio(self) -> float:
        return 1 / share if (share := share_of_words(self.samples)) else math.inf

    @cached_property
    def saved(self) -> float:
        """The share of the tokens."""
        before = sum(each.tokens_before for each in self.samples)
        return 1 - sum(each.tokens_after for each in self.samples) / before if before else 0.0

    @property
    def setting(self) -> str:
        reached = f"{self.word_ratio:.1f}x here"
        if self.k is not None:
            return f"a top-k of {self.k:g} ({reached})"
        return reached if self.ratio is None else times(self.ratio) + f" ({reached})" * (self.ratio == AUTO)

    @property
    def name(self) -> str:
        if self.k is not None:
            return self.setting
        return f'"{self.system}"' + f" at {self.setting}" * (self.ratio is not None)

    @property
    def saves(self) -> str:
        before = fmean(each.tokens_before for each in self.samples if not each.error)
        return f"saves {before * self.saved:,.0f} of {before:,.0f} tokens a question ({self.saved:.0%})"

    @property
    def loses(self) -> str:
        what, count = _MEASURES.get(self.loss.measure, "the replies that contain the answer"), self.loss.items
        return f"loses {self.loss.text} of {what}, on {count} question{'s' * (count != 1)}"

    @property
    def keeps_all(self) -> str:
        """A sentence to append, if there is evidence: half an answer is often a wrong one."""
        if not (whole := [value for [value] in scores_of(self.samples, "evidence_all").values()]):
            return ""
        share = fmean(value for [value] in scores_of(self.samples, "evidence").values())
        count = f"{sum(whole):.0f} of {len(whole)} questions ({fmean(whole):.0%})"
        return f" It keeps {share:.0%} of the evidence, and all of the evidence for {count}."


def measures_for(whole: Sequence[Sample], headline: str | None) -> list[str]:
    """A reader answers at more length from a longer context, which token F1 punishes, so F1 alone favours cutting."""
    if headline in (DIRECT, BOTH):
        return [headline, *[f"{headline}_contains"] * bool(scores(whole, f"{headline}_contains"))]
    quoted = len(scores(whole, QUOTED))
    paraphrased = quoted < min(ENOUGH_ITEMS, len(scores(whole, "answer_terms")) / 2)
    return ["answer_terms"] if paraphrased else [QUOTED]


def scores(samples: Sequence[Sample], measure: str) -> Mapping[str, list[float]]:
    return (
        scores_of(samples, "answer") | scores_of(samples, "evidence")
        if measure == QUOTED
        else scores_of(samples, measure)
    )


def best_mean(samples: Sequence[Sample], measures: Sequence[str]) -> float:
    found = (scores(samples, measure).values() for measure in measures)
    return max((100 * fmean(map(min, values)) for values in found if values), default=0.0)


def gap(first: Sequence[Sample], second: Sequence[Sample], measures: Sequence[str], seed: int) -> Gap | None:
    """By the measure that puts `first` furthest ahead, with an interval that reaches as far as any measure's."""
    gaps = []
    for measure in measures:
        ahead, behind = scores(first, measure), scores(second, measure)
        if shared := [name for name in ahead if name in behind]:
            found = paired_bootstrap([ahead[name] for name in shared], [behind[name] for name in shared], seed=seed)
            points = (round(100 * value, 9) + 0.0 for value in (found.value, found.low, found.high))
            gaps.append(Gap(measure, len(shared), Estimate(*points)))
    widest = max(gaps, key=lambda each: each.points.value, default=None)
    return widest and replace(widest, points=replace(widest.points, high=max(each.points.high for each in gaps)))
