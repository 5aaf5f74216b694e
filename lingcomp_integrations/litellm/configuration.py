"""The hook's options: those under `callback_settings.lingcomp` in config.yaml, and else those of the environment."""

import json
import os
from collections.abc import Mapping
from typing import Any

import litellm

from lingcomp.errors import OptionError

_VARIABLES = {
    "ratio": "LINGCOMP_RATIO",
    "max_tokens": "LINGCOMP_MAX_TOKENS",
    "recall": "LINGCOMP_RECALL",
    "keep_last": "LINGCOMP_KEEP_LAST",
    "keep_tools": "LINGCOMP_KEEP_TOOLS",
    "caching": "LINGCOMP_CACHING",
}


def configured_options() -> dict[str, Any]:
    configured = litellm.callback_settings.get("lingcomp") or {}
    if not isinstance(configured, Mapping):
        raise OptionError(f"callback_settings.lingcomp must have options such as `ratio: auto`, not {configured!r:.60}")
    options = {name: os.environ[variable] for name, variable in _VARIABLES.items() if os.environ.get(variable)}
    return {name: _parsed(name, value) for name, value in {**options, **configured}.items()}


def _parsed(name: str, value: Any) -> Any:
    """The environment has only strings, also where config.yaml refers to it. The compressor checks what comes of it."""
    if name not in _VARIABLES or not isinstance(value, str):
        return value
    if name == "keep_tools" and not value.startswith("["):
        return value.replace(",", " ").split()
    try:
        return json.loads(value if name == "keep_tools" else value.lower())
    except ValueError:
        return value
