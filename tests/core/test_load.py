import asyncio
import gc
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from langchain_core.documents import Document
from llama_index.core.schema import NodeWithScore, TextNode

from lingcomp import Compressor, HistoryCompressor
from lingcomp.programs import default
from lingcomp_integrations import LinguisticCompressor, LinguisticPostprocessor
from tests.core import texts
from tests.core.loader_texts import LANGUAGES


def calls(count, tag):
    """Unseen text of several kinds, so that no cache answers for the work."""
    kinds = [*texts.BLOCKS, " ".join(LANGUAGES["Arabic"][1])]
    return [
        (
            [f"Report {tag}{n} was filed. {texts.PASSAGES[n % 4].text}", kinds[n % len(kinds)]],
            texts.PLAIN_SENTENCES[n % 17],
        )
        for n in range(count)
    ]


@pytest.fixture
def eager_switching():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


@pytest.mark.usefixtures("eager_switching")
@pytest.mark.parametrize(("program", "count"), [("default", 160), ("syntactic", 32)])
def test_sixteen_threads_get_the_results_of_one(program, count):
    compressor, work = Compressor(3, program=program), calls(count, program)
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(lambda call: compressor.compress_passages(*call), work))
    assert together == [compressor.compress_passages(*call) for call in work]


@pytest.mark.usefixtures("eager_switching")
def test_sixteen_threads_get_the_same_views_of_a_history():
    compressor = HistoryCompressor(3)
    turns = [{"role": ("user", "assistant")[n % 2], "content": call[0][0]} for n, call in enumerate(calls(65, "turn"))]
    histories = [turns[:length] for length in range(1, 65, 2)]
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(compressor.compress, histories))
    assert together == [HistoryCompressor(3).compress(history) for history in histories]


def documents(passages):
    return [Document(text) for text in passages]


def nodes(passages):
    return [NodeWithScore(node=TextNode(text=text)) for text in passages]


async def test_two_hundred_tasks_get_the_results_of_one():
    compressor, postprocessor, work = LinguisticCompressor(3), LinguisticPostprocessor(3), calls(200, "task")
    by_langchain, by_llamaindex = await asyncio.gather(
        asyncio.gather(*(compressor.acompress_documents(documents(given), query) for given, query in work)),
        asyncio.gather(*(postprocessor.apostprocess_nodes(nodes(given), query_str=query) for given, query in work)),
    )
    alone = [[one.text for one in Compressor(3).compress_passages(*call) if one.text] for call in work]
    assert [[one.page_content for one in found] for found in by_langchain] == alone
    assert [[one.text for one in found] for found in by_llamaindex] == alone


@pytest.mark.parametrize(
    "call",
    [
        lambda program: LinguisticCompressor(program=program).acompress_documents(documents([texts.PROSE]), "ferry"),
        lambda program: LinguisticCompressor(program=program).atransform_documents(documents([texts.PROSE])),
        lambda program: LinguisticPostprocessor(program=program).apostprocess_nodes(nodes([texts.PROSE])),
        lambda program: LinguisticPostprocessor(program=program).acall([TextNode(text=texts.PROSE)]),
    ],
)
async def test_the_event_loop_runs_while_a_call_is_under_way(call):
    loop, answered = asyncio.get_running_loop(), threading.Event()

    def waits_for_the_loop(context):
        loop.call_soon_threadsafe(answered.set)
        assert answered.wait(10)
        return default.program(context)

    assert await call(waits_for_the_loop)


def test_new_words_are_not_remembered():
    """The passages are too long for the cache of outlines, whose bound the benchmark shows."""
    compressor = Compressor(4)

    def held_after(first, last):
        for call in range(first, last):
            words = ("".join(chr(97 + int(digit)) for digit in f"{call}{n:04}") for n in range(600))
            compressor.compress(" ".join(f"The {word}." for word in words), f"word{call}")
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    held_after(0, 1)
    tracemalloc.start()
    try:
        assert held_after(1, 3) - held_after(3, 13) > -50_000  # 6,000 words would take more
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")
def test_inputs_built_to_be_slow_end_within_a_cap_on_time_and_memory():
    arguments = [sys.executable, "-m", "tests.core.slow_inputs", "40000"]
    done = subprocess.run(arguments, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert done.returncode == 0, (done.stdout.splitlines()[-1:], done.stderr)


def test_ten_thousand_tiny_passages_share_their_budget():
    results = Compressor(4).compress_passages([f"Crate {n} is full." for n in range(10_000)], "crate 7777")
    assert results[7777].text == "Crate 7777 is full."
    assert 9000 <= sum(one.size_after for one in results) <= 10_000
