"""What kind of column an expression is, as far as its syntax tells, so that an edit puts like for like."""

import ast
import copy
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import get_type_hints

from lingcomp.arrays import Mask
from lingcomp.rules.registry import RULES

WORD, SENTENCE, NUMBER = "word", "sentence", "number"


@dataclass(frozen=True)
class Kind:
    """`per` is None where it is not known."""

    per: str | None
    mask: bool = False


_UNKNOWN = Kind(None)
_BY_NAME = {
    "any_word": Kind(SENTENCE, True),
    "best_sentences": Kind(SENTENCE, True),
    "evenly_spaced": Kind(WORD, True),
    "collapse_entities": Kind(WORD, True),
    "shorten_enumerations": Kind(WORD, True),
    "sentence_sum": Kind(SENTENCE),
    "sentence_mean": Kind(SENTENCE),
    "sentence_length": Kind(SENTENCE),
    "sentence_position": Kind(SENTENCE),
    "word_budget": Kind(NUMBER),
}


@cache
def rule_kind(name: str) -> Kind:
    return Kind(RULES[name].per, get_type_hints(RULES[name].function).get("return") == Mask)


def called(node: ast.AST) -> str | None:
    """The name in `rules.name(...)`."""
    match node:
        case ast.Call(func=ast.Attribute(value=ast.Name(id="rules"), attr=name)):
            return name
    return None


def kind_of(node: ast.expr) -> Kind:
    """Of an expression in which variables have been written out."""
    match node:
        case ast.Constant():
            return Kind(NUMBER)
        case ast.Call(func=ast.Attribute(attr="tiers"), args=[first, *_]):
            return Kind(kind_of(first).per)
        case ast.Call(func=ast.Attribute(attr=name)) if name in RULES:
            return rule_kind(name)
        case ast.Call(func=ast.Attribute(attr=name)) | ast.Attribute(attr=name):
            return _BY_NAME.get(name, _UNKNOWN)
        case ast.Subscript(value=column, slice=ast.Attribute(attr="word_sentence")):
            return Kind(WORD, kind_of(column).mask)
        case ast.UnaryOp(operand=operand):
            return kind_of(operand)
        case ast.Compare(left=left):
            return Kind(kind_of(left).per, True)
        case ast.BinOp(left=left, op=operator, right=right):
            pers = [kind_of(left).per, kind_of(right).per]
            per = next((each for each in (WORD, SENTENCE, None) if each in pers), NUMBER)
            return Kind(per, isinstance(operator, ast.BitAnd | ast.BitOr))
    return _UNKNOWN


def walk(statements: Iterable[ast.AST]) -> Iterator[ast.AST]:
    return (node for statement in statements for node in ast.walk(statement))


def assigned(statement: ast.AST) -> list[tuple[str, ast.expr]]:
    """The plain variables that a statement sets, with their values."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            return [(name, value)]
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)) if len(names) == len(values):
            pairs = [(name.id, value) for name, value in zip(names, values, strict=True) if isinstance(name, ast.Name)]
            return pairs if len(pairs) == len(names) else []
    return []


class _WriteOut(ast.NodeTransformer):
    def __init__(self, values: Mapping[str, ast.expr]) -> None:
        self._values = values

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._values.get(node.id, node)


def written_out(node: ast.expr, values: Mapping[str, ast.expr]) -> ast.expr:
    """A copy with values for variables. It shares their nodes, so it is for reading or unparsing only."""
    result: ast.expr = _WriteOut(values).visit(copy.deepcopy(node))
    return result


def variables(statements: Iterable[ast.stmt], most_nodes: int = 400) -> dict[str, ast.expr]:
    """What each variable holds after these statements, in terms of the context. Branches are taken to run."""
    values: dict[str, ast.expr] = {}
    for statement in _in_order(statements):
        known = {name: written_out(value, values) for name, value in assigned(statement)}
        values |= known
        for name, value in known.items():
            if sum(1 for _ in ast.walk(value)) > most_nodes:
                del values[name]
    return values


def _in_order(statements: Iterable[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in statements:
        if isinstance(statement, ast.If):
            yield from _in_order([*statement.body, *statement.orelse])
        else:
            yield statement


def terms(node: ast.expr) -> list[tuple[ast.expr, bool]]:
    """The terms of a sum, each with whether it is added."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        adds = isinstance(node.op, ast.Add)
        return terms(node.left) + [(term, added == adds) for term, added in terms(node.right)]
    return [(node, True)]
