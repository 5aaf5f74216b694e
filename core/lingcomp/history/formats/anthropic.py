"""Anthropic's Messages: calls are blocks of a reply, and their results blocks of the next user message."""

from typing import Any

from lingcomp.history.formats.openai_chat import OpenAIChat, Path, Slots, blocks_of
from lingcomp.history.formats.parts import Raw, call_part, passed_part
from lingcomp.history.messages import RESULT, SEALED, TEXT, THINKING

_CALLS, _RESULTS = ("tool_use", "mcp_tool_use"), ("tool_result", "mcp_tool_result")
_THINKING = ("thinking", "redacted_thinking")
_OWN_BLOCKS = (*_CALLS, *_RESULTS, *_THINKING, "search_result")


class Anthropic(OpenAIChat):
    def recognises(self, raw: Raw) -> bool:
        return any(block.get("type") in _OWN_BLOCKS for block in blocks_of(raw))

    def tool(self, name: str, description: str, schema: dict[str, Any]) -> dict[str, Any]:
        return {"name": name, "description": description, "input_schema": schema}

    def block_slots(self, block: Raw, path: Path) -> Slots:
        kind = block.get("type")
        if kind in _CALLS:
            yield call_part(block), path
        elif kind in _RESULTS:
            yield from self.result_slots(block.get("content"), (*path, "content"), block.get("tool_use_id"))
        elif kind in _THINKING:
            yield passed_part(THINKING, block), path
        elif kind == "search_result" and isinstance(block.get("content"), list | tuple):
            # Each text keeps its place, since citations count the blocks.
            yield passed_part(SEALED, {**block, "content": None}), path
            for part, place in self.content_slots(block["content"], (*path, "content")):
                yield part._replace(kind=RESULT) if part.kind == TEXT else part, place
        else:
            yield from super().block_slots(block, path)
