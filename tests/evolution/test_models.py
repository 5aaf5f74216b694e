"""Searches whose mutators and readers are a scripted server on loopback."""

import itertools
import re

import pytest

from lingcomp.rules.registry import RULES
from lingcomp_evaluation.data.splits import split
from lingcomp_evolution import evolve, read_search
from lingcomp_evolution.mutators.model import tier_chances
from lingcomp_evolution.mutators.search_replace import edited
from lingcomp_evolution.source import Refused
from tests.evaluation.server import refusal
from tests.evolution.programs import LEAD, MATCH, edit, program, towns

ITEMS = towns()
TWO_LINES = program("score = rules.lead(context)\nreturn rules.Plan(sentences=score)")
GOOD = edit("1.0 * rules.lead(context)", "rules.query_match(context)")
ONE_AT_A_TIME = {"islands": 1, "concurrency": 1, "workers": 1}


def test_edits_apply_in_turn_whatever_prose_surrounds_them():
    reply = f"Try this:\n```\n{edit('lead', 'centrality')}{edit('= rules.centrality', '= -rules.centrality')}```\nDone."
    assert edited(TWO_LINES, reply.replace("\n", "\r\n")) == TWO_LINES.replace("rules.lead", "-rules.centrality")


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        (edit("score", "x"), "2 times"),
        (edit("rules.textrank", "x"), "0 times"),
        (edit("import numpy as np", "import os"), "0 times"),
        (edit("", "x = 1"), "0 times"),
        (edit("sentences=score)", "sentences=score)\n    # EVOLVE-BLOCK-END"), "marker"),
        ("<<<<<<< SEARCH\nsentences\n=======\nwords", "not closed"),
    ],
)
def test_one_bad_edit_refuses_the_whole_reply(broken, reason):
    with pytest.raises(Refused, match=f"edit 2 .*{reason}"):
        edited(TWO_LINES, edit("lead", "centrality") + broken)


def test_the_weak_tier_gives_way_to_the_strong_as_the_search_cools():
    assert [tier_chances(each) for each in (1, 0.5, 0)] == [(1, 0, 0), (0.25, 0.5, 0.25), (0, 0, 1)]


def test_a_search_survives_every_kind_of_bad_reply_and_finds_the_good_one(server, lead, tmp_path):
    term = "1.0 * rules.lead(context)"
    server.script = [
        "I would add more rules.",
        edit(term, "open('notes.txt')"),
        edit(term, "("),
        edit(term, "1 / 0"),
        edit(term, "np.array([1 for _ in range(10**5) for _ in range(10**7) if False])"),
        edit(term, "2.0 * rules.lead(context)"),
        refusal(400, "too long"),
        GOOD,
    ]
    options = {"generations": 1, "offspring": 8, "timeout": 3, **ONE_AT_A_TIME}
    search = evolve(ITEMS, out=tmp_path / "out", start=lead, mutators=[server.model()], **options)
    gates = [each.gate for each in search.candidates[1:]]
    assert gates == ["edit", "allow-list", "syntax", "crash", "time-out", "clone", "no reply", None]
    assert search.winner.source == MATCH
    assert search.test[1].lead.low > 0


def test_prompts_tiers_and_challengers(server, lead, tmp_path, quick):
    server.answer = lambda model, prompt: edit("1.0 *", "2.0 *")
    tiers = [server.model(name) for name in ("weak", "medium", "strong")]
    evolve(ITEMS, out=tmp_path / "out", start=lead, mutators=tiers, generations=5, **ONE_AT_A_TIME)
    assert [each["temperature"] for each in server.requests] == [1, 0.75, 0.5, 0.25, 0]
    first, last = server.requests[0], server.requests[-1]
    assert (first["model"], first["max_tokens"], last["model"], last["max_tokens"]) == ("weak", 4096, "strong", 8192)
    assert ["Challenger round" in prompt for prompt in server.prompts()] == [False, False, False, True, False]

    system, prompt = (message["content"] for message in first["messages"])
    for rule in RULES.values():
        assert (f"] rules.{rule.name}(" in system) == ("parser" not in rule.needs)
    assert LEAD in prompt
    assert re.search(r"Fitness 0\.\d+.*Cell \(\d, \d\)", prompt)
    examples = re.findall(r"Question: (.*)\nKept: .*\nNeeded, and lost: (.*)", prompt)
    assert len(examples) == 3
    assert set(examples) <= {(item.question, item.evidence[0]) for item in split(ITEMS, "train")}


def test_the_cap_stops_a_search_which_then_resumes_without_paying_twice(server, lead, tmp_path, quick):
    numbers = itertools.count(2)
    server.answer = lambda model, prompt: edit("sentences=", f"sentences={next(numbers)} * rules.wordiness(context) + ")
    options = {"start": lead, "mutators": [server.model()], "prices": ["0/1"], "generations": 3, "offspring": 2}
    options |= {"out": tmp_path / "out", "temperatures": (1, 1), **ONE_AT_A_TIME}
    stopped = evolve(ITEMS, max_cost=0.004096 + 0.000025, **options)  # room for one whole reply, and 2.5 real ones
    assert "spending cap" in stopped.stopped
    assert (stopped.generation, len(server.requests), stopped.test) == (1, 3, [])
    assert (tmp_path / "out" / "best.py").exists()
    assert "Stopped early" in (tmp_path / "out" / "report.html").read_text()

    finished = evolve(ITEMS, max_cost=1, **options)
    assert (finished.stopped, finished.generation, len(server.requests)) == (None, 3, 6)
    assert finished.spent == pytest.approx(0.00006)


def test_a_mutator_that_is_down_stops_the_search_and_wastes_no_generation(server, lead, tmp_path, quick):
    server.answer = lambda model, prompt: refusal(400, "no such thing")
    search = evolve(ITEMS, out=tmp_path / "out", start=lead, mutators=[server.model()], **ONE_AT_A_TIME)
    assert "no such thing" in search.stopped
    assert read_search(tmp_path / "out").generation == 0


def reading(model, prompt):
    """Answers from the sentence that the question asks about; and in rebuilding forgets every library."""
    if prompt.endswith("Rewritten text:"):
        return re.sub("library", "thing", prompt.partition("Notes:\n")[2])
    text, _, question = prompt.rpartition("Question:")
    found = re.search(re.search(r"the (\w+ of \w+)", question)[1] + r" was \w+ in (\d+)", text)
    return found[1] if found else "unknown"


def test_with_readers_the_fitness_is_the_weaker_path_and_a_clone_costs_no_call(server, lead, tmp_path, quick):
    replies, calls_before = iter([GOOD, edit("sentences=", "sentences=2 * ")]), []

    def answer(model, prompt):
        if model != "mutator":
            return reading(model, prompt)
        calls_before.append(len(server.requests))
        return next(replies)

    def progress(label, done, total):
        if label.startswith("generation 2"):
            assert len(server.requests) == calls_before[1]

    server.answer = answer
    models = {"mutators": [server.model("mutator")], "readers": [server.model()], "rebuilder": server.model("other")}
    search = evolve(
        ITEMS,
        out=tmp_path / "out",
        start=lead,
        generations=2,
        test_limit=6,
        progress=progress,
        **models,
        **ONE_AT_A_TIME,
    )
    train = split(ITEMS, "train")
    not_libraries = sum("library" not in item.question for item in train) / len(train)
    assert not_libraries < 1
    assert (search.paths, search.baseline) == (["direct", "reconstruction"], [1, 1])
    assert search.winner.paths == pytest.approx([1, not_libraries])
    assert search.winner.fitness == pytest.approx(not_libraries)
    assert search.candidates[2].gate == "clone"
    assert search.test[0].fitness.value == pytest.approx(min(search.test[0].paths))


def test_a_reader_that_is_down_is_not_taken_for_a_score_of_zero(server, lead, tmp_path, quick):
    server.answer = lambda model, prompt: refusal(400, "no such thing")
    search = evolve(ITEMS, out=tmp_path / "out", start=lead, readers=[server.model()], **ONE_AT_A_TIME)
    assert "every call to a reader failed" in search.stopped
    assert search.candidates == []
