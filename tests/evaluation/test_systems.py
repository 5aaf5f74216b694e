import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import pytest
from langchain_classic.retrievers.document_compressors import DocumentCompressorPipeline
from langchain_core.documents import BaseDocumentCompressor
from llama_index.core.postprocessor import SimilarityPostprocessor

from lingcomp import Compressor, Passage
from lingcomp.counting import count_words
from lingcomp.errors import OptionError
from lingcomp_evaluation import evaluate
from lingcomp_evaluation.runs.work import Workers
from lingcomp_evaluation.systems import baselines
from lingcomp_evaluation.systems.case import Case
from lingcomp_evaluation.systems.catalogue import system_from
from lingcomp_evaluation.systems.compression import Batch, compress_batch
from lingcomp_integrations import LinguisticCompressor

PLAIN = ["truncation", "newest", "random", "bm25"]
PASSAGES = [Passage("Tugs are green. Ferries are white."), Passage("Terns nest here. Dogs are banned.")]


class FirstDocuments(BaseDocumentCompressor):
    count: int

    def compress_documents(self, documents, query, callbacks=None):
        return documents[: self.count]


def texts(run, system):
    return [each.text for each in run.samples if each.system == system]


def test_our_two_adapters_score_alike(sample):
    run = evaluate(sample, {"a": "langchain", "b": "llamaindex", "c": Compressor}, ratios=[3, 8])
    assert texts(run, "a") == texts(run, "b") == texts(run, "c")
    assert run.row("a", 8).measures == run.row("b", 8).measures
    assert 8 <= run.row("b", 8).word_ratio < 10


def test_strangers_compressors_run_once_as_they_are_set_up(sample):
    scored = [replace(each, score=float(index < 2)) for index, each in enumerate(sample[0].passages)]
    systems = {
        "langchain": DocumentCompressorPipeline(transformers=[FirstDocuments(count=2)]),
        "llamaindex": SimilarityPostprocessor(similarity_cutoff=0.5),
    }
    run = evaluate([replace(sample[0], passages=tuple(scored))], systems)
    assert texts(run, "langchain") == texts(run, "llamaindex") == [f"{scored[0].text}\n\n{scored[1].text}"]
    assert run.row("langchain").ratio is None


def test_a_function_of_the_ratio_runs_at_each_and_may_be_denied_the_query(sample):
    def echo(ratio):
        return lambda passages, query: f"{ratio:g} {query}".strip()

    assert texts(evaluate(sample[:1], echo, ratios=[4, 2], query=False), "echo") == ["2", "4"]
    assert texts(evaluate(sample[:1], echo, ratios=2), "echo") == [f"2 {sample[0].question}"]


def test_a_crash_costs_one_item_and_is_in_no_score(sample):
    def fragile(ratio):
        return lambda passages, query: str(1 / 0) if query == sample[0].question else [each.text for each in passages]

    row = evaluate(sample[:3], fragile, ratios=2).row("fragile")
    assert (row.quality.value, row.counts["evidence"]) == (1, 2)
    assert row.failures == {"ZeroDivisionError: division by zero": 1}


def test_a_system_can_be_an_import_path_a_program_file_or_a_file_of_outputs(sample, tmp_path):
    (tmp_path / "theirs.py").write_text("def make(ratio):\n    return lambda passages, query: 'Varn'\n")
    (tmp_path / "program.py").write_text("def compress(text):\n    return text.upper()\n")
    (tmp_path / "saved.jsonl").write_text(json.dumps({"id": sample[0].id, "ratio": 2, "text": "in Varn"}))
    systems = [f"theirs={tmp_path}/theirs.py:make", f"mine={tmp_path}/program.py", tmp_path / "saved.jsonl"]
    run = evaluate(sample[:1], systems, ratios=[2, 4])
    assert texts(run, "theirs") == ["Varn", "Varn"]
    assert texts(run, "mine")[0].isupper()
    assert run.row("saved.jsonl", 2).measures["answer"].value == 1
    assert run.row("saved.jsonl", 4).failures == {"saved.jsonl has no output for this item at ratio 4": 1}


@pytest.mark.parametrize(
    ("systems", "message"),
    [
        ("bm26", "unknown program 'bm26'.*bm25"),
        ("no.such.module:make", "cannot import"),
        (["bm25", "bm25"], "two systems are named"),
        (object(), "not a LangChain document compressor"),
        (lambda passages, query: "", "from the ratio alone"),
    ],
)
def test_a_system_that_cannot_run_is_refused_before_any_call(server, sample, systems, message):
    with pytest.raises(OptionError, match=message):
        evaluate(sample, systems, readers=server.model())
    assert not server.requests


@pytest.mark.parametrize("name", PLAIN)
def test_a_baseline_fills_its_budget_and_stays_within_it(sample, name):
    for each in evaluate(sample, name, ratios=4).samples[len(sample) :]:
        assert 0.85 * each.words_before / 4 <= each.words_after <= each.words_before / 4


@pytest.mark.parametrize(
    ("baseline", "kept"),
    [
        (baselines.truncation, ["Tugs are green. Ferries", ""]),
        (baselines.newest, ["", "here. Dogs are banned."]),
        (baselines.bm25_sentences, ["", "Dogs are banned."]),
    ],
)
def test_each_baseline_keeps_what_its_name_says(baseline, kept):
    assert baseline(PASSAGES, "Is a dog allowed?", 3) == kept
    assert 0 < count_words("".join(baseline([Passage("渡轮不在暴风雨中航行" * 8)], "", 4))) <= 10


def test_llmslim_runs(sample):
    row = evaluate(sample, "llmslim", ratios=4).row("llmslim")
    assert 3 < row.word_ratio < 6
    assert row.quality.value > 0.5


def test_a_batch_pickles_and_holds_no_answers(sample):
    batch = Batch(system_from("default"), 4, (Case.of(replace(sample[0], answers=("a secret",))),))
    assert b"a secret" not in pickle.dumps(batch)
    assert compress_batch(pickle.loads(pickle.dumps(batch)))[0].text == compress_batch(batch)[0].text != ""


def test_other_processes_give_the_same_samples(sample):
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        spread = evaluate(sample, ["default", "random"], ratios=4, workers=Workers(pool.map, batch_size=5))
    alone = evaluate(sample, ["default", "random"], ratios=4)
    assert [each.text for each in spread.samples] == [each.text for each in alone.samples]


def test_a_shared_cache_never_answers_for_a_compressor_with_other_settings(sample, tmp_path):
    runs = [evaluate(sample[:2], LinguisticCompressor(ratio), cache=tmp_path / "cache") for ratio in (2, 8)]
    gentle, hard = (run.row("LinguisticCompressor").word_ratio for run in runs)
    assert 2 <= gentle < 3 < 8 <= hard
