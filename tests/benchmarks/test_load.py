"""Memory over many calls, the event loop under load, what tracing costs, and inputs built to be slow."""

import asyncio
import gc
import random
import time

import psutil
import pytest
from langchain_core.documents import Document

from lingcomp import Compressor
from lingcomp.parser.parsers import parser_for
from lingcomp_integrations import LinguisticCompressor
from lingcomp_integrations.langchain.tracing import traced
from tests.benchmarks.passages import generated
from tests.core.slow_inputs import SLOW_INPUTS

LATIN, CYRILLIC = "abdeiklmnoprstuv", "абвгдеиклмнопрст"


SENTENCES = "The {} of {} was {} by the {}. It has a {} and no {}. They {} in {} with {} {}. It says {} {}."
# By half of the calls the caches must be full (about 10,000 such passages), and spaCy's tables grown (100,000 words).
DENSE = " ".join(["The" + " {}" * 12 + "."] * 10)


def resident_megabytes(compressor, calls, text):
    """After each tenth of the calls. Each fills the text with words that no earlier one had."""
    generator, sizes, alphabets = random.Random(0), [], ([LATIN] * 10 + [CYRILLIC] * 2) * (text.count("{}") // 12)
    for call in range(1, calls + 1):
        words = ["".join(generator.choices(letters, k=9)) for letters in alphabets]
        compressor.compress(text.format(*words), f"What is {words[4]}?")
        if call % (calls // 10) == 0:
            gc.collect()
            sizes.append(psutil.Process().memory_info().rss / 2**20)
    return sizes


@pytest.mark.parametrize(
    ("program", "calls", "text"), [("default", 100_000, SENTENCES), ("paper", 4_500, DENSE)], ids=["default", "paper"]
)
def test_memory_levels_off(program, calls, text, benchmark, monkeypatch):
    if program == "paper":
        monkeypatch.setattr(parser_for(None).cache, "limit", 2 << 20)  # so that it fills within these calls
    sizes = benchmark.pedantic(resident_megabytes, (Compressor(2, program=program), calls, text), rounds=1)
    print(f"\n{program}, MB after each {calls // 10:,} calls:", " ".join(f"{size:.1f}" for size in sizes))
    assert sizes[-1] < 1.15 * sizes[4]


def test_the_event_loop_keeps_turning(benchmark):
    compressor = LinguisticCompressor(4)
    work = [([Document(one.text) for one in passages], query) for query, passages in generated(200)]
    compressor.compress_documents(*work[0])

    async def pauses():
        running, found = asyncio.gather(*(compressor.acompress_documents(*call) for call in work)), []
        while not running.done():
            started = time.perf_counter()
            await asyncio.sleep(0.001)
            found.append(time.perf_counter() - started)
        return found

    found = sorted(benchmark.pedantic(lambda: asyncio.run(pauses()), rounds=1))
    median, longest, total = (1000 * value for value in (found[len(found) // 2], found[-1], sum(found)))
    print(f"\n200 tasks in {total:.0f} ms; a 1 ms timer took {median:.1f} ms at the median, {longest:.0f} ms at most")
    assert len(found) > 10  # a loop that was blocked would turn once or twice


def test_tracing_costs_next_to_nothing_unheard(benchmark):
    [(query, passages)], compressor = generated(1), Compressor(4)
    call = min(cpu_seconds(compressor.compress_passages, passages, query) for _ in range(20))
    benchmark(traced, "documents", 10, list)
    print(f"\nunheard tracing is {benchmark.stats['min'] / call:.3%} of a call")
    assert benchmark.stats["min"] < call / 20


def cpu_seconds(function, *arguments):
    started = time.thread_time()
    function(*arguments)
    return time.thread_time() - started


def test_inputs_built_to_be_slow_stay_linear(benchmark):
    compressor, short, long = Compressor(4), 50_000, 400_000
    compressor.compress_passages(*SLOW_INPUTS["names"](1000))

    def measure():
        return {
            name: [cpu_seconds(compressor.compress_passages, *make(length)) for length in (short, long)]
            for name, make in SLOW_INPUTS.items()
        }

    times = benchmark.pedantic(measure, rounds=1)
    growth = {name: slow / max(quick, 0.02) for name, (quick, slow) in times.items()}
    steepest, slowest = max(growth, key=growth.get), max(times, key=lambda name: times[name][1])
    print(f"\n{len(times)} inputs, 8 times as long: at most {growth[steepest]:.1f} times the time ({steepest})")
    print(f"slowest: {times[slowest][1] / long * 1e6:.0f} s for a million characters ({slowest})")
    assert growth[steepest] < 36  # a quadratic one takes 64
