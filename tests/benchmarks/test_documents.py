"""Speed and memory of `default`. Each figure is a ratio taken in one run, in CPU time."""

import subprocess
import sys
import time
from statistics import geometric_mean

import llmslim
import pytest
from langchain_core.documents import Document

from lingcomp import Compressor
from lingcomp.document.analysis import CACHE
from lingcomp_integrations.langchain import LinguisticCompressor
from tests.benchmarks.passages import generated, retrievals

BATCH = 20


def cpu_seconds(function, calls):
    start = time.process_time()
    for call in calls:
        function(*call)
    return time.process_time() - start


def report(benchmark, **figures):
    benchmark.extra_info.update(figures)
    print("\n" + ", ".join(f"{name} {value:,.2f}" for name, value in figures.items()))


def test_against_llmslim(benchmark, monkeypatch):
    monkeypatch.setitem(sys.modules, "tiktoken", None)  # llmslim then estimates tokens, which is its fastest
    ours = LinguisticCompressor(4).compress_documents

    def theirs(documents, question):
        return llmslim.compress_documents([one.page_content for one in documents], query=question, target_ratio=0.25)

    def unseen(documents, question):
        CACHE.clear()
        ours(documents, question)

    def alternate(found):
        calls = [
            ([Document(one.text, metadata={"title": one.title}) for one in passages], query)
            for query, passages in found
        ]
        cpu_seconds(ours, calls[:BATCH]), cpu_seconds(theirs, calls[:BATCH])
        peer = cold = warm = 0.0
        for start in range(0, len(calls), BATCH):
            batch = calls[start : start + BATCH]
            peer += cpu_seconds(theirs, batch)
            cold += cpu_seconds(unseen, batch)
            cpu_seconds(ours, batch)
            warm += cpu_seconds(ours, [(documents, f"And {question}") for documents, question in batch])
        return peer / cold, peer / warm, 1000 * cold / len(calls)

    sets = retrievals()
    figures = benchmark.pedantic(lambda: {name: alternate(found) for name, found in sets.items()}, rounds=1)
    figures["geometric mean"] = tuple(map(geometric_mean, zip(*figures.values(), strict=True)))
    for name, (cold, warm, milliseconds) in figures.items():
        print(f"\n{name}: {cold:.2f} times llmslim unseen, {warm:.2f} seen; {milliseconds:.1f} ms a call", end="")
    benchmark.extra_info.update(figures)
    cold, warm, _ = figures["geometric mean"]
    assert cold > 0.4
    assert warm > cold


@pytest.mark.parametrize("joined", [False, True], ids=["passages", "one text"])
def test_ten_times_the_input(benchmark, joined):
    def least_seconds(count):
        seconds = []
        for seed in range(3):
            texts = [passage.text for _, passages in generated(count, seed + count) for passage in passages]
            call = ["\n\n".join(texts)] if joined else texts, "Which river was named in 1901?"
            seconds.append(cpu_seconds(Compressor(4).compress_passages, [call]))
        return min(seconds)

    growth = benchmark.pedantic(lambda: least_seconds(200) / least_seconds(20), rounds=1)
    report(benchmark, times_the_time=growth)
    assert growth < 40  # it would be 100 if the time were quadratic


def test_import_and_first_call(benchmark):
    script = (
        "import time; start = time.perf_counter(); import lingcomp;"
        "lingcomp.compress('The ferry sails at noon. Tickets are sold on board. ' * 20, 4, 'tickets');"
        "peak = next(line for line in open('/proc/self/status') if line.startswith('VmHWM'));"
        "print(time.perf_counter() - start, int(peak.split()[1]) / 1024)"
    )
    printed = benchmark.pedantic(subprocess.check_output, ([sys.executable, "-c", script],), rounds=3)
    seconds, megabytes = map(float, printed.split())
    report(benchmark, seconds=seconds, peak_megabytes=megabytes)
    assert megabytes < 200
