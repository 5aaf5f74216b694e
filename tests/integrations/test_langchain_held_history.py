"""The middleware, where OpenAI holds the history."""

import json

import httpx2
import pytest
from langchain.agents import create_agent
from langchain_core.messages import AIMessage, HumanMessage
from langchain_openai import ChatOpenAI

from lingcomp_integrations import LinguisticMemoryMiddleware
from tests.core.histories import chat
from tests.core.providers import Responses

HISTORY = [
    HumanMessage(one["content"])
    if one["role"] == "user"
    else AIMessage(one["content"], response_metadata={"id": f"resp_{n}"})
    for n, one in enumerate(chat(30)[:-1])
]


@pytest.mark.parametrize(
    ("settings", "is_held"),
    [
        ({"use_previous_response_id": True}, True),
        ({"model_kwargs": {"conversation": "conv_1"}}, True),
        ({}, False),
    ],
)
async def test_a_request_is_left_alone_only_if_the_server_holds_its_history(settings, is_held):
    sent = []

    def answer(request):
        sent.append(json.loads(request.content)["input"])
        reply = {"id": "resp_x", "object": "response", "model": "gpt", "created_at": 1}
        return httpx2.Response(200, json={**reply, "output": Responses().reply("Done.")})

    transport = httpx2.MockTransport(answer)
    clients = {
        "http_client": httpx2.Client(transport=transport),
        "http_async_client": httpx2.AsyncClient(transport=transport),
    }
    model = ChatOpenAI(api_key="unused", base_url="http://127.0.0.1", use_responses_api=True, **clients, **settings)
    create_agent(model).invoke({"messages": HISTORY})
    agent = create_agent(model, middleware=[LinguisticMemoryMiddleware(4)])
    agent.invoke({"messages": HISTORY})
    await agent.ainvoke({"messages": HISTORY})
    assert [sent[1] == sent[0], sent[2] == sent[0]] == [is_held] * 2
