"""Runs tasks on a Ray cluster. Each Ray worker keeps a sandbox of its own, so candidates are confined as at home."""

import pickle
import uuid
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lingcomp_evolution.sandbox.tasks import Outcome, Runner, Task
from lingcomp_integrations.ray import RayExecutor

_runners: dict[str, Runner] = {}  # in a Ray worker: the latest one, by its key


@dataclass(frozen=True)
class _RunThere:
    key: str
    make_runner: NDArray[np.uint8]  # pickled; as an array it is not copied for the tasks that do not need it

    def __call__(self, task: Task) -> Outcome:
        if self.key not in _runners:
            while _runners:
                _runners.popitem()[1].close()
            _runners[self.key] = pickle.loads(self.make_runner.tobytes())()
        return _runners[self.key](task)


class OnRay:
    def __init__(self, make_runner: Callable[[], Runner], address: str) -> None:
        self._run = _RunThere(uuid.uuid4().hex, np.frombuffer(pickle.dumps(make_runner), dtype=np.uint8))
        self._stack = ExitStack()
        self._cluster = self._stack.enter_context(RayExecutor(address))

    def map(self, tasks: Sequence[Task]) -> list[Outcome]:
        return list(self._cluster.map(self._run, tasks)) if tasks else []

    def close(self) -> None:
        self._stack.close()
