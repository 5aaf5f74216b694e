"""Reports a call to LangChain's callbacks, as a run of its own whose outputs are the saving."""

from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeVar

from langchain_core.callbacks import BaseCallbackManager, CallbackManager, Callbacks
from langchain_core.runnables.config import var_child_runnable_config

from lingcomp_integrations.saving import Measured, saving_of

Results = TypeVar("Results", bound=Sequence[Measured])

RUN_NAME = "lingcomp"


def traced(kind: str, count: int, work: Callable[[], Results], callbacks: Callbacks = None) -> Results:
    """`work` compresses `count` things of a `kind`. Without `callbacks`, those of the enclosing run are used."""
    if callbacks is None and (config := var_child_runnable_config.get()):
        callbacks = config.get("callbacks")
    if not (callbacks.handlers if isinstance(callbacks, BaseCallbackManager) else callbacks):
        return work()
    run = CallbackManager.configure(callbacks).on_chain_start(None, {kind: count}, name=RUN_NAME)
    started = perf_counter()
    try:
        results = work()
    except BaseException as error:
        run.on_chain_error(error)
        raise
    run.on_chain_end(saving_of(results, started))
    return results
