"""lingcomp in LangChain."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lingcomp.errors import needs_extra

with needs_extra("langchain"):
    from lingcomp_integrations.langchain.compressor import LinguisticCompressor

if TYPE_CHECKING:
    from lingcomp_integrations.langchain.history import compress_history
    from lingcomp_integrations.langchain.middleware import LinguisticMemoryMiddleware

__all__ = ["LinguisticCompressor", "LinguisticMemoryMiddleware", "compress_history"]

# These need more of the framework, so they are imported when they are asked for.
_MODULES = {"LinguisticMemoryMiddleware": "middleware", "compress_history": "history"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with needs_extra("langchain"):
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
