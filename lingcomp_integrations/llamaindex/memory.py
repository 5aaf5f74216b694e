"""The memory for chat engines and agents."""

import asyncio
import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from llama_index.core.base.llms.types import ChatMessage, MessageRole, TextBlock
from llama_index.core.memory import Memory
from llama_index.core.storage.chat_store.base_db import MessageStatus
from llama_index.core.utils import get_tokenizer

from lingcomp.errors import OptionError
from lingcomp.history.options import HISTORY_OPTION_NAMES, SHARED_OPTION_NAMES, HistoryOptions, checked_history_options
from lingcomp.options import AUTO, refuse_unknown
from lingcomp_integrations.history_view import sent_whole
from lingcomp_integrations.llamaindex.history import view
from lingcomp_integrations.llamaindex.saved_settings import SETTINGS_FORMAT, check_saved
from lingcomp_integrations.settings import CompressorSettings

_OWN = SHARED_OPTION_NAMES + HISTORY_OPTION_NAMES
_STOCK_ARGUMENTS = tuple(inspect.signature(Memory.from_defaults).parameters)


class LinguisticMemory(CompressorSettings, Memory):
    """A `Memory` whose `get` shortens all that is stored, flushed turns included. `get_all` has the originals.

    Takes the options of `HistoryCompressor`, the fields of `Memory` and the arguments of its `from_defaults`.
    """

    ratio: float | Literal["auto"] | None = None  # type: ignore[assignment]
    recall: float | None = None
    keep_last: int | None = None
    keep_tools: tuple[str, ...] = ()
    caching: bool = True
    read_back: bool = False

    def __init__(self, ratio: float | Literal["auto"] | None = None, **options: Any) -> None:
        options.pop("class_name", None)
        refuse_unknown(options, [*type(self).model_fields, *_STOCK_ARGUMENTS])
        checked = checked_history_options(ratio, **{name: options[name] for name in _OWN if name in options})
        stock = Memory.from_defaults(**{name: options.pop(name) for name in _STOCK_ARGUMENTS if name in options})
        own = {name: getattr(checked, name) for name in HISTORY_OPTION_NAMES}
        shared = {name: options.pop(name) for name in SHARED_OPTION_NAMES if name in options}
        engine = self._checked(None, shared) | {"ratio": AUTO} if checked.is_auto else self._checked(ratio, shared)
        if "sql_store" in options:
            stock.sql_store = options.pop("sql_store")
        super().__init__(**{**dict(stock), **options, **own, **engine})

    @classmethod
    def class_name(cls) -> str:
        return "LinguisticMemory"

    @classmethod
    def from_defaults(cls, session_id: str | None = None, **options: Any) -> "LinguisticMemory":  # type: ignore[override]
        return cls(session_id=session_id, **options)

    async def aget(self, input: str | ChatMessage | None = None, **block_kwargs: Any) -> list[ChatMessage]:
        # A stock agent asks for no view during its turn.
        options = replace(self._history_options(block_kwargs.get("initial_token_count") or 0), may_be_bypassed=True)
        shown = await _aview(await self.aget_all(), input.content if isinstance(input, ChatMessage) else input, options)
        return await self._with_blocks(shown, input, block_kwargs)

    async def aget_step(self, prompt: Sequence[ChatMessage], running: Sequence[ChatMessage]) -> list[ChatMessage]:
        """For an agent that asks on every call. `running` has the messages of its turn that are not stored yet."""
        shown = await _aview([*prompt, *await self.aget_all(), *running], None, self._history_options(0))
        return [*prompt, *await self._with_blocks(shown[len(prompt) :], None, {})]

    def _history_options(self, taken: int) -> HistoryOptions:
        """As in `Memory`, the history gets no more than its share of `token_limit`, unless `max_tokens` says so."""
        options = checked_history_options(**{name: self.__dict__[name] for name in _OWN})
        limit = self.max_tokens or int(self.token_limit * self.chat_history_token_ratio)
        # The limit is counted by what was given with it, and otherwise by what was given at all.
        is_given = self.tokenizer_fn is not get_tokenizer()
        counts = (is_given and self.counter == "words") if self.max_tokens else (is_given or self.counter == "words")
        engine = replace(options.engine, max_tokens=max(limit - taken, 1))
        return replace(options, engine=engine, tokenizer=self.tokenizer_fn if counts else None)

    async def _with_blocks(
        self, shown: list[ChatMessage], question: str | ChatMessage | None, block_kwargs: Mapping[str, Any]
    ) -> list[ChatMessage]:
        """`Memory` itself inserts its blocks, into a copy whose store holds the view."""
        if not self.memory_blocks:
            return shown
        active = await self.aget_all(MessageStatus.ACTIVE)
        asked = [ChatMessage(role=MessageRole.USER, content=question)] if isinstance(question, str) else []
        blocks = [_ReadsOriginals(block, [*active, *asked]) for block in self.memory_blocks]
        stand_in = self.model_copy(update={"sql_store": _Holds(shown), "memory_blocks": blocks})
        return await Memory.aget(stand_in, question, **block_kwargs)

    def to_dict(self, **kwargs: Any) -> dict[str, Any]:
        """The settings; the messages are in the store."""
        if _is_called_by_a_workflow():
            raise OptionError("a memory is not saved with a Context; supply it again: run(..., memory=memory)")
        if self.memory_blocks:
            raise OptionError("memory blocks cannot be saved; save a memory without them, and supply them on loading")
        data = self.model_dump(exclude={"memory_blocks", "memory_blocks_template"}, mode="json", **kwargs)
        return {**data, "class_name": self.class_name(), "format": SETTINGS_FORMAT}

    @classmethod
    def from_dict(cls, data: dict[str, Any], **kwargs: Any) -> "LinguisticMemory":
        """Supply the store again, as `async_database_uri=...`, and a program that was loaded from a file."""
        if _is_called_by_a_workflow():
            return None  # type: ignore[return-value]
        check_saved(data, kwargs)
        return cls(**{name: value for name, value in data.items() if name != "format"} | kwargs)


def _is_called_by_a_workflow() -> bool:
    """A saved `Context` must not bring back a memory without its store: that would displace the one supplied again.

    A stock `Memory` is left out because its `to_dict` is not JSON. Ours is, so only the caller can tell.
    """
    return str(inspect.stack(0)[2].frame.f_globals.get("__name__")).startswith("workflows.")


@dataclass
class _Holds:
    messages: list[ChatMessage]

    async def get_messages(self, *key: Any, **status: Any) -> list[ChatMessage]:
        return [message.model_copy() for message in self.messages]


@dataclass
class _ReadsOriginals:
    """A memory block that is given these messages, whatever it is asked with."""

    block: Any
    messages: list[ChatMessage]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.block, name)

    async def aget(self, shown: Any, **block_kwargs: Any) -> Any:
        return await self.block.aget(self.messages, **block_kwargs)


async def _aview(stored: list[ChatMessage], question: str | None, options: HistoryOptions) -> list[ChatMessage]:
    try:
        return await asyncio.to_thread(_view_for, stored, question, options)
    except Exception:
        return sent_whole(stored)


def _view_for(stored: list[ChatMessage], question: str | None, options: HistoryOptions) -> list[ChatMessage]:
    """Context and condensing engines ask before they store the question, and then add it themselves.

    Its excerpt is then a user message of its own, at the end.
    """
    if not question or _is_being_answered(stored, question):
        return view(stored, options)
    *shown, asked = view([*stored, ChatMessage(role=MessageRole.USER, content=question)], options)
    excerpt = (asked.content or "").removesuffix(question).rstrip()
    return [*shown, ChatMessage(role=MessageRole.USER, blocks=[TextBlock(text=excerpt)])] if excerpt else shown


def _is_being_answered(stored: Sequence[ChatMessage], question: str) -> bool:
    if not stored or stored[-1].role == MessageRole.ASSISTANT:
        return False
    newest = next((message for message in reversed(stored) if message.role == MessageRole.USER), None)
    return newest is not None and newest.content == question
