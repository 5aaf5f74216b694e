"""The real `openai` client against a server that misbehaves."""

import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from langchain_core.language_models import FakeListChatModel

from lingcomp.errors import InputError, OptionError
from lingcomp_evaluation.cache import Cache, Spending
from lingcomp_evaluation.models.calls import CallFailed, CallsStopped, Price, Request
from lingcomp_evaluation.models.client import Client
from lingcomp_evaluation.models.naming import model_from, parse_prices
from tests.evaluation.server import Response, completion, refusal

ASK = Request("Hello?", retries=2)
TRANSIENT = {
    "error inside a 200": Response({"error": {"message": "upstream broke", "code": 502}}),
    "error inside a choice": Response({"choices": [{"message": {"content": "Hal"}, "finish_reason": "error"}]}),
    "web page inside a 200": Response("<html>Gateway</html>"),
    "no choices": Response({"choices": None}),
    "null content": completion(None),
    "blank content": completion(" \n"),
    "brief limit": refusal(429, "slow down", retry_after="0"),
    "server error": refusal(503, "overloaded"),
}
LASTING = {
    "quota": refusal(429, "insufficient_quota"),
    "daily limit": refusal(429, "Rate limit exceeded: free-models-per-day"),
    "long pause": refusal(429, "slow down", retry_after="3600"),
    "quota inside a 200": Response({"error": {"message": "Insufficient credits", "code": 402}}),
    "wrong key": refusal(401, "no such key"),
    "wrong model": refusal(404, "no such model"),
}


@pytest.mark.parametrize("fault", TRANSIENT)
def test_a_passing_fault_is_retried_and_never_cached(server, fault):
    client, model = Client(), model_from(server.model())
    server.script = [TRANSIENT[fault]] * 4
    with pytest.raises(CallFailed):
        client.ask(model, ASK)
    assert (len(server.requests), client.stopped) == (3, None)
    assert client.ask(model, ASK).text == "fine"
    assert len(server.requests) == 5


@pytest.mark.parametrize("fault", LASTING)
def test_a_lasting_fault_stops_all_calls_but_the_cache_still_answers(server, fault):
    client, model = Client(), model_from(server.model())
    client.ask(model, ASK)
    server.script = [LASTING[fault]]
    for prompt in ("second", "third"):
        with pytest.raises(CallsStopped):
            client.ask(model, Request(prompt))
    assert client.ask(model, ASK).text == "fine"
    assert len(server.requests) == 2


def test_a_bad_request_fails_once_and_stops_nothing(server):
    client = Client()
    server.script = [refusal(400, "the context is too long")]
    with pytest.raises(CallFailed, match="too long"):
        client.ask(model_from(server.model()), ASK)
    assert (len(server.requests), client.stopped) == (1, None)


def test_a_silent_server_times_out(server):
    release = threading.Event()
    server.answer = lambda model, prompt: release.wait(20) and "late"
    with pytest.raises(CallFailed, match="timed out"):
        Client().ask(model_from(server.model()), Request("Hello?", timeout=0.05, retries=0))
    release.set()


def test_replies_and_spending_outlast_the_process_that_paid(server, tmp_path):
    model = model_from(server.model(), {"reader": Price(1000, 2000)})
    for _ in range(2):
        with closing(Cache(tmp_path / "cache.sqlite")) as cache:
            client = Client(cache)
            assert client.ask(model, ASK).usage.cost == pytest.approx(0.12)
            assert client.spending() == [Spending("reader", 1, 100, 10, pytest.approx(0.12))]
    assert len(server.requests) == 1


def test_a_billed_failure_is_counted(server):
    server.script = [completion("", cost=0.5), completion("fine", cost=0.25)]
    client = Client()
    client.ask(model_from(server.model()), ASK)
    assert client.spent == 0.75


def test_calls_run_side_by_side_and_equal_ones_are_paid_once(server):
    together = threading.Barrier(3, timeout=20)
    server.answer = lambda model, prompt: f"{together.wait()}"
    client, model = Client(), model_from(server.model())
    with ThreadPoolExecutor(9) as pool:
        list(pool.map(lambda number: client.ask(model, Request(f"{number % 3}", retries=0)), range(9)))
    assert sorted(server.prompts()) == ["0", "1", "2"]


@pytest.mark.parametrize("prices", [{"": Price(0, 10_000)}, {}], ids=["priced", "reported"])
def test_the_cap_holds_under_concurrency(server, prices):
    server.answer = lambda model, prompt: time.sleep(0.01) or completion("fine", cost=0.1)
    client, model = Client(max_cost=0.55), model_from(server.model(), prices)

    def ask(number):
        with suppress(CallsStopped):
            client.ask(model, Request(str(number), max_tokens=10))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(ask, range(20)))
    assert len(server.requests) == 5
    assert "spending cap" in client.stopped


def test_a_cap_without_any_price_is_not_ignored(server):
    client, model = Client(max_cost=1), model_from(server.model())
    client.ask(model, ASK)
    with pytest.raises(CallsStopped, match="needs its price"):
        client.ask(model, Request("again"))


def test_a_providers_key_is_not_sent_to_another_url(server, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", "made-up-for-openai")
    Client().ask(model_from(server.model()), ASK)
    monkeypatch.setenv("LINGCOMP_API_KEY", "made-up-for-this-server")
    Client().ask(model_from(server.model()), ASK)
    assert server.keys == ["Bearer none", "Bearer made-up-for-this-server"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("some-model", "OPENAI_API_KEY"),
        ("openrouter:some/model", "OPENROUTER_API_KEY"),
        ("model@http://me:word@127.0.0.1/v1", "may hold no key"),
        ("model@ftp://127.0.0.1", "looks like"),
        ("local:", "names no model"),
        (4, "must be a name"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_before_any_call(server, name, message):
    with pytest.raises(OptionError, match=message):
        model_from(name)


def test_a_langchain_chat_model_is_cached_by_its_settings():
    client = Client()
    first, second = (model_from(FakeListChatModel(responses=[text, "later"])) for text in ("one", "two"))
    assert [client.ask(model, ASK).text for model in (first, first, second)] == ["one", "one", "two"]


def test_prices_are_parsed_or_refused():
    assert parse_prices(["a/b=0.15/0.6", "1/2"]) == {"a/b": Price(0.15, 0.6), "": Price(1, 2)}
    for text in ("0.15", "a=x/y", "-1/2", "nan/1"):
        with pytest.raises(OptionError, match="per million"):
            parse_prices([text])


def test_a_cache_refuses_what_it_cannot_read_and_leaves_it_alone(tmp_path):
    Cache(tmp_path / "newer").close()
    for name, statement in (("newer", "PRAGMA user_version = 99"), ("other", "CREATE TABLE mine (x)")):
        with closing(sqlite3.connect(tmp_path / name)) as database:
            database.execute(statement)
    (tmp_path / "text").write_text("These are my notes. " * 20)
    for name, message in (("newer", "newer lingcomp"), ("other", "another program"), ("text", "not a database")):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match=message):
            Cache(tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
