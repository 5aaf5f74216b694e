"""The tool by which an agent reads a message as it is stored."""

import json
from collections.abc import Sequence
from typing import Any

from langchain.tools import ToolRuntime, tool
from langchain_core.messages import AIMessage, BaseMessage, HumanMessage, ToolMessage

NAME = "read_original"


@tool(NAME)
def read_original(reference: str, runtime: ToolRuntime[Any, Any]) -> str:
    """Read an earlier tool result or message in full.

    Earlier messages are shortened in your view only, and say "not shown" where something was left out; no file or
    record was changed. `reference` is the id of the tool call, or a few exact words from the call's arguments or
    from the message. The newest match is returned.
    """
    found = _find(reference, runtime.state["messages"])
    return found or f"No earlier message matches {reference!r}. Give a tool call's id, or fewer exact words."


def _find(reference: str, messages: Sequence[BaseMessage]) -> str | None:
    calls = {call["id"]: call for message in messages if isinstance(message, AIMessage) for call in message.tool_calls}
    # The last message is the request itself, and earlier readings are only copies.
    earlier = [message for message in reversed(messages[:-1]) if message.text and not _is_reading(message)]
    results = [message for message in earlier if isinstance(message, ToolMessage)]
    wanted = _folded(reference)
    if not wanted:
        return None
    for matches in (
        (result for result in results if result.tool_call_id == reference.strip()),
        (result for result in results if wanted in _folded(_described(calls.get(result.tool_call_id)))),
        (message for message in earlier if wanted in _folded(message.text)),
    ):
        if (message := next(matches, None)) is not None:
            return str(message.text)
    return None


def _described(call: Any) -> str:
    return f"{call['name']} {json.dumps(call['args'], ensure_ascii=False, default=str)}" if call else ""


def _folded(text: str) -> str:
    """The view has JSON without its spaces."""
    return "".join(text.split()).casefold()


def _is_reading(message: BaseMessage) -> bool:
    return isinstance(message, ToolMessage) and message.name == NAME


def readings_of_this_turn(messages: Sequence[BaseMessage]) -> list[int]:
    """Their indices. Shortening one would undo what the agent has just asked for."""
    start = max((index for index, message in enumerate(messages) if isinstance(message, HumanMessage)), default=0)
    return [index for index in range(start, len(messages)) if _is_reading(messages[index])]
