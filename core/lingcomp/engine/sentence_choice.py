"""Spends an allowance on whole sentences with their owners: what is pinned, then the best that fit."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores
from lingcomp.counting import count_words
from lingcomp.document.kinds import FACT, HEADING, LIST
from lingcomp.engine.budget import Budget
from lingcomp.engine.context import Context
from lingcomp.engine.long_sentences import best_clauses, whole_sentence
from lingcomp.engine.plan import Plan, checked_mask
from lingcomp.engine.repeats import Repeats
from lingcomp.engine.selection import Selection, Units
from lingcomp.language import traits
from lingcomp.language.run_ons import LONG_SENTENCE

_BRIEF = 4  # words; so short a sentence is kept on its merits, and never just because it fits
_PATIENCE = 400  # sentences in a row that do not fit
_LIKELY_KEPT = 1.3  # times the allowance: the sentences that a lazy `droppable` is asked about
_LEFTOVER = 0.25  # of the room
_BEST_ANSWERS, _WEAKER = 3, 1.5  # what follows so many comes before an answer that is so much lower in priority
_TRIES = 3  # of a passage's best sentences, when each passage is to get one
_MARKERS_OF_A_SPLIT = 2
_NO_LIMIT = 1e9  # finite, so that what was spent of it can be told


class Chosen(NamedTuple):
    units: list[int]  # in order
    parts: dict[int, bytes]  # by unit that is not kept whole: a byte for each word
    unused: float  # of the allowance
    counts_items: bool = True
    cut_off: Sequence[int] = ()


class SentenceChoice:
    def __init__(self, context: Context, plan: Plan, costs: Scores, budget: Budget, pinned: Mask | None) -> None:
        assert plan.sentences is not None
        self.context, self.plan, self.pinned, self.word_costs = context, plan, pinned, costs
        whole_costs = context.sentence_sum(costs)
        self.units = Units(context, whole_costs.tolist(), budget.counter, budget.frames)
        self.repeats = Repeats(context)
        self.units.is_said = self.repeats.is_said
        self.priorities = plan.sentences
        order = self._order(plan.sentences)
        self.barred: set[int] = set()
        if len(order) < context.sentence_count:
            self.barred = set(range(context.sentence_count)).difference(order.tolist())
            self.units.brings = self.units.thoughts.brings_but_for(self.barred)
        if self.repeats.originals:
            self.units.brings = self.repeats.among_originals(self.units.brings)
        if plan.needed is not None:
            order = order[plan.needed[order]]
        self.answers, self.whole = (b"" if mask is None else mask.tobytes() for mask in (plan.answers, plan.whole))
        self.order = self._facts(order.tolist())
        self.lean, self.lean_costs = b"", self.units.costs
        if (droppable := plan.droppable) is not None:
            if callable(droppable):
                likely = order[: whole_costs[order].cumsum().searchsorted(_LIKELY_KEPT * budget.allowance) + 1]
                droppable = checked_mask(droppable(np.sort(likely)), context)
            lean = ~(droppable & context.english_prose.repeat(context.sentence_length))
            lean = lean if pinned is None else lean | pinned
            self.lean, self.lean_costs = lean.tobytes(), context.sentence_sum(costs * lean).tolist()

    def choose(self, allowance: float) -> Chosen:
        chosen, order = Selection(self.units, allowance + 1e-6), self.order
        if self.pinned is not None:
            chosen, order = self._with_pins(allowance + 1e-6, self.pinned)
        if self.plan.cover and not chosen.waived:
            self._cover_passages(chosen)
        self._take_best(chosen, order, allowance * (1 - self.plan.verbatim) if self.lean else 0.0)
        for unit in list(chosen.parts):  # the best get their dropped words back
            cost = self.units.costs[unit]
            if self.lean and chosen.parts[unit] == self._lean_words(unit) and cost - chosen.paid[unit] <= chosen.room:
                chosen.change(unit, cost, None)
        return Chosen(sorted(chosen.paid), chosen.parts, chosen.room, chosen.counts_items, chosen.cut_off)

    def least(self) -> Chosen:
        """The best sentence that is not overlong, whatever it costs; of code or data only if all of it is as short."""
        units, is_tiny = self.units, is_short(self.context)
        for unit in [unit for unit in self.order if is_tiny or units.kinds[unit] <= LIST][:_PATIENCE]:
            chosen = Selection(units, math.inf)
            chosen.waived, chosen.brings = set(units.optional_owners(unit)), units.thoughts.needs
            chosen.take(unit, units.costs[unit])
            if count_words(" ".join(map(self.repeats.wording, chosen.paid))) <= LONG_SENTENCE:
                return Chosen(sorted(chosen.paid), {}, 0.0)
        per_word = sum(units.costs) / self.context.word_count
        for unit in self.order[:_TRIES]:
            chosen = Selection(units, LONG_SENTENCE * per_word)
            chosen.brings = units.thoughts.needs
            if self._take_clauses(chosen, unit):
                return Chosen(sorted(chosen.paid), chosen.parts, 0.0)
        return Chosen([], {}, 0.0)

    def _order(self, priorities: Scores) -> Integers:
        order = (-priorities).argsort(kind="stable")
        return order if priorities.item(order.item(-1)) > -np.inf else order[: np.count_nonzero(priorities > -np.inf)]

    def _facts(self, order: list[int]) -> list[int]:
        """To choose an owner is to choose the first fact under it, and to choose a copy is to choose its original."""
        roles, first_facts, originals = self.units.roles, self.units.first_facts, self.repeats.originals
        if not originals and roles.count(FACT) == len(roles):
            return order
        order = [originals.get(unit, unit) for unit in order] if originals else order
        facts = dict.fromkeys([unit if roles[unit] & FACT else first_facts.get(unit, -1) for unit in order])
        return [unit for unit in facts if unit >= 0 and unit not in self.barred]

    def _with_pins(self, room: float, pinned: Mask) -> tuple[Selection, list[int]]:
        """The pinned sentences, and those to offer next. Owners and clauses give way before the budget does."""
        units = self.units
        pins: list[int] = self.context.sentence_sum(pinned).nonzero()[0].tolist()
        optional = {owner for unit in pins for owner in units.optional_owners(unit)}
        owns = not set(units.parents).isdisjoint(pins)
        needs = units.thoughts.needs
        for brings, splits, waived in (
            (units.brings, False, set[int]()),
            (needs, False, set()),
            (needs, True, set()),
            (needs, True, set() if owns else optional),
        ):
            chosen = Selection(units, _NO_LIMIT)
            chosen.waived, chosen.brings = waived, brings
            for unit in pins:
                if unit not in chosen.paid and not (splits and self._take_clauses(chosen, unit, pinned)):
                    chosen.take(unit, units.costs[unit])
            chosen.room += room - _NO_LIMIT
            if chosen.room >= 0:
                break
        chosen.brings = units.brings
        under = [units.first_facts[unit] for unit in pins if unit in units.first_facts]
        return chosen, [] if chosen.waived else under + self.order

    def _cover_passages(self, chosen: Selection) -> None:
        """Each gets its best sentence that leaves room for one of each of the others."""
        units, costs = self.units, self.lean_costs
        candidates: dict[int, list[int]] = {}
        for unit in self.order:
            if units.passages[unit] not in chosen.hidden_blocks and not self._is_brief(unit):
                candidates.setdefault(units.passages[unit], []).append(unit)
        least = [min([costs[unit] for unit in own[:_TRIES]]) for own in candidates.values()]
        reserve = sum(least)
        for own, cost in zip(candidates.values(), least, strict=True):
            reserve -= cost
            if not any(self._offer(chosen, unit, math.inf, reserve) for unit in own[:_TRIES]):
                self._offer(chosen, own[0], math.inf)

    def _take_best(self, chosen: Selection, order: list[int], reserve: float) -> None:
        """Sentences are kept word for word until only `reserve` is left."""
        costs, paid, parents, answers = self.lean_costs, chosen.paid, self.units.parents, self.answers
        misses, is_filling, only_under = 0, False, None
        passages, leftover = self.units.passages, _LEFTOVER * chosen.room
        passed_over: set[int] = set()  # passages whose best missed the leftover room; their others are scraps
        begun: list[int] = []  # the kept answers whose thoughts are not finished yet
        for unit in order:
            is_answer = bool(answers and answers[unit])
            if chosen.is_cut_short or (begun and not self._finish(chosen, begun, unit, reserve)):
                return
            if unit in paid:
                begun += [unit] * is_answer
                continue
            if passages[unit] in passed_over or (only_under is not None and parents[unit] != only_under):
                continue
            if self.whole and self.whole[unit] and not chosen.waived and self._take_run(chosen, unit):
                continue
            if costs[unit] > chosen.room and (paid or misses >= _TRIES):
                is_taken = False
            elif self._is_brief(unit) and (is_filling or passages[unit] not in chosen.hidden_blocks):
                is_taken = not is_filling and self._take_brief(chosen, unit)
            else:
                is_taken = self._offer(chosen, unit, reserve) or (not paid and self._take_alone(chosen, unit))
            if is_taken:
                misses, only_under = 0, parents[unit] if chosen.waived else None
                begun += [unit] * is_answer
            elif chosen.room < 1 or misses > _PATIENCE > chosen.room:
                break
            else:
                misses, is_filling = misses + 1, True
                if chosen.room < leftover and passages[unit] not in chosen.hidden_blocks:
                    passed_over.add(passages[unit])
        if not chosen.is_cut_short:
            self._finish(chosen, begun, -1, reserve)
        for unit in () if paid else order[:_PATIENCE]:  # a brief one is better than nothing, or than too much
            if costs[unit] <= chosen.room and self._take_alone(chosen, unit):
                break

    def _finish(self, chosen: Selection, begun: list[int], following: int, reserve: float) -> bool:
        """Adds what must come before the following unit. False if that is filler, and some of it does not fit.

        Before filler, that is all around each begun answer. Before a weaker answer, it is what comes after them.
        """
        if following >= 0 and self.answers[following]:
            for answer in begun[:_BEST_ANSWERS]:
                if self.priorities.item(answer) - self.priorities.item(following) >= _WEAKER:
                    self._add_around(chosen, answer, answer, reserve)
            return True
        fit = [self._add_around(chosen, answer, 0, reserve) for answer in begun]
        begun.clear()
        return all(fit)

    def _add_around(self, chosen: Selection, answer: int, first: int, reserve: float) -> bool:
        units, fits = self.units, True
        around = [other for other in units.thoughts.around(answer, units.bounds) if other >= first]
        # A record's fields mean the same in any order.
        for other in around if units.kinds[answer] <= LIST else sorted(around, key=self.priorities.item)[::-1]:
            other = self.repeats.originals.get(other, other)
            if other not in chosen.paid and other not in self.barred:
                fits &= self._offer(chosen, other, reserve)
        return fits

    def _take_run(self, chosen: Selection, unit: int) -> bool:
        """Keeps the run that is one answer, or as many of its first items as fit. False if not even one does."""
        units, bases = self.units, self.units.tree.bases
        start, stop = bases[units.passages[unit] : units.passages[unit] + 2]
        first = max(self.whole.rfind(b"\0", start, unit) + 1, start)
        last = stop if (end := self.whole.find(b"\0", unit, stop)) < 0 else end
        run = [one for one in range(first, last) if units.roles[one] & FACT and one not in self.barred]
        count, is_list = len(chosen.paid), bool(run) and run[0] in units.thoughts.lists
        if not chosen.take_all(run):
            items = [list(own) for _, own in groupby(run, units.blocks.__getitem__ if is_list else None)]
            chosen.is_cut_short = not all(map(chosen.take_all, items)) and len(chosen.paid) > count
            if chosen.is_cut_short and not is_list:
                chosen.cut_off = [one for one in run if one not in chosen.paid]
        return len(chosen.paid) > count

    def _is_brief(self, unit: int) -> bool:
        """Not if it is all of its passage, is an owned answer, or completes its owner as "No." does a question."""
        units = self.units
        if (length := units.bounds[unit + 1] - units.bounds[unit]) > _BRIEF or units.kinds[unit] > HEADING:
            return False
        bases, passage, parent = units.tree.bases, units.passages[unit], units.parents[unit]
        completes_owner = parent >= 0 and not units.roles[parent] & FACT and units.kinds[parent] != HEADING
        is_owned_answer = parent >= 0 and length > 2 and self.answers[unit : unit + 1] == b"\1"
        return bases[passage + 1] - bases[passage] > 1 and not completes_owner and not is_owned_answer

    def _take_brief(self, chosen: Selection, unit: int) -> bool:
        """As all that is kept of a passage it would be a scrap, so the next sentence comes with it."""
        units = self.units
        first, last = units.bounds[unit], units.bounds[unit + 1]
        is_statement = last - first > 2 and self.context.layout.word_traits.item(first) & traits.SUBJECT_PRONOUN
        end, words = min(unit + 2 * _BRIEF, units.tree.bases[units.passages[unit] + 1]), last - first
        following = []
        for other in () if is_statement else range(unit + 1, end):
            if words <= _BRIEF and units.roles[other] & FACT and self.priorities.item(other) > -math.inf:
                following.append(other)
                words += units.bounds[other + 1] - units.bounds[other]
        if (
            (is_statement or words > _BRIEF)
            and not self.repeats.is_said(unit, chosen.paid)
            and chosen.take(unit, units.costs[unit], with_it=following)
        ):
            return True
        return not chosen.paid and self._take_alone(chosen, unit)

    def _offer(self, chosen: Selection, unit: int, reserve: float, held_back: float = 0.0) -> bool:
        """Keeps it word for word if that leaves `reserve`, else without its droppable words. False if it cannot."""
        if self._is_said(chosen, unit):
            return True
        whole, lean = self.units.costs[unit], self.lean_costs[unit]
        if lean == whole or whole > chosen.room - reserve or not chosen.take(unit, whole, reserve):
            if not chosen.take(unit, lean, held_back):
                return False
            if lean < whole:
                chosen.change(unit, lean, self._lean_words(unit))
        if self.repeats.overlaps and self.pinned is None:
            self._trim_overlap(chosen, unit)
        return True

    def _is_said(self, chosen: Selection, unit: int) -> bool:
        """Not if this copy has a qualifier that the kept one lacks, as where a chunk ended between them."""
        is_said, paid = self.repeats.is_said, chosen.paid
        later = (other for other in chosen.brings.get(unit, ()) if other > unit)
        return is_said(unit, paid) and all(other in paid or is_said(other, paid) for other in later)

    def _lean_words(self, unit: int) -> bytes:
        return self.lean[self.units.bounds[unit] : self.units.bounds[unit + 1]]

    def _take_alone(self, chosen: Selection, unit: int) -> bool:
        """While nothing else is shown, no wrong owner can result, so owners may go, the outermost first.

        If the thought is too long even so, as much of it is kept as fits, and nothing weaker after that.
        """
        units = self.units
        if self._take_without_owners(chosen, unit):
            return True
        if units.brings == units.thoughts.needs:
            return False
        chosen.brings, chosen.room = units.thoughts.needs, chosen.room - units.gap
        if not self._take_without_owners(chosen, unit):
            chosen.brings, chosen.room = units.brings, chosen.room + units.gap
            return False
        chosen.is_cut_short, reached = True, sorted(chosen.paid, reverse=True)
        for kept in reached:
            for other in sorted(units.brings.get(kept, ()), reverse=True):
                if other not in chosen.paid and chosen.take(other, units.costs[other]):
                    reached.append(other)
        return True

    def _take_without_owners(self, chosen: Selection, unit: int) -> bool:
        optional = self.units.optional_owners(unit)
        for count in sorted({*range(min(len(optional), 8)), len(optional)}):
            chosen.waived = set(optional[:count])
            for chosen.counts_items in (True, False):
                if self._offer(chosen, unit, 0.0):
                    return True
        chosen.counts_items = True
        for waived in ([], optional):
            chosen.waived = set(waived)
            if self._take_clauses(chosen, unit):
                return True
        chosen.waived = ()
        return False

    def _take_clauses(self, chosen: Selection, unit: int, pinned: Mask | None = None) -> bool:
        """Keeps what fits of an overlong sentence or, with pins, only the clauses that hold them."""
        units, pieces = self.units, whole_sentence(self.context, unit)
        if (
            units.bounds[pieces.stop] - units.bounds[pieces.start] <= LONG_SENTENCE
            or not units.roles[pieces[-1]] & FACT
        ):
            return False
        trial = Selection(units, _NO_LIMIT)
        trial.waived, trial.brings = chosen.waived, chosen.brings
        trial.take(unit, units.costs[unit])
        whole = sum(units.costs[pieces.start : pieces.stop])
        room = chosen.room - (_NO_LIMIT - trial.room - whole) - _MARKERS_OF_A_SPLIT * units.gap
        kept = best_clauses(self.context, self.plan, pieces, self.word_costs, room * (pinned is None), pinned)
        if kept is None:
            return False
        chosen.take(unit, units.costs[unit], -math.inf)
        for piece in pieces:
            first, last = units.bounds[piece], units.bounds[piece + 1]
            words = kept[first - units.bounds[pieces.start] : last - units.bounds[pieces.start]]
            chosen.change(piece, float(self.word_costs[first:last][words].sum()), words.tobytes())
        return True

    def _trim_overlap(self, chosen: Selection, unit: int) -> None:
        """Where two chunks each hold part of a sentence, the second does not repeat what the first has said."""
        end, start, shared = self.repeats.overlaps.get(unit, (-1, -1, 0))
        if end in chosen.paid and start in chosen.paid and end not in chosen.parts:
            first, last = self.units.bounds[start], self.units.bounds[start + 1]
            cost = float(self.word_costs[first + shared : last].sum())
            chosen.change(start, cost, bytes(shared) + b"\1" * (last - first - shared))


def is_short(context: Context) -> bool:
    return context.word_count <= 4 * LONG_SENTENCE and count_words(context.layout.text) <= LONG_SENTENCE
