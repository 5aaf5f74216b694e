"""The parsing programs against plain spaCy in the same run. LINGCOMP_BENCH_DATA names a data set to use as the text."""

import os
import random
import subprocess
import sys
import time

import pytest

from lingcomp import Compressor
from lingcomp.parser.parsers import parser_for
from lingcomp_evaluation import load_items
from tests.core.parsing import plain_pipeline

PAPER = {"paper-1.5": 1.5, "paper-2.5": 2.5, "paper-4": 4, "paper-6": 6}
WORDS, ROUNDS = 4000, 7


def contexts():
    """Queries, each with about 4,000 words of passages in which no sentence comes twice."""
    if data := os.environ.get("LINGCOMP_BENCH_DATA"):
        stream = ((item.question, passage.text) for item in load_items(data) for passage in item.passages)
    else:
        stream = varied(load_items())
    passages = []
    for question, text in stream:
        passages.append(text)
        if sum(len(passage.split()) for passage in passages) >= WORDS:
            yield question, passages
            passages = []


def varied(sample):
    """The bundled sample is short, so each sentence gets a year of its own in front."""
    generator = random.Random(0)
    while True:
        for item in sample:
            for passage in item.passages:
                sentences = passage.text.split(". ")
                yield item.question, ". ".join(f"In {generator.randrange(1000, 2000)}, {one}" for one in sentences)


def cpu_seconds(function, *arguments):
    started = time.process_time()
    function(*arguments)
    return time.process_time() - started


def plain(passages):
    return list(plain_pipeline().pipe(passages))


@pytest.mark.parametrize(("program", "ratio"), PAPER.items())
def test_with_the_parse_cached(benchmark, program, ratio):
    compressor, (query, passages) = Compressor(ratio, program=program), next(contexts())
    compressor.compress_passages(passages, query)
    benchmark.pedantic(compressor.compress_passages, (passages, query), rounds=50)
    times = sorted(cpu_seconds(compressor.compress_passages, passages, query) for _ in range(51))
    scale = 1000 * WORDS / sum(len(passage.split()) for passage in passages)
    print(f"\n{program}: {scale * times[25]:.1f} ms of CPU for 4,000 words, and {scale * times[0]:.1f} at best")
    assert times[25] < cpu_seconds(plain, passages) / 10  # or else it has parsed again


@pytest.mark.parametrize(("program", "ratio", "least"), [*((*one, 0.9) for one in PAPER.items()), ("syntactic", 4, 2)])
def test_cold_against_plain_spacy(program, ratio, least):
    compressor, stream = Compressor(ratio, program=program), contexts()
    plain_times, own_times = [], []
    for _ in range(1 + ROUNDS):  # the first warms both up
        query, passages = next(stream)
        parser_for().cache.clear()
        plain_times.append(cpu_seconds(plain, passages))
        own_times.append(cpu_seconds(compressor.compress_passages, passages, query))
    theirs, ours = sum(plain_times[1:]) / ROUNDS, sum(own_times[1:]) / ROUNDS
    print(f"\n{program}: {ours:.2f} s against {theirs:.2f} s for nlp.pipe, {theirs / ours:.1f}x as fast")
    assert theirs / ours >= least


_MEMORY = """
import random, resource, string, sys
from lingcomp import Compressor
compressor, generator = Compressor(4, program=sys.argv[1]), random.Random(0)
def word():
    return "".join(generator.choices(string.ascii_lowercase, k=7))
for call in range(int(sys.argv[2])):
    sentences = [f"The {word()} {word()} sold a {word()} to {word().title()} {word().title()}." for _ in range(500)]
    compressor.compress(" ".join(sentences))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10))
"""


@pytest.mark.parametrize(("program", "calls"), [("paper", 1), ("paper", 60), ("seed/synonyms", 1)])
def test_peak_resident_memory(program, calls):
    """Each call has 4,000 words, of which 2,500 have never been seen."""
    # Through a shell that stays, since a process inherits the peak of the one that it was forked from.
    command = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-c", _MEMORY, program, str(calls)]
    megabytes = int(subprocess.check_output(command))
    print(f"\n{program} after {calls} calls: {megabytes} MB")
    assert megabytes < 600
