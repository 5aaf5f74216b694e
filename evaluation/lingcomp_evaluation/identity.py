"""Fingerprints of users' objects and of code, so that a cache never answers for something that has changed."""

import functools
import hashlib
import inspect
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lingcomp_evaluation.items import digest

_DEPTH = 6
_SECRET_FIELD = re.compile(r"(api_?key|secret|password|_token|headers)$", re.IGNORECASE)
_OWN_PACKAGES = ("lingcomp", "lingcomp_integrations")


def identity_of(thing: object) -> str:
    """Covers its class or function, that code's file, and its public settings. Secrets are left out."""
    return digest(_described(thing, _DEPTH))[:32]


def _described(thing: Any, depth: int) -> object:
    if thing is None or isinstance(thing, str | int | float):
        return thing
    if isinstance(thing, re.Pattern):
        return [str(thing.pattern), thing.flags]
    if isinstance(thing, Path | bytes):
        return repr(thing)
    if depth == 0:
        return type(thing).__qualname__
    if isinstance(thing, Mapping):
        public = ((str(name), value) for name, value in thing.items() if not _SECRET_FIELD.search(str(name)))
        return {name: _described(value, depth - 1) for name, value in public}
    if isinstance(thing, list | tuple | set | frozenset):
        parts = [_described(value, depth - 1) for value in thing]
        return parts if isinstance(thing, list | tuple) else sorted(parts, key=repr)
    if isinstance(thing, functools.partial):
        return _described([thing.func, thing.args, thing.keywords], depth - 1)
    if inspect.ismethod(thing):
        return _described([thing.__func__, thing.__self__], depth - 1)
    if inspect.isfunction(thing):
        code = thing.__code__
        literals = [value for value in code.co_consts if not inspect.iscode(value)]
        bound = _described([literals, thing.__defaults__, inspect.getclosurevars(thing).nonlocals], depth - 1)
        return [thing.__qualname__, code.co_code.hex(), code.co_names, code_digest(thing.__module__), bound]
    kind = thing if isinstance(thing, type) else type(thing)
    state = {} if thing is kind or inspect.ismodule(thing) else getattr(thing, "__dict__", {})
    settings = {name: value for name, value in state.items() if not str(name).startswith("_")}
    return [kind.__qualname__, code_digest(kind.__module__), _described(settings, depth - 1)]


def code_digest(module: str | None) -> str:
    if (module or "").partition(".")[0] in _OWN_PACKAGES:
        return own_code_digest()
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    # A script changes with every edit to the call that runs it; paid replies must outlive that.
    if module == "__main__" or not file or not Path(file).is_file():
        return ""
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


@functools.cache
def own_code_digest() -> str:
    """Of the engine and the adapters, whose output may improve under the same version number."""
    total = hashlib.sha256()
    for package in _OWN_PACKAGES:
        for path in sorted(Path(__import__(package).__path__[0]).rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                total.update(path.read_bytes())
    return total.hexdigest()
