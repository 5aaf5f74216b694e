"""What the harness adds to a compressor's own time, with no model."""

import random
import time
from dataclasses import replace

from lingcomp import Passage
from lingcomp_evaluation import evaluate, load_items


def test_a_thousand_items(benchmark, tmp_path):
    sample, generator = load_items(), random.Random(0)
    passages = list(dict.fromkeys(passage for item in sample for passage in item.passages))

    def unseen(number):
        shuffled = generator.sample(passages, len(passages))
        return tuple(Passage(f"Entry {number}. {passage.text}", passage.title) for passage in shuffled)

    items = [replace(sample[number % 12], id=str(number), passages=unseen(number)) for number in range(1000)]
    started = time.process_time()
    run = benchmark.pedantic(evaluate, (items, "default"), {"ratios": 4, "out": tmp_path}, rounds=1)
    total, own = time.process_time() - started, sum(each.cpu_seconds for each in run.samples)
    print(f"\nCPU seconds: {total:.1f} in all, {own:.1f} in the compressor ({total / own:.2f}x)")
    assert run.row("default").counts["evidence"] == 1000
    assert total <= 1.5 * own or total < 10
