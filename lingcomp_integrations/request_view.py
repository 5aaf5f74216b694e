"""What the adapters share that are handed a provider's own request, with the system prompt beside the messages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lingcomp import HistoryCompressor, HistoryResult


def compressor_for(ratio: Any, options: dict[str, Any]) -> HistoryCompressor:
    """With neither a ratio nor `max_tokens`, it is "auto"."""
    return HistoryCompressor("auto" if ratio is None and options.get("max_tokens") is None else ratio, **options)


def is_held_by_server(request: Mapping[str, Any]) -> bool:
    return bool(request.get("previous_response_id") or request.get("conversation"))


def request_view(compressor: HistoryCompressor, system: Any, messages: Sequence[Any]) -> HistoryResult:
    """The system prompt counts toward `max_tokens`, and is not among the messages that are returned."""
    if not system:
        return compressor.compress(messages)
    view = compressor.compress([{"role": "system", "content": system}, *messages])
    return replace(view, messages=view.messages[1:], sources=tuple(source - 1 for source in view.sources[1:]))
