"""The view of LlamaIndex messages."""

from collections.abc import Mapping, Sequence
from typing import Any

from llama_index.core.base.llms.types import CachePoint, ChatMessage, TextBlock, ThinkingBlock, ToolCallBlock

from lingcomp.history.options import HistoryOptions
from lingcomp.history.view import unshared
from lingcomp_integrations.history_view import NativeView, extras_left, extras_of
from lingcomp_integrations.llamaindex.tracing import traced

_ROLES = {"chatbot": "assistant", "model": "assistant"}
_SIGNATURES = "thought_signatures"  # Gemini's: the nth belongs to the nth block


def view(messages: Sequence[ChatMessage], options: HistoryOptions) -> list[ChatMessage]:
    native = NativeView(messages, as_dict, options)
    traced("messages", len(messages), native.measured)
    return native.written(_copied, _edited)


def as_dict(message: ChatMessage) -> dict[str, Any]:
    additional, role, blocks = message.additional_kwargs, message.role.value, message.blocks
    content = blocks[0].text if len(blocks) == 1 and type(blocks[0]) is TextBlock else list(map(_as_part, blocks))
    plain = {"role": _ROLES.get(role, role), "content": content, **extras_of(additional)}
    if "tool_calls" in plain:
        # Some integrations keep their SDK's objects here.
        calls = additional["tool_calls"] or ()
        plain["tool_calls"] = [call.model_dump() if hasattr(call, "model_dump") else call for call in calls]
    if _SIGNATURES in additional:
        plain["is_gemini"] = True
    return plain | {key: additional[key] for key in ("name", "tool_call_id") if key in additional}


def _as_part(block: Any) -> dict[str, Any]:
    if type(block) is TextBlock:
        return {"type": "text", "text": block.text}
    if isinstance(block, ToolCallBlock):
        call = {"id": block.tool_call_id, "name": block.tool_name, "args": block.tool_kwargs}
        return {"type": "tool_call", **call, "block": block}
    if isinstance(block, CachePoint):
        return {"cachePoint": True, "block": block}
    if isinstance(block, ThinkingBlock):
        sealed = {key: block.additional_information.get(key) for key in ("signature", "encrypted_content")}
        return {"type": "reasoning", "text": block.content, **sealed, "block": block}
    content = getattr(block, "content", None) or getattr(block, "cited_content", None)
    inner = content if isinstance(content, list) else [content]
    return {"type": block.block_type, "text": [getattr(one, "text", one) for one in inner], "block": block}


def _copied(message: ChatMessage) -> ChatMessage:
    blocks = [block.model_copy() for block in message.blocks]
    return message.model_copy(update={"blocks": blocks, "additional_kwargs": unshared(message.additional_kwargs)})


def _edited(message: ChatMessage, sent: Mapping[str, Any]) -> ChatMessage:
    parts: list[Any] = [{"text": sent["content"]}] if isinstance(sent["content"], str) else sent["content"] or []
    blocks = [part["block"].model_copy() if "block" in part else TextBlock(text=part["text"]) for part in parts]
    extras = extras_left(message.additional_kwargs, sent)
    if parts and "cache_control" in parts[-1]:
        extras["cache_control"] = parts[-1]["cache_control"]
    if extras.get(_SIGNATURES):
        added = max(len(blocks) - len(message.blocks), 0)  # a preface
        signed = zip(extras[_SIGNATURES], message.blocks, blocks[added:], strict=False)
        extras[_SIGNATURES] = [None] * added + [signature if old == new else None for signature, old, new in signed]
    return message.model_copy(update={"blocks": blocks, "additional_kwargs": extras})
