import csv
import json
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from lingcomp.errors import InputError, OptionError
from lingcomp_evaluation import Price, evaluate, read_run
from lingcomp_evaluation.models.calls import CallsStopped
from tests.evaluation.server import refusal

STORED = Path(__file__).with_name("stored")


def test_a_folder_holds_the_whole_run(reading_server, sample, tmp_path):
    models = {"readers": [reading_server.model("a"), reading_server.model("b")], "prices": {"": Price(1, 2)}}
    run = evaluate(sample, ["bm25", "truncation"], ratios=4, out=tmp_path, **models)
    assert read_run(tmp_path) == run
    assert sorted(run.items["sample"]) == sorted(item.id for item in sample)
    assert len(run.samples) == 3 * len(sample)
    assert sum(each.calls for each in run.spending) == len(reading_server.requests)
    assert run.row("bm25").cost_per_1000 == pytest.approx(0.12)
    assert {(each.system, each.against): each.outcome for each in run.comparisons} == {
        ("bm25", "uncompressed"): "inconclusive",
        ("truncation", "uncompressed"): "loss",
        ("bm25", "truncation"): "win",
    }
    with (tmp_path / "summary.csv").open() as file:
        assert [float(row["min"]) for row in csv.DictReader(file)] == [row.quality.value for row in run.rows]


def test_sizes_are_totals_over_the_items(sample):
    row = evaluate(sample, {"two": lambda ratio: lambda passages, query: "two words"}, ratios=4).row("two")
    expected = sum(len(item.context.split()) for item in sample) / (2 * len(sample))
    assert (row.word_ratio, row.ratio_deviation, row.tokens_per_item) == (expected, expected - 4, 2)
    assert row.token_ratio > expected


def test_a_killed_run_resumes_and_pays_for_nothing_that_it_had_received(reading_server, sample, tmp_path):
    answer, reached, release = reading_server.answer, threading.Event(), threading.Event()

    def hang_at_the_sixteenth(model, prompt):
        if len(reading_server.requests) == 16:
            reached.set()
            release.wait(60)
        return answer(model, prompt)

    reading_server.answer = hang_at_the_sixteenth
    options = {"ratios": 4, "readers": reading_server.model(), "concurrency": 1, "out": str(tmp_path)}
    script = f"import lingcomp_evaluation as e; e.evaluate(systems='bm25', **{options!r})"
    with subprocess.Popen([sys.executable, "-c", script]) as child:
        hung = reached.wait(120)
        child.kill()
    release.set()
    assert hung
    assert len(read_run(tmp_path).samples) >= len(sample)

    resumed = evaluate(sample, "bm25", **options)
    prompts = reading_server.prompts()
    assert len(set(prompts)) == len(prompts) - 1 == 2 * len(sample)  # only the unanswered call was made again
    unbroken = evaluate(sample, "bm25", **{**options, "out": None})
    assert [row.measures for row in resumed.rows] == [row.measures for row in unbroken.rows]
    assert read_run(tmp_path) == resumed


def test_the_cap_covers_all_attempts_at_a_run_and_raising_it_finishes_the_run(reading_server, sample, tmp_path):
    def run(cap):
        models = {"readers": reading_server.model(), "prices": {"": Price(0, 1000)}}
        return evaluate(sample, "bm25", ratios=4, out=tmp_path, max_cost=cap, **models)

    for _ in range(2):
        assert "spending cap" in run(0.3).stopped
        assert len(reading_server.requests) == 5  # a cent each, and room for one more reply of 256 tokens
    assert "stopped early" in (tmp_path / "report.html").read_text()
    assert run(1).stopped is None
    assert len(reading_server.requests) == 2 * len(sample)


def test_runs_share_a_cache_of_replies_and_outputs(reading_server, sample, tmp_path):
    options = {"ratios": 4, "readers": reading_server.model(), "cache": tmp_path / "shared"}
    first = evaluate(sample, "bm25", limit=3, out=tmp_path / "a", **options)
    second = evaluate(sample, "bm25", limit=4, out=tmp_path / "b", **options)
    assert (len(reading_server.requests), second.spending[0].calls) == (8, 2)
    assert second.samples[4:7] == first.samples[3:]  # their timings too
    assert evaluate(sample, "bm25", limit=3, fresh=True, **options).samples[3].seconds != first.samples[3].seconds


def test_a_key_reaches_no_file_even_if_the_server_quotes_it(server, sample, tmp_path, monkeypatch):
    monkeypatch.setenv("LINGCOMP_API_KEY", "made-up-key-123")
    server.script = ["You sent made-up-key-123", refusal(401, "made-up-key-123 is wrong")]
    run = evaluate(sample, "bm25", readers=server.model(), concurrency=1, out=tmp_path)
    assert "[key] is wrong" in run.stopped
    assert server.keys[0] == "Bearer made-up-key-123"
    assert [path.name for path in tmp_path.iterdir() if b"made-up-key" in path.read_bytes()] == []


def test_a_finished_run_can_grow_but_is_not_replaced_unasked(sample, tmp_path):
    evaluate(sample[:2], "bm25", ratios=4, out=tmp_path)
    grown = evaluate(sample[:3], ["bm25", "random"], ratios=4, out=tmp_path)
    with pytest.raises(InputError, match="other systems"):
        evaluate(sample[:3], "random", ratios=4, out=tmp_path)
    assert read_run(tmp_path) == grown
    assert len(evaluate(sample[:3], [], out=tmp_path, overwrite=True).rows) == 1


def test_a_folder_of_other_files_or_a_newer_format_is_left_alone(sample, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="not a run"):
        evaluate(sample, out=tmp_path)
    (tmp_path / "run.json").write_text(json.dumps({"kind": "lingcomp evaluation", "format": 99}))
    with pytest.raises(InputError, match="newer lingcomp"):
        evaluate(sample, out=tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_a_run_of_format_1_opens():
    run = read_run(STORED / "run-1")
    assert (run.row("truncation").quality.value, run.spending[0].calls) == (0, 2)
    assert (run.samples[1].text, run.samples[1].readings[0].reply) == ("The fleet is green.", "unknown")


def test_a_cache_of_format_1_still_answers(tmp_path):
    class Unreachable:
        name, identity, price = "reader", "stored reader", None

        def complete(self, request):
            raise CallsStopped("this was paid for already")

    with closing(sqlite3.connect(tmp_path / "cache")) as database:
        database.executescript((STORED / "cache-1.sql").read_text())
    run = evaluate(STORED / "data.jsonl", "truncation", ratios=2, readers=Unreachable(), cache=tmp_path / "cache")
    assert [each.readings[0].reply for each in run.samples] == ["Varn", "unknown"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ratio": 4}, "did you mean 'ratios'"),
        ({"ratios": [0.25]}, "use 4"),
        ({"ratios": [None]}, "finite number"),
        ({"split": "dev"}, "train, test or all"),
        ({"limit": 0}, "at least 1"),
        ({"limit": "ten"}, "whole number"),
        ({"concurrency": 0}, "at least 1"),
        ({"max_cost": -1, "readers": "reader@http://127.0.0.1/v1"}, "number of dollars"),
        ({"judge": "judge@http://127.0.0.1/v1"}, "needs a reader"),
        ({"max_cost": 1}, "needs a reader"),
    ],
)
def test_a_senseless_option_is_refused(sample, options, message):
    with pytest.raises(OptionError, match=message):
        evaluate(sample, **options)
