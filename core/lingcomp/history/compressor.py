"""Compresses a chat or agent history."""

from collections.abc import Iterable, Mapping
from typing import Any

from lingcomp.history.options import checked_history_options
from lingcomp.history.view import HistoryResult, view_of


class HistoryCompressor:
    """Makes the view of a history that is sent to the model; docs/history.md describes it.

    The view depends on the messages alone, so keep the originals and pass them all on every call. `recall` is the
    share of the budget for an excerpt that suits the newest user turn, `keep_last` the number of messages that stay
    word for word, and `keep_tools` names tools whose results stay whole. Other options are those of `Compressor`.
    """

    def __init__(
        self,
        ratio: float | None = None,
        *,
        max_tokens: int | None = None,
        recall: float | None = None,
        keep_last: int | None = None,
        keep_tools: str | Iterable[str] = (),
        **options: Any,
    ) -> None:
        self._options = checked_history_options(
            ratio, max_tokens=max_tokens, recall=recall, keep_last=keep_last, keep_tools=keep_tools, **options
        )

    def __repr__(self) -> str:
        options, engine = self._options, self._options.engine
        return (
            f"HistoryCompressor({engine.ratio}, max_tokens={engine.max_tokens}, "
            f"recall={options.recall}, keep_last={options.keep_last})"
        )

    def compress(self, messages: Iterable[Mapping[str, Any]]) -> HistoryResult:
        """Takes dicts in the OpenAI chat format, and returns new ones."""
        return view_of(messages, self._options)
