"""The command behind the tables of docs/paper.md, on the shipped sample and with a stand-in for the reader."""

import shutil

import pytest

from lingcomp_evaluation import read_run
from lingcomp_evaluation.data.loading import SAMPLE
from lingcomp_evolution import paper_tables
from tests.evaluation.conftest import reading_server, sample, server  # noqa: F401


@pytest.fixture
def table(tmp_path, capsys):
    for name in ("hotpotqa", "race", "qasper", "longmemeval"):
        shutil.copy(SAMPLE, tmp_path / f"{name}.jsonl")

    def table(**options):
        paper_tables.main(tmp_path, tmp_path / "runs", **options)
        rows = (line.strip("| ").split(" | ") for line in capsys.readouterr().out.split("\n\n")[0].splitlines())
        return {name: cells for name, *cells in rows}

    return table


def test_the_comparison_has_each_systems_scores_ratios_and_costs(table, reading_server, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setattr(paper_tables, "_reading", lambda: {"readers": [reading_server.model()]})
    monkeypatch.setattr("lingcomp_evaluation.runs.work.peak_memory", lambda batch: 123.0)
    rows, run = table(system=["default", "truncation"], limit=3), read_run(tmp_path / "runs/table")
    assert rows["uncompressed"][:2] == ["100 [100, 100]"] * 2
    for name in ("default", "truncation"):
        score, _, reached, time, memory = rows[f"`{name}`"]
        row = run.row(name, dataset="hotpotqa")
        assert (score.split()[0], reached[:3]) == (f"{100 * row.quality.value:.0f}", f"{row.word_ratio:.1f}")
        assert (time.isdigit(), memory) == (True, "123")
    assert rows["`default`"][0] != rows["`truncation`"][0]


def test_the_gates_take_a_winner_at_its_own_ratio(table, monkeypatch):
    monkeypatch.setattr(paper_tables, "_reading", dict)
    monkeypatch.setattr(paper_tables, "_WINNERS", {"paper-2.5": 2.5})
    reached, *trigrams = map(float, table(gates=True, limit=1)["`paper-2.5`"])
    assert reached == pytest.approx(2.5, abs=0.2)
    assert len(trigrams) == 5
    assert all(0 < share < 100 for share in trigrams)


def test_a_missing_set_is_named(tmp_path):
    with pytest.raises(SystemExit, match="no file or folder named hotpotqa"):
        paper_tables.main(tmp_path, tmp_path / "runs")
