"""Throughput of `lingcomp corpus` with one worker and with two, start-up included. The gain needs two idle cores."""

import filecmp
import json
import os
import random
import time
from contextlib import suppress

import psutil
import pytest

from tests.benchmarks.passages import generated
from tests.core.corpora import LINGCOMP
from tests.integrations.ray_cluster import local_cluster

RECORDS = int(os.environ.get("LINGCOMP_BENCH_RECORDS", "10000"))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    passages, generator = [one.text for _, found in generated(100) for one in found], random.Random(0)
    with (path := tmp_path_factory.mktemp("corpus") / "in.jsonl").open("w") as file:
        for number in range(RECORDS):
            print(json.dumps({"id": number, "text": " ".join(generator.sample(passages, 8))}), file=file)
    return path


def run(corpus, name, *flags):
    """Records a second, and the CPU seconds of each process that the command started."""
    started, peak, busy = time.perf_counter(), 0, {}
    with psutil.Popen([LINGCOMP, "corpus", corpus, corpus.with_name(name), "--overwrite", *flags]) as running:
        while running.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, running.memory_info().rss)
                busy |= {each.pid: each.cpu_times().user for each in running.children(recursive=True)}
            time.sleep(0.1)
    assert running.returncode == 0
    seconds, megabytes = time.perf_counter() - started, corpus.stat().st_size / 1e6
    print(f"{name}: {RECORDS / seconds:,.0f} records/s, {megabytes / seconds:.1f} MB/s, {peak >> 20} MB resident")
    return RECORDS / seconds, sorted(busy.values())


def test_two_processes(corpus, benchmark):
    one, _ = run(corpus, "one", "--workers", "1")
    two, busy = benchmark.pedantic(run, (corpus, "two", "--workers", "2"), rounds=1)
    print(f"two processes: {two / one:.2f}x")
    assert filecmp.cmp(corpus.with_name("one"), corpus.with_name("two"), shallow=False)
    assert busy[-2] > busy[-1] / 3  # they share the work


def test_two_ray_workers(corpus, benchmark):
    """Ray's own processes need a core too, so on two cores a second worker gains little."""
    with local_cluster(workers=1) as address:
        one, _ = run(corpus, "ray-one", "--ray", address)
    with local_cluster(workers=2) as address:
        two, _ = benchmark.pedantic(run, (corpus, "ray-two", "--ray", address), rounds=1)
    print(f"two Ray workers: {two / one:.2f}x")
    assert filecmp.cmp(corpus.with_name("ray-one"), corpus.with_name("ray-two"), shallow=False)
