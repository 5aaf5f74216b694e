"""OpenAI's Responses: a flat list in which reasoning, calls and their outputs are items of their own, with no role."""

from typing import Any

from lingcomp.history.formats.openai_chat import OpenAIChat, Slots, blocks_of
from lingcomp.history.formats.parts import MAPPINGS, Raw, call_part, other_part, passed_part
from lingcomp.history.messages import (
    ASSISTANT,
    CALL,
    REASONING,
    RESULT,
    SEALED,
    SUMMARY,
    SYSTEM,
    TOOL,
    UNKNOWN,
    Message,
    Part,
)

_OWN_BLOCKS = frozenset(["input_text", "output_text", "input_image", "input_file"])
_CALLS = ("function_call", "custom_tool_call", "shell_call", "local_shell_call", "computer_call")
_TEXT_OUTPUTS = ("function_call_output", "custom_tool_call_output", "local_shell_call_output")


def _type_of(raw: Raw) -> str | None:
    """None for a message. A reference to a stored item needs nothing but its id."""
    kind = raw.get("type") or ("item_reference" if raw.keys() - {"type"} == {"id"} else None)
    is_message = kind == "message" or ("role" in raw and "content" in raw)
    return kind if isinstance(kind, str) and not is_message else None


class OpenAIResponses(OpenAIChat):
    text_types = ("text", "input_text", "output_text")

    def recognises(self, raw: Raw) -> bool:
        return (
            "type" in raw or bool(_type_of(raw)) or any(str(one.get("type")) in _OWN_BLOCKS for one in blocks_of(raw))
        )

    def tool(self, name: str, description: str, schema: dict[str, Any]) -> dict[str, Any]:
        return {"type": "function", "name": name, "description": description, "parameters": schema, "strict": True}

    def read(self, raw: Raw) -> Message:
        if _type_of(raw):
            return Message(self.role(raw), tuple([part for part, _ in self.slots(raw)]), continues=True, is_item=True)
        return super().read(raw)._replace(continues=True, is_item=True)

    def role(self, raw: Raw) -> str:
        if not (kind := _type_of(raw)):
            return super().role(raw)
        if raw.get("role") in (SYSTEM, "developer"):
            return SYSTEM
        return TOOL if kind.endswith(("_output", "_response")) else ASSISTANT

    def slots(self, raw: Raw) -> Slots:
        if not (kind := _type_of(raw)):
            yield from super().slots(raw)
        elif self.role(raw) == TOOL:
            yield from self._output_slots(raw, kind)
        elif kind in _CALLS:
            yield call_part({"name": kind, **raw}), ()
        elif kind == "mcp_call" and isinstance(raw.get("output"), str):
            rest = passed_part(SEALED, {**raw, "arguments": None, "output": None, "name": None})
            yield from [((call := call_part(raw)), ()), (rest, ())]
            yield from self.result_slots(raw["output"], ("output",), call.call)
        elif kind == "reasoning":
            yield passed_part(REASONING, raw), ()
        else:
            if raw.get("call_id") and kind.endswith("_call"):
                yield Part(CALL, "", str(raw["call_id"]), kind), ()
            part = other_part(raw)
            yield part if part.kind in (SEALED, SUMMARY) else part._replace(kind=UNKNOWN), ()

    def _output_slots(self, raw: Raw, kind: str) -> Slots:
        call, output = str(raw.get("call_id") or raw.get("id") or ""), raw.get("output")
        if kind in _TEXT_OUTPUTS:
            yield from self.result_slots(output, ("output",), call)
        elif kind == "shell_call_output" and isinstance(output, list | tuple):
            for number, command in enumerate(output):
                for key, value in command.items() if isinstance(command, MAPPINGS) else [("", command)]:
                    is_text = key in ("stdout", "stderr") and isinstance(value, str)
                    part = Part(RESULT, value) if is_text else passed_part(SEALED, {key: value})
                    yield part._replace(call=call), ("output", number, key)
        else:
            part = passed_part(SEALED if kind == "computer_call_output" else UNKNOWN, raw)
            yield part._replace(call=call, from_user=kind == "mcp_approval_response"), ()

    def placeholder(self, raw: Raw, text: str) -> dict[str, Any]:
        """Not every server takes the short form of a message. It has no id, which would need its reasoning."""
        if "type" not in raw and "role" in raw:
            return super().placeholder(raw, text)
        role = ASSISTANT if _type_of(raw) else raw["role"]
        return {"type": "message", "role": role, "content": [self.text_block(text, {"role": role})]}

    def text_block(self, text: str, raw: Raw) -> dict[str, Any]:
        return {"type": "output_text" if raw.get("role") == ASSISTANT else "input_text", "text": text}
