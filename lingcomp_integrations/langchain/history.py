"""The view of LangChain messages, and the Runnable that gives it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, Literal

from langchain_core.callbacks import Callbacks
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
from langchain_core.runnables import Runnable, RunnableConfig, RunnableLambda

from lingcomp.errors import InputError
from lingcomp.history.options import HistoryOptions, checked_history_options
from lingcomp.history.view import unshared
from lingcomp_integrations.history_view import NativeView, extras_left, extras_of
from lingcomp_integrations.langchain.tracing import atraced, traced

_ROLES = (
    (HumanMessage, "user"),
    (AIMessage, "assistant"),
    (ToolMessage, "tool"),
    (SystemMessage, "system"),
    (FunctionMessage, "function"),
)
_MUTABLE_FIELDS = ("content", "additional_kwargs", "tool_calls")
_CHAT_ROLES = {"human": "user", "ai": "assistant"}


def compress_history(ratio: float | Literal["auto"] | None = None, **options: Any) -> Runnable[Any, list[BaseMessage]]:
    """A Runnable from messages, or a prompt's value, to shorter ones. Takes the options of `HistoryCompressor`."""
    checked = checked_history_options(ratio, **options)

    def compress(messages: Any) -> list[BaseMessage]:
        return view(_converted(messages), checked)

    async def acompress(messages: Any, config: RunnableConfig) -> list[BaseMessage]:
        return await aview(_converted(messages), checked, config.get("callbacks"))

    return RunnableLambda(compress, acompress, name="compress_history")


def view(messages: Sequence[BaseMessage], options: HistoryOptions) -> list[BaseMessage]:
    native = NativeView(messages, as_dict, options)
    traced("messages", len(messages), native.measured)
    return native.written(_copied, _edited)


async def aview(
    messages: Sequence[BaseMessage], options: HistoryOptions, callbacks: Callbacks = None
) -> list[BaseMessage]:
    native = NativeView(messages, as_dict, options)
    await atraced("messages", len(messages), native.measured, callbacks)
    return native.written(_copied, _edited)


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


@cache
def _role_of(kind: type) -> str | None:
    return next((role for base, role in _ROLES if issubclass(kind, base)), None)


def as_dict(message: Any) -> dict[str, Any]:
    role = _role_of(type(message))  # type: ignore[arg-type]
    if role is None:
        role = _CHAT_ROLES.get(message.role, message.role) if isinstance(message, ChatMessage) else message.type
    plain = {"role": role, "content": message.content, **extras_of(message.additional_kwargs)}
    if message.name:
        plain["name"] = message.name
    if role == "tool":
        plain["tool_call_id"] = getattr(message, "tool_call_id", None)
    elif role == "assistant" and isinstance(message, AIMessage):
        if message.tool_calls or message.invalid_tool_calls:
            plain["tool_calls"] = [*message.tool_calls, *message.invalid_tool_calls]
        if str(message.response_metadata.get("model_provider")).startswith("google"):
            plain["is_gemini"] = "claude" not in str(message.response_metadata.get("model_name"))
    return plain


def _copied(message: BaseMessage) -> BaseMessage:
    copy = message.model_copy()
    fields = vars(copy)
    fields.update({name: unshared(fields[name]) for name in _MUTABLE_FIELDS if name in fields})
    return copy


def _edited(message: BaseMessage, sent: Mapping[str, Any]) -> BaseMessage:
    update = {"content": sent["content"] or "", "additional_kwargs": extras_left(message.additional_kwargs, sent)}
    if isinstance(message, AIMessage) and "tool_calls" not in sent:  # a placeholder makes no calls
        update |= {"tool_calls": [], "invalid_tool_calls": []}
    return _copied(message.model_copy(update=update))
