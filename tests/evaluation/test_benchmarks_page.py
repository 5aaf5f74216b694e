"""The command behind docs/benchmarks.md, on the shipped sample and without the systems that need torch."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from lingcomp_evaluation import read_run
from lingcomp_evaluation.benchmarks import agents, plan
from lingcomp_evaluation.benchmarks.__main__ import main
from lingcomp_evaluation.data.loading import SAMPLE
from tests.core.histories import agent, assistant, chat, user

PAGE = Path(__file__).parents[2] / "docs" / "benchmarks.md"


@pytest.fixture
def data(tmp_path, monkeypatch):
    firsts = [plan.STAGES[name].sets[0] for name in ("real", "more", "passages", "texts")]
    for name, stage in plan.STAGES.items():
        sets = firsts if name == "auto" else stage.sets[:1]
        small = replace(stage, sets=sets, systems=stage.systems[:2], limit=4, read=False)
        monkeypatch.setitem(plan.STAGES, name, small)
    monkeypatch.setattr(agents, "AGENTS", ["taubench"])
    monkeypatch.setattr("lingcomp_evaluation.runs.evaluation.run_page", lambda run, items: "")
    for name in (*plan.SETS, "race"):
        shutil.copy(SAMPLE, tmp_path / f"{name}{SAMPLE.suffix}")
    (tmp_path / "taubench.json").write_text(json.dumps(agent(2, records=5)))
    messages = [user("My boat is called Tern."), assistant("Noted."), *chat(3)]
    rows = [{"id": n, "question": "What is my boat called?", "answer": "Tern", "messages": messages} for n in range(6)]
    (tmp_path / "longmemeval.json").write_text(json.dumps(rows))
    return tmp_path


def test_the_page_gets_the_figures_of_the_runs_and_keeps_its_prose(data):
    shutil.copy(PAGE, data)
    main(data, data / "runs", data, None)
    written, before = (page.read_text(encoding="utf-8") for page in (data / "benchmarks.md", PAGE))
    generated = re.compile(r"<!-- \w+ -->.*?<!-- end -->", re.DOTALL)
    assert generated.sub("", written) == generated.sub("", before)
    run = read_run(data / "runs" / "passages")
    ours, [top_k] = run.row("default"), run.same_size
    scores = [ours.measures["evidence"].value, ours.measures["evidence_all"].value]
    scores += [top_k.measures["evidence"], top_k.measures["evidence_all"]]
    cells = "{:.0f} / {:.0f} | {:.0f} / {:.0f}".format(*(100 * score for score in scores))
    assert f"| hotpotqa | 4 | {ours.word_ratio:.1f}x | {cells} |" in written
    assert "| taubench | 1; 8 | " in written
    assert "| longmemeval | auto | 100% of " in written
    assert "<svg" in (data / "benchmarks" / "real.svg").read_text(encoding="utf-8")
    ids = json.loads((data / "benchmarks" / "items.json").read_text())
    assert ids["reporting"]["passages"] == run.items
    assert not set(ids["tuning"]["hotpotqa"]) & set(run.items["hotpotqa"])


def test_a_missing_set_is_named(tmp_path):
    with pytest.raises(SystemExit, match="no file or folder named hotpotqa"):
        main(tmp_path, tmp_path / "runs", tmp_path, ["read-hotpotqa"])
