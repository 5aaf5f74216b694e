"""The middleware for `create_agent`."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from langchain.agents.middleware import AgentMiddleware, ModelRequest, ModelResponse
from langchain_core.messages import BaseMessage

from lingcomp.errors import OptionError
from lingcomp.history.options import checked_history_options
from lingcomp_integrations.history_view import view_or_original
from lingcomp_integrations.langchain.history import view
from lingcomp_integrations.langchain.read_back import read_original, readings_of_this_turn


class LinguisticMemoryMiddleware(AgentMiddleware[Any, Any]):
    """Shortens what the model sees, never the stored state. Takes the options of `HistoryCompressor`.

    With `read_back`, the agent gets a `read_original` tool that returns an earlier message from the stored state.
    """

    def __init__(self, ratio: float | None = None, *, read_back: bool = False, **options: Any) -> None:
        if not isinstance(read_back, bool):
            raise OptionError(f"read_back must be True or False, not {read_back!r:.60}")
        self._options = checked_history_options(ratio, **options)
        self.tools = [read_original] if read_back else []

    def wrap_model_call(
        self, request: ModelRequest[Any], handler: Callable[[ModelRequest[Any]], ModelResponse[Any]]
    ) -> ModelResponse[Any]:
        return handler(self._shortened(request))

    async def awrap_model_call(
        self, request: ModelRequest[Any], handler: Callable[[ModelRequest[Any]], Awaitable[ModelResponse[Any]]]
    ) -> ModelResponse[Any]:
        return await handler(await asyncio.to_thread(self._shortened, request))

    def _shortened(self, request: ModelRequest[Any]) -> ModelRequest[Any]:
        # The system prompt is not among the request's messages, and counts toward max_tokens.
        prompt: list[BaseMessage] = [request.system_message] if request.system_message else []
        messages = [*prompt, *request.messages]
        shown: list[Any] = view_or_original(
            lambda: view(messages, self._options, readings_of_this_turn(messages) if self.tools else ()), messages
        )
        return request.override(messages=shown[len(prompt) :])
