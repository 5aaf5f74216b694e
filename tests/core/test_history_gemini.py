"""Gemini's own `contents`."""

import json

import pytest

from lingcomp import HistoryCompressor, LingcompError
from tests.core.histories import all_text, chat, orders
from tests.core.providers import GeminiContents, tokens
from tests.core.test_history_providers import converse

PROSE = all_text(chat(30))
ASK = {"parts": [{"text": "Which orders go to Oslo?"}]}


def called(*names):
    return {"role": "model", "parts": [{"function_call": {"id": "given", "name": name, "args": {}}} for name in names]}


def answered(**responses):
    parts = [{"text": None, "function_response": {"name": name, "response": one}} for name, one in responses.items()]
    return {"role": "user", "parts": parts}


@pytest.mark.parametrize("steps", [0, 4])
@pytest.mark.parametrize("options", [{"ratio": 4}, {"max_tokens": 2000}, {"ratio": 8, "caching": False}])
def test_every_call_is_accepted(options, steps):
    *_, (history, view) = converse(GeminiContents(), HistoryCompressor(**options), 1, 16 - 2 * steps, steps)
    assert tokens(view.messages) <= options.get("max_tokens", tokens(history) - 1)


@pytest.mark.parametrize(
    "response", [{"result": PROSE}, {"text": PROSE, "status": 200}, {"orders": orders(200)}, {"error": PROSE}]
)
def test_a_response_is_shortened_and_stays_an_object_with_its_key(response):
    view = HistoryCompressor(4, read_back=True).compress([ASK, called("find"), answered(find=response)]).messages
    [part] = view[-1]["parts"]
    shown = part["function_response"]["response"]
    assert (part["text"], next(iter(response)) in shown) == (None, True)
    assert 50 < len(json.dumps(shown)) < len(json.dumps(response)) / 2


def test_parallel_results_find_their_tools_without_ids():
    history = [ASK, called("find", "read"), answered(find={"output": PROSE}, read={"output": PROSE})]
    view = HistoryCompressor(4, read_back=True, keep_tools="read").compress(history).messages
    assert [part["function_response"]["response"]["output"] == PROSE for part in view[-1]["parts"]] == [False, True]


def test_a_streamed_reply_keeps_its_thought_and_its_signature_with_its_call():
    thought = {"role": "model", "parts": [{"text": "I should look. It may take long.", "thought": True}]}
    signed = {"role": "model", "parts": [{**called("find")["parts"][0], "thought_signature": b"\xff"}]}
    history = [ASK, *[thought, signed, answered(find={"output": all_text(chat(8))})] * 12]
    view = HistoryCompressor(4, caching=False).compress(history)
    assert view.ratio > 3
    assert [one for one in view.messages if one.get("role") == "model"] == [thought, signed] * 12


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ({"role": "user", "parts": "Hi"}, "needs a list as its parts"),
        ({"role": "user", "parts": [7]}, "has a part that is a int"),
        ({"role": "bot", "parts": []}, "has the role 'bot'"),
        ({"role": "model", "parts": [{"functionCall": "find"}]}, "needs a dict as its functionCall"),
    ],
)
def test_a_malformed_message_is_named(message, cause):
    with pytest.raises(LingcompError, match=f"message 1 {cause}"):
        HistoryCompressor(4).compress([ASK, message])


def test_the_stand_in_refuses_a_step_without_its_signature_and_a_signature_on_other_words():
    provider = GeminiContents()
    history = [provider.user("Hi."), *provider.reply("Hello."), provider.user("Go."), *provider.reply(None, 2)]
    provider.check(history := [*history, *provider.results(["a", "b"])])
    del history[3]["parts"][0]["thoughtSignature"]
    with pytest.raises(AssertionError, match="lacks its signature"):
        provider.check(history)
    history[1]["parts"][0]["text"] = "Hullo."
    with pytest.raises(AssertionError, match="on another part"):
        provider.check(history)
