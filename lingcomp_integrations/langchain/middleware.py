"""The middleware for `create_agent`."""

from collections.abc import Awaitable, Callable
from typing import Any, Literal

from langchain.agents.middleware import AgentMiddleware, ModelRequest, ModelResponse

from lingcomp.history.options import checked_history_options
from lingcomp_integrations.history_view import sent_whole
from lingcomp_integrations.langchain.history import aview, view
from lingcomp_integrations.langchain.read_back import read_original
from lingcomp_integrations.request_view import is_held_by_server


class LinguisticMemoryMiddleware(AgentMiddleware[Any, Any]):
    """Shortens what the model sees, never the stored state. Takes the options of `HistoryCompressor`.

    With `read_back`, the agent gets a `read_original` tool that returns an earlier message from the stored state.
    """

    def __init__(
        self, ratio: float | Literal["auto"] | None = None, *, read_back: bool = False, **options: Any
    ) -> None:
        self._options = checked_history_options(ratio, read_back=read_back, **options)
        self.tools = [read_original] if read_back else []

    def wrap_model_call(
        self, request: ModelRequest[Any], handler: Callable[[ModelRequest[Any]], ModelResponse[Any]]
    ) -> ModelResponse[Any]:
        if _is_held_by_server(request):
            return handler(request)
        messages = _with_prompt(request)
        try:
            shown = view(messages, self._options)
        except Exception:
            shown = sent_whole(messages)
        return handler(_showing(request, shown))

    async def awrap_model_call(
        self, request: ModelRequest[Any], handler: Callable[[ModelRequest[Any]], Awaitable[ModelResponse[Any]]]
    ) -> ModelResponse[Any]:
        if _is_held_by_server(request):
            return await handler(request)
        messages = _with_prompt(request)
        try:
            shown = await aview(messages, self._options)
        except Exception:
            shown = sent_whole(messages)
        return await handler(_showing(request, shown))


def _is_held_by_server(request: ModelRequest[Any]) -> bool:
    """OpenAI's Responses are then sent only the newest messages, to which a view could only add."""
    model = getattr(request.model, "bound", request.model)
    settings = [request.model_settings, getattr(request.model, "kwargs", {}), getattr(model, "model_kwargs", {})]
    return bool(getattr(model, "use_previous_response_id", False)) or any(
        map(is_held_by_server, filter(None, settings))
    )


def _with_prompt(request: ModelRequest[Any]) -> list[Any]:
    """The system prompt is not among the request's messages, and counts toward max_tokens."""
    return [request.system_message, *request.messages] if request.system_message else request.messages


def _showing(request: ModelRequest[Any], shown: list[Any]) -> ModelRequest[Any]:
    return request.override(messages=shown[1:] if request.system_message else shown)
