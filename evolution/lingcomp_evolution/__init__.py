"""Searches for the rule program that does best on your own data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lingcomp_evolution.folder import read_search
    from lingcomp_evolution.records import Search
    from lingcomp_evolution.run import evolve

__all__ = ["Search", "evolve", "read_search"]

_MODULES = {"Search": "records", "evolve": "run", "read_search": "folder"}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that a sandboxed worker loads nothing but the engine."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
