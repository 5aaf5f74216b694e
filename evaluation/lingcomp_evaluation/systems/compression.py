"""Compresses a batch of cases. `compress_batch` and its argument pickle, so any pool of workers can run them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from lingcomp import Compressor, Passage
from lingcomp.errors import LingcompError, MissingDependencyError, OptionError
from lingcomp_evaluation.models.failures import without_secrets
from lingcomp_evaluation.ratios import AUTO, Ratio
from lingcomp_evaluation.systems.case import Case, Output
from lingcomp_evaluation.systems.catalogue import FOR_DOCUMENTS, System
from lingcomp_evaluation.systems.saved_outputs import SavedOutputs
from lingcomp_evaluation.systems.through_history import history_driver, replayed_view
from lingcomp_evaluation.systems.top_k import TopK

_TEXT = "The first call loads what the others need. It is not timed, and nobody reads what it returns."
_WARM_UP = Case("", "", "What is loaded?", (Passage(_TEXT),), ({"role": "user", "content": _TEXT},))


@dataclass(frozen=True)
class Batch:
    system: System
    ratio: Ratio | None
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Driver:
    """A compressor inside its framework. One that `needs_messages` skips data that is not a conversation."""

    run: Callable[[Case], Output]
    needs_messages: bool = False


def compress_batch(batch: Batch) -> list[Output]:
    """An output for each case, in order. A compressor's crash costs that case, and is its output's `error`."""
    driver = driver_for(batch.system, batch.ratio)
    return [_attempt(driver, case) for case in batch.cases]


def _attempt(driver: Driver, case: Case) -> Output:
    try:
        return driver.run(case)
    except MissingDependencyError:
        raise
    except Exception as error:
        return Output(error=_described(error))


def _described(error: Exception) -> str:
    return without_secrets(f"{type(error).__name__}: {error}")[:300]


@lru_cache(maxsize=64)
def driver_for(system: System, ratio: Ratio | None) -> Driver:
    try:
        compressor = system.build(ratio)
    except LingcompError:
        raise
    except Exception as error:
        raise OptionError(f"cannot make {system.name} from the ratio alone: {_described(error)}") from error
    driver = _driver(compressor, system.name, ratio)
    if system.known:  # what it loads on first use is no part of its latency; a stranger's call might cost money
        _attempt(driver, _WARM_UP)
    return driver


def chooses_ratio(system: System, *, for_history: bool = False) -> bool:
    """Whether it takes "auto", as our compressors do with some programs, whoever makes them."""
    if not system.has_ratios or (system.known and not system.code):
        return False
    try:
        made = system.build(AUTO)
    except MissingDependencyError:
        raise
    except Exception:
        return False
    if for_history:
        return replayed_view(made) is not None
    ours = any(kind is Compressor or kind.__name__ in FOR_DOCUMENTS for kind in type(made).__mro__)
    return ours and not _attempt(_driver(made, system.name, AUTO), _WARM_UP).error


def _driver(compressor: Any, name: str, ratio: Ratio | None) -> Driver:
    """A framework is imported only when something runs in it."""
    if isinstance(compressor, SavedOutputs):
        return Driver(partial(compressor.output, ratio))
    if isinstance(compressor, TopK):
        return Driver(compressor.output)
    if hasattr(compressor, "postprocess_nodes"):
        from lingcomp_evaluation.systems import through_llamaindex

        return Driver(partial(through_llamaindex.query, compressor))
    if isinstance(compressor, Compressor):
        compressor = partial(_texts_from, compressor)
    if hasattr(compressor, "compress_documents") or callable(compressor):
        from lingcomp_evaluation.systems.through_langchain import FunctionCompressor, retrieve

        native = hasattr(compressor, "compress_documents")
        return Driver(partial(retrieve, compressor if native else FunctionCompressor(shorten=compressor)))
    if run := history_driver(compressor):
        return Driver(run, needs_messages=True)
    raise OptionError(
        f"{name} is a {type(compressor).__name__}, not a LangChain document compressor or middleware, "
        "a LlamaIndex postprocessor or memory, or a history compressor"
    )


def _texts_from(compressor: Compressor, passages: list[Passage], query: str) -> list[str]:
    return [result.text for result in compressor.compress_passages(passages, query or None)]
