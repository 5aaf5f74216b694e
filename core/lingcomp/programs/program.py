"""A program, and how one is loaded from a file."""

import hashlib
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, get_args

from lingcomp.errors import OptionError, ProgramError
from lingcomp.files import read_text
from lingcomp.parser.parsers import parser_for
from lingcomp.rules.registry import RULES, Need
from lingcomp.rules.steps import STEPS

# The newest version of `lingcomp.rules` that a program file may ask for.
TOOLKIT = 1


@dataclass(frozen=True)
class Program:
    """`function` takes a context and returns a plan or, if `takes_text`, takes a text and returns a text."""

    name: str
    function: Callable[[Any], Any] = field(repr=False)
    takes_text: bool = False
    built_in: bool = False
    source: str | None = field(default=None, repr=False)
    needs: tuple[Need, ...] = ()

    def prepare(self, nlp: Any, wordnet: str | None) -> None:
        """Loads the parser and WordNet if the program needs them, so that their absence shows before any text."""
        if "parser" in self.needs:
            parser_for(nlp).load()
        if "wordnet" in self.needs:
            from lingcomp.parser.wordnet import wordnet_for

            wordnet_for(wordnet)

    def saved(self) -> str | dict[str, str]:
        if self.built_in:
            return self.name
        if self.source is None:
            raise OptionError("a program that is a function cannot be saved; put it in a file and use load_program")
        return {"name": self.name, "sha256": hashlib.sha256(self.source.encode()).hexdigest()}

    def __reduce__(self) -> tuple[Any, ...]:
        # A loaded function lives in no importable module, so it travels to other processes as its source.
        if self.source is not None:
            return program_from_source, (self.source, self.name)
        return Program, (self.name, self.function, self.takes_text, self.built_in, None, self.needs)


def needs_of(source: str) -> tuple[Need, ...]:
    """What the rules that a source calls as `rules.name(...)` need. Any other way of calling one is found out later."""
    names = set(re.findall(r"\brules\.(\w+)\(", re.sub(r"#.*", "", source)))
    needed = {need for name in names & RULES.keys() for need in RULES[name].needs}
    needed |= {need for name in names & STEPS.keys() for need in STEPS[name][1]}
    return tuple(need for need in get_args(Need) if need in needed)


def load_program(path: str | os.PathLike[str]) -> Program:
    """Runs a Python file that defines `program(context)` or `compress(text)`. Load only files that you trust."""
    file = Path(path)
    return program_from_source(read_text(file).replace("\r\n", "\n"), file.name)


def program_from_source(source: str, name: str) -> Program:
    module = ModuleType(f"lingcomp_program_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    # Dataclasses look their module up while they are being defined.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, name, "exec"), vars(module))
    except Exception as error:
        raise ProgramError(f"cannot load the program {name}: {type(error).__name__}: {error}") from error
    finally:
        sys.modules.pop(module.__name__, None)
    toolkit = getattr(module, "TOOLKIT", TOOLKIT)
    if toolkit not in range(1, TOOLKIT + 1):
        raise ProgramError(f"{name} asks for TOOLKIT {toolkit!r} and this lingcomp has {TOOLKIT}; upgrade lingcomp")
    for entry in ("program", "compress"):
        if callable(function := getattr(module, entry, None)):
            return Program(name, function, takes_text=entry == "compress", source=source, needs=needs_of(source))
    raise ProgramError(f"{name} defines neither program(context) nor compress(text)")
