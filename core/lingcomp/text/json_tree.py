"""Reads JSON as offsets, so that what is kept of it can be written with its own spelling."""

import re
from dataclasses import dataclass, field

MAX_DEPTH = 100

STRING = r'"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"'
_SCALAR = rf"{STRING}|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?|true|false|null|NaN|-?Infinity"
_SPACE = r"[ \t\r\n]*"
_ITEM = re.compile(rf"{_SPACE}()(?:{_SCALAR}|(?P<opens>[\[{{]))")
_FIELD = re.compile(rf"{_SPACE}()(?P<key>{STRING}){_SPACE}:{_SPACE}(?:{_SCALAR}|(?P<opens>[\[{{]))")
_AFTER_VALUE = re.compile(rf"{_SPACE}([,\]}}])")
_CLOSER = {"[": "]", "{": "}"}


@dataclass(slots=True)
class Node:
    """A value, with its key if it has one. `start` to `body` is the key and the opening bracket, or all of a scalar."""

    start: int
    body: int
    end: int
    key: str | None
    bracket: str | None
    children: list["Node"] = field(default_factory=list)


def parse(text: str, start: int) -> Node | int:
    """The array or object at `start`, or, if it is not valid JSON, the offset that reading got to."""
    stack: list[Node] = []
    position = start
    while True:
        keyed = bool(stack) and stack[-1].bracket == "{"
        match = (_FIELD if keyed else _ITEM).match(text, position)
        if not match or len(stack) > MAX_DEPTH:
            return position
        position = match.end()
        node = Node(match.start(1), position, position, match["key"][1:-1] if keyed else None, match["opens"])
        if stack:
            stack[-1].children.append(node)
        if node.bracket:
            stack.append(node)
            mark = _AFTER_VALUE.match(text, position)
            if not mark or mark[1] == ",":
                continue
        while True:
            mark = _AFTER_VALUE.match(text, position)
            if not mark or not stack or mark[1] not in (",", _CLOSER[stack[-1].bracket or ""]):
                return position
            position = mark.end()
            if mark[1] == ",":
                break
            closed = stack.pop()
            closed.end = position
            if not stack:
                return closed
