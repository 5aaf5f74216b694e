"""Models by name."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, cast

from lingcomp.errors import OptionError
from lingcomp_evaluation.importing import imported
from lingcomp_evaluation.models.calls import Model, Price
from lingcomp_evaluation.models.chat import ChatModel
from lingcomp_evaluation.models.endpoint import OPENROUTER, Endpoint
from lingcomp_evaluation.models.local import LocalReader

_AT_URL = re.compile(r"(.+?)@(\w+://.*)")


def model_from(choice: Any, prices: Mapping[str, Price] | None = None) -> Model:
    """From `local:NAME`, `openrouter:NAME`, `NAME@URL`, `import:PATH`, an OpenAI name, or a LangChain chat model.

    `prices` are by model name; the one under "" is for every other model that has none.
    """
    model = _named(choice) if isinstance(choice, str) else _wrapped(choice)
    prices = prices or {}
    model.price = prices.get(model.name) or prices.get(str(choice)) or model.price or prices.get("")
    return model


def _named(name: str) -> Model:
    kind, _, rest = name.partition(":")
    if not name.strip() or (kind in ("local", "openrouter", "import") and not rest):
        raise OptionError(f"{name!r} names no model")
    if kind == "local":
        return LocalReader(rest)
    if kind == "openrouter":
        return Endpoint(rest, OPENROUTER)
    if kind == "import":
        return _wrapped(imported(rest))
    found = _AT_URL.fullmatch(name)
    return Endpoint(*found.groups()) if found else Endpoint(name)


def _wrapped(model: Any) -> Model:
    if hasattr(model, "complete") and hasattr(model, "identity"):
        return cast(Model, model)
    if hasattr(model, "invoke") and not isinstance(model, type):
        return ChatModel(model)
    raise OptionError(f"a model must be a name or a LangChain chat model, not a {type(model).__name__}")


def parse_prices(texts: Iterable[str]) -> dict[str, Price]:
    """Each is `IN/OUT` or `NAME=IN/OUT`, in dollars for a million tokens."""
    prices = {}
    for text in texts:
        name, _, amounts = text.rpartition("=")
        try:
            sent, received = map(float, amounts.split("/"))
        except ValueError:
            sent = received = -1
        if not (0 <= sent < math.inf and 0 <= received < math.inf):
            raise OptionError(f"a price is dollars per million tokens in and out, as NAME=0.15/0.60, not {text!r}")
        prices[name] = Price(sent, received)
    return prices
