"""A turn on a history of 1,000 messages: cold, and with the turns before it remembered. Trimming gives the scale."""

from itertools import count

import pytest
from langchain_core.messages import convert_to_messages, trim_messages

from lingcomp import HistoryCompressor
from lingcomp.history.memo import MEMO
from tests.core.histories import agent, chat, prompts, user

ROUNDS, MAX_TOKENS = 20, 24_000
HISTORIES = {"chat": chat(500 + ROUNDS), "agent": agent(112 + ROUNDS, records=20)}
SETTINGS = {"ratio": {"ratio": 4}, "max_tokens": {"max_tokens": MAX_TOKENS}}


def turns(name):
    """Each history is one turn longer than the last, and ends in a new question."""
    messages = HISTORIES[name]
    starts = [index for index, message in enumerate(messages) if message["role"] == "user" and index >= 1000]
    for number, start in zip(count(), starts):
        yield ([*messages[:start], user(f"What did we say about idea {number} for the piano in Oslo?")],), {}


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", HISTORIES)
def test_next_turn(benchmark, name, setting):
    benchmark.group = f"history: {name}"
    compressor, histories = HistoryCompressor(**SETTINGS[setting]), turns(name)
    MEMO.clear()
    compressor.compress(*next(histories)[0])
    result = benchmark.pedantic(compressor.compress, setup=lambda: next(histories), rounds=ROUNDS - 8)
    assert result.ratio > 3


@pytest.mark.parametrize("setting", SETTINGS)
def test_next_call_of_an_agent(benchmark, setting):
    """One of the agent's turns is four calls."""
    benchmark.group = "history: agent"
    compressor = HistoryCompressor(**SETTINGS[setting])
    histories = (((prompt,), {}) for prompt in prompts(HISTORIES["agent"]) if len(prompt) >= 1000)
    MEMO.clear()
    compressor.compress(*next(histories)[0])
    assert benchmark.pedantic(compressor.compress, setup=lambda: next(histories), rounds=ROUNDS).ratio > 3


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", HISTORIES)
def test_cold(benchmark, name, setting):
    benchmark.group = f"history: {name}"
    compressor, history = HistoryCompressor(**SETTINGS[setting]), next(turns(name))

    def forget():
        MEMO.clear()
        return history

    assert benchmark.pedantic(compressor.compress, setup=forget, rounds=3).ratio > 3


@pytest.mark.parametrize("name", HISTORIES)
def test_trimming(benchmark, name):
    benchmark.group = f"history: {name}"
    messages = convert_to_messages(next(turns(name))[0][0])
    trimmed = benchmark(trim_messages, messages, max_tokens=MAX_TOKENS, token_counter="approximate")
    assert 0 < len(trimmed) < len(messages)
