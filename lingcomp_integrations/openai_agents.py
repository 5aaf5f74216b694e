"""lingcomp in the OpenAI Agents SDK."""

import asyncio
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any, Literal

from lingcomp.errors import needs_extra
from lingcomp.history import read_back
from lingcomp_integrations.history_view import sent_whole
from lingcomp_integrations.request_view import compressor_for, request_view

with needs_extra("agents"):
    from agents import RunContextWrapper, Tool, function_tool
    from agents.run import CallModelData, ModelInputData

__all__ = ["LinguisticInputFilter"]

# The SDK shows a tool only the run's first input. Its task descends from the one in which the filter ran.
_HISTORY: ContextVar[Sequence[Any]] = ContextVar("lingcomp_history")


class LinguisticInputFilter:
    """A `call_model_input_filter`. Takes the options of `HistoryCompressor`, and "auto" by default.

    It shortens what the model sees, never the session. With `read_back`, give the agent its `tools` too.
    """

    def __init__(
        self, ratio: float | Literal["auto"] | None = None, *, read_back: bool = False, **options: Any
    ) -> None:
        self._compressor = compressor_for(ratio, {**options, "read_back": read_back})
        self.tools: list[Tool] = [_TOOL] if read_back else []
        # What cannot be read back must not be cut as if it could: a run may hand off to an agent without the tool.
        self._without_tool = compressor_for(ratio, options)

    async def __call__(self, data: CallModelData[Any]) -> ModelInputData:
        given = data.model_data
        _HISTORY.set(given.input)
        if _is_held_by_server(given.input):
            return given
        has_tool = any(getattr(tool, "name", None) == read_back.NAME for tool in data.agent.tools)
        compressor = self._compressor if has_tool else self._without_tool
        try:
            shown: list[Any] = (
                await asyncio.to_thread(request_view, compressor, given.instructions, given.input)
            ).messages
        except Exception:
            shown = sent_whole(given.input)
        return ModelInputData(shown, given.instructions)


def _is_held_by_server(items: Sequence[Any]) -> bool:
    """With `previous_response_id` or a conversation's id the SDK passes only what is new: outputs without calls."""
    return bool(items) and isinstance(items[0], dict) and str(items[0].get("type")).endswith("_output")


async def _read_original(context: RunContextWrapper[Any], reference: str) -> str:
    return await asyncio.to_thread(read_back.read_original, _HISTORY.get(context.turn_input), reference)


_TOOL = function_tool(_read_original, name_override=read_back.NAME, description_override=read_back.DESCRIPTION)
