"""Describes the public interface as plain data. `python -m tests.released.interface` prints it, for a release."""

import dataclasses
import inspect
import json
from importlib import import_module

import typer

from lingcomp import errors, rules
from lingcomp.cli.main import app
from lingcomp.history.options import HISTORY_OPTION_NAMES
from lingcomp.options import OPTION_NAMES
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp_evaluation.runs.settings import Settings as EvaluationSettings
from lingcomp_evolution.settings import Settings as SearchSettings

MODULES = [
    "lingcomp",
    "lingcomp.explain",
    "lingcomp.history.read_back",
    "lingcomp.rules",
    "lingcomp_evaluation",
    "lingcomp_evolution",
    "lingcomp_integrations.langchain",
    "lingcomp_integrations.llamaindex",
    "lingcomp_integrations.ray",
]
PLAIN = str | int | float | tuple | None
ERRORS = [kind for kind in vars(errors).values() if inspect.isclass(kind) and errors.LingcompError in kind.__bases__]
# These serve the built-in rules, and are no promise to programs.
INTERNAL = {rules.Context: {"english_prose", "layout", "memo", "passage_words", "sentence_traits", "settings"}}


def parameters(function):
    """Each as its name, its kind, and its default if that is a plain value."""
    found = []
    for one in inspect.signature(function).parameters.values():
        is_plain = isinstance(one.default, PLAIN)
        default = "required" if one.default is one.empty else repr(one.default) if is_plain else "optional"
        found.append([one.name, one.kind.name, default])
    return found


def described(value):
    if not inspect.isclass(value):
        return {"parameters": parameters(value)} if callable(value) else {}
    ours = [base for base in value.__mro__ if base.__module__.startswith("lingcomp")]
    members = {name for base in ours for name in [*vars(base), *vars(base).get("__annotations__", ())]}
    members = {name for name in members if not name.startswith(("_", "model_"))}
    if dataclasses.is_dataclass(value):
        members |= {field.name for field in dataclasses.fields(value)}
    members -= INTERNAL.get(value, set())
    methods = {name: getattr(value, name) for name in [*members, "__init__"] if hasattr(value, name)}
    return {
        "members": sorted(members),
        "methods": {name: parameters(one) for name, one in sorted(methods.items()) if inspect.isfunction(one)},
    }


def commands():
    group = typer.main.get_command(app)
    return {name: group.get_command(None, name) for name in group.list_commands(None)}


def interface():
    modules = {name: import_module(name) for name in MODULES}
    return {
        "names": {
            f"{path}.{name}": described(getattr(module, name))
            for path, module in modules.items()
            for name in module.__all__
        }
        | {f"lingcomp.errors.{kind.__name__}": described(kind) for kind in ERRORS},
        "options": {
            "Compressor": sorted(OPTION_NAMES),
            "HistoryCompressor": sorted(HISTORY_OPTION_NAMES),
            "evaluate": sorted(one.name for one in dataclasses.fields(EvaluationSettings)),
            "evolve": sorted(one.name for one in dataclasses.fields(SearchSettings)),
        },
        "flags": {
            name: sorted(flag for one in command.params for flag in one.opts + one.secondary_opts)
            for name, command in commands().items()
        },
        "programs": list(BUILT_IN),
    }


if __name__ == "__main__":
    sections = [
        f'"{section}": {{\n' + ",\n".join(f"{json.dumps(key)}: {json.dumps(one)}" for key, one in found.items()) + "\n}"
        if isinstance(found, dict)
        else f'"{section}": {json.dumps(found)}'
        for section, found in interface().items()
    ]
    print("{\n" + ",\n".join(sections) + "\n}")
