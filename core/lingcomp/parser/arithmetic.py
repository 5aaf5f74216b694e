"""Faster matrix products for spaCy's networks, whose results do not depend on what else is in the batch.

Numpy's BLAS is about three times as fast as spaCy's own, but rounds a row by its place in the matrix. A sentence
could then parse one way in one call and another way in the next. So each sentence gets a product of its own.
"""

from typing import Any

import numpy as np
from thinc.api import NumpyOps
from threadpoolctl import ThreadpoolController


class SentenceOps(NumpyOps):  # type: ignore[misc]
    """Belongs to one pipeline, so spaCy's process-wide choice of back end is left alone."""

    def __init__(self) -> None:
        super().__init__()
        self._lengths: list[int] = []
        self._padding = 0
        self._blas = ThreadpoolController()

    def adopt(self, model: Any) -> None:
        for layer in model.walk():
            if layer.ops.name == "numpy":
                layer.ops = self

    def one_thread(self) -> Any:
        """A context manager. Products this small only lose by threads: tenfold on a busy machine."""
        return self._blas.limit(limits=1, user_api="blas")

    def flatten(self, X: Any, dtype: Any = None, pad: int = 0, ndim_if_empty: int = 2) -> Any:
        """Stacks the sentences for the layers that follow, with `pad` rows before, between and after them."""
        self._lengths, self._padding = list(map(len, X)), pad
        return super().flatten(X, dtype, pad, ndim_if_empty)

    def forget_sentences(self) -> None:
        """The rows of the next products are something else, and go to spaCy's own routine."""
        self._lengths, self._padding = [], 0

    def gemm(self, x: Any, y: Any, *, out: Any = None, trans1: bool = False, trans2: bool = False) -> Any:
        padding = self._padding
        if trans1 or len(x) != sum(self._lengths) + padding * (len(self._lengths) + 1):
            return super().gemm(x, y, out=out, trans1=trans1, trans2=trans2)
        weights = np.ascontiguousarray(y.T if trans2 else y)
        product = np.empty((len(x), weights.shape[1]), dtype=x.dtype) if out is None else out
        between, start = np.ones(len(x), dtype=np.bool_), padding
        for length in self._lengths:
            np.matmul(x[start : start + length], weights, out=product[start : start + length])
            between[start : start + length] = False
            start += length + padding
        if padding:
            # Neighbours share these rows. In double precision their place makes no difference that survives rounding.
            product[between] = x[between].astype(np.float64) @ weights.astype(np.float64)
        return product
