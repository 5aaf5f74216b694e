"""The spending cap, held while calls run side by side."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lingcomp.counting import estimate_tokens
from lingcomp.errors import OptionError
from lingcomp_evaluation.models.calls import CallsStopped, Model, Request

_TOKENS_OF_FRAMING = 16


class Budget:
    """A call starts only if the most that it can cost still fits.

    A model without a price is taken to cost what its dearest call did, so its first call runs alone.
    """

    def __init__(self, cap: float | None, spent: float) -> None:
        if cap is not None and not 0 <= cap < math.inf:
            raise OptionError(f"the spending cap must be a number of dollars, at least 0, not {cap}")
        self.cap, self.spent = cap, spent
        self._held: list[float] = []
        self._dearest: dict[str, float | None] = {}
        self._changed = threading.Condition()

    @contextmanager
    def holding(self, model: Model, request: Request) -> Iterator[None]:
        with self._changed:
            while (amount := self._affordable(model, request)) is None:
                self._changed.wait()
            self._held.append(amount)
        try:
            yield
        finally:
            with self._changed:
                self._held.remove(amount)
                self._changed.notify_all()

    def charge(self, model: Model, cost: float | None) -> None:
        with self._changed:
            self.spent += cost or 0.0
            self._dearest[model.identity] = None if cost is None else max(cost, self._dearest.get(model.identity) or 0)

    def _affordable(self, model: Model, request: Request) -> float | None:
        """The amount to hold, or None while the calls under way leave no room."""
        if self.cap is None:
            return 0.0
        left = self.cap - self.spent
        amount: float | None
        if model.price is not None:
            tokens = estimate_tokens((request.system or "") + request.prompt) + _TOKENS_OF_FRAMING
            amount = model.price.of(tokens, request.max_tokens)
        else:
            amount = self._dearest.get(model.identity, left if left > 0 else math.inf)
        if amount is None:
            raise CallsStopped(f"{model.name} does not report its cost, so the spending cap needs its price")
        if amount > max(left, 0):
            raise CallsStopped(f"the spending cap of ${self.cap:g} allows no more calls (${self.spent:.4f} spent)")
        return amount if amount == 0 or amount + sum(self._held) <= left else None
