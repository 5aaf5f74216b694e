"""Histories that keep each SDK's own objects, sent through its real client."""

import anthropic
import openai
import pytest
from google import genai
from google.genai import types
from openai.types.chat import ChatCompletion, ParsedChatCompletionMessage

from lingcomp import HistoryCompressor, LingcompError
from lingcomp.history.read_back import tool_definition
from tests.core.providers import Anthropic, GeminiContents, OpenAIChat, Responses, tokens
from tests.stacks.stand_in import STEPS, history_of, report


def gemini(address, system):
    client = genai.Client(http_options={"base_url": address})
    config = {"system_instruction": system, "tools": [tool_definition("gemini")]}
    return lambda view: [
        client.models.generate_content(model="gemini", contents=view, config=config).candidates[0].content
    ]


def chat(address, system):
    create = openai.OpenAI(base_url=address).chat.completions.create
    return lambda view: [
        create(model="gpt", messages=[{"role": "system", "content": system}, *view]).choices[0].message
    ]


def responses(address, system):
    create = openai.OpenAI(base_url=address).responses.create
    return lambda view: create(model="gpt", instructions=system, input=view).output


def whole_messages(address, system):
    create = anthropic.Anthropic(base_url=address).messages.create
    return lambda view: [create(model="claude", max_tokens=9, system=system, messages=view)]


def blocks(address, system):
    ask = whole_messages(address, system)
    return lambda view: [{"role": "assistant", "content": ask(view)[0].content}]


class GeminiObjects(GeminiContents):
    def user(self, text):
        return types.UserContent(text)

    def results(self, texts):
        return [types.UserContent([types.Part.from_function_response(name="inspect", response={"result": texts[0]})])]


@pytest.mark.parametrize(
    ("kind", "client"),
    [
        (GeminiObjects, gemini),
        (OpenAIChat, chat),
        (Responses, responses),
        (Anthropic, whole_messages),
        (Anthropic, blocks),
    ],
)
def test_replies_may_be_stored_as_the_sdk_returns_them(provider, kind, client):
    writer, history, compressor, desk = kind(), [], HistoryCompressor(4), f"objects-{client.__name__}"
    ask = client(provider.address, f"You serve desk-{desk}.")
    for call in range(STEPS + 5):
        history += [writer.user("Which orders go to Oslo?")] * (call % (STEPS + 1) == 0)
        view = compressor.compress(history)
        history += ask(view.messages)
        writer.count += 1
        history += writer.results([report(call)]) if call != STEPS else []
    sent = history_of(provider.requests[desk][-1])
    assert len(sent) >= 2 * STEPS
    assert view.ratio > 1.5
    assert tokens(sent) < sum(tokens({"text": report(page)}) for page in range(STEPS + 3)) / 1.5
    assert all(message.keys() == {"role", "content"} for message in sent if kind is Anthropic)


def test_what_an_sdk_adds_for_its_caller_is_not_sent_back():
    reply = ParsedChatCompletionMessage(role="assistant", content='{"city": "Oslo"}', parsed={"city": "Oslo"})
    view = HistoryCompressor().compress([{"role": "user", "content": "Where?"}, reply])
    assert view.messages[1] == {"role": "assistant", "content": '{"city": "Oslo"}'}


def test_a_whole_response_is_no_message():
    with pytest.raises(LingcompError, match="message 0 is a ChatCompletion, not a message"):
        HistoryCompressor().compress(
            [ChatCompletion(id="1", choices=[], created=1, model="gpt", object="chat.completion")]
        )
