"""How many candidates one core evaluates fully in a minute, and what keeping each text's context saves."""

import random
import time
from dataclasses import replace

import pytest

from lingcomp import Compressor, Passage
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp_evaluation import load_items
from lingcomp_evaluation.cache import Cache
from lingcomp_evolution.corpus import Parses, texts_of
from lingcomp_evolution.fitness import WithoutModel
from lingcomp_evolution.sandbox.bench import Bench
from lingcomp_evolution.sandbox.tasks import Corpus, Task
from lingcomp_evolution.settings import Settings

ITEMS, WORDS = 200, 875  # as HotpotQA's


@pytest.fixture(scope="module")
def items():
    sample, generator = load_items(), random.Random(0)
    pool = list(dict.fromkeys(passage for item in sample for passage in item.passages))

    def padded(number):
        item = sample[number % len(sample)]
        passages = list(item.passages)
        for passage in generator.sample(pool, len(pool)):
            if sum(len(each.text.split()) for each in passages) < WORDS and passage not in passages:
                passages.append(Passage(passage.text, passage.title))
        return replace(item, id=str(number), passages=tuple(passages))

    return list(map(padded, range(ITEMS)))


@pytest.mark.parametrize("name", ["default", "paper-4"])
def test_a_candidate_on_two_hundred_items(benchmark, items, name):
    texts, entry = texts_of(items, query=True), BUILT_IN[name]
    if "parser" in entry.needs:
        Parses(Cache()).of(texts, lambda done, total: None)
    bench, task = Bench(Corpus(texts, 4)), Task(entry.source, tuple(range(ITEMS)))
    fitness, compressor = WithoutModel(Settings.measures), Compressor(4, program=name)
    assert all(map(fitness.counts, items))
    bench.run(task)

    def evaluate():
        started = time.process_time()
        outputs = bench.run(task)
        compressed = time.process_time()
        fitness.rows([(item, output.passages) for item, output in zip(items, outputs, strict=True)])
        return compressed - started, time.process_time() - started

    kept, whole = benchmark.pedantic(evaluate, rounds=1)
    started = time.process_time()
    for text in texts:
        compressor.compress_passages(text.passages, text.query)
    afresh = time.process_time() - started
    print(f"\n{name}: {60 / whole:.0f} candidates a CPU minute; kept contexts compress {afresh / kept:.1f}x as fast")
    assert kept < 2 * afresh
