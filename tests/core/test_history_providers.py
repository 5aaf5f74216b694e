"""Whole conversations, call by call, in each provider's format."""

import copy
import json
import random
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lingcomp import HistoryCompressor, LingcompError
from lingcomp.history.memo import MEMO
from lingcomp.history.read_back import read_original, tool_definition
from tests.core.histories import all_text, chat, orders
from tests.core.providers import MARKERS, PROVIDERS, Anthropic, Bedrock, OpenAIChat, Responses, tokens

SAID = ["Thanks!", "Yes.", "My door code is K7100.", *(one["content"] for one in chat(4)[::2]), all_text(chat(3))]
REPLIES = ["Done.", *(one["content"] for one in chat(4)[1::2]), all_text(chat(5))]
LOG = "\n".join(f"12:00:{n:02} INFO copied batch {n} to shelf {n % 7}" for n in range(60))
RESULTS = ["ok", LOG, all_text(chat(6)), *map(json.dumps, [orders(1), orders(40), {"orders": orders(25)}])]


def converse(provider, compressor, seed, turns, steps, moves_markers=False):
    """Yields the history and its view for each call, once the provider has accepted the view."""
    pick, history = random.Random(seed), []
    for _ in range(turns):
        history.append(provider.user(pick.choice(SAID)))
        for calls in [*(pick.choice([1, 1, 3]) for _ in range(pick.randint(0, steps))), 0]:
            given = list(history)
            for index in [n for n, one in enumerate(given) if one.get("role") == "user" and moves_markers][-2:]:
                given[index] = provider.marked(given[index])
            untouched, result = copy.deepcopy(given), compressor.compress(given)
            assert given == untouched
            provider.check(result.messages)
            yield given, result
            history += provider.reply(pick.choice([None, *REPLIES[:3]] if calls else REPLIES), calls)
            if calls:
                beside = pick.choice(SAID) if pick.random() < 0.1 else None
                history += provider.results(pick.choices(RESULTS, k=calls), beside, pick.random() < 0.1)


def rewrites(provider, views):
    wires = [provider.wire(view.messages) for view in views]
    return [now[: len(last)] != last for last, now in pairwise(wires)]


OPTIONS = st.fixed_dictionaries(
    {"ratio": st.sampled_from([None, 1.5, 4, 12]), "max_tokens": st.sampled_from([None, None, 900, 4000])},
    optional={
        "recall": st.sampled_from([0, 0.2, 1]),
        "keep_last": st.sampled_from([0, 1, 4]),
        "caching": st.just(False),
        "read_back": st.just(True),
    },
)


@settings(max_examples=settings().max_examples * 2 // 3)
@given(st.sampled_from(PROVIDERS), OPTIONS, st.integers(0, 10**6), st.sampled_from([0, 1, 4]), st.booleans())
def test_every_call_is_accepted_and_within_max_tokens(kind, options, seed, steps, moves_markers):
    provider, compressor = kind(), HistoryCompressor(**options)
    for _, result in converse(provider, compressor, seed, 14 // (1 + steps // 2), steps, moves_markers):
        if options["max_tokens"]:
            assert tokens(result.messages) <= options["max_tokens"]
            assert not any(note.startswith("over max_tokens") for note in result.notes)


@settings(max_examples=settings().max_examples // 6)
@given(st.sampled_from(PROVIDERS), st.integers(0, 10**6), st.sampled_from([0, 4]), st.booleans())
def test_a_view_grows_between_rare_compactions_and_is_the_same_from_cold(kind, seed, steps, moves_markers):
    provider, compressor = kind(), HistoryCompressor(2 + steps // 2)
    calls = list(converse(provider, compressor, seed, 20 if steps else 80, steps, moves_markers))[-30:]
    views = [view for _, view in calls]
    changed = rewrites(provider, views)
    assert sum(changed) <= 6
    assert all(now.size_after < now.size_before / 2 for now, is_new in zip(views[1:], changed, strict=True) if is_new)
    assert views[-1].size_after < 0.8 * views[-1].size_before
    for history, warm in calls[::14]:
        MEMO.clear()
        assert compressor.compress(history) == warm


@pytest.mark.parametrize("kind", [OpenAIChat, Anthropic, Bedrock, Responses])
def test_a_cache_marker_on_a_message_that_goes_moves_to_one_that_stays(kind):
    provider, compressor = kind(), HistoryCompressor(8)
    history, plain = list(converse(provider, compressor, 1, 30, 0))[-1]
    gone = next(n for n, one in enumerate(history) if one.get("role") == "user" and n not in plain.sources)
    history[gone] = provider.marked(history[gone])
    view = compressor.compress(history).messages
    assert sum(map(json.dumps(view).count, [*MARKERS, "cachePoint"])) == 1
    assert provider.wire(view) == provider.wire(plain.messages)


@pytest.mark.parametrize("kind", [Anthropic, Bedrock, Responses])
def test_old_images_in_results_go_before_their_calls_do(kind):
    provider = kind()
    provider.check(history := [provider.user("Photograph each meter.")])
    for number in range(12):
        history += [*provider.reply(None, 1), *provider.results([f"Meter {number}."], image=True)]
    view = HistoryCompressor(max_tokens=6000).compress(history).messages
    assert tokens(view) <= 6000
    assert all(f"Meter {number}." in json.dumps(view) for number in range(12))
    assert view[-1] == history[-1]


@pytest.mark.parametrize("kind", PROVIDERS)
def test_a_marker_says_how_to_read_the_original_which_then_stays_whole(kind):
    provider, compressor, original = kind(), HistoryCompressor(4, read_back=True), all_text(chat(20))
    provider.check(history := [provider.user("Read the notes.")])
    history += [*provider.reply(None, 1), *provider.results([original])]
    shown = json.dumps(compressor.compress(history).messages[-1])
    assert len(shown) < len(original) / 2
    assert read_original(history, shown.partition("read_original(")[2].partition(")")[0]) == original
    provider.tool = "read_original"
    history += provider.reply(None, 1)
    history += (reading := provider.results([original]))
    provider.tool = "inspect"
    for _ in range(18):
        history += [*provider.reply(None, 1), *provider.results([all_text(chat(5))])]
    view = compressor.compress(history)
    assert view.size_after < view.size_before * 0.7
    assert reading[0] in view.messages


def test_each_format_has_its_own_shape_of_tool_definition():
    schema = tool_definition()["function"]["parameters"]
    assert schema["required"] == ["reference"]
    assert tool_definition("responses")["parameters"] == tool_definition("anthropic")["input_schema"] == schema
    assert tool_definition("bedrock")["toolSpec"]["inputSchema"] == {"json": schema}
    with pytest.raises(LingcompError, match="the formats are anthropic, bedrock, openai, responses"):
        tool_definition("claude")


@pytest.mark.parametrize("kind", [Anthropic, Bedrock])
def test_the_stand_in_refuses_thinking_after_an_edit(kind):
    provider = kind()
    provider.check(history := [provider.user("Hello.")])
    history += [*provider.reply("Hi."), provider.user("Bye.")]
    provider.check(history)
    with pytest.raises(AssertionError, match="has changed"):
        provider.check([provider.user("Hullo."), *history[1:]])
