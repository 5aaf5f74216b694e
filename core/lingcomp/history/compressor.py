"""Compresses a chat or agent history."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from lingcomp.history.options import checked_history_options
from lingcomp.history.view import HistoryResult, view_of
from lingcomp.options import AUTO


class HistoryCompressor:
    """Its `compress(messages)` makes a shorter copy of a history, to send to the model.

    That copy, the view, depends on the messages alone, so keep the originals and pass them all on every call.
    docs/history.md describes it, and docs/reference.md the options.
    """

    def __init__(
        self,
        ratio: float | Literal["auto"] | None = None,
        *,
        max_tokens: int | None = None,
        recall: float | None = None,
        keep_last: int | None = None,
        keep_tools: str | Iterable[str] = (),
        caching: bool = True,
        read_back: bool = False,
        **options: Any,
    ) -> None:
        options.update(max_tokens=max_tokens, recall=recall, keep_last=keep_last, keep_tools=keep_tools)
        self._options = checked_history_options(ratio, caching=caching, read_back=read_back, **options)

    def __repr__(self) -> str:
        options, engine = self._options, self._options.engine
        return (
            f"HistoryCompressor({AUTO if options.is_auto else engine.ratio!r}, max_tokens={engine.max_tokens}, "
            f"recall={options.recall}, keep_last={options.keep_last})"
        )

    def compress(self, messages: Iterable[Mapping[str, Any]]) -> HistoryResult:
        """Takes dicts as OpenAI's chat or Responses, Anthropic or Bedrock Converse do, and returns new ones."""
        return view_of(messages, self._options)
