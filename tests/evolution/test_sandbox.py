"""The real worker process. These programs skip the allow-list, to test the guards behind it on our own files."""

import pickle
import socket
import sys
from contextlib import closing
from functools import partial

import pytest

from lingcomp import Compressor
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp.programs.program import program_from_source
from lingcomp_evolution.corpus import PROMISE_PROBES, texts_of
from lingcomp_evolution.sandbox.processes import LocalExecutor, Sandbox
from lingcomp_evolution.sandbox.tasks import Corpus, Task
from tests.evolution.programs import LEAD, SOUP, program, towns

CORPUS = Corpus(texts_of(towns(3), query=True) + PROMISE_PROBES, 4)
TEXT_PROGRAM = "def compress(text):\n    return ' '.join(text.split()[::2])\n"


@pytest.fixture(scope="module")
def sandbox():
    with pytest.MonkeyPatch.context() as patch, closing(Sandbox(CORPUS, 60, 300)) as running:
        patch.setenv("OPENAI_API_KEY", "made-up-for-this-test")
        patch.setenv("SOME_OTHER_SETTING", "made-up-for-this-test")
        yield running


def said(sandbox, block):
    """What a program puts into its error."""
    return sandbox(Task(program(block), (0,))).reason


@pytest.mark.parametrize("source", [BUILT_IN["default"].source, SOUP, TEXT_PROGRAM], ids=["default", "words", "text"])
def test_outputs_are_those_of_the_compressor(sandbox, source):
    compressor = Compressor(4, program=program_from_source(source, "same"))
    expected = [[each.text for each in compressor.compress_passages(t.passages, t.query)] for t in CORPUS.texts]
    for _ in range(2):  # the second time from remembered rules
        assert [output.passages for output in sandbox(Task(source, tuple(range(len(expected))))).outputs] == expected


def test_a_worker_has_no_keys(sandbox):
    block = "import os\nraise ValueError([name for name, value in os.environ.items() if 'made-up' in value])"
    assert said(sandbox, block).startswith("ValueError: []")


def test_a_worker_is_sent_no_answers():
    item = towns(1)[0]
    item = type(item)(**vars(item) | {"answers": ("the label",), "evidence": ("the evidence",)})
    sent = pickle.dumps(partial(Sandbox, Corpus(texts_of([item], query=False), 4), 1, 1))
    assert item.passages[0].text.encode() in sent
    assert not any(secret.encode() in sent for secret in ("the label", "the evidence", item.question))


def test_a_worker_neither_reads_nor_changes_the_users_files(sandbox, tmp_path):
    data = tmp_path / "data.jsonl"
    data.write_text("answers")
    for code in ("open(path).read()", "open(path, 'w')", "import os; os.remove(path)", "open(path + '.py', 'w')"):
        assert "a candidate may not" in said(sandbox, f"path = {str(data)!r}\n{code}")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("data.jsonl", "answers")]


def test_a_worker_opens_no_connection_and_starts_no_process(sandbox):
    with socket.create_server(("127.0.0.1", 0)) as ours:
        assert "may not use socket" in said(sandbox, f"import socket\nsocket.create_connection({ours.getsockname()})")
        ours.setblocking(False)
        with pytest.raises(BlockingIOError):
            ours.accept()
    assert "may not use subprocess" in said(sandbox, "import subprocess, sys\nsubprocess.run([sys.executable, '-V'])")


def test_a_crash_names_its_line_and_keeps_the_worker(sandbox):
    own_id = "import os\nraise ValueError(os.getpid())"
    before = said(sandbox, own_id)
    assert said(sandbox, "print('noise')\n1 / 0") == "ZeroDivisionError: division by zero (line 9)"
    assert said(sandbox, own_id) == before


def test_a_candidate_cannot_spoil_a_remembered_rule_for_the_next(sandbox):
    before = sandbox(Task(LEAD, (0,)))
    assert "read-only" in said(sandbox, "rules.lead(context)[:] = 0")
    assert sandbox(Task(LEAD, (0,))) == before


@pytest.mark.parametrize(
    ("block", "gate"),
    [
        ("while True:\n    pass", "time-out"),
        ("import os\nos._exit(1)", "crash"),
        pytest.param(
            "np.zeros(500_000_000)", "memory", marks=pytest.mark.skipif(sys.platform != "linux", reason="no limit")
        ),
    ],
)
def test_a_hang_a_death_or_a_glutton_costs_one_candidate(sandbox, monkeypatch, block, gate):
    expected = sandbox(Task(LEAD, (0, 1)))
    with monkeypatch.context() as patch:
        patch.setattr(sandbox, "_timeout", 0.3 if gate == "time-out" else 60)
        assert sandbox(Task(program(block), (0,))).gate == gate
    assert sandbox(Task(LEAD, (0, 1))) == expected


def test_several_workers_give_the_results_in_order(sandbox):
    tasks = [Task(source, (index,)) for source in (LEAD, SOUP) for index in range(3)]
    with closing(LocalExecutor(partial(Sandbox, CORPUS, 60, 300), 2)) as executor:
        assert executor.map(tasks) == list(map(sandbox, tasks))
