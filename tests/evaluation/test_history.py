"""History compressors, each in the place where it serves."""

import pytest
from langchain.agents.middleware import wrap_model_call
from langchain_core.messages import trim_messages
from llama_index.core.llms import ChatMessage
from llama_index.core.memory import ChatMemoryBuffer, Memory

from lingcomp import HistoryCompressor, Passage
from lingcomp.errors import OptionError
from lingcomp_evaluation import Item, evaluate, read_run
from tests.core.histories import agent

FACT = "My sister keeps a grey parrot called Pilot."
TURNS = [FACT, *(f"We also talked about the tide tables for week {week} of the year." for week in range(38)), "Bye."]
MESSAGES = tuple(
    {"role": ("user", "assistant")[index % 2], "content": text, "timestamp": f"day {index}"}
    for index, text in enumerate(TURNS)
)
QUESTION = "What is the parrot called?"
CHAT = Item("1", QUESTION, ("Pilot",), tuple(map(Passage, TURNS)), (FACT,), messages=MESSAGES, dataset="chat")


@wrap_model_call
def last_two(request, handler):
    return handler(request.override(messages=request.messages[-3:]))


class LastTwo:
    def compress(self, messages):
        return messages[-3:]


@pytest.mark.parametrize(
    "system",
    [last_two, trim_messages(max_tokens=3, token_counter=len), LastTwo()],
    ids=["middleware", "runnable", "plain"],
)
def test_the_view_is_scored_without_the_question_and_read_with_times_and_speakers(server, system):
    run = evaluate([CHAT], {"theirs": system}, readers=server.model())
    assert run.samples[1].text == f"{TURNS[-2]}\n\nBye."
    assert run.samples[1].seconds > 0
    assert run.row("theirs").measures["evidence"].value == 0
    assert f"Text:\n[day 38] user: {TURNS[-2]}\n[day 39] assistant: Bye.\n\nQuestion" in server.prompts()[1]


@pytest.mark.parametrize("kind", [Memory, ChatMemoryBuffer])
def test_a_llamaindex_memory_runs_in_a_chat_engine_and_is_left_empty(kind):
    memory = kind.from_defaults(token_limit=200)
    kept = evaluate([CHAT], {"theirs": memory}).samples[1]
    assert kept.text.endswith("Bye.")
    assert kept.words_after < kept.words_before / 2
    assert memory.get_all() == []


def test_a_memory_in_use_is_refused_and_not_emptied():
    memory = ChatMemoryBuffer.from_defaults(chat_history=[ChatMessage("Mine.")])
    with pytest.raises(OptionError, match="give an empty one"):
        evaluate([CHAT], memory)
    assert len(memory.get_all()) == 1


def test_a_history_compressor_skips_documents(sample):
    run = evaluate([CHAT, sample[0]], LastTwo())
    assert [row.dataset for row in run.rows if row.system == "LastTwo"] == ["chat"]
    with pytest.raises(OptionError, match="holds no conversation"):
        evaluate(sample, LastTwo())


def test_our_history_compressor_scores_alike_alone_in_an_agent_and_in_a_chat_engine():
    run = evaluate([CHAT], [HistoryCompressor, "history", "memory", "newest"], ratios=3)
    _, alone, in_agent, in_engine, newest = run.samples
    assert alone.text == in_agent.text == in_engine.text
    assert (alone.retention["answer"], newest.retention["answer"]) == (1, 0)
    assert alone.words_after <= alone.words_before / 3


def test_a_run_on_conversations_has_both_bills_beside_sending_everything_and_trimming(tmp_path):
    messages = tuple({**one, "content": one["content"] or ""} for one in agent(4, records=40))
    passages = tuple(Passage(one["content"]) for one in messages[1:] if one["content"])
    asked = [Item(n, "Which city?", ("Oslo",), passages, messages=messages, dataset="runs") for n in "ab"]
    systems = {"alone": HistoryCompressor, "history": "history", "memory": "memory", "theirs": LastTwo()}
    run = evaluate(asked, systems, ratios=2, memory=False, out=tmp_path)
    whole, alone, in_agent, in_engine, trimming = run.bills
    assert [(one.system, one.conversations, one.calls) for one in (whole, trimming)] == [
        ("uncompressed", 1, 16),
        ("trimming", 1, 16),
    ]
    assert (alone.prefix, alone.breakpoint) == (in_agent.prefix, in_agent.breakpoint)
    assert alone.breakpoint <= alone.dearest < whole.breakpoint == 1 < trimming.breakpoint
    assert in_engine.calls == 16
    assert read_run(tmp_path).bills == run.bills
    assert "breakpoint cache" in (tmp_path / "report.html").read_text()
