"""The input filter, in the Agents SDK's real runner."""

import asyncio
import json
import logging
import re

import openai
import pytest
from agents import Agent, OpenAIChatCompletionsModel, OpenAIResponsesModel, RunConfig, Runner, SQLiteSession
from agents import function_tool as tool

from lingcomp import HistoryCompressor
from lingcomp_integrations.openai_agents import LinguisticInputFilter
from tests.core.providers import tokens
from tests.stacks.stand_in import ANSWER, STEPS, history_of, report

QUESTION = "Which orders go to Oslo?"


def agent_for(provider, desk, tools=(), model=OpenAIResponsesModel):
    def inspect(page: int) -> str:
        """Reads a page of the report."""
        return report(page, desk)

    client = openai.AsyncOpenAI(base_url=provider.address, max_retries=0)
    tools = [tool(inspect), *tools]
    return Agent(name="Clerk", instructions=f"You serve desk-{desk}.", tools=tools, model=model("gpt", client))


async def run(agent, shorten, stream=False, question=QUESTION, **more):
    config = RunConfig(call_model_input_filter=shorten, tracing_disabled=True)
    if not stream:
        return await Runner.run(agent, question, run_config=config, max_turns=50, **more)
    result = Runner.run_streamed(agent, question, run_config=config, max_turns=50, **more)
    async for _ in result.stream_events():
        pass
    return result


def outputs(items):
    return [item["output"] for item in items if item.get("type") == "function_call_output"]


@pytest.mark.parametrize(
    ("model", "stream"),
    [(OpenAIResponsesModel, False), (OpenAIResponsesModel, True), (OpenAIChatCompletionsModel, False)],
)
async def test_the_model_gets_the_view_and_the_session_stays_whole(provider, tmp_path, model, stream):
    desk, session = f"{model.__name__}-{stream}", SQLiteSession("ana", tmp_path / "sessions.db")
    for _ in range(2):
        result = await run(agent_for(provider, desk, model=model), LinguisticInputFilter(), stream, session=session)
        assert result.final_output == ANSWER
    stored, sent = await session.get_items(), history_of(provider.requests[desk][-1])
    assert outputs(stored) == [report(page, desk) for page in range(2 * STEPS + 1) if page != STEPS]
    assert tokens(sent) < 0.75 * tokens(stored)
    if model is OpenAIResponsesModel:
        assert outputs(sent) == outputs(HistoryCompressor("auto").compress(stored[:-2]).messages)


def reading_back(body, reply):
    """At its third call, the model asks for the original that the first marker names."""
    if len(outputs(body["input"])) == 2:
        code = re.search(r"read_original\((\w+)\)", json.dumps(body["input"]))[1]
        reply[-1] |= {"name": "read_original", "arguments": json.dumps({"reference": code})}
    return reply


@pytest.mark.parametrize("stream", [False, True])
async def test_runs_that_share_a_filter_each_read_their_own_originals(provider, stream):
    shorten, desks = LinguisticInputFilter(4, read_back=True), [f"reader-{stream}-{n}" for n in range(3)]
    provider.scripts |= dict.fromkeys(desks, reading_back)
    await asyncio.gather(*(run(agent_for(provider, desk, shorten.tools), shorten, stream) for desk in desks))
    for desk in desks:
        first, second, read = outputs(provider.requests[desk][3]["input"])
        assert read in (report(0, desk), report(1, desk))
        assert read not in (first, second)


async def test_an_agent_without_the_tool_is_not_told_to_call_it(provider):
    await run(agent_for(provider, "toolless"), LinguisticInputFilter(4, read_back=True))
    assert "read_original" not in json.dumps(provider.requests["toolless"])


async def test_a_history_that_the_provider_holds_is_left_alone(provider):
    def always_a_step(body, reply):
        call = {"type": "function_call", "call_id": "c", "id": "fc", "name": "inspect", "arguments": '{"page": 0}'}
        return reply if outputs(body["input"]) else [call]

    provider.scripts[None] = always_a_step
    try:
        agent = agent_for(provider, "").clone(instructions="Be brief.")
        await run(agent, LinguisticInputFilter(4, keep_last=0), auto_previous_response_id=True)
    finally:
        del provider.scripts[None]
    last = provider.requests[None][-1]
    assert (last["previous_response_id"], outputs(last["input"])) == ("resp_1", [report(0)])


async def test_what_cannot_be_shortened_goes_through_with_a_warning(provider, caplog):
    history = [{"role": "critic", "content": "A role that we do not know."}]
    with caplog.at_level(logging.WARNING, "lingcomp"):
        await run(agent_for(provider, "").clone(instructions=None), LinguisticInputFilter(), question=history)
    assert (provider.requests[None][-1]["input"], "sent whole" in caplog.text) == (history, True)
