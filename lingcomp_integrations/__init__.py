"""lingcomp in LangChain and LlamaIndex. A framework is imported only when one of its classes is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lingcomp_integrations.langchain import LinguisticCompressor as LinguisticCompressor
    from lingcomp_integrations.llamaindex import LinguisticPostprocessor as LinguisticPostprocessor

_HOMES = {
    "LinguisticCompressor": "langchain",
    "LinguisticPostprocessor": "llamaindex",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
