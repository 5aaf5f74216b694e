from dataclasses import replace

import pytest

from lingcomp.errors import OptionError
from lingcomp.results import Passage
from lingcomp_evaluation import Item, evaluate
from lingcomp_evaluation.models.client import Client
from lingcomp_evaluation.models.naming import model_from
from lingcomp_evaluation.protocol import Panel
from tests.evaluation.server import completion, refusal

ITEM = Item("1", "Where is the office?", ("Varn",), (Passage("The office is in Varn."),))


def test_each_reader_answers_from_the_text_and_from_anothers_rebuilding_of_it(server):
    server.answer = lambda model, prompt: f"prose by {model}" if "Notes:" in prompt else "Varn"
    readings = Panel([model_from(server.model(name)) for name in "abc"]).read(Client(), ITEM, "office Varn")
    assert [(each.receiver, each.rebuilder) for each in readings if each.rebuilder] == [
        ("a", "b"),
        ("b", "c"),
        ("c", "a"),
    ]
    direct, rebuilt = (prompt for prompt in server.prompts("a") if ITEM.question in prompt)
    assert ("office Varn" in direct, "office Varn" in rebuilt, "prose by b" in rebuilt) == (True, False, True)
    assert not any(ITEM.question in prompt for prompt in server.prompts() if "Notes:" in prompt)
    assert {request["temperature"] for request in server.requests} == {0}


def test_a_model_may_not_rebuild_for_itself(server):
    with pytest.raises(OptionError, match="both rebuild and answer"):
        Panel([model_from(server.model())], model_from(server.model()))


@pytest.mark.parametrize(
    ("votes", "verdict"), [(["Yes.", "yes"], 1), (["no", "1", "yes"], 1), (["yes", "No", "0"], 0), (["no", "no"], 0)]
)
def test_the_judge_decides_by_a_majority_of_three(server, votes, verdict):
    server.script = ["the town of Varn", *votes]
    panel = Panel([model_from(server.model())], judge=model_from(server.model("judge")))
    (reading,) = panel.read(Client(), ITEM, "office Varn")
    assert reading.scores == {"score": verdict, "judge": verdict, "f1": 0.5, "exact": 0}
    assert len(server.prompts("judge")) == len(votes)


def test_a_judge_that_gives_no_verdict_is_a_failure_and_not_a_no(server):
    server.script = ["Varn", "Nobody can tell"]
    panel = Panel([model_from(server.model())], judge=model_from(server.model("judge")))
    (reading,) = panel.read(Client(), ITEM, "office Varn")
    assert reading.scores == {}
    assert "unusable reply" in reading.error


def test_fitness_is_the_weaker_path(server):
    server.answer = lambda model, prompt: "lost it" if "Notes:" in prompt or "lost it" in prompt else "Varn"
    run = evaluate([ITEM], "truncation", ratios=2, readers=server.model(), rebuilder=server.model("rebuilder"))
    row = run.row("truncation")
    assert [row.measures[name].value for name in ("direct", "reconstruction", "min")] == [1, 0, 0]
    assert (row.headline, run.row("uncompressed").quality.value) == ("min", 1)


def test_variation_across_readers(server):
    server.answer = lambda model, prompt: "Varn" if model == "good" else "in Varn town"
    run = evaluate([ITEM], [], readers=[server.model("good"), server.model("wordy")], direct_only=True)
    assert run.rows[0].by_receiver == {"good": 1, "wordy": 0.5}
    assert run.rows[0].variation == pytest.approx(1 / 3)


def test_each_task_has_its_own_measure(server):
    items = [
        replace(ITEM, dataset="choice", task="choice", choices=("Orlmouth", "Varn")),
        replace(ITEM, dataset="summary", task="summary", question="", answers=("An office in Varn",)),
        *(
            Item(
                str(number), "Topic?", (label,), ITEM.passages, (), "classification", ("sea", "land"), dataset="labels"
            )
            for number, label in enumerate(["sea", "sea", "land"])
        ),
    ]
    replies = {"Answer:": "B", "Summary:": "An office", "Label:": "sea"}
    server.answer = lambda model, prompt: replies[prompt.split()[-1]]
    choice, summary, labels = evaluate(items, [], readers=server.model()).rows
    assert choice.measures["direct_accuracy"].value == 1
    assert summary.quality.value == summary.measures["direct_rougeL"].value == pytest.approx(2 / 3)
    assert (labels.quality.value, labels.macro_f1) == (pytest.approx(2 / 3), {"direct": pytest.approx(0.4)})


@pytest.mark.parametrize("fault", [completion(""), refusal(400, "too long")])
def test_a_failed_call_is_shown_not_scored_and_made_again_next_time(reading_server, sample, tmp_path, fault):
    answer = reading_server.answer
    reading_server.answer = lambda model, prompt: fault if sample[0].question in prompt else answer(model, prompt)
    (row,) = evaluate(sample[:4], [], readers=reading_server.model(), out=tmp_path).rows
    assert (row.quality.value, row.counts["direct"], list(row.failures.values())) == (1, 3, [1])
    assert next(iter(row.failures)).split(":")[0] in (tmp_path / "report.html").read_text()

    reading_server.answer, reading_server.requests = answer, []
    (row,) = evaluate(sample[:4], [], readers=reading_server.model(), out=tmp_path).rows
    assert (row.counts["direct"], row.failures, len(reading_server.requests)) == (4, {}, 1)
