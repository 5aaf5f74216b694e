"""What the harness adds to a compressor's own time, with no model."""

import json
import os
import random
import subprocess
import textwrap
import time
from dataclasses import replace

import pytest

from lingcomp import Passage
from lingcomp_evaluation import evaluate, load_items
from tests.benchmarks.passages import generated
from tests.core.corpora import LINGCOMP
from tests.evaluation.office import pdf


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
    assert total < 4 * own


@pytest.mark.parametrize("kind", ["md", "html", "pdf"])
def test_a_thousand_pages_and_a_hundred_questions(benchmark, tmp_path, kind):
    """The whole command, beside the same one on contexts that are already there."""
    pages = generated(1000)
    (tmp_path / "docs").mkdir()
    for number, (_, passages) in enumerate(pages):
        text = "\n\n".join(textwrap.fill(passage.text, 100) for passage in passages)
        content = {"md": text.encode(), "html": text.replace("\n\n", "<p>").encode(), "pdf": pdf(text)}[kind]
        (tmp_path / f"docs/{number}.{kind}").write_bytes(content)
    rows = [
        {"question": question, "answer": passages[0].title, "context": [each.text for each in passages]}
        for question, passages in pages[:100]
    ]
    (tmp_path / "sheet.jsonl").write_text("\n".join(map(json.dumps, rows)))

    def seconds(*options):
        started = os.times().children_user
        subprocess.run(
            [LINGCOMP, "eval", "--data", "sheet.jsonl", *options], cwd=tmp_path, capture_output=True, check=True
        )
        return os.times().children_user - started

    given, retrieved = seconds(), benchmark.pedantic(seconds, ("--docs", "docs"), rounds=1)
    words = sum(len(each.text.split()) for _, passages in pages for each in passages)
    print(f"\n{words:,} words of {kind}: {retrieved:.0f} CPU s, {retrieved / given:.1f}x the time with contexts given")
    assert retrieved < 6 * given
