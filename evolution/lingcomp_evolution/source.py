"""A program's text: the block that may change, and the scaffold around it that may not."""

import ast
import re
import textwrap
from dataclasses import dataclass

from lingcomp.errors import ProgramError

START, END = "# EVOLVE-BLOCK-START", "# EVOLVE-BLOCK-END"
_ENTRIES = ("program", "compress")
_NUMPY, _RULES = "import numpy as np\n", "from lingcomp import rules\n"


class Refused(Exception):
    """A candidate is out. `gate` names the check, and the message says what it found."""

    def __init__(self, gate: str, reason: str) -> None:
        super().__init__(reason)
        self.gate = gate


@dataclass(frozen=True)
class Source:
    """`head` ends with the start marker's line, and `tail` begins with the end marker's."""

    head: str
    block: str
    tail: str

    @classmethod
    def of(cls, text: str) -> "Source":
        starts, ends = (list(re.finditer(rf"^[ \t]*{mark}[ \t]*$\n?", text, re.M)) for mark in (START, END))
        if len(starts) != 1 or len(ends) != 1 or starts[0].end() > ends[0].start():
            raise Refused("syntax", f"a program needs one line {START} and, after it, one line {END}")
        return cls(text[: starts[0].end()], text[starts[0].end() : ends[0].start()], text[ends[0].start() :])

    @property
    def indent(self) -> str:
        return self.head.splitlines()[-1].partition("#")[0]

    def with_block(self, block: str) -> str:
        return self.head + block + self.tail

    def with_code(self, code: str) -> str:
        """`code` is not indented."""
        return self.with_block(textwrap.indent(code, self.indent) + "\n")

    def statements(self) -> list[ast.stmt]:
        """Of the block, which must be whole statements at the depth of its markers."""
        tree = parsed(f"if 1:\n{self.block}" if self.indent else self.block)
        if not self.indent:
            return tree.body
        if len(tree.body) > 1 or not isinstance(wrapper := tree.body[0], ast.If) or wrapper.orelse:
            raise Refused("syntax", "the block's lines must be indented as its markers are")
        return wrapper.body


def parsed(code: str) -> ast.Module:
    try:
        return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise Refused("syntax", f"{type(error).__name__}: {error}") from None


def entry_of(tree: ast.Module) -> ast.FunctionDef | None:
    """The function that `load_program` would call."""
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    return next((functions[name] for name in _ENTRIES if name in functions), None)


def complexity(text: str) -> int:
    """The number of statements and expressions in the block."""
    nodes = (node for statement in Source.of(text).statements() for node in ast.walk(statement))
    return sum(isinstance(node, ast.stmt | ast.expr) for node in nodes)


def prepared(text: str, name: str) -> str:
    """A starting program with markers, with the imports that edits rely on, and without the docstring they outdate."""
    tree = parsed(text)
    if (entry := entry_of(tree)) is None:
        raise ProgramError(f"{name} has neither def program(context) nor def compress(text)")
    lines = (text.rstrip("\n") + "\n").splitlines(keepends=True)
    if START not in text and END not in text:
        first = entry.body[0]
        if (indent := lines[first.lineno - 1][: first.col_offset]).strip():
            raise ProgramError(f"{name} has its function on one line; put the body on lines of its own")
        lines.insert(entry.end_lineno or 0, f"{indent}{END}\n")
        lines.insert(first.lineno - 1, f"{indent}{START}\n")
    opening = tree.body[: ast.get_docstring(tree) is not None]
    future = [node for node in tree.body if isinstance(node, ast.ImportFrom) and node.module == "__future__"]
    start, end = (max((node.end_lineno or 0 for node in nodes), default=0) for nodes in (opening, opening + future))
    missing = [line + "\n" for line in (_NUMPY, _RULES) if line not in lines and entry.name == "program"]
    rest = "".join(lines[end:]).lstrip("\n")
    return "".join([*lines[start:end], *missing, rest]).lstrip("\n")


def finished(text: str, docstring: str) -> str:
    """The program as a user gets it."""
    if not any(isinstance(node, ast.Name) and node.id == "np" for node in ast.walk(parsed(text))):
        text = text.replace(_NUMPY + "\n", "", 1)
    plain = re.sub(r'["\\\x00-\x1f]', " ", docstring)
    return f'"""{plain}"""\n\n{text}'
