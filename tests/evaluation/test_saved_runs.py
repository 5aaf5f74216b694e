"""Agents' runs, from the files that `lingcomp replay` reads to a verdict that counts the bill."""

import json

import pytest

from lingcomp import HistoryCompressor
from lingcomp.errors import InputError
from lingcomp.replay.outcome import replayed
from lingcomp.replay.saved import read_saved
from lingcomp_evaluation import evaluate, load_items, read_run
from lingcomp_evaluation.runs.bill_verdict import verdict_on_runs
from lingcomp_evaluation.runs.bills import Bill
from lingcomp_evaluation.systems.catalogue import System
from tests.core.histories import agent, assistant, step, user
from tests.core.providers import PROVIDERS, GeminiContents
from tests.core.test_replay import LAYOUTS, RUN

LONG_RUN = agent(8, records=25)


@pytest.fixture
def save(tmp_path):
    def saved(content):
        (path := tmp_path / "run.json").write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    return saved


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_one_run(layout, save):
    [item] = load_items(save(LAYOUTS[layout]))
    assert [one["content"] for one in item.messages[: len(RUN) - 1]] == [one["content"] or "" for one in RUN[:-1]]


@pytest.mark.parametrize("kind", dict.fromkeys([*PROVIDERS, GeminiContents]).keys())
def test_every_providers_calls_keep_their_results(kind, save):
    provider = kind()
    provider.check(history := [provider.user("Look.")])
    history += [*provider.reply("I will.", 2), *provider.results(["One.", "Two."], "Thanks.")]
    [item] = load_items(save(history))
    assert [one["content"] for one in item.messages] == ["Look.", "I will.", "One.", "Two.", "Thanks."]
    assert [call["id"] for call in item.messages[1]["tool_calls"]] == [
        one["tool_call_id"] for one in item.messages[2:4]
    ]


def test_a_faulty_message_is_named(save):
    with pytest.raises(InputError, match=r"run\.json: message 1 has the role 'bot'"):
        load_items(save([user("Hi"), {"role": "bot", "content": "Hello"}]))


def test_the_bills_are_those_of_replay_and_the_verdict_counts_them(save, tmp_path):
    quoting = json.loads(json.dumps(step(99, "ok")).replace("page", "order").replace("99}", '\\"ORD-0000\\"}'))
    path = save([*LONG_RUN[:6], *quoting, *LONG_RUN[6:]])
    run = evaluate(path, "history", ratios="auto", memory=False, out=tmp_path / "out", max_loss=100)
    totals = replayed(read_saved([path]).conversations, HistoryCompressor("auto")).totals
    _, ours, clearing = run.bills
    for bill, total in [(ours, totals["lingcomp"]), (clearing, totals["clearing"])]:
        assert (bill.prefix, bill.breakpoint, bill.lost) == pytest.approx((total.prefix, total.breakpoint, total.lost))
    [verdict] = read_run(tmp_path / "out").verdicts
    assert (verdict.outcome, verdict.line) == ("use", 'LinguisticMemoryMiddleware("auto")')
    assert f"costs {ours.breakpoint:.0%} of the bill" in verdict.reasons[0]


def test_auto_is_advised_where_a_ratio_does_no_better(save):
    def advised(*costs):
        bills = [
            Bill("run", "history", ratio, 1, 9, cost, cost, cost, 50, 0)
            for ratio, cost in zip((2, "auto"), costs, strict=True)
        ]
        return verdict_on_runs([item], [System("history", "", None)], bills, 5).headline

    [item] = load_items(save(RUN))
    assert (advised(0.801, 0.803), advised(0.7, 0.8)) == ('use "history" at auto.', 'use "history" at 2x.')


@pytest.mark.parametrize(
    ("history", "outcome"),
    [
        ([user("Hi"), *step(0, "Fine."), assistant("Done.")], "cache"),
        ([*LONG_RUN, user("Cancel one."), assistant("I cancel ORD-0113.")], "unsafe"),
    ],
)
def test_a_verdict_advises_nothing_that_saves_too_little_or_loses_too_much(history, outcome, save):
    [verdict] = evaluate(save(history), HistoryCompressor, ratios=8, memory=False).verdicts
    assert (verdict.outcome, verdict.line) == (outcome, None)
