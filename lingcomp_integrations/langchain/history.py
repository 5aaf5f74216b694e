"""The view of LangChain messages, and the Runnable that gives it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from langchain_core.messages import (
    AIMessage,
    BaseMessage,
    ChatMessage,
    FunctionMessage,
    HumanMessage,
    SystemMessage,
    ToolMessage,
    convert_to_messages,
)
from langchain_core.prompt_values import PromptValue
from langchain_core.runnables import Runnable, RunnableLambda

from lingcomp.errors import InputError
from lingcomp.history.options import HistoryOptions, checked_history_options
from lingcomp_integrations.history_view import extras_of, native_view
from lingcomp_integrations.langchain.tracing import traced

_ROLES = (
    (HumanMessage, "user"),
    (AIMessage, "assistant"),
    (ToolMessage, "tool"),
    (SystemMessage, "system"),
    (FunctionMessage, "function"),
)
_CHAT_ROLES = {"human": "user", "ai": "assistant"}


def compress_history(ratio: float | None = None, **options: Any) -> Runnable[Any, list[BaseMessage]]:
    """A Runnable from messages, or a prompt's value, to their view. Takes the options of `HistoryCompressor`."""
    checked = checked_history_options(ratio, **options)

    def compress(messages: Any) -> list[BaseMessage]:
        return view(_converted(messages), checked)

    return RunnableLambda(compress, name="compress_history")


def view(messages: Sequence[BaseMessage], options: HistoryOptions, spared: Collection[int] = ()) -> list[BaseMessage]:
    return native_view(messages, options, _as_dict, _with_content, traced, spared)


def _converted(given: object) -> list[BaseMessage]:
    if isinstance(given, PromptValue):
        return given.to_messages()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"compress_history takes a list of messages or a prompt's value, not {type(given).__name__}")
    messages = []
    for index, message in enumerate(given):
        try:
            messages += [message] if isinstance(message, BaseMessage) else convert_to_messages([message])
        except (ValueError, TypeError, KeyError, NotImplementedError) as error:
            raise InputError(f"message {index} is not a LangChain message: {error}") from error
    return messages


def _as_dict(message: BaseMessage) -> dict[str, Any]:
    plain = {"content": message.content, **extras_of(message.additional_kwargs)}
    if isinstance(message, ChatMessage):
        plain["role"] = _CHAT_ROLES.get(message.role, message.role)
    else:
        plain["role"] = next((role for kind, role in _ROLES if isinstance(message, kind)), message.type)
    if message.name:
        plain["name"] = message.name
    if isinstance(message, AIMessage) and (message.tool_calls or message.invalid_tool_calls):
        plain["tool_calls"] = [*message.tool_calls, *message.invalid_tool_calls]
    elif isinstance(message, ToolMessage):
        plain["tool_call_id"] = message.tool_call_id
    return plain


def _with_content(message: BaseMessage, content: Any) -> BaseMessage:
    return message.model_copy(update={"content": content or ""})
