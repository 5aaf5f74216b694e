import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from lingcomp.cli.main import app
from lingcomp.errors import LingcompError
from lingcomp_evolution import evolve, read_search

SMALL = ["--set", "islands=2", "--set", "offspring=3", "--workers", "1"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def test_a_killed_command_resumes_to_the_result_of_an_unbroken_search(towns_file, lead, tmp_path, quick):
    arguments = [
        "evolve",
        "--data",
        towns_file,
        "--start",
        lead,
        "--generations",
        "12",
        *SMALL,
        "--out",
        tmp_path / "a",
    ]
    with subprocess.Popen([Path(sys.executable).with_name("lingcomp"), *arguments], stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if line.startswith(b"generation 2"))
        process.kill()
    assert not read_search(tmp_path / "a").test
    assert "winner's lead" in run(*arguments)
    options = {"start": lead, "generations": 12, "islands": 2, "offspring": 3, "workers": 1}
    assert evolve(towns_file, out=tmp_path / "b", **options) == read_search(tmp_path / "a")
    assert (tmp_path / "a" / "best.py").read_text() == (tmp_path / "b" / "best.py").read_text()

    (tmp_path / "text.txt").write_text("The mill closed in 1901. Visitors walk by the river. Bees are kept in gardens.")
    compressed = run("compress", tmp_path / "text.txt", "-r", 2, "-q", "mill?", "--program", tmp_path / "a" / "best.py")
    assert "The mill closed in 1901." in compressed


def test_the_paper_preset_runs_four_ratios_under_its_gates(towns_file, tmp_path, quick):
    starts = ["--start", "seed/stop-words", "--start", "seed/query-aware", "--generations", 1]
    printed = run("evolve", "--data", towns_file, "--preset", "paper", "--no-models", *starts, "--out", tmp_path / "o")
    searches = [read_search(tmp_path / "o" / f"ratio-{ratio}") for ratio in (1.5, 2.5, 4, 6)]
    assert [(each.settings["ratio"], each.settings["floor"]) for each in searches] == [
        (r, 0.8) for r in (1.5, 2.5, 4, 6)
    ]
    assert "No program passed every gate" in printed
    assert '<th scope="col">2.5x</th>' in (tmp_path / "o" / "report.html").read_text()


def test_flags_outrank_assignments_which_outrank_the_file(towns_file, lead, tmp_path, quick):
    (tmp_path / "s.toml").write_text("seed = 1\nislands = 1\nprobes = 3\ngenerations = 0")
    data = ["--data", f"a={towns_file}", "--data", f"b={towns_file}", "--start", lead, "--compare", "default"]
    settings = ["--config", tmp_path / "s.toml", "--set", "seed=2", "--set", "probes=4", "--seed", 3]
    printed = run("evolve", *data, *settings, "--out", tmp_path / "o")
    search = read_search(tmp_path / "o")
    assert [search.settings[name] for name in ("seed", "probes", "islands")] == [3, 4, 1]
    assert [(score.name, list(score.by_dataset)) for score in search.test[1:]] == [
        (lead, ["a", "b"]),
        ("default", ["a", "b"]),
    ]
    assert "No candidate beat the starting point" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--start", "defualt"], "did you mean 'default'"),
        (["--start", "missing.py"], "cannot read missing.py"),
        (["--start", "paper", "--set", "parser=false"], "paper-4 needs the parser"),
        (["--set", "islands"], "NAME=VALUE"),
        (["--preset", "fast"], "the presets are paper"),
        (["--preset", "paper"], "needs a key in OPENROUTER_API_KEY"),
        (["--data", "missing.jsonl"], "cannot read missing.jsonl"),
    ],
)
def test_a_mistake_is_named_before_any_work(tmp_path, monkeypatch, arguments, message):
    monkeypatch.delenv("OPENROUTER_API_KEY", raising=False)
    with pytest.raises(LingcompError, match=message):
        run("evolve", *arguments, "--out", tmp_path / "o")
    assert not (tmp_path / "o" / "search.json").exists()
