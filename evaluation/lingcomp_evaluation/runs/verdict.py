"""What to do, in plain words. Where the figures leave room for doubt, it is settled against us."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from statistics import fmean
from typing import Literal

from lingcomp_evaluation.items import Item
from lingcomp_evaluation.protocol import DIRECT
from lingcomp_evaluation.ratios import AUTO, gentlest_first, number
from lingcomp_evaluation.runs.curve import Curve
from lingcomp_evaluation.runs.samples import UNCOMPRESSED, Sample
from lingcomp_evaluation.runs.summary import BOTH, Row, grouped
from lingcomp_evaluation.runs.trades import ENOUGH_ITEMS, Trade, best_mean, gap, measures_for, scores
from lingcomp_evaluation.systems.catalogue import FOR_DOCUMENTS, System

# What a user can do without us, beside lowering the top-k.
_CUTTING = {"truncation": "cutting the text off", "newest": "sending only the newest turns"}
_TOP_K = "a lower top-k"
_LEAST_SAVING = 0.05
_SAME_SIZE = 1.15  # a rival may be this much longer, since whole sentences never fill a budget
# No top-k is shorter than one passage. It is still the advice if it gives this much of our saving.
_MOST_OF_THE_SAVING = 0.7
_WEAK_READER = 20  # points

Outcome = Literal["use", "top-k", "cache", "unsafe", "unknown"]


@dataclass(frozen=True)
class Verdict:
    """`line` is the code to paste, if one of our own components is the advice.

    `safe` gives each system's highest safe ratio, in words, unless the figures cannot tell.
    """

    dataset: str
    outcome: Outcome
    headline: str
    reasons: list[str] = field(default_factory=list)
    line: str | None = None
    safe: dict[str, str] = field(default_factory=dict)


def verdict_on(
    items: Sequence[Item],
    systems: Sequence[System],
    rows: Sequence[Row],
    samples: Sequence[Sample],
    max_loss: float,
    seed: int,
    curve: Curve | None = None,
) -> Verdict:
    """`items` are those of one data set, and `curve` is its lower top-k."""
    name = items[0].dataset
    groups = grouped(sample for sample in samples if sample.dataset == name)
    whole_row, *others = (row for row in rows if row.dataset == name)
    whole = groups[name, UNCOMPRESSED, None]
    measures = measures_for(whole, whole_row.headline)
    trades = [
        Trade(group, loss, curve.chosen[row.ratio] if curve and row.system == curve.system else None)
        for row in others
        if (loss := gap(whole, group := groups[name, row.system, row.ratio], measures, seed))
    ]
    by_name = {each.name: each for each in systems}
    verdict = _Weighing(items, by_name, whole, measures, trades, curve, max_loss, seed).verdict()
    failed = sum(bool(reading.error) for each in whole for reading in each.readings)
    if failed := failed + sum(sum(row.failures.values()) for row in others):
        warning = f"{failed} failures are left out, which may favour compression; mend them and run again."
        return replace(verdict, reasons=[*verdict.reasons, warning])
    return verdict


@dataclass(frozen=True)
class _Weighing:
    items: Sequence[Item]
    systems: dict[str, System]
    whole: Sequence[Sample]
    measures: list[str]
    trades: list[Trade]
    curve: Curve | None
    max_loss: float
    seed: int

    def verdict(self) -> Verdict:
        ours = self._ours()
        if not ours:
            return self._say("unknown", "nothing could be scored.", self._nothing_scored())
        if self._has_reader and (best := best_mean(self.whole, self.measures)) < _WEAK_READER:
            reason = f"It scores {best:.0f} of 100 with the whole context, so it has little to lose."
            return self._say(
                "unknown", "the reader is too weak to tell.", reason, "Try a stronger --reader, or a --judge."
            )
        pick = self._pick(ours)
        gentlest = min(ours, key=lambda each: (each.loss.points.value, -each.saved))
        if (count := (pick or gentlest).loss.items) < ENOUGH_ITEMS:
            return self._too_few(count, pick, gentlest)
        return self._unsafe(gentlest) if pick is None else self._advice(pick, ours)

    @property
    def _is_chat(self) -> bool:
        return any(item.messages for item in self.items)

    @property
    def _has_reader(self) -> bool:
        return self.measures[0] in (DIRECT, BOTH)

    @property
    def _has_top_k(self) -> bool:
        """Whether there is one to lower."""
        return not self._is_chat and fmean(len(item.passages) for item in self.items) > 1 + _LEAST_SAVING

    @property
    def _cutting(self) -> str:
        return "newest" if self._is_chat else "truncation"

    def _of(self, system: str) -> list[Trade]:
        return [each for each in self.trades if each.system == system]

    def _ours(self) -> list[Trade]:
        """Those of our components for this kind of data; without any, those of the first system."""
        own = [each for each in self.trades if self.systems[each.system].code]
        apt = [each for each in own if (self.systems[each.system].code[0] in FOR_DOCUMENTS) != self._is_chat]
        return apt or own or [each for each in self.trades if each.system == self.trades[0].system]

    def _is_free(self, trade: Trade) -> bool:
        return trade.system == self._cutting or (trade.k is not None and self._has_top_k)

    def _within(self, trades: Sequence[Trade], *, sure: bool) -> list[Trade]:
        """A high ratio does not count if a lower one of its system lost too much: that is luck."""

        def holds(trade: Trade) -> bool:
            return (trade.loss.most if sure else trade.loss.points.value) <= self.max_loss

        found = [each for each in trades if not number(each.ratio) and holds(each)]
        for system in dict.fromkeys(each.system for each in trades):
            fixed = (each for each in trades if each.system == system and number(each.ratio))
            found += takewhile(holds, sorted(fixed, key=lambda each: gentlest_first(each.ratio)))
        return [each for each in found if each.saved >= _LEAST_SAVING]

    def _pick(self, trades: Sequence[Trade]) -> Trade | None:
        """The greatest saving that is surely within the limit; else the least risk that is within it as measured."""
        if sure := self._within(trades, sure=True):
            return max(sure, key=lambda each: each.saved)
        return min(self._within(trades, sure=False), key=lambda each: (each.loss.most, -each.saved), default=None)

    def _nothing_scored(self) -> str:
        if self._has_reader or scores(self.whole, self.measures[0]):
            return "Every compression or reading failed; the failures are listed with their causes."
        return (
            f"The quotation or the answer is not in the context for any of the {len(self.items)} questions. "
            "Contexts must be texts and not file names. If answers are reworded, add a --reader and a --judge."
        )

    def _too_few(self, count: int, pick: Trade | None, gentlest: Trade) -> Verdict:
        if pick is None:
            so_far = f"So far no ratio is safe: even {gentlest.name} {gentlest.loses}. {self._remedy()}"
        else:
            so_far = f"So far {pick.name} {pick.loses}."
        more = f"Add questions: a verdict needs {ENOUGH_ITEMS} that can be scored"
        if self.max_loss and (needed := math.ceil(300 / self.max_loss)) > ENOUGH_ITEMS:  # by the rule of three
            more += f", and certainty about {self.max_loss:g} points at least {needed}"
        headline = f"too few questions to tell; {count} of {len(self.items)} could be scored."
        return self._say("unknown", headline, so_far + (pick or gentlest).keeps_all, f"{more}.")

    def _unsafe(self, gentlest: Trade) -> Verdict:
        if gentlest.loss.points.value <= self.max_loss:
            reason = f"Each ratio saves next to nothing, or it or a lower one loses over {self.max_loss:g} points."
        else:
            reason = f"Even {gentlest.name} {gentlest.loses}, and you allow {self.max_loss:g}.{gentlest.keeps_all}"
        free = [] if self._is_free(gentlest) else [each for each in self.trades if self._is_free(each)]
        if rival := self._pick([each for each in free if each.k]) or self._pick(free):
            headline = f"no ratio is safe, but {_called(rival)} does better."
            return self._say("top-k", headline, reason, _instead(rival), *self._bm25(gentlest))
        headline = "no ratio is safe on these questions."
        return self._say("unsafe", headline, reason, self._remedy(), *self._bm25(gentlest))

    def _remedy(self) -> str:
        lowest = min(filter(None, (number(each.ratio) for each in self.trades)), default=2.0)
        tune = "tune a program on your questions (lingcomp evolve --start default), " * (not self._is_chat)
        return f"Try a lower ratio (--ratio {(1 + lowest) / 2:.3g}), {tune}or allow more with --max-loss."

    def _advice(self, pick: Trade, ours: Sequence[Trade]) -> Verdict:
        trade = f"{pick.saves} and {pick.loses}.{pick.keeps_all}"
        most = max(self._within(ours, sure=False), key=lambda each: each.saved)
        bolder = [f"{most.name} may do too, but could lose {most.loss.most:.0f} points."] * (most.saved > pick.saved)
        top_k, cut = (None, None) if self._is_free(pick) else (self._top_k_beside(pick), self._cut_beside(pick))
        equal = self._k_to_try(pick, top_k) if top_k and self._does_as_well(top_k, pick) else None
        if equal := equal or (cut if cut and self._does_as_well(cut, pick) else None):
            headline = f"{_called(equal)} does as well, so you need no compressor."
            return self._say("top-k", headline, _instead(equal), f"{pick.name} {trade}", *self._bm25(pick), *bolder)
        reasons = [f"It {trade}"]
        if pick.loss.most > self.max_loss:
            risk = f"the loss could be {pick.loss.most:.1f} points, and you allow {self.max_loss:g}"
            reasons += [f"There are too few questions to be sure: {risk}. Add more to settle it."]
        reasons += self._against(pick, top_k, cut) + self._bm25(pick) + bolder
        return self._say("use", f"use {pick.name}.", *reasons, line=self._line(pick))

    def _top_k_beside(self, pick: Trade) -> Trade | None:
        """At the same size, or else at its shortest."""
        found = self.curve.beside.get((self.items[0].dataset, pick.system, pick.ratio)) if self.curve else None
        return self._top_k(*found) if found and self._has_top_k else None

    def _top_k(self, k: float, samples: Sequence[Sample]) -> Trade | None:
        loss = gap(self.whole, samples, self.measures, self.seed)
        return Trade(samples, loss, k) if loss else None

    def _nearest_ks(self, pick: Trade, top_k: Trade) -> list[Trade]:
        """The one in the table at the same ratio, then those on either side of the same size."""
        if self.curve is None or top_k.k is None:
            return []
        ks = dict.fromkeys((self.curve.chosen.get(pick.ratio, round(top_k.k)), int(top_k.k), math.ceil(top_k.k)))
        return [trade for k in ks if k in self.curve.samples and (trade := self._top_k(k, self.curve.samples[k]))]

    def _k_to_try(self, pick: Trade, top_k: Trade) -> Trade | None:
        least = _MOST_OF_THE_SAVING * (1 - 1 / pick.word_ratio)
        worth_it = (each for each in self._nearest_ks(pick, top_k) if 1 - 1 / each.word_ratio >= least)
        return next((each for each in worth_it if each.loss.points.value <= self.max_loss), None)

    def _cut_beside(self, pick: Trade) -> Trade | None:
        longest = _SAME_SIZE * (1 - pick.saved)
        as_short = (each for each in self._of(self._cutting) if each.ratio == pick.ratio or 1 - each.saved <= longest)
        return min(as_short, key=lambda each: (each.loss.points.value, -each.saved), default=None)

    def _could_be_level(self, rival: Trade, pick: Trade) -> bool:
        lead = gap(rival.samples, pick.samples, self.measures, self.seed)
        return lead is not None and lead.points.high >= 0

    def _does_as_well(self, rival: Trade, pick: Trade) -> bool:
        limit = max(self.max_loss, pick.loss.points.value)
        return rival.loss.points.value <= limit and self._could_be_level(rival, pick)

    def _against(self, pick: Trade, top_k: Trade | None, cut: Trade | None) -> list[str]:
        """How far the free ways fall short."""
        if self._is_free(pick):
            return []
        said, rival = [], top_k or cut
        doubt = " Our lead could be chance." if rival and self._could_be_level(rival, pick) else ""
        if top_k and top_k.k and (nearest := next(iter(self._nearest_ks(pick, top_k)), None)):
            text = f"By comparison, {_TOP_K} loses {nearest.loss.text}: that is {nearest.setting}.{nearest.keeps_all}"
            if top_k.k == 1 and top_k.saved < pick.saved / _SAME_SIZE:
                text, doubt = f"{text} But no top-k saves more than {top_k.saved:.0%}.", ""
            elif round(top_k.k, 1) != nearest.k:
                text += f" At {top_k.word_ratio:.1f}x, with a mean k of {top_k.k:.1f}, it loses {top_k.loss.text}."
            said += [text + doubt]
        elif cut:
            said += [f"At that size, {_called(cut)} loses {cut.loss.text}.{doubt}"]
        if self._has_top_k and not top_k:
            said += [f"It was not compared with {_TOP_K}; add --system fewer-documents."]
        elif not rival and not self._of(self._cutting):
            said += [f"It was not compared with {_CUTTING[self._cutting]}; add --system {self._cutting}."]
        return said

    def _bm25(self, pick: Trade) -> list[str]:
        rivals = (each for each in self._of("bm25") if each.ratio == pick.ratio and each is not pick)
        return [
            f"Picking sentences by BM25 does as well as {pick.name} here: it {each.saves} and loses {each.loss.text}."
            for each in rivals
            if self._does_as_well(each, pick)
        ]

    def _say(self, outcome: Outcome, headline: str, *reasons: str, line: str | None = None) -> Verdict:
        said = list(reasons)
        if outcome in ("use", "top-k") and self._is_chat:
            said += ["Fewer tokens can cost more under a prompt cache, so read the table of bills too."]
        if outcome in ("use", "top-k") and not self._has_reader:
            said += ["No model read the text; to see what yours would answer, add --reader."]
        systems = dict.fromkeys(each.system for each in self.trades if outcome != "unknown")
        return Verdict(
            self.items[0].dataset, outcome, headline, said, line, {name: self._safe(name) for name in systems}
        )

    def _safe(self, system: str) -> str:
        if (pick := self._pick(self._of(system))) is None:
            return "none"
        doubt = f", though it could lose {pick.loss.most:.0f} points" * (pick.loss.most > self.max_loss)
        return pick.setting + doubt

    def _line(self, trade: Trade) -> str | None:
        if not (code := self.systems[trade.system].code):
            return None
        ratio = json.dumps(AUTO) if trade.ratio == AUTO else f"{trade.ratio:g}"
        return f"{code[0]}({', '.join([ratio, *code[1:]])})"


def _called(free: Trade) -> str:
    return _CUTTING[free.system] if free.k is None else _TOP_K


def _instead(free: Trade) -> str:
    action = f"Sending {1 - free.saved:.0%} of the text" if free.k is None else f"Try {free.setting}. It"
    return f"{action} {free.saves} and {free.loses}.{free.keeps_all}"
