"""Bedrock's Converse: a block has no type, and exactly one key that says what it is."""

import json
from contextlib import suppress
from typing import Any

from lingcomp.errors import InputError
from lingcomp.history.formats.openai_chat import OpenAIChat, Path, Slots, blocks_of
from lingcomp.history.formats.parts import MAPPINGS, Raw, call_part, other_part, passed_part, text_part
from lingcomp.history.messages import RESULT, THINKING, Part


class Bedrock(OpenAIChat):
    def recognises(self, raw: Raw) -> bool:
        blocks = blocks_of(raw)
        return bool(blocks) and all(len(block) == 1 and "type" not in block for block in blocks)

    def tool(self, name: str, description: str, schema: dict[str, Any]) -> dict[str, Any]:
        return {"toolSpec": {"name": name, "description": description, "inputSchema": {"json": schema}}}

    def block_slots(self, block: Raw, path: Path) -> Slots:
        key, value = next(iter(block.items()), (None, None))
        if key in ("toolUse", "toolResult") and not isinstance(value, MAPPINGS):
            raise InputError(f"needs a dict as its {key}, not {type(value).__name__}")
        if key == "text":
            yield text_part(block), path
        elif key == "json":
            yield Part(RESULT, json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=str)), path
        elif key == "toolUse":
            yield call_part(block[key]), path
        elif key == "toolResult":
            yield from self.result_slots(
                block[key].get("content"), (*path, key, "content"), block[key].get("toolUseId")
            )
        elif key == "reasoningContent":
            yield passed_part(THINKING, block), path
        elif key != "cachePoint":
            yield other_part(block), path

    def text_block(self, text: str, raw: Raw) -> dict[str, Any]:
        return {"text": text}

    def edited(self, block: Raw, text: str) -> dict[str, Any]:
        with suppress(ValueError):
            return {"json": json.loads(text)} if "json" in block else {"text": text}
        return {"text": text}

    def placeholder(self, raw: Raw, text: str) -> dict[str, Any]:
        return {"role": raw["role"], "content": [{"text": text}]}

    def cache_marker(self, raw: Raw) -> dict[str, Any]:
        return next((dict(block) for block in blocks_of(raw) if "cachePoint" in block), {})

    def with_cache_marker(self, raw: Raw, marker: dict[str, Any]) -> dict[str, Any]:
        return {**raw, "content": [*raw["content"], *[marker] * (not self.cache_marker(raw))]}
