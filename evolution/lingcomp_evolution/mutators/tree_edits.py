"""The edits of a program's syntax tree. Each returns what it did, or None if the program gives it nothing to do."""

import ast
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

from lingcomp.rules.registry import RULES
from lingcomp_evolution.mutators import columns
from lingcomp_evolution.mutators.columns import SENTENCE, WORD, called, kind_of, walk
from lingcomp_evolution.mutators.draft import PRIORITIES, Draft, Returned, expression
from lingcomp_evolution.mutators.toolkit import Toolkit, converted

_MOST_BORROWED_NODES = 120


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


@dataclass(frozen=True)
class Editor:
    """`donor` is the source of a second parent. A high `temperature` makes for bold steps."""

    draft: Draft
    donor: str
    toolkit: Toolkit
    generator: random.Random
    temperature: float

    def weight(self) -> str | None:
        numbers = self.draft.numbers()
        shares = {id(plan.get("verbatim")) for plan in self.draft.plans()} if numbers else set()
        count = min(len(numbers), 1 + int(self.generator.expovariate(1) * (1 + len(numbers) / 8)))
        changes = []
        for node in self.generator.sample(numbers, count):
            old = node.value
            assert isinstance(old, int | float)
            new = _rounded(old * math.exp(self.generator.gauss(0, 0.35 + 0.45 * self.temperature)))
            if isinstance(old, int):
                new = max(1, round(new) if round(new) != old else old + self.generator.choice((-1, 1)))
            node.value = min(new, 1.0) if id(node) in shares else new
            changes.append(f"{old} to {node.value}")
        return f"changed {', '.join(changes)}" if changes else None

    def add(self) -> str | None:
        if (chosen := self._priorities()) is None:
            return None
        plan, per = chosen
        term = self._rule_for(per)
        if self.generator.random() < 0.2:
            term = f"{term} * {self._rule_for(per)}"
        return self._add_term(plan, per, f"{self._new_weight(plan, per)} * {term}", self.generator.random() < 0.8)

    def drop(self) -> str | None:
        values = columns.variables(self.draft.statements)
        options: list[tuple[ast.expr, ast.expr, ast.expr]] = []  # the whole, what stays and what goes
        for node in walk(self.draft.statements):
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.BitAnd | ast.BitOr):
                left, right = (kind_of(columns.written_out(side, values)).per for side in (node.left, node.right))
                if left != columns.NUMBER:
                    options.append((node, node.left, node.right))
                is_first = len(columns.terms(node.left)) == 1 and not isinstance(node.op, ast.Sub)
                if is_first and right != columns.NUMBER:
                    options.append((node, node.right, node.left))
            elif isinstance(node, ast.Call) and called(node) == "tiers" and len(node.args) > 1:
                for tier in node.args:
                    options.append((node, ast.Call(node.func, [one for one in node.args if one is not tier], []), tier))
        if not options:
            return None
        whole, stays, goes = self.generator.choice(options)
        self.draft.replace(whole, stays)
        return f"dropped {ast.unparse(goes)}"

    def swap(self) -> str | None:
        calls = [node for node in walk(self.draft.statements) if isinstance(node, ast.Call) and called(node) in RULES]
        if not (calls := [call for call in calls if call.args]):
            return None
        old = self.generator.choice(calls)
        kind = kind_of(old)
        new = self.toolkit.call(self.generator, ast.unparse(old.args[0]), kind.per or WORD, kind.mask)
        self.draft.replace(old, expression(new))
        return f"swapped {ast.unparse(old)} for {new}"

    def cross(self) -> str | None:
        """Two programs that differ in their numbers alone mix those; of any other, a term is borrowed."""
        donor = Draft(self.donor)
        ours, theirs = self.draft.numbers(), donor.numbers()
        if _shape(self.draft) == _shape(donor):
            differing = [pair for pair in zip(ours, theirs, strict=True) if pair[0].value != pair[1].value]
            taken = self.generator.sample(differing, len(differing) // 2)
            for own, other in taken:
                own.value = other.value
            return f"took {len(taken)} of the donor's numbers" if taken else None
        offered = list(self._terms_of(donor))
        if not offered or (chosen := self._priorities()) is None:
            return None
        (plan, per), (term, added) = chosen, self.generator.choice(offered)
        kind, code = kind_of(term), ast.unparse(term)
        if isinstance(term, ast.BinOp) and isinstance(term.left, ast.Constant) and kind.per == per:
            return self._add_term(plan, per, code, added)
        code = converted(code, kind, per, self.draft.context or "", self.generator)
        return self._add_term(plan, per, f"{self._new_weight(plan, per)} * ({code})", added)

    def regroup(self) -> str | None:
        """Makes a plan of words choose sentences, or changes how a plan of sentences spends its budget."""
        if not (plans := self.draft.plans()):
            return None
        plan, context = self.generator.choice(plans), self.draft.context
        if plan.per == WORD:
            name = ast.unparse(self.draft.variable_for(plan, WORD).targets[0])
            plan.put("sentences", expression(f"{context}.sentence_mean({name})"))
            plan.put("rewrites", None)
            return "chose sentences by the mean of their words"
        field, value = self.generator.choice(
            [
                ("cover", "True"),
                ("droppable", f"rules.filler({context})"),
                ("verbatim", str(round(self.generator.random(), 1))),
                ("words", "rules.word_worth"),
            ]
        )
        removed = (old := plan.get(field)) is not None and ast.unparse(old) == value
        plan.put(field, None if removed else expression(value))
        return f"removed {field}" if removed else f"set {field} to {value}"

    def _priorities(self) -> tuple[Returned, str] | None:
        """A plan, and the unit that it chooses by."""
        plans = self.draft.plans()
        return (plan := self.generator.choice(plans), plan.per) if plans else None

    def _rule_for(self, per: str) -> str:
        context = self.draft.context or ""
        other = WORD if per == SENTENCE else SENTENCE
        code = self.toolkit.call(self.generator, context, per if self.generator.random() < 0.7 else other)
        return converted(code, kind_of(expression(code)), per, context, self.generator)

    def _new_weight(self, plan: Returned, per: str) -> float:
        """About the size of the weights that it joins."""
        value = plan.get(PRIORITIES[per])
        assert value is not None
        weights = [
            term.left.value
            for term, _ in columns.terms(columns.written_out(value, columns.variables(self.draft.statements)))
            if isinstance(term, ast.BinOp) and isinstance(term.left, ast.Constant)
        ]
        typical = self.generator.choice([each for each in weights if isinstance(each, float) and each] or [1.0])
        return _rounded(typical * math.exp(self.generator.gauss(-0.3, 0.8)))

    def _add_term(self, plan: Returned, per: str, code: str, added: bool) -> str:
        variable, term = self.draft.variable_for(plan, per), expression(code)
        variable.value = ast.BinOp(variable.value, ast.Add() if added else ast.Sub(), term)
        return f"{'added' if added else 'subtracted'} {ast.unparse(term)}"

    def _terms_of(self, donor: Draft) -> Iterator[tuple[ast.expr, bool]]:
        """Those of the donor's priorities that can be written without its variables."""
        plans, context = donor.plans(), self.draft.context or ""
        values = columns.variables(donor.statements)
        for plan in plans:
            for term, added in columns.terms(columns.written_out(plan.get(PRIORITIES[plan.per]) or plan.call, values)):
                term = columns.written_out(term, {donor.context or "": ast.Name(context, ast.Load())})
                nodes = list(ast.walk(term))
                names = {node.id for node in nodes if isinstance(node, ast.Name)}
                if (
                    names <= {context, "rules", "np"}
                    and len(nodes) <= _MOST_BORROWED_NODES
                    and kind_of(term).per in PRIORITIES
                ):
                    yield term, added


def _shape(draft: Draft) -> list[str]:
    """The program without its numbers."""
    numbers = set(map(id, draft.numbers()))
    return [
        "" if id(node) in numbers else f"{type(node).__name__}{getattr(node, 'attr', '')}{getattr(node, 'id', '')}"
        for node in walk(draft.statements)
    ]
