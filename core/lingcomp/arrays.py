"""Names for the kinds of column, and columns that are computed on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Scores = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Value = TypeVar("Value")


class lazy(Generic[Value]):
    """Like `cached_property`, which before Python 3.12 makes all threads share one lock. Arrays become read-only."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self.compute.__name__] = self.compute(instance)
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        return value
