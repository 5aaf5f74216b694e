"""lingcomp in LiteLLM's proxy, which loads `lingcomp_integrations.litellm.hook`; docs/gateway.md describes it."""

from typing import Any

from lingcomp.errors import needs_extra

with needs_extra("litellm"):
    from lingcomp_integrations.litellm.callback import LinguisticHook
    from lingcomp_integrations.litellm.configuration import configured_options

__all__ = ["LinguisticHook"]


def __getattr__(name: str) -> Any:
    """The proxy asks for `hook` once it has read its configuration, so a bad option stops it from starting."""
    if name != "hook":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return LinguisticHook(**configured_options())
