"""The memory for chat engines and agents."""

import asyncio
import inspect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from llama_index.core.base.llms.types import ChatMessage, MessageRole, TextBlock
from llama_index.core.memory import Memory
from llama_index.core.storage.chat_store.base_db import MessageStatus

from lingcomp.errors import OptionError
from lingcomp.history.options import HISTORY_OPTION_NAMES, HistoryOptions, checked_history_options
from lingcomp.options import OPTION_NAMES, refuse_unknown
from lingcomp_integrations.history_view import view_or_original
from lingcomp_integrations.llamaindex.history import view
from lingcomp_integrations.llamaindex.saved_settings import SETTINGS_FORMAT, check_saved
from lingcomp_integrations.settings import CompressorSettings

_OWN = OPTION_NAMES + HISTORY_OPTION_NAMES
_STOCK_ARGUMENTS = tuple(inspect.signature(Memory.from_defaults).parameters)


class LinguisticMemory(CompressorSettings, Memory):
    """A `Memory` whose `get` returns a view of all that is stored, flushed turns included. `get_all` has the originals.

    Takes the options of `HistoryCompressor`, the fields of `Memory` and the arguments of its `from_defaults`.
    """

    recall: float | None = None
    keep_last: int | None = None
    keep_tools: tuple[str, ...] = ()

    def __init__(self, ratio: float | None = None, **options: Any) -> None:
        options.pop("class_name", None)
        refuse_unknown(options, [*type(self).model_fields, *_STOCK_ARGUMENTS])
        checked = checked_history_options(ratio, **{name: options[name] for name in _OWN if name in options})
        stock = Memory.from_defaults(**{name: options.pop(name) for name in _STOCK_ARGUMENTS if name in options})
        own = {name: getattr(checked, name) for name in HISTORY_OPTION_NAMES}
        engine = self._checked(ratio, {name: options.pop(name) for name in OPTION_NAMES if name in options})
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
        return await self._aget(input, (), block_kwargs)

    async def _aget(
        self, question: str | ChatMessage | None, running: Sequence[ChatMessage], block_kwargs: Mapping[str, Any]
    ) -> list[ChatMessage]:
        """`running` has the messages of an agent's turn that are not stored yet."""
        stored = [*await self.aget_all(), *running]
        options = self._history_options(block_kwargs.get("initial_token_count") or 0)
        text = question.content if isinstance(question, ChatMessage) else question
        shown = await asyncio.to_thread(view_or_original, lambda: _view_for(stored, text, options), stored)
        return await self._with_blocks(shown, question, block_kwargs) if self.memory_blocks else shown

    def _history_options(self, taken: int) -> HistoryOptions:
        """As in `Memory`, the history gets no more than its share of `token_limit`, unless `max_tokens` says so."""
        options = checked_history_options(**{name: self.__dict__[name] for name in _OWN})
        limit = self.max_tokens or int(self.token_limit * self.chat_history_token_ratio)
        return replace(options, engine=replace(options.engine, max_tokens=max(limit - taken, 1)))

    async def _with_blocks(
        self, shown: list[ChatMessage], question: str | ChatMessage | None, block_kwargs: Mapping[str, Any]
    ) -> list[ChatMessage]:
        """Memory blocks read the originals that have not been flushed, and are inserted as `Memory` inserts them."""
        contents = await self._get_memory_blocks_content(
            await self.aget_all(MessageStatus.ACTIVE), input=question, **block_kwargs
        )
        sizes = sum(map(self._estimate_token_count, contents.values())), sum(map(self._estimate_token_count, shown))
        named, messages = await self._format_memory_blocks(await self._truncate_memory_blocks(contents, *sizes))
        formatted = self.memory_blocks_template.format_messages(memory_blocks=named) if named else []
        copies = [message.model_copy() for message in shown]
        return self._insert_memory_content(copies, formatted[0].blocks if formatted else [], messages)

    def to_dict(self, **kwargs: Any) -> dict[str, Any]:
        """The settings; the messages are in the store."""
        if self.memory_blocks:
            raise OptionError("memory blocks cannot be saved; save a memory without them, and supply them on loading")
        data = self.model_dump(exclude={"memory_blocks", "memory_blocks_template"}, mode="json", **kwargs)
        return {**data, "class_name": self.class_name(), "format": SETTINGS_FORMAT}

    @classmethod
    def from_dict(cls, data: dict[str, Any], **kwargs: Any) -> "LinguisticMemory":
        """Supply the store again, as `async_database_uri=...`, and a program that was loaded from a file."""
        check_saved(data, kwargs)
        return cls(**{name: value for name, value in data.items() if name != "format"} | kwargs)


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
