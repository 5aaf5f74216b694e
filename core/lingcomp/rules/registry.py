"""Makes a function a rule: listed for tools, computed once for a context, and read-only."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal, TypeVar, cast

import numpy as np

from lingcomp.engine.context import Context

Level = Literal["lexical", "syntactic", "semantic", "discourse"]
Need = Literal["query", "parser", "wordnet"]
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    level: Level
    per: Literal["word", "sentence"]
    needs: tuple[Need, ...]
    function: Callable[..., Any]


RULES: dict[str, Rule] = {}


def shared(compute: Function) -> Function:
    """Keeps the result for the context's lifetime, under the function's name and further arguments."""
    name = compute.__name__

    @wraps(compute)
    def remembered(context: Context, *arguments: Any, **named: Any) -> Any:
        key = (name, *arguments, *sorted(named.items())) if arguments or named else name
        found = context.memo.get(key)
        if found is None:
            found = context.memo[key] = compute(context, *arguments, **named)
            if type(found) is np.ndarray:
                found.setflags(write=False)
        return found

    @wraps(compute)
    def remembered_by_name(context: Context) -> Any:
        """The same, and twice as quick, for the many that take nothing else."""
        found = context.memo.get(name)
        if found is None:
            found = context.memo[name] = compute(context)
            if type(found) is np.ndarray:
                found.setflags(write=False)
        return found

    return cast(Function, remembered if len(inspect.signature(compute).parameters) > 1 else remembered_by_name)


def rule(level: Level, per: Literal["word", "sentence"], *needs: Need) -> Callable[[Function], Function]:
    """A rule that needs the query gives zeros without one. Arguments after the context must be hashable."""

    def register(compute: Function) -> Function:
        function = shared(compute)
        RULES[compute.__name__] = Rule(compute.__name__, level, per, needs, function)
        return function

    return register
