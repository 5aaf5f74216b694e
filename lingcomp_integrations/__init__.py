"""lingcomp in LangChain and LlamaIndex. A framework is imported only when one of its classes is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lingcomp_integrations.langchain import LinguisticCompressor as LinguisticCompressor
    from lingcomp_integrations.langchain import LinguisticMemoryMiddleware as LinguisticMemoryMiddleware
    from lingcomp_integrations.langchain import compress_history as compress_history
    from lingcomp_integrations.llamaindex import LinguisticFunctionAgent as LinguisticFunctionAgent
    from lingcomp_integrations.llamaindex import LinguisticMemory as LinguisticMemory
    from lingcomp_integrations.llamaindex import LinguisticPostprocessor as LinguisticPostprocessor

_HOMES = {
    "LinguisticCompressor": "langchain",
    "LinguisticFunctionAgent": "llamaindex",
    "LinguisticMemory": "llamaindex",
    "LinguisticMemoryMiddleware": "langchain",
    "LinguisticPostprocessor": "llamaindex",
    "compress_history": "langchain",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
