"""Throughput of `lingcomp corpus` with one worker and with two, start-up included. It needs two idle cores."""

import filecmp
import json
import os
import random
import time

import psutil
import pytest

from tests.benchmarks.passages import generated
from tests.core.corpora import LINGCOMP
from tests.integrations.ray_cluster import local_cluster

RECORDS = int(os.environ.get("LINGCOMP_BENCH_RECORDS", "30000"))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    passages, generator = [one.text for _, found in generated(100) for one in found], random.Random(0)
    with (path := tmp_path_factory.mktemp("corpus") / "in.jsonl").open("w") as file:
        for number in range(RECORDS):
            print(json.dumps({"id": number, "text": " ".join(generator.sample(passages, 8))}), file=file)
    return path


def records_per_second(corpus, name, *flags):
    started, peak = time.perf_counter(), 0
    with psutil.Popen([LINGCOMP, "corpus", corpus, corpus.with_name(name), "--overwrite", *flags]) as running:
        while running.poll() is None:
            peak = max(peak, running.memory_info().rss)
            time.sleep(0.1)
    assert running.returncode == 0
    seconds, megabytes = time.perf_counter() - started, corpus.stat().st_size / 1e6
    print(f"{name}: {RECORDS / seconds:,.0f} records/s, {megabytes / seconds:.1f} MB/s, {peak >> 20} MB resident")
    return RECORDS / seconds


def test_two_processes(corpus, benchmark):
    one = records_per_second(corpus, "one", "--workers", "1")
    two = benchmark.pedantic(records_per_second, (corpus, "two", "--workers", "2"), rounds=1)
    print(f"two processes: {two / one:.2f}x")
    assert filecmp.cmp(corpus.with_name("one"), corpus.with_name("two"), shallow=False)
    assert two >= 1.7 * one


def test_two_ray_workers(corpus, benchmark):
    with local_cluster(workers=1) as address:
        one = records_per_second(corpus, "ray-one", "--ray", address)
    with local_cluster(workers=2) as address:
        two = benchmark.pedantic(records_per_second, (corpus, "ray-two", "--ray", address), rounds=1)
    print(f"two Ray workers: {two / one:.2f}x")
    assert filecmp.cmp(corpus.with_name("ray-one"), corpus.with_name("ray-two"), shallow=False)
    assert two >= 1.7 * one
