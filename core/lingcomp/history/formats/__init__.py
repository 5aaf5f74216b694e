"""The providers' formats. Each message is recognised by itself, so a later one never changes how an earlier is read."""

from collections.abc import Mapping
from typing import Any

from lingcomp.history.formats.anthropic import Anthropic
from lingcomp.history.formats.bedrock import Bedrock
from lingcomp.history.formats.gemini import Gemini
from lingcomp.history.formats.openai_chat import OpenAIChat
from lingcomp.history.formats.openai_responses import OpenAIResponses

# The last one takes any message. It reads plain text and unknown blocks as all the others would.
FORMATS = {
    "gemini": Gemini(),
    "bedrock": Bedrock(),
    "anthropic": Anthropic(),
    "responses": OpenAIResponses(),
    "openai": OpenAIChat(),
}


def format_of(raw: Mapping[str, Any]) -> OpenAIChat:
    if type(raw.get("content")) is str and "type" not in raw:
        return FORMATS["openai"]
    return next(one for one in FORMATS.values() if one.recognises(raw))
