"""The providers' SDKs return pydantic objects, and take them back as messages. Here they become the dicts to send."""

from collections.abc import Mapping
from typing import Any

from lingcomp.errors import InputError

_ADAPTERS = {"langchain_core": "lingcomp_integrations.langchain", "llama_index": "lingcomp_integrations.llamaindex"}
_ADDED_BY_SDKS = ("parsed", "parsed_arguments", "parsed_output")  # no server takes these back


def as_dict(message: Any) -> dict[str, Any]:
    """Raises an `InputError` that goes on from "message 7"."""
    kind = type(message)
    for base in kind.__mro__:
        if adapter := _ADAPTERS.get(base.__module__.partition(".")[0]):
            raise InputError(f"is a framework's {kind.__name__}; use the adapters in {adapter}")
    if not isinstance(plain := _plain(message), dict):
        raise InputError(f"must be a dict or an SDK's message, not {kind.__name__}")
    if isinstance(message, Mapping):
        return plain
    if "usage" in plain and "role" in plain:  # Anthropic's reply is a message, with more than may be sent back
        return {"role": plain["role"], "content": plain.get("content")}
    if not plain.keys() & {"role", "parts", "type"}:
        raise InputError(f"is a {kind.__name__}, not a message; store the message or the items that are in it")
    return plain


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if not isinstance(fields := getattr(type(value), "model_fields", None), dict):
        return value
    # Google's SDK has an alias for every field, and reads either name. The others have one for a word such as `from`.
    names = {name: field.alias for name, field in fields.items() if field.alias and name.endswith("_")}
    return {
        names.get(name, name): _plain(inner)
        for name, inner in value
        if inner is not None and name not in _ADDED_BY_SDKS
    }
