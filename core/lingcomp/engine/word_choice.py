"""Spends an allowance on single words. This is the paper's wrapper: it truncates, or fills with dropped words."""

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.plan import Plan


class WordChoice:
    def __init__(self, plan: Plan, costs: Scores, pinned: Mask | None) -> None:
        priorities = np.asarray(plan.words, dtype=np.float64)
        self.pinned = np.zeros(len(costs), dtype=np.bool_) if pinned is None else pinned
        if plan.rewrites:
            costs = costs.copy()
            for index, text in plan.rewrites.items():
                if not self.pinned[index]:
                    costs[index] *= len(text.split())
        order = (-priorities).argsort(kind="stable")
        self.order = order[((priorities > -np.inf) & ~self.pinned)[order]]
        self.spent = costs[self.pinned].sum() + costs[self.order].cumsum()

    def choose(self, allowance: float) -> Mask:
        kept = self.pinned.copy()
        kept[self.order[: self.spent.searchsorted(allowance + 1e-6, side="right")]] = True
        return kept

    def least(self) -> Mask:
        kept = self.pinned.copy()
        kept[self.order[:1]] = True
        return kept
