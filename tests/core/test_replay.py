"""`lingcomp replay`: the files that it reads, its bills, the names that it finds lost, and its advice."""

import gzip
import json
import re
from itertools import pairwise

import pytest
from langchain_core.load import dumpd
from langchain_core.messages import convert_to_messages, messages_to_dict

from lingcomp import HistoryCompressor
from lingcomp.cli.explain import explain
from lingcomp.cli.replay import replay
from lingcomp.counting import estimate_tokens
from lingcomp.errors import InputError, OptionError
from lingcomp.replay.bills import Meter, Sent
from lingcomp.replay.names import names_in
from lingcomp.replay.saved import as_messages, read_saved
from lingcomp.replay.simulation import Simulation, call_ends
from tests.core.corpora import command
from tests.core.histories import agent, all_text, assistant, chat, orders, prompts, step, user
from tests.core.providers import PROVIDERS, GeminiContents

RUN = agent(2, records=5)
LONG_RUN = agent(10, records=25)


def lines(values):
    return "".join(f"{json.dumps(value)}\n" for value in values)


@pytest.fixture
def save(tmp_path):
    def saved(content, name="run.json"):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content, indent=1))
        return path

    return saved


@pytest.fixture
def figures(save, capsys):
    def replayed(content, **options):
        replay([save(content)], as_json=True, **options)
        return json.loads(capsys.readouterr().out)

    return replayed


def sizes(conversation):
    return [call.tokens for call in Simulation(conversation.messages).everything()]


NATIVE = convert_to_messages([{**one, "content": one["content"] or ""} for one in RUN])
LAYOUTS = {
    "a list": RUN,
    "lines of messages": lines(RUN),
    "a line of a conversation": lines([RUN]),
    "a list of conversations": [RUN],
    "a request": {"model": "gpt", "messages": RUN, "stream": True},
    "a system prompt beside": {"system": [{"type": "text", "text": RUN[0]["content"]}], "messages": RUN[1:]},
    "instructions beside": {"instructions": RUN[0]["content"], "input": RUN[1:]},
    "a batch": lines([{"custom_id": "1", "method": "POST", "body": {"messages": RUN}}]),
    "a body in a string": {"at": 1, "request": {"body": json.dumps({"messages": RUN})}},
    "a log of each call": lines(
        line for past in [*prompts(RUN), RUN[:-1]] for line in ({"request": {"messages": past}}, {"status": 200})
    ),
    "a session's log": lines([{"type": "start"}, *({"type": "turn", "message": one} for one in RUN)]),
    "a log of requests and replies": lines(
        line for past in [*prompts(RUN), RUN[:-1]] for line in ({"messages": past}, assistant("So."))
    ),
    "objects in a row": "".join(json.dumps({"messages": past}, indent=1) for past in [RUN[:2], RUN[:-1]]),
    "a table's rows": [{"id": n, "session_id": "a", "message_data": json.dumps(one)} for n, one in enumerate(RUN)],
    "messages in a string": {"id": 1, "messages": json.dumps(RUN)},
    "a trajectory": {"info": {"cost": 1}, "history": RUN, "steps": [{"query": [user("Go on.")]}]},
    "a trace": {"inputs": {"messages": [dumpd(NATIVE)]}, "outputs": {"messages": dumpd(NATIVE[-1:])}},
    "dumpd": dumpd(NATIVE),
    "messages_to_dict": messages_to_dict(NATIVE),
    "model_dump": lines(one.model_dump() for one in NATIVE),
    "a graph's state": {"values": {"messages": dumpd(NATIVE)}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_conversation_is_the_same_in_every_layout(layout, save):
    [plain] = read_saved([save(RUN, "plain.json")]).conversations
    saved = read_saved([save(LAYOUTS[layout])])
    assert ([sizes(one) for one in saved.conversations], saved.faults) == ([sizes(plain)], [])
    assert len(sizes(plain)) == len(prompts(RUN))


TALK = chat(3)
SEVERAL = {
    "by key": ({"ana": RUN, "bo": TALK}, ["ana", "bo"]),
    "in a list": ({"runs": [{"messages": RUN}, {"messages": TALK}]}, ["runs[0].messages", "runs[1].messages"]),
    "by session": (
        lines([RUN[0], *({**one, "session_id": n} for n, own in enumerate([RUN[1:], TALK]) for one in own)]),
        ["0", "1"],
    ),
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_conversations_in_one_file_are_neither_merged_nor_passed_over(layout, save):
    content, places = SEVERAL[layout]
    found = [(one.name, one.messages) for one in read_saved([save(content)]).conversations]
    assert found == [(f"run.json, {place}", as_messages(own)) for place, own in zip(places, [RUN, TALK], strict=True)]


def test_messages_that_a_tool_returns_are_no_conversation_of_their_own(save):
    call = {"type": "function_call", "call_id": "c", "name": "read_ticket", "arguments": "{}"}
    items = [user("Read it."), call, {"type": "function_call_output", "call_id": "c", "output": json.dumps(TALK)}]
    assert [one.request.messages for one in read_saved([save(items)]).conversations] == [items]


def test_a_damaged_line_is_named_and_the_others_are_read(save):
    text = lines([RUN]) + '{"messages": [oops\n' + lines([TALK]) + lines([chat(2, seed=5)])[:-9]
    saved = read_saved([save(text)])
    assert [one.name for one in saved.conversations] == ["run.json, line 1", "run.json, line 3"]
    assert [re.search(r"line \d", fault)[0] for fault in saved.faults] == ["line 2", "line 4"]


def test_a_log_may_have_prefixes_and_other_lines(save):
    text = "".join(f"[09:00] INFO up\n[09:01] sent {json.dumps({'messages': past})} in 3 ms\n" for past in prompts(RUN))
    saved = read_saved([save(text, "app.log")])
    assert ([one.request.messages for one in saved.conversations], saved.faults) == ([prompts(RUN)[-1]], [])


@pytest.mark.parametrize("kind", dict.fromkeys([*PROVIDERS, GeminiContents]).keys())
def test_each_providers_format_is_replayed_call_by_call(kind, figures):
    provider = kind()
    history = [provider.user("Which orders go to Oslo?")]
    for page in range(5):
        provider.check(history)
        history += [*provider.reply("I will look.", 2), *provider.results([json.dumps(orders(30, page), indent=4)] * 2)]
    found = figures(history, ratio=4)
    assert found["calls"] == 6
    assert 0 < found["lingcomp"]["largest_prompt"] < 0.8 * found["everything"]["largest_prompt"]


def test_a_folder_is_read_whole_and_what_is_no_conversation_is_named(save, tmp_path, capsys):
    save(RUN, "a.json"), save(RUN, "copies/a.json"), save(RUN[:2], "first call.json"), save("Notes", "notes.txt")
    save({"name": "shop", "version": 1}, "package.json"), save(lines([chat(2), [user(7)]]), "chats.jsonl")
    (tmp_path / "b.json.gz").write_bytes(gzip.compress(json.dumps(chat(3, seed=1)).encode()))
    replay([tmp_path], ratio=4, as_json=True)
    out, err = capsys.readouterr()
    names = [one["name"] for one in json.loads(out)["conversations"]]
    assert sorted(names) == ["a.json", "b.json.gz", "chats.jsonl, line 1", "copies/a.json"]
    faulty, other, merged = err.splitlines()
    assert "chats.jsonl, line 2: message 0 needs a string" in faulty
    assert "package.json holds no conversation: it has the keys name, version" in other
    assert "1 request" in merged


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("Dear Ana,\nthanks.", "it is not JSON"),
        ([], "an empty list"),
        ([1, 2], "values such as 1"),
        ({"question": "Why?", "answer": "So."}, "the keys question, answer"),
        ([{"name": "Ana", "role": "admin"}], "message 0 has the role 'admin'"),
        ([user("Hi"), "there"], "message 1 must be a dict"),
        ([RUN[0]], "nothing in it was sent to a model"),
        (json.dumps(RUN, indent=1)[:-9], r"line \d+: not valid JSON .* cut off"),
        ([{"role": "user", "blocks": [{"block_type": "text", "text": "Hi"}]}], "message 0, is in a format that"),
        ([user("Hi"), {"role": "tool", "content": [{"type": "tool-result", "output": "So."}]}], "message 1, is in a"),
        ("[" * 100_000, "too deep|not valid JSON"),
        ({"input": "And now?", "previous_response_id": "resp_1"}, "the provider holds this history"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_is_no_conversation_is_named_with_the_cause(content, cause, save):
    with pytest.raises(InputError, match=rf"run\.json.*({cause})"):
        replay([save(content)], ratio=4)


def test_the_command_says_so_in_one_line(save):
    done = command("replay", save({"\x1b[2J\nkey": 1}), "-r", 4)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
    assert "\x1b" not in done.stderr


def test_options_and_the_pages_name_are_checked_before_any_work(tmp_path):
    for options, cause in [({"recall": 3}, "recall"), ({"html": tmp_path / "no" / "a.html"}, "there is no folder")]:
        with pytest.raises(OptionError, match=cause):
            replay([tmp_path / "missing.json"], ratio=4, **options)


def test_explain_sends_a_conversation_on_to_replay(save, capsys):
    for content, is_conversation in [(chat(1), True), (orders(1), False)]:
        explain([save(content)])
        assert ("lingcomp replay" in capsys.readouterr().err) == is_conversation


def test_a_model_is_called_before_each_reply_however_many_messages_that_has():
    system = {"role": "system", "content": "Be brief."}
    history = [system, assistant("Hello."), user("Hi"), system, assistant("A"), assistant("B"), user("C"), user("D")]
    assert call_ends(as_messages(history)) == [4, 8]


def test_a_changed_ending_is_cheap_under_a_prefix_cache_and_paid_whole_under_breakpoints():
    long, meter = Sent("user", "x" * 5000, 5000), Meter()
    assert meter.charge([long]) == (5000, 5000, 6250, False)
    assert meter.charge([long, Sent("assistant", "a", 100)]) == pytest.approx((5100, 500 + 100, 500 + 125, False))
    assert meter.charge([long._replace(text="x" * 4990 + "y" * 10)]) == pytest.approx((5000, 499 + 10, 6250, True))


def test_tools_and_the_system_prompt_are_paid_for_and_stay_cached_through_a_compaction(figures):
    tools = [{"name": f"tool_{n}", "description": all_text(chat(2, n))} for n in range(10)]
    tokens = estimate_tokens(json.dumps([tools], separators=(",", ":"))) + 4
    bare, equipped = (figures({"messages": chat(40), **more}, ratio=4) for more in ({}, {"tools": tools}))
    assert equipped["lingcomp"]["compactions"] > 0
    assert equipped["lingcomp"]["largest_prompt"] == bare["lingcomp"]["largest_prompt"] + tokens
    added = equipped["lingcomp"]["breakpoint_cost"] - bare["lingcomp"]["breakpoint_cost"]
    assert added < tokens * (2 * 1.25 + 0.1 * 38)  # what writing them twice would cost


def test_clearing_comes_in_batches_and_spares_the_newest_results():
    simulation = Simulation(as_messages(LONG_RUN))
    cleared, whole = simulation.clearing(), simulation.everything()
    falls = [(old.tokens, new.tokens) for old, new in pairwise(cleared) if new.is_rewritten]
    result = simulation.sent(simulation.messages[3]).tokens
    assert 1 <= len(falls) <= whole[-1].tokens / 20_000
    assert all(3 * result < after < before - 15_000 for before, after in falls)


def test_names_are_what_a_model_could_not_guess():
    text = r"Ana Silva: self.max_rows, src/models.py:120-135, ana@shop.example;\nORD-0042 on 2031-05-17, getUser."
    [message] = as_messages([user(f"{text} The Shop is well-known, e.g. for 250 things in 2031.")])
    wanted = {"Ana Silva", "max_rows", "models.py", "ana@shop.example", "ORD-0042", "2031-05-17", "getUser"}
    assert names_in(message) == wanted


def test_a_name_is_lost_only_if_the_reply_uses_it_and_the_view_has_it_nowhere(figures):
    history = [
        *LONG_RUN,
        user("Cancel it, and ORD-0740."),
        assistant("I cancel ORD-0113, ORD-0740, and my own MADE_UP."),
    ]
    view = json.dumps(HistoryCompressor(max_tokens=6000).compress(history[:-1]).messages)
    assert ("ORD-0113" in view, "ORD-0740" in view) == (False, True)
    found = figures(history, max_tokens=6000)
    origin = next(index for index, one in enumerate(history) if "ORD-0113" in (one["content"] or ""))
    loss = {"name": "ORD-0113", "call": found["calls"], "message": origin, "source": "result of list_orders"}
    assert found["conversations"][0]["lost"] == [loss]
    assert (found["names_used"], found["everything"]["names_lost"], found["lingcomp"]["names_lost"]) == (2, 0, 1)
    assert found["lingcomp"]["largest_prompt"] <= 6000 < found["everything"]["largest_prompt"]


def test_the_report_has_the_figures_and_ends_with_a_line_that_runs(save, figures, capsys):
    options = {"ratio": 4.0, "keep_tool": ['say "hi"'], "keep": ["Oslo's"]}
    found = figures(LONG_RUN, **options)
    replay([save(LONG_RUN)], **options)
    report = capsys.readouterr().out
    for label, way in [("Sending everything", "everything"), ("Clearing old results", "clearing"), ("lingcomp",) * 2]:
        own = found[way]
        assert re.search(
            rf"{label} +{own['breakpoint_bill']:.0%} +{own['prefix_bill']:.0%} +{own['largest_prompt']:,}", report
        )
    assert "simulated" in report
    pasted = eval(report.splitlines()[-1], {"HistoryCompressor": HistoryCompressor, "messages": LONG_RUN})
    assert pasted == HistoryCompressor(4, keep_tools=['say "hi"'], keep=["Oslo's"]).compress(LONG_RUN).messages


def test_langchains_messages_get_the_middleware(figures):
    saved = messages_to_dict(convert_to_messages([{**one, "content": one["content"] or ""} for one in LONG_RUN]))
    assert figures(saved, ratio=4)["advice"]["line"] == "middleware=[LinguisticMemoryMiddleware(4)]"


@pytest.mark.parametrize(
    ("history", "options", "outcome"),
    [
        ([user("Hi"), *step(0, "Fine."), assistant("Done.")], {}, "too short"),
        (chat(6), {}, "too short"),
        (chat(60), {"ratio": 1.5, "caching": False}, "dearer"),
        (chat(4), {"max_tokens": 9000}, "no gain"),
        (LONG_RUN, {"keep_tool": ["list_orders"]}, "no gain"),
    ],
)
def test_no_line_is_given_where_nothing_is_gained(history, options, outcome, figures):
    advice = figures(history, **options)["advice"]
    assert (advice["outcome"], advice["line"]) == (outcome, None)
