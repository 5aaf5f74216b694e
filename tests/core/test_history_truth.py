"""What an agent or an assistant must still find in a view, kind by kind, and what "auto" leaves alone."""

import copy
import json
from itertools import pairwise

import pytest

from lingcomp import HistoryCompressor
from tests.core.histories import agent, all_text, assistant, chat, orders, prompts, step, user
from tests.core.providers import tokens

NOTES = all_text(chat(4))
SOURCE = "\n".join(f"def fare_{n}(zone):\n    base = zone * {n}\n    return base + {n % 7}\n" for n in range(300))


def view(messages, *ratio, **options):
    return HistoryCompressor(*ratio, **options).compress(messages).messages


def routine(count, first=1):
    return [message for n in range(first, first + count) for message in step(n, all_text(chat(4, seed=n)))]


def items(count):
    calls = ({"type": "function_call", "call_id": f"c{n}", "name": "look", "arguments": "{}"} for n in range(count))
    outputs = ({"type": "function_call_output", "call_id": f"c{n}", "output": NOTES} for n in range(count))
    return [item for pair in zip(calls, outputs, strict=True) for item in pair]


@pytest.mark.parametrize(
    "order", ["Never mail the landlord.", "Ask me before you book anything.", "Keine Termine am Freitag, bitte merken."]
)
def test_in_a_chat_an_order_outlasts_small_talk(order):
    history = [*chat(5), user(order), assistant("Understood."), *chat(60, seed=1), user("Xylophones?")]
    assert order in all_text(view(history, 8))


@pytest.mark.parametrize(
    ("result", "outcome"),
    [
        (f"Traceback (most recent call last):\n{NOTES}\nPermissionError: /etc/fares", "PermissionError: /etc/fares"),
        (json.dumps({"stdout": NOTES, "returncode": 137}), '"returncode":137'),
        (f"{NOTES}\nTests: 3 failed, 80 passed, 83 total", "3 failed, 80 passed"),
        (json.dumps({"rows": orders(30), "next_cursor": "p2"}), '"next_cursor":"p2"'),
        (f"Le paiement a été refusé.\n{NOTES}", "Le paiement a été refusé."),
    ],
)
def test_an_old_result_keeps_its_outcome(result, outcome):
    shown = view([user("Go."), *step(0, result), *routine(60)], 8)[2]["content"]
    assert outcome in shown
    assert len(shown) < len(result) / 3


def test_an_old_result_lists_the_names_that_the_view_has_nowhere_else():
    result = f"{NOTES} The parcel went to depot_north_7 under waybill WB-55120. {NOTES}"
    shown = all_text(view([user("Go."), *step(0, result), *routine(60)], 8))
    assert ("depot_north_7" in shown, "WB-55120" in shown) == (True, True)


def test_a_repeated_call_gets_its_result_whole_once_and_within_max_tokens():
    def reading(n):
        call, result = step(0, SOURCE, tool="read_file")
        call["tool_calls"][0]["id"] = result["tool_call_id"] = f"read_{n}"
        return [call, result]

    history = [user("Why are the fares wrong?"), *reading(0), *reading(1), *reading(2)]
    assert [view(history[:end], 4)[-1]["content"] == SOURCE for end in (3, 5, 7)] == [False, True, False]
    assert tokens(view(history[:5], 4, max_tokens=2000)) <= 2000


def test_the_latest_to_do_list_outlasts_routine_calls_and_older_lists():
    def plan(n, status):
        call, result = step(n, "Saved.", tool="update_plan")
        steps = [{"step": f"Check pier {pier}", "status": status} for pier in range(5)]
        call["tool_calls"][0]["function"] = {"name": "update_plan", "arguments": json.dumps({"plan": steps})}
        return [call, result]

    old, latest = plan(900, "pending"), plan(901, "in_progress")
    shown = view([user("Check the piers."), *old, *routine(10), *latest, *routine(80, 20)], max_tokens=2000)
    calls = [message.get("tool_calls") for message in shown]
    assert (old[0]["tool_calls"] in calls, latest[0]["tool_calls"] in calls) == (False, True)


def test_an_unknown_item_is_counted_stays_with_its_partner_and_outlasts_routine_calls():
    asked = {"type": "telescope_call", "call_id": "t1", "target": "Point at the Pleiades. " * 20}
    seen = {"type": "telescope_call_output", "call_id": "t1", "seen": "Seven bright stars. " * 20}
    shown = view([user("Look."), asked, seen, *items(60)], max_tokens=2000)
    assert (asked in shown, seen in shown, len(shown) < 100) == (True, True, True)
    assert len(json.dumps(shown).split()) < 2000


def test_results_of_mcp_calls_and_of_searches_are_shortened():
    long = all_text(chat(60))
    mcp = {"type": "mcp_call", "id": "m1", "server_label": "wiki", "name": "read", "arguments": "{}", "output": long}
    assert len(view([user("Read."), mcp, *items(3)], max_tokens=2000)[1]["output"]) < len(long) / 2
    found = {"type": "search_result", "source": "wiki", "title": "Notes", "content": [{"type": "text", "text": long}]}
    use = {"type": "tool_use", "id": "u1", "name": "search", "input": {}}
    history = [
        user("Search."),
        assistant([use]),
        user([{"type": "tool_result", "tool_use_id": "u1", "content": [found]}]),
    ]
    [shown] = view(history, 4)[-1]["content"][0]["content"]
    assert (shown["source"], len(shown["content"][0]["text"]) < len(long) / 2) == ("wiki", True)


def test_nothing_is_spent_on_what_precedes_anthropics_compaction_block():
    summary = assistant([{"type": "compaction", "content": NOTES}, {"type": "text", "text": "Go on."}])
    shown = view([*chat(30), user("More?"), summary, *chat(40, seed=1), user("Xylophones?")], max_tokens=2000)
    assert (shown[0]["content"], shown[1]["content"][0]) == ("[omitted]", summary["content"][0])


def test_an_attachment_goes_before_the_words_beside_it():
    picture = {"type": "image_url", "image_url": {"url": "https://example.com/meter.png"}}
    history = [user([picture, {"type": "text", "text": "My meter is M-4471."}]), assistant("I see it."), *chat(2)]
    shown = json.dumps(view([*history, user("Xylophones?")], max_tokens=900))
    assert ("M-4471" in shown, "meter.png" in shown) == (True, False)


def test_code_that_a_turn_names_is_recalled_whole():
    code = (
        "function splitFare(total, people) {\n  const each = total / people;\n  return Math.ceil(each * 100) / 100;\n}"
    )
    history = [user("Write it."), assistant(f"```js\n{code}\n```"), *chat(80), user("Make splitFare round down.")]
    assert code in all_text(view(history, 8))


@pytest.mark.parametrize("turns", [60, 80, 150])
def test_many_turns_of_a_user_still_leave_room_to_grow(turns):
    history = [user("Go."), *step(0, "Done."), assistant("Done."), *chat(turns + 12)]
    views = [view(past, max_tokens=4000, recall=0) for past in prompts(history)[-12:]]
    assert sum(now[: len(last)] != last for last, now in pairwise(views)) <= 4


def test_a_view_shares_nothing_with_the_history():
    history = [user([{"type": "text", "text": "Hello."}]), *step(0, "Done.")]
    stored, shown = copy.deepcopy(history), view(history, "auto")
    shown[0]["content"][0]["cache_control"] = {"type": "ephemeral"}
    shown[1]["tool_calls"][0]["function"]["name"] = "other"
    assert history == stored


@pytest.mark.parametrize(
    ("turns", "options", "is_cut"), [(200, {}, False), (200, {"read_back": True}, True), (400, {}, True)]
)
def test_auto_cuts_unread_only_what_is_huge_or_can_be_read_back(turns, options, is_cut):
    result = all_text(chat(turns))
    assert 2000 < len(all_text(chat(200)).split()) < 20_000 < len(all_text(chat(400)).split())
    shown = view([user("Read it."), *step(0, result)], "auto", **options)[-1]["content"]
    assert ("not shown" in shown) == is_cut


def test_at_auto_a_long_runs_view_only_grows_between_rare_compactions():
    views = [view(past, "auto") for past in prompts(agent(20))]
    rewrites = sum(now[: len(last)] != last for last, now in pairwise(views))
    assert 0 < rewrites < len(views) / 10
    assert len(all_text(views[-1])) < len(all_text(agent(20))) / 3
