"""Speed and memory of `default`. Each figure is a ratio taken in one run, in CPU time."""

import os
import subprocess
import sys
import time

import llmslim
import pytest
from langchain_core.documents import Document

from lingcomp import Compressor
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
    if os.environ.get("LINGCOMP_BENCH_NO_TIKTOKEN"):  # llmslim then estimates tokens, which is faster
        monkeypatch.setitem(sys.modules, "tiktoken", None)
    calls = [
        ([Document(passage.text, metadata={"title": passage.title}) for passage in passages], question)
        for question, passages in retrievals()
    ]
    ours = LinguisticCompressor(4).compress_documents

    def theirs(documents, question):
        return llmslim.compress_documents([one.page_content for one in documents], query=question, target_ratio=0.25)

    warm_up, timed = calls[: 2 * BATCH], calls[2 * BATCH :]
    cpu_seconds(ours, warm_up), cpu_seconds(theirs, warm_up)

    def alternate():
        unseen = seen = peer = 0.0
        for start in range(0, len(timed), BATCH):
            batch = timed[start : start + BATCH]
            peer += cpu_seconds(theirs, batch)
            unseen += cpu_seconds(ours, batch)
            seen += cpu_seconds(ours, [(documents, f"And {question}") for documents, question in batch])
        return unseen, seen, peer

    unseen, seen, peer = benchmark.pedantic(alternate, rounds=1)
    words = sum(len(document.page_content.split()) for documents, _ in timed for document in documents)
    report(
        benchmark,
        llmslim_words_per_second=words / peer,
        times_llmslim_unseen=peer / unseen,
        times_llmslim_seen=peer / seen,
        milliseconds_a_call=1000 * unseen / len(timed),
    )
    assert unseen < peer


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
    assert growth < 30  # it would be 100 if the time were quadratic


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
