"""The view of LlamaIndex messages."""

from collections.abc import Sequence
from typing import Any

from llama_index.core.base.llms.types import ChatMessage, TextBlock, ToolCallBlock

from lingcomp.history.options import HistoryOptions
from lingcomp_integrations.history_view import extras_of, native_view
from lingcomp_integrations.llamaindex.tracing import traced

_ROLES = {"chatbot": "assistant", "model": "assistant"}


def view(messages: Sequence[ChatMessage], options: HistoryOptions) -> list[ChatMessage]:
    return native_view(messages, options, _as_dict, _with_content, traced)


def _as_dict(message: ChatMessage) -> dict[str, Any]:
    additional, role = message.additional_kwargs, message.role.value
    plain = {"role": _ROLES.get(role, role), "content": list(map(_as_part, message.blocks)), **extras_of(additional)}
    if len(message.blocks) == 1 and type(message.blocks[0]) is TextBlock:
        plain["content"] = message.blocks[0].text
    if "tool_calls" in plain:
        # Some integrations keep their SDK's objects here.
        calls = plain["tool_calls"] or ()
        plain["tool_calls"] = [call.model_dump() if hasattr(call, "model_dump") else call for call in calls]
    return plain | {key: additional[key] for key in ("name", "tool_call_id") if key in additional}


def _as_part(block: Any) -> dict[str, Any]:
    if type(block) is TextBlock:
        return {"type": "text", "text": block.text}
    if isinstance(block, ToolCallBlock):
        call = {"id": block.tool_call_id, "name": block.tool_name, "args": block.tool_kwargs}
        return {"type": "tool_call", **call, "block": block}
    content = getattr(block, "content", None) or getattr(block, "cited_content", None)
    inner = content if isinstance(content, list) else [content]
    return {"type": block.block_type, "text": [getattr(one, "text", one) for one in inner], "block": block}


def _with_content(message: ChatMessage, content: Any) -> ChatMessage:
    parts = [{"text": content}] if isinstance(content, str) else content or []
    blocks = [part["block"] if "block" in part else TextBlock(text=part["text"]) for part in parts]
    return message.model_copy(update={"blocks": blocks, "additional_kwargs": dict(message.additional_kwargs)})
