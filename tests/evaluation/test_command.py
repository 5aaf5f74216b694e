import shutil
import sys

import pytest

from lingcomp.cli.main import main
from lingcomp_evaluation import read_run
from lingcomp_evaluation.data.loading import SAMPLE
from lingcomp_evaluation.runs.settings import PRESETS
from tests.evaluation.server import refusal


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(line):
        monkeypatch.setattr(sys, "argv", ["lingcomp", "eval", *line.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code or 0, "".join(capsys.readouterr())

    return run


def test_it_runs_with_no_arguments_and_no_key(command, tmp_path):
    status, shown = command("")
    (folder,) = (tmp_path / "lingcomp-runs").iterdir()
    row = read_run(folder).row("default", 4)
    assert status == 0
    assert f"{row.word_ratio:.1f}x" in shown
    assert f"{folder.name}/report.html" in shown
    assert 10 < row.peak_memory_mb < 2000


def test_data_repeats_and_contexts_can_come_from_a_retriever(command, tmp_path):
    (tmp_path / "questions.csv").write_text("question,answer\nWhere?,Varn\n")
    (tmp_path / "app.py").write_text(
        "from langchain_core.documents import Document\nfrom langchain_core.runnables import RunnableLambda\n"
        "retriever = RunnableLambda(lambda question: [Document('Varn is the town.')])\n"
    )
    options = "--retriever app.py:retriever --balance --system truncation --ratio 2 --no-memory --out run"
    assert command(f"--data questions.csv --data other={SAMPLE} {options}")[0] == 0
    run = read_run(tmp_path / "run")
    assert {name: len(ids) for name, ids in run.items.items()} == {"questions": 1, "other": 1}
    assert run.row("truncation", dataset="questions").quality.value == 1


def test_the_preset_brings_its_sets_and_ratios_and_yields_to_options(command, reading_server, tmp_path):
    (tmp_path / "data").mkdir()
    for name in PRESETS["paper"].datasets:
        shutil.copy(SAMPLE, tmp_path / "data" / f"{name}.jsonl")
    options = f"--system bm25 --reader {reading_server.model()} --limit 1 --pad-to 500 --no-memory --out run"
    assert command(f"--preset paper --data data {options}")[0] == 0
    run = read_run(tmp_path / "run")
    assert list(run.items) == ["race", "qasper", "hotpotqa", "2wiki", "longmemeval"]
    assert (run.settings["ratios"], run.settings["models"]) == ([1.5, 2.5, 4, 6], ["reader: reader"])


def test_a_spent_quota_ends_the_command_with_an_error_and_a_report(command, server, tmp_path):
    server.script = ["Varn", refusal(429, "insufficient_quota \x1b[2J")]
    status, shown = command(f"--reader {server.model()} --concurrency 1 --out run")
    assert (status, len(server.requests)) == (1, 2)
    assert "used up its quota" in shown
    assert "\x1b" not in shown
    assert "used up its quota" in (tmp_path / "run/report.html").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--data missing.jsonl", "cannot read missing.jsonl"),
        ("--ratio 0.5", "at least 1"),
        ("--preset paper", "--data is one folder"),
        ("--preset papr", "unknown preset"),
        ("--system missing.py", "missing.py"),
        (f"--data {SAMPLE} --data {SAMPLE}", "name them apart"),
    ],
)
def test_a_mistake_is_one_line_and_leaves_no_folder(command, tmp_path, line, message):
    status, shown = command(line)
    assert (status, shown.count("\n"), list(tmp_path.iterdir())) == (1, 1, [])
    assert message in shown
