"""The callback that shortens a request's history before the proxy sends it on."""

import asyncio
from typing import Any, Literal

from litellm.integrations.custom_logger import CustomLogger

from lingcomp.errors import OptionError
from lingcomp_integrations.history_view import sent_whole
from lingcomp_integrations.request_view import compressor_for, is_held_by_server, request_view

# By kind of call: where the request has its history, and its system prompt if that stands apart.
_FIELDS = {
    "acompletion": ("messages", ""),
    "anthropic_messages": ("messages", "system"),
    "aresponses": ("input", "instructions"),
}
_HEADER, _OFF = "x-lingcomp", ("off", "false", "no", "0")


class LinguisticHook(CustomLogger):
    """A callback for LiteLLM's proxy. Takes the options of `HistoryCompressor`, and "auto" by default."""

    def __init__(self, ratio: float | Literal["auto"] | None = None, **options: Any) -> None:
        if options.get("read_back"):
            raise OptionError("read_back needs a tool in the agent itself, which a gateway cannot give it")
        super().__init__()
        self._compressor = compressor_for(ratio, options)

    async def async_pre_call_hook(
        self, user_api_key_dict: Any, cache: Any, data: dict[str, Any], call_type: str
    ) -> dict[str, Any]:
        history, system = _FIELDS.get(call_type, ("", ""))
        if not isinstance(messages := data.get(history), list):
            return data
        try:
            if reason := _reason_to_leave(data):
                _record(data, {"skipped": reason})
                return data
            view = await asyncio.to_thread(request_view, self._compressor, data.get(system), messages)
            sizes = {"size_before": view.size_before, "size_after": view.size_after, "unit": view.unit}
            _record(data, {**sizes, "notes": list(view.notes)})
            data[history] = view.messages
        except Exception as error:
            data[history] = sent_whole(messages)
            _record(data, {"skipped": f"failed with {type(error).__name__}"})
        return data


def _reason_to_leave(data: dict[str, Any]) -> str | None:
    headers = data.get("proxy_server_request", {}).get("headers", {})
    if any(name.lower() == _HEADER and str(value).strip().lower() in _OFF for name, value in headers.items()):
        return "the request opted out"
    return "the provider holds the history" if is_held_by_server(data) else None


def _record(data: dict[str, Any], entry: dict[str, Any]) -> None:
    """Where there is a `litellm_metadata`, `metadata` is the provider's. Of either, only some keys reach the logs."""
    metadata = data.get("litellm_metadata" if "litellm_metadata" in data else "metadata")
    if isinstance(metadata, dict):
        others = metadata.get("spend_logs_metadata")
        metadata["spend_logs_metadata"] = {**(others if isinstance(others, dict) else {}), "lingcomp": entry}
