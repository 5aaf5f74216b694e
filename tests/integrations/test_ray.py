import json
import os
import signal
import socket
from functools import partial

import pytest

from lingcomp import LingcompError, compress
from tests.core import corpora
from tests.core.corpora import command, large_records, lines_of, shortened, tripping_program
from tests.integrations.ray_cluster import ray_address  # noqa: F401

# One cluster for all of them, under `pytest -n` too.
pytestmark = [pytest.mark.xdist_group("ray"), pytest.mark.filterwarnings("ignore::FutureWarning")]


@pytest.fixture
def address(request):
    return request.getfixturevalue("ray_address")


def executor_at(address):
    from lingcomp_integrations.ray import RayExecutor

    return RayExecutor(address)


def test_a_corpus_on_ray_is_that_of_one_process_though_a_worker_is_killed(address, tmp_path):
    (tmp_path / "in").write_text(lines_of(records := large_records()) + "oops\n")
    program, armed = tripping_program(tmp_path, corpora.DIE_ONCE)
    done = command("corpus", tmp_path / "in", tmp_path / "out", "--program", program, "--ray", address)
    assert (done.returncode, armed.exists()) == (0, False), done.stderr
    assert (tmp_path / "out").read_text() == lines_of(shortened(records))
    assert '"record": "oops"' in (tmp_path / "out.rejected.jsonl").read_text()


def test_an_evaluation_on_ray_has_the_outputs_of_one_process(address, tmp_path):
    from lingcomp_evaluation import evaluate

    program, armed = tripping_program(tmp_path, corpora.DIE_ONCE)
    rows = [{"question": "When?", "answer": "1871", "context": one["text"]} for one in large_records(20, tripwire=17)]
    (data := tmp_path / "set.jsonl").write_text(lines_of(rows))
    flags = ["--system", program, "--ratio", 4, "--no-memory", "--out", tmp_path / "run", "--ray", address]
    done = command("eval", "--data", data, *flags)
    assert (done.returncode, armed.exists()) == (0, False), done.stderr
    samples = map(json.loads, (tmp_path / "run" / "samples.jsonl").read_text().splitlines())
    at_home = evaluate(data, "default", ratios=[4], memory=False).samples
    assert [one["text"] for one in samples] == [one.text for one in at_home]


def test_the_executor_keeps_order_repeats_a_killed_task_and_raises_errors_as_they_are(address, tmp_path):
    (armed := tmp_path / "armed").touch()

    def square(number):
        if number == 7 and armed.exists():
            armed.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        return number * number, os.getpid()

    with executor_at(address) as executor:
        squares, processes = zip(*executor.map(square, iter(range(30))), strict=True)
        with pytest.raises(LingcompError, match=r"^ratio is size before over size after"):
            list(executor.map(partial(compress, "Some text."), [0.25]))
    assert squares == tuple(number * number for number in range(30))
    assert os.getpid() not in processes
    assert not armed.exists()


def test_a_wrong_address_is_refused_at_once_and_starts_no_cluster():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(LingcompError, match="no Ray cluster answers"):
            executor_at(f"127.0.0.1:{unused.getsockname()[1]}").__enter__()
    with pytest.raises(LingcompError, match="a Ray address is auto or HOST:PORT"):
        executor_at("127.0.0.1").__enter__()
    with pytest.raises(LingcompError, match="not connected to Ray"):
        next(executor_at("127.0.0.1:1").map(abs, [1]))
