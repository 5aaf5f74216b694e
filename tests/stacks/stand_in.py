"""A provider on loopback. It tells conversations apart by their system prompts, and holds each to its API's rules."""

import json
import re
import threading
from collections import defaultdict
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.core.histories import all_text, chat, orders
from tests.core.providers import Anthropic, GeminiContents, OpenAIChat, Responses

STEPS = 12  # calls of a tool before each answer
ANSWER = "That is all of them."
KINDS = {"completions": OpenAIChat, "messages": Anthropic, "responses": Responses, "generateContent": GeminiContents}


def report(page, desk=""):
    """What the agents' tool returns."""
    body = all_text(chat(16, seed=page)) if page % 2 else json.dumps(orders(90, 100 * page), indent=1)
    return f"Page {page} for desk-{desk}.\n{body}"


class StandIn(ThreadingHTTPServer):
    """`requests` has the bodies, by desk. A request that names no desk is answered unchecked.

    `scripts` may have, by desk, a function that is given each request and changes the reply.
    """

    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.providers, self.scripts = defaultdict(list), {}, {}

    def reply(self, kind, body):
        desk = found[1] if (found := re.search(r"You serve desk-([\w-]+)", json.dumps(body))) else None
        self.requests[desk].append(body)
        provider = self.providers.setdefault(desk, kind()) if desk else kind()
        provider.check(history_of(body) if desk else [provider.user("Hi")])
        is_step = desk and len(self.requests[desk]) % (STEPS + 1)
        reply = provider.reply("I will read on." if is_step else ANSWER, int(bool(is_step)))
        return self.scripts[desk](body, reply) if desk in self.scripts else reply


def history_of(body):
    return body.get("messages") or body.get("contents") or body["input"]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        kind = KINDS[re.split("[/:]", self.path.partition("?")[0])[-1]]
        try:
            whole, events = ANSWERS[kind](self.server.reply(kind, body))
        except (AssertionError, KeyError) as error:
            self.answer(400, "application/json", json.dumps({"error": {"message": repr(error)}}))
            return
        if body.get("stream"):
            self.answer(200, "text/event-stream", "".join(map(as_event, events)))
        else:
            self.answer(200, "application/json", json.dumps(whole))

    def answer(self, status, kind, text):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", len(text.encode()))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *arguments):
        pass


def as_event(event):
    if isinstance(event, str):
        return f"data: {event}\n\n"
    name = f"event: {event['type']}\n" if "type" in event else ""
    return f"{name}data: {json.dumps(event)}\n\n"


def completion(reply):
    [message] = reply
    head = {"id": "chatcmpl-1", "created": 1, "model": "gpt"}
    choice = {"index": 0, "finish_reason": "tool_calls" if message.get("tool_calls") else "stop"}
    calls = [{**call, "index": n} for n, call in enumerate(message.get("tool_calls", ()))]
    choices = [{"index": 0, "delta": {**message, "tool_calls": calls or None}}, {**choice, "delta": {}}]
    usage = {"prompt_tokens": 1, "completion_tokens": 1, "total_tokens": 2}
    whole = {**head, "object": "chat.completion", "choices": [{**choice, "message": message}], "usage": usage}
    return whole, [*({**head, "object": "chat.completion.chunk", "choices": [one]} for one in choices), "[DONE]"]


def message(reply):
    blocks, usage = reply[0]["content"], {"input_tokens": 1, "output_tokens": 1}
    stop = {"stop_reason": "tool_use" if blocks[-1]["type"] == "tool_use" else "end_turn"}
    whole = {**reply[0], **stop, "id": "msg_1", "type": "message", "model": "claude", "usage": usage}
    events = [{"type": "message_start", "message": {**whole, "content": [], "stop_reason": None}}]
    for index, block in enumerate(blocks):
        events += [{"type": "content_block_start", "index": index, "content_block": block}]
        events += [{"type": "content_block_stop", "index": index}]
    return whole, [*events, {"type": "message_delta", "delta": stop, "usage": usage}, {"type": "message_stop"}]


def response(reply):
    details = {"input_tokens_details": {"cached_tokens": 0}, "output_tokens_details": {"reasoning_tokens": 0}}
    whole = {"id": "resp_1", "object": "response", "model": "gpt", "created_at": 1, "status": "completed"}
    whole |= {"output": reply, "parallel_tool_calls": True, "tool_choice": "auto", "tools": []}
    whole |= {"usage": {"input_tokens": 1, "output_tokens": 1, "total_tokens": 2, **details}}
    events = [
        {"type": "response.created", "response": {**whole, "status": "in_progress", "output": []}},
        *({"type": "response.output_item.done", "output_index": n, "item": item} for n, item in enumerate(reply)),
        {"type": "response.completed", "response": whole},
    ]
    return whole, [{**event, "sequence_number": n} for n, event in enumerate(events)]


def candidates(reply):
    usage = {"promptTokenCount": 1, "candidatesTokenCount": 1, "totalTokenCount": 2}
    return {"candidates": [{"content": reply[0], "finishReason": "STOP"}], "usageMetadata": usage}, []


ANSWERS = {OpenAIChat: completion, Anthropic: message, Responses: response, GeminiContents: candidates}


@contextmanager
def serving():
    with StandIn() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
