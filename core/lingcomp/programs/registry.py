"""Finds the program that an option names."""

import difflib
import inspect

from lingcomp.errors import OptionError
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp.programs.program import Program


def resolve(choice: object) -> Program:
    """The program that the `program` option stands for. A string is never taken for a path."""
    if isinstance(choice, Program):
        return choice
    if isinstance(choice, str):
        if choice in BUILT_IN:
            return BUILT_IN[choice].program
        raise OptionError(f"unknown program {choice!r}; {_hint(choice)}")
    if isinstance(choice, dict) and "sha256" in choice:
        name = choice.get("name")
        raise OptionError(f"these settings use the program file {name}; supply it again: program=load_program(...)")
    if callable(choice):
        return Program(getattr(choice, "__name__", "function"), choice, takes_text=not _takes_context(choice))
    raise OptionError(f"program must be a built-in's name or the value of load_program(path), not {choice!r:.60}")


def _hint(name: str) -> str:
    if name.endswith(".py"):
        return "to use a file, pass load_program(path)"
    close = [f"seed/{name}"] if f"seed/{name}" in BUILT_IN else difflib.get_close_matches(name, BUILT_IN, n=1)
    if close:
        return f"did you mean {close[0]!r}?"
    main = ", ".join(known for known in BUILT_IN if not known.startswith("seed/"))
    return f"the built-in ones are {main} and seed/<name>; `lingcomp programs` lists them"


def _takes_context(function: object) -> bool:
    try:
        first = next(iter(inspect.signature(function).parameters.values()))  # type: ignore[arg-type]
    except (ValueError, StopIteration):
        return False
    return first.name == "context" or "Context" in str(first.annotation)
