import json

import pytest

from lingcomp_evolution import run
from lingcomp_evolution.sandbox.bench import Bench
from lingcomp_evolution.sandbox.tasks import Outcome
from tests.evaluation.conftest import server  # noqa: F401
from tests.evolution.programs import LEAD, towns


class InProcess:
    """A runner without the process, which takes a second to start. test_sandbox.py tests the real one."""

    def __init__(self, corpus, *limits):
        self.bench = Bench(corpus)

    def __call__(self, task):
        try:
            return Outcome(self.bench.run(task))
        except Exception as error:
            return Outcome(gate="crash", reason=f"{type(error).__name__}: {error}")

    def close(self):
        pass


@pytest.fixture
def quick(monkeypatch):
    """Searches run in this process, and draw no chart."""
    monkeypatch.setattr(run, "Sandbox", InProcess)
    monkeypatch.setattr("lingcomp_evolution.report.page.line_chart", lambda *arguments, **options: "<svg/>")


@pytest.fixture
def lead(tmp_path):
    (tmp_path / "lead.py").write_text(LEAD)
    return str(tmp_path / "lead.py")


@pytest.fixture
def towns_file(tmp_path):
    rows = (
        {
            "id": item.id,
            "question": item.question,
            "answers": item.answers,
            "evidence": item.evidence,
            "documents": [{"title": each.title, "text": each.text} for each in item.passages],
        }
        for item in towns()
    )
    (tmp_path / "towns.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return str(tmp_path / "towns.jsonl")
