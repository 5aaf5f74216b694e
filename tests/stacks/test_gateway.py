"""The hook in LiteLLM's real proxy, between the providers' real clients and a stand-in for their servers."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

import anthropic
import litellm
import openai
import pytest

import lingcomp_integrations.litellm as integration
from lingcomp import HistoryCompressor
from lingcomp.errors import OptionError
from tests.core.histories import agent, chat
from tests.core.providers import Anthropic, OpenAIChat, Responses, tokens
from tests.stacks.gateway import KEY
from tests.stacks.stand_in import ANSWER, STEPS, history_of, report


@cache
def client_of(kind, address):
    return kind(api_key=KEY, base_url=address, max_retries=0)


def ask_chat(gateway, system, history, stream=False, **more):
    client = client_of(openai.OpenAI, gateway.address).chat.completions
    request = {"model": "gpt", "messages": [{"role": "system", "content": system}, *history], **more}
    if stream:
        with client.stream(**request) as events:
            message = events.get_final_completion().choices[0].message
    else:
        message = client.create(**request).choices[0].message
    calls = {"__all__": {"id": True, "type": True, "function": {"name", "arguments"}}}
    return [message.model_dump(include={"role": True, "content": True, "tool_calls": calls}, exclude_none=True)]


def ask_anthropic(gateway, system, history, stream=False, **more):
    client = client_of(anthropic.Anthropic, gateway.address).messages
    request = {"model": "claude", "max_tokens": 99, "system": system, "messages": history, **more}
    if stream:
        with client.stream(**request) as events:
            message = events.get_final_message()
    else:
        message = client.create(**request)
    return [message.model_dump(include={"role", "content"}, exclude_none=True)]


def ask_responses(gateway, system, history, stream=False, **more):
    client = client_of(openai.OpenAI, gateway.address).responses
    answer = client.create(model="gpt", instructions=system, input=history, stream=stream, **more)
    return [item.model_dump(exclude_none=True) for item in (list(answer)[-1].response if stream else answer).output]


APIS = {"chat": (OpenAIChat, ask_chat), "messages": (Anthropic, ask_anthropic), "responses": (Responses, ask_responses)}


def converse(gateway, api, desk, calls, stream=False):
    """An agent that keeps its whole history. Returns that, as it was at the last call."""
    (kind, ask), history = APIS[api], []
    writer = kind()
    for call in range(calls):
        turn, step = divmod(call, STEPS + 1)
        history += [writer.user(f"Which orders of week {turn} go to Oslo?")] * (step == 0)
        reply = ask(gateway, f"You serve desk-{desk}.", past := list(history), stream)
        assert (ANSWER in json.dumps(reply)) == (step == STEPS)
        writer.count += 1
        history += [*reply, *(writer.results([report(writer.count, desk)]) if step < STEPS else [])]
    return past


def received(body):
    return [message for message in history_of(body) if message.get("role") != "system"]


def view_of(history):
    """LiteLLM leaves out a content that is null."""
    view = HistoryCompressor("auto").compress(history).messages
    return [{key: value for key, value in message.items() if value is not None} for message in view]


@pytest.mark.parametrize("stream", [False, True], ids=["whole", "streamed"])
@pytest.mark.parametrize("api", APIS)
def test_the_provider_gets_the_view_which_it_accepts_and_which_mostly_grows(gateway, provider, api, stream):
    history = converse(gateway, api, desk := f"{api}-{stream}", STEPS + 6, stream)
    sent = list(map(received, provider.requests[desk]))
    assert sent[-1] == view_of(history)
    assert tokens(sent[-1]) < 0.75 * tokens(history)
    assert 1 <= sum(now[: len(last)] != last for last, now in pairwise(sent)) <= 3
    assert "lingcomp" not in json.dumps(provider.requests[desk][-1])


def test_twenty_conversations_at_once_do_not_mix(gateway, provider):
    desks = {f"crowd-{n}": list(APIS)[n % 3] for n in range(20)}
    with ThreadPoolExecutor(len(desks)) as pool:
        histories = list(pool.map(lambda desk: converse(gateway, desks[desk], desk, 6), desks))
    for desk, history in zip(desks, histories, strict=True):
        assert set(re.findall(r"desk-([\w-]+)", json.dumps(provider.requests[desk]))) == {desk}
        assert received(provider.requests[desk][-1]) == view_of(history) != history


def long_history(api):
    writer = APIS[api][0]()
    history = [writer.user("Which orders go to Oslo?")]
    for page in range(STEPS * 2):
        writer.state = None
        history += [*writer.reply("I will read on.", 1), *writer.results([report(page)])]
    return history


def tagged(tag, **headers):
    return {"extra_headers": {"x-litellm-spend-logs-metadata": json.dumps({"tag": tag}), **headers}}


@pytest.mark.parametrize("api", APIS)
def test_sizes_are_logged_and_no_text_and_a_request_may_opt_out(gateway, provider, api):
    history, ask = long_history(api), APIS[api][1]
    ask(gateway, "Be brief.", history, **tagged(api))
    view = HistoryCompressor("auto").compress(history)
    sizes = {"size_before": view.size_before, "size_after": view.size_after, "unit": view.unit}
    assert gateway.logged(api) == {"tag": api, "lingcomp": {**sizes, "notes": list(view.notes)}}
    assert received(provider.requests[None][-1]) == view_of(history) != history
    ask(gateway, "Be brief.", history, **tagged(f"{api} off", **{"X-Lingcomp": "off"}))
    assert received(provider.requests[None][-1]) == history
    assert gateway.logged(f"{api} off")["lingcomp"] == {"skipped": "the request opted out"}


@pytest.mark.parametrize("field", ["previous_response_id", "conversation"])
def test_a_history_that_the_provider_holds_is_left_alone(gateway, provider, field):
    client = client_of(openai.OpenAI, gateway.address)
    held = client.responses.create(model="gpt", input="Hi").id if field == "previous_response_id" else "conv_1"
    ask_responses(gateway, "Be brief.", history := long_history("responses"), **{field: held})
    assert provider.requests[None][-1]["input"] == history


def test_what_cannot_be_shortened_goes_through_with_a_warning(gateway, provider):
    history = [{"role": "critic", "content": "A role that we do not know."}, *long_history("chat")]
    ask_chat(gateway, "Be brief.", history, **tagged("fails"))
    assert received(provider.requests[None][-1]) == history
    assert gateway.logged("fails")["lingcomp"] == {"skipped": "failed with InputError"}
    assert "lingcomp could not shorten the history, so it is sent whole" in gateway.log.read_text()


async def called(hook, call_type="acompletion", **data):
    return await hook.async_pre_call_hook(None, None, data, call_type)


async def test_the_work_is_done_off_the_event_loop_and_other_calls_are_left_alone():
    threads = set()
    hook = integration.LinguisticHook(4, counter=lambda text: threads.add(threading.get_ident()) or len(text))
    assert (await called(hook, "aembedding", input=chat(30))) == {"input": chat(30)}
    assert (await called(hook, messages=chat(30)))["messages"] != chat(30)
    assert threads - {threading.get_ident()} == threads != set()


async def test_a_system_prompt_beside_the_messages_counts_toward_max_tokens():
    hook, history = integration.LinguisticHook(max_tokens=3000), chat(15)[:-1]
    assert (await called(hook, "anthropic_messages", messages=history))["messages"] == history
    system = [{"type": "text", "text": "Be kind. " * 600}]
    sent = await called(hook, "anthropic_messages", messages=history, system=system)
    assert (sent["system"], sent["messages"][-1]["content"].endswith(history[-1]["content"])) == (system, True)
    assert tokens(sent) <= 3000


async def test_options_come_from_the_configuration_and_else_from_the_environment(monkeypatch):
    for name, value in {"RATIO": "2", "KEEP_TOOLS": "read, list_orders", "CACHING": "False", "RECALL": ""}.items():
        monkeypatch.setenv(f"LINGCOMP_{name}", value)
    history = [*agent(1), *chat(20)[:-1]]
    for configured, ratio in [({}, 2), ({"lingcomp": {"ratio": "6"}}, 6)]:
        monkeypatch.setattr(litellm, "callback_settings", configured)
        view = HistoryCompressor(ratio, keep_tools="list_orders", caching=False).compress(history).messages
        assert (await called(integration.hook, messages=history))["messages"] == view


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"ration": 4}, "ration"), ({"ratio": "four"}, "four"), ({"read_back": True}, "gateway"), ("auto", "ratio: auto")],
)
def test_a_bad_option_is_refused_when_the_proxy_loads_the_hook(monkeypatch, settings, cause):
    monkeypatch.setattr(litellm, "callback_settings", {"lingcomp": settings})
    with pytest.raises(OptionError, match=cause):
        _ = integration.hook
