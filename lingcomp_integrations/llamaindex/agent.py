"""A `FunctionAgent` whose running turn is shortened too."""

from collections.abc import Sequence
from typing import Any

from llama_index.core.agent.workflow import AgentOutput, FunctionAgent
from llama_index.core.base.llms.types import ChatMessage, MessageRole
from llama_index.core.memory import BaseMemory
from llama_index.core.tools import AsyncBaseTool

from lingcomp.errors import OptionError
from lingcomp_integrations.llamaindex.memory import LinguisticMemory


class LinguisticFunctionAgent(FunctionAgent):
    """`FunctionAgent` keeps a turn's tool results outside its memory until the turn ends.

    This one shows them through the `LinguisticMemory` that `run` is given, and still stores the originals.
    """

    async def take_step(
        self, ctx: Any, llm_input: list[ChatMessage], tools: Sequence[AsyncBaseTool], memory: BaseMemory
    ) -> AgentOutput:
        if not isinstance(memory, LinguisticMemory):
            raise OptionError("LinguisticFunctionAgent needs its settings: run(..., memory=LinguisticMemory(4))")
        running: list[ChatMessage] = await ctx.store.get(self.scratchpad_key, default=[])
        if not running:
            return await super().take_step(ctx, llm_input, tools, memory)
        prompt = [ChatMessage(role=MessageRole.SYSTEM, content=self.system_prompt)] if self.system_prompt else []
        taken = sum(map(memory._estimate_token_count, prompt))
        shown = await memory._aget(None, running, {"initial_token_count": taken})
        # The base class sends its input and then the scratchpad, to which it adds the model's reply.
        await ctx.store.set(self.scratchpad_key, [])
        try:
            return await super().take_step(ctx, [*prompt, *shown], tools, memory)
        finally:
            await ctx.store.set(self.scratchpad_key, [*running, *await ctx.store.get(self.scratchpad_key)])
