"""Runs a function over many items on a Ray cluster."""

import logging
import socket
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar
from urllib.parse import urlsplit

import ray
from ray.exceptions import RayError, RayTaskError

from lingcomp.errors import LingcompError, OptionError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

RETRIES = 3  # of a task whose worker died
_IN_FLIGHT_PER_CPU = 4
_CONNECT_SECONDS = 5


class RayExecutor:
    """A context manager that joins the running cluster at `address`: "auto" or "HOST:PORT".

    A connection that the process already has is used, and left open. Every node needs the same lingcomp installed.
    """

    def __init__(self, address: str = "auto") -> None:
        self.address = address
        self._joined = False

    def __enter__(self) -> "RayExecutor":
        if not ray.is_initialized():
            _check_reachable(self.address)
            try:
                ray.init(self.address, logging_level=logging.ERROR, log_to_driver=False)
            except (ConnectionError, RuntimeError, ValueError) as error:
                raise LingcompError(f"cannot join the Ray cluster at {self.address}: {error}") from error
            self._joined = True
        return self

    def __exit__(self, *_: object) -> None:
        if self._joined:
            self._joined = False
            ray.shutdown()

    @property
    def cpus(self) -> int:
        """At least 1, so that a cluster that scales up from nothing is given work."""
        self._check_joined()
        return max(int(ray.cluster_resources().get("CPU", 0)), 1)

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Lazy and in order, like the built-in. A task whose worker dies runs again, so it should be safe to repeat."""
        most = _IN_FLIGHT_PER_CPU * self.cpus
        task = ray.remote(max_retries=RETRIES)(_call)
        stored = ray.put([function])
        running: deque[Any] = deque()
        try:
            with own_errors():
                for item in items:
                    running.append(task.remote(stored, item))
                    if len(running) >= most:
                        yield ray.get(running.popleft())
                while running:
                    yield ray.get(running.popleft())
        finally:
            for unwanted in running if ray.is_initialized() else ():
                ray.cancel(unwanted)

    def _check_joined(self) -> None:
        # Ray would otherwise start a cluster of its own, unasked.
        if not ray.is_initialized():
            raise LingcompError("not connected to Ray; use the executor as `with RayExecutor(address) as executor:`")


def _call(function: list[Callable[[Any], Any]], item: Any) -> Any:
    return function[0](item)


@contextmanager
def own_errors() -> Iterator[None]:
    """Raises a task's exception as itself, and a failure of the cluster as one line."""
    try:
        yield
    except RayTaskError as error:
        raise error.cause from error
    except RayError as error:
        raise LingcompError(f"the Ray cluster failed: {str(error)[:300]}") from error


def _check_reachable(address: str) -> None:
    """Ray itself tries a wrong address for many minutes."""
    if address == "auto":
        return
    try:
        parts = urlsplit(f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port:
        raise OptionError(f"a Ray address is auto or HOST:PORT, not {address!r}; `ray start --head` prints one")
    try:
        socket.create_connection((host, port), _CONNECT_SECONDS).close()
    except OSError as error:
        raise LingcompError(f"no Ray cluster answers at {address}: {error.strerror or error}") from error
