"""Stand-ins for the providers: each writes messages in its format, and refuses what its documentation says it would."""

import json
from base64 import b64encode
from copy import deepcopy
from itertools import pairwise

from lingcomp.counting import estimate_tokens

MARKERS = ("cache_control", "prompt_cache_breakpoint")


def unmarked(block):
    return {key: value for key, value in block.items() if key not in MARKERS}


def blocks(content):
    return [{"type": "text", "text": content}] if isinstance(content, str) else list(content or ())


def tokens(value, key=None):
    """What the model reads of a request in any of the formats, counted without the compressor's help."""
    if isinstance(value, dict):
        is_image = "image" in value or "image" in value.get("type", "")
        return 1600 if is_image else sum(tokens(inner, name) for name, inner in value.items())
    if isinstance(value, list):
        return sum(tokens(inner, key) for inner in value)
    return (
        estimate_tokens(value) - 1
        if key in ("content", "text", "thinking", "reasoning_content", "output") and value
        else 0
    )


class Provider:
    """One conversation. `reply` follows a `check` of the request that it answers."""

    def __init__(self):
        self.issued, self.count, self.tool = {}, 0, "inspect"

    def user(self, text):
        return {"role": "user", "content": text}

    def wire(self, request):
        """The request as a prompt cache reads it."""
        return [
            {**message, "content": [unmarked(one) for one in blocks(message["content"]) if "cachePoint" not in one]}
            if "content" in message
            else message
            for message in request
        ]

    def marked(self, message):
        *others, last = blocks(message["content"])
        return {**message, "content": [*others, {**last, MARKERS[0]: {"type": "ephemeral"}}]}

    def ids(self, calls):
        self.count += 1
        return [f"call_{self.count}_{n}" for n in range(calls)]


class OpenAIChat(Provider):
    def reply(self, text, calls=0):
        function = {"name": self.tool, "arguments": json.dumps({"page": self.count})}
        made = [{"id": one, "type": "function", "function": function} for one in self.ids(calls)]
        return [{"role": "assistant", "content": text, **({"tool_calls": made} if made else {})}]

    def results(self, texts, beside=None, image=False):
        answers = [
            {"role": "tool", "tool_call_id": f"call_{self.count}_{n}", "content": one} for n, one in enumerate(texts)
        ]
        return answers + [self.user(beside)] * bool(beside)

    def check(self, request):
        waiting = []
        for message in request:
            if message["role"] == "tool":
                assert message["tool_call_id"] in waiting, "a result without its call"
                waiting.remove(message["tool_call_id"])
                continue
            assert not waiting, "a call without its result"
            waiting = [call["id"] for call in message.get("tool_calls") or ()]
            assert message.get("content") or waiting, "an empty message"
        assert not waiting, "a call without its result"


class DeepSeek(OpenAIChat):
    def reply(self, text, calls=0):
        [message] = super().reply(text, calls)
        self.issued[f"Thought {self.count}: weigh the options first."] = message.get("tool_calls")
        return [{**message, "reasoning_content": list(self.issued)[-1]}]

    def check(self, request):
        super().check(request)
        for message in request:
            if message["role"] == "assistant":
                assert self.issued[message["reasoning_content"]] == message.get("tool_calls"), "not its own reasoning"


class Gemini(OpenAIChat):
    """Through its OpenAI-compatible endpoint."""

    def reply(self, text, calls=0):
        [message] = super().reply(text, calls)
        for call in message.get("tool_calls", ())[:1]:
            call["extra_content"] = {"google": {"thought_signature": f"signed-{call['id']}"}}
        return [message]

    def check(self, request):
        super().check(request)
        for call in (message["tool_calls"][0] for message in request if message.get("tool_calls")):
            assert call["extra_content"]["google"]["thought_signature"] == f"signed-{call['id']}"


class Anthropic(Provider):
    def reply(self, text, calls=0):
        uses = [self.use(one, {"page": self.count}) for one in self.ids(calls)]
        thinking = self.thinking(f"Thought {self.count}: weigh the options first.", f"signed-{self.count}")
        self.issued[json.dumps(thinking, sort_keys=True)] = self.state
        return [{"role": "assistant", "content": [thinking, *([self.text(text)] if text else []), *uses]}]

    def results(self, texts, beside=None, image=False):
        answers = [self.result(f"call_{self.count}_{n}", one, image) for n, one in enumerate(texts)]
        return [{"role": "user", "content": answers + ([self.text(beside)] if beside else [])}]

    def text(self, text):
        return {"type": "text", "text": text}

    def thinking(self, text, signature):
        return {"type": "thinking", "thinking": text, "signature": signature}

    def use(self, identity, arguments):
        return {"type": "tool_use", "id": identity, "name": self.tool, "input": arguments}

    def result(self, identity, text, image):
        picture = {"type": "image", "source": {"type": "url", "url": "https://example.com/a.png"}}
        return {
            "type": "tool_result",
            "tool_use_id": identity,
            "content": [self.text(text), picture] if image else text,
        }

    def read(self, block):
        """Its kind, and its id if it is a call or a result."""
        return block["type"], block.get("id") or block.get("tool_use_id")

    def check(self, request):
        request = [message for message in self.wire(request) if message["role"] != "system"]
        assert request[0]["role"] == "user", "the first message is not the user's"
        assert all(one["role"] != other["role"] for one, other in pairwise(request)), "the roles do not alternate"
        prefix, previous, waiting = [], None, []
        for message in request:
            read = list(map(self.read, message["content"]))
            assert read, "an empty message"
            assert read[: len(waiting)] == [("tool_result", one) for one in waiting], "results must come first"
            assert all(kind != "tool_result" for kind, _ in read[len(waiting) :]), "a result without its call"
            waiting = [identity for kind, identity in read if kind == "tool_use"]
            for block, (kind, _) in zip(message["content"], read, strict=True):
                assert kind != "text" or block["text"].strip(), "an empty text block"
                if kind != "thinking":
                    prefix.append((message["role"], block))
                    continue
                its_prefix, its_previous = self.issued[key := json.dumps(block, sort_keys=True)]
                assert prefix == its_prefix, "what came before a thinking block has changed"
                assert previous in (None, its_previous), "a gap among the thinking blocks"
                previous = key
        assert not waiting, "a call without its result"
        self.state = deepcopy(prefix), previous


class Bedrock(Anthropic):
    def user(self, text):
        return {"role": "user", "content": [{"text": text}]}

    def marked(self, message):
        return {**message, "content": [*message["content"], {"cachePoint": {"type": "default"}}]}

    def text(self, text):
        return {"text": text}

    def thinking(self, text, signature):
        return {"reasoningContent": {"reasoningText": {"text": text, "signature": signature}}}

    def use(self, identity, arguments):
        return {"toolUse": {"toolUseId": identity, "name": self.tool, "input": arguments}}

    def result(self, identity, text, image):
        content = [{"json": json.loads(text)} if text.startswith("{") else {"text": text}]
        picture = {"image": {"format": "png", "source": {"s3Location": {"uri": "s3://shop/a.png"}}}}
        return {"toolResult": {"toolUseId": identity, "content": content + [picture] * image}}

    def read(self, block):
        [(key, value)] = block.items()
        assert all(len(inner) == 1 for inner in value["content"]) if key == "toolResult" else key != "type"
        kind = {"toolUse": "tool_use", "toolResult": "tool_result", "reasoningContent": "thinking"}.get(key, key)
        return kind, value["toolUseId"] if key.startswith("tool") else None


class Responses(Provider):
    def marked(self, message):
        if "content" not in message:
            return message
        block = {"type": "input_text", "text": message["content"], MARKERS[1]: {"mode": "explicit"}}
        return {**message, "content": [block]}

    def wire(self, request):
        return json.loads(json.dumps(super().wire(request)).replace('"input_text"', '"text"'))

    def reply(self, text, calls=0):
        call = {"type": "function_call", "name": self.tool, "arguments": json.dumps({"page": self.count})}
        made = [{**call, "id": f"fc_{one}", "call_id": one} for one in self.ids(calls)]
        content = [{"type": "output_text", "text": text, "annotations": []}]
        said = {
            "type": "message",
            "id": f"msg_{self.count}",
            "role": "assistant",
            "status": "completed",
            "content": content,
        }
        reasoning = {"type": "reasoning", "id": f"rs_{self.count}", "summary": [], "encrypted_content": "c2VhbGVk"}
        items = [reasoning, *[said] * bool(text), *made]
        self.issued[reasoning["id"]] = items[1]["id"]
        return items

    def results(self, texts, beside=None, image=False):
        picture = {"type": "input_image", "image_url": "https://example.com/a.png"}
        outputs = [[{"type": "input_text", "text": one}, picture] if image else one for one in texts]
        answers = [
            {"type": "function_call_output", "call_id": f"call_{self.count}_{n}", "output": one}
            for n, one in enumerate(outputs)
        ]
        return answers + [self.user(beside)] * bool(beside)

    def check(self, request):
        for before, after in pairwise([None, *(item.get("id") for item in request), None]):
            if before in self.issued or after in self.issued.values():
                assert self.issued.get(before) == after, "reasoning is parted from its item"
        called, answered = (
            [one["call_id"] for one in request if one.get("type") == kind]
            for kind in ("function_call", "function_call_output")
        )
        assert called == answered, "calls and outputs do not pair"
        for item in request:
            assert "summary" in item if item.get("type") == "reasoning" else item.get("content") != []
            wanted = "output" if item.get("role") == "assistant" else "input"
            parts = [one for key in ("content", "output") if isinstance(item.get(key), list) for one in item[key]]
            assert all(one["type"].startswith(wanted) for one in parts), "a block of the wrong type"


class GeminiContents(Provider):
    """Gemini's own API, where calls need no ids."""

    def user(self, text):
        return {"role": "user", "parts": [{"text": text}]}

    def marked(self, message):
        return message

    def reply(self, text, calls=0):
        parts = [{"functionCall": {"name": self.tool, "args": {"page": self.count}}} for _ in self.ids(calls)]
        parts = [{"text": text}] * bool(text) + parts
        signed, signature = parts[-calls], b64encode(f"signed {self.count}".encode()).decode()
        self.issued[signature] = dict(signed)
        signed["thoughtSignature"] = signature
        return [{"role": "model", "parts": parts}]

    def results(self, texts, beside=None, image=False):
        responses = [json.loads(one) if one.startswith("{") else {"output": one} for one in texts]
        parts = [{"functionResponse": {"name": self.tool, "response": one}} for one in responses]
        parts += [{"inlineData": {"mimeType": "image/png", "data": "aW1hZ2U="}}] * image
        return [{"role": "user", "parts": parts + [{"text": beside}] * bool(beside)}]

    def check(self, request):
        request = [message for message in request if message["role"] != "system"]
        assert request[0]["role"] == "user", "the first message is not the user's"
        assert all(one["role"] != other["role"] for one, other in pairwise(request)), "the roles do not alternate"
        turn = max(
            n for n, one in enumerate(request) if one["role"] == "user" and not self.named(one, "functionResponse")
        )
        waiting = []
        for index, message in enumerate(request):
            assert message.keys() == {"role", "parts"}, "an unknown field"
            assert message["parts"], "an empty message"
            assert self.named(message, "functionResponse") == waiting, "calls and responses do not pair"
            waiting = self.named(message, "functionCall")
            for part in message["parts"]:
                data = {key: value for key, value in part.items() if key != "thoughtSignature"}
                [(key, value)] = data.items()
                assert value, "an empty part"
                assert key != "functionResponse" or isinstance(value["response"], dict), "a response is no object"
                assert data == part or self.issued[part["thoughtSignature"]] == data, "a signature on another part"
            for first in [part for part in message["parts"] if "functionCall" in part and index > turn][:1]:
                assert "thoughtSignature" in first, "a step of the current turn lacks its signature"
        assert not waiting, "a call without its response"

    def named(self, message, key):
        return [part[key]["name"] for part in message["parts"] if key in part]


PROVIDERS = [OpenAIChat, DeepSeek, Gemini, GeminiContents, Anthropic, Bedrock, Responses]
