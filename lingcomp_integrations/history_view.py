"""What the history adapters share: the core's view of a framework's messages, and the fall-back inside an agent."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from lingcomp.history.formats import openai_chat as chat
from lingcomp.history.formats.anthropic import Anthropic
from lingcomp.history.formats.openai_chat import Path, Slots
from lingcomp.history.formats.parts import Raw, call_part, passed_part, text_part
from lingcomp.history.messages import REASONING, RESULT, SUMMARY, THINKING, Message
from lingcomp.history.options import HistoryOptions
from lingcomp.history.view import HistoryResult, unshared, view_of

Native = TypeVar("Native")

logger = logging.getLogger("lingcomp")
_CALLS = ("tool_call", "function_call", "custom_tool_call")
_EXTRA_KEYS = (*chat.EXTRA_KEYS, "cache_control", "lc_source")
_DROPPED_KEYS = ("thinking_blocks", "tool_calls", "function_call")
_REASONING = ("reasoning", "reasoning_content", "thinking", "redacted_thinking")


class Framework(Anthropic):
    """A framework's message as a dict. Its blocks may be any provider's, or the framework's own."""

    text_types = ("text", "input_text", "output_text")

    def __init__(self, signed_reasoning: str) -> None:
        self._signed_reasoning = signed_reasoning

    def read(self, raw: Raw) -> Message:
        """LangChain says which messages its middleware wrote."""
        message, source = super().read(raw), raw.get("lc_source")
        if source == "summarization":
            return message.with_text_as(SUMMARY)
        if source == "hitl_interrupt_decision":
            return message._replace(parts=tuple(p._replace(from_user=p.kind == RESULT) for p in message.parts))
        return message

    def block_slots(self, block: Raw, path: Path) -> Slots:
        inner = block.get("value") if block.get("type") == "non_standard" else None
        block = inner if isinstance(inner, Mapping) and "text" not in inner else block
        if block.get("type") in _CALLS:
            yield call_part(block), path
        elif block.get("type") in _REASONING:
            holders = (block, block.get("extras"), block.get("reasoning_content"))
            is_signed = "thinking" in block["type"] or any(
                isinstance(one, Mapping) and one.get("signature") for one in holders
            )
            yield passed_part(self._signed_reasoning if is_signed else REASONING, block), path
        elif block.keys() == {"text"}:
            yield text_part(block), path
        elif "cachePoint" not in block:
            yield from super().block_slots(block, path)

    def edited(self, block: Raw, text: str) -> dict[str, Any]:
        """Gemini's signature vouches for the text as it was, and a text may come without one."""
        edited = {key: value for key, value in block.items() if key != "signature"} | {"text": text}
        if isinstance(extras := block.get("extras"), Mapping):
            edited["extras"] = {key: value for key, value in extras.items() if key != "signature"}
        return edited

    def cache_marker(self, raw: Raw) -> dict[str, Any]:
        return next((dict(one) for one in chat.blocks_of(raw) if "cachePoint" in one), super().cache_marker(raw))

    def with_cache_marker(self, raw: Raw, marker: dict[str, Any]) -> dict[str, Any]:
        if "cachePoint" not in marker:
            return super().with_cache_marker(raw, marker)
        content = super().with_cache_marker(raw, {})["content"]
        return {**raw, "content": content if "cachePoint" in content[-1] else [*content, marker]}


# Gemini's signatures are not tied to what came before, and stay with their parts.
_FORMATS = {False: Framework(THINKING), True: Framework(REASONING)}


def framework_format(raw: Raw) -> Framework:
    return _FORMATS[raw.get("is_gemini", False)]


def extras_of(additional: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a message's `additional_kwargs` that the core reads."""
    return {key: additional[key] for key in _EXTRA_KEYS if key in additional} if additional else {}


def extras_left(additional: Mapping[str, Any], sent: Raw) -> dict[str, Any]:
    """A copy of `additional_kwargs`, without the thinking that the core has left out, or a placeholder's calls."""
    return {key: unshared(value) for key, value in additional.items() if key not in _DROPPED_KEYS or key in sent}


class NativeView:
    """The view of a framework's messages. It is made in two steps, so that tracing can report the first."""

    def __init__(
        self, messages: Sequence[Any], as_dict: Callable[[Any], dict[str, Any]], options: HistoryOptions
    ) -> None:
        self._messages, self._as_dict, self._options = messages, as_dict, options

    def measured(self) -> list[HistoryResult]:
        self._given = list(map(self._as_dict, self._messages))
        self._view = view = view_of(self._given, self._options, framework_format)
        if view.notes:
            is_too_long = any(note.startswith("over max_tokens") for note in view.notes)
            logger.log(logging.WARNING if is_too_long else logging.INFO, "history: %s", "; ".join(view.notes))
        logger.debug("history: from %d to %d %s", view.size_before, view.size_after, view.unit)
        return [view]

    def written(self, copied: Callable[[Native], Native], edited: Callable[[Native, Raw], Native]) -> list[Native]:
        """Each message is a copy, even one that is shown whole."""
        messages, given = self._messages, self._given
        return [
            copied(messages[index]) if sent == given[index] else edited(messages[index], sent)
            for index, sent in zip(self._view.sources, self._view.messages, strict=True)
        ]


def sent_whole(original: Sequence[Native]) -> list[Native]:
    """Call it while handling the error."""
    logger.warning("lingcomp could not shorten the history, so it is sent whole", exc_info=True)
    return list(original)
