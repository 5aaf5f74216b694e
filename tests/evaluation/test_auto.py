"""The ratio auto, and passages in no order, in the evaluation and the commands."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from lingcomp import Compressor, Passage, load_program
from lingcomp.cli.app import app
from lingcomp.errors import MissingDependencyError, OptionError
from lingcomp_evaluation import evaluate, read_run
from tests.evaluation.test_command import command  # noqa: F401
from tests.evaluation.test_verdict import spread


def chat(item):
    messages = tuple({"role": "user", "content": passage.text} for passage in item.passages)
    return replace(item, messages=messages, dataset="chat")


def test_a_system_that_cannot_choose_is_given_the_ratio_that_ours_reached(tmp_path):
    given = []

    def mine(ratio):
        given.append(float(ratio))
        return lambda passages, query: passages[0].text

    systems = {
        "truncation": "truncation",
        "mine": mine,
        "default": "default",
        "made": Compressor,
        "words": "seed/stop-words",
    }
    run = evaluate(spread(64), systems, ratios=["auto", 2], out=tmp_path)
    reached = run.row("default", "auto").word_ratio
    assert read_run(tmp_path) == run
    assert run.row("made", "auto").word_ratio == reached > 2
    assert given[-1] == pytest.approx(reached, abs=0.01)
    for name in ("truncation", "words"):
        assert run.row(name, "auto").word_ratio == pytest.approx(reached, rel=0.15)
    assert any((each.ratio, each.against) == ("auto", "default") for each in run.comparisons)
    assert run.verdicts[0].line == 'LinguisticCompressor("auto")'
    assert f"auto ({reached:.1f}x here)" in (tmp_path / "report.html").read_text()
    with (tmp_path / "summary.csv").open() as file:
        assert {row["ratio"] for row in csv.DictReader(file)} == {"", "2.0", "auto"}


def test_auto_is_for_documents_and_for_a_system_that_can_choose(sample):
    with pytest.raises(OptionError, match="chat holds conversations"):
        evaluate([chat(sample[0])], "default", ratios=["auto", 2])
    with pytest.raises(OptionError, match="such as default"):
        evaluate(sample, "bm25", ratios="auto")
    run = evaluate([sample[0], chat(sample[1])], "default", ratios=["auto", 2])
    assert [row.dataset for row in run.rows if row.ratio == "auto"] == ["sample"]


@pytest.mark.parametrize(
    ("options", "systems", "ratios"),
    [
        ("", ["default", "fewer-documents", "bm25", "truncation"], [2, 4, 8, "auto"]),
        ("--ratio 3", ["default", "fewer-documents", "bm25", "truncation"], [3]),
        ("--system default", ["default"], [2, 4, 8]),
        ("--system default --ratio AUTO", ["default"], ["auto"]),
    ],
)
def test_the_rows_of_the_command(command, options, systems, ratios):  # noqa: F811
    assert command(f"{options} --limit 2 --no-memory --out run")[0] == 0
    rows = [(row.system, row.ratio) for row in read_run("run").rows[1:]]
    assert rows == [(system, ratio) for system in systems for ratio in ratios]


TEXTS = [f"The {thing} is kept in the north shed. It is oiled in spring." for thing in ("saw", "axe", "hoe", "rake")]
TEXTS += ["Cider was first pressed in 1902. The barn has a loft."]
QUERY = "And what then?"
FIRST_OR_A_FIGURE = """
from lingcomp import rules
def program(context):
    return rules.Plan(sentences=100 * rules.trusted_rank(context) + rules.has_number(context))
"""


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(FIRST_OR_A_FIGURE)
    return load_program("mine.py")


def kept(*ratio, **options):
    return [result.text for result in Compressor(*ratio, **options).compress_passages(TEXTS, QUERY)]


@pytest.mark.parametrize("flags", ["-r auto", "-r 6 --program mine.py --ranked", "-r 6 --program mine.py --no-ranked"])
def test_compress_explain_and_corpus_take_auto_and_no_ranked(program, flags):
    expected = kept("auto") if "auto" in flags else kept(6, program=program, ranked="no-ranked" not in flags)
    assert "auto" in flags or ("1902" in expected[-1]) == ("no-ranked" in flags)
    files = [f"{number}.txt" for number in range(len(TEXTS))]
    for name, text in zip(files, TEXTS, strict=True):
        Path(name).write_text(text)
    Path("in.jsonl").write_text(json.dumps({"text": TEXTS}))

    def run(*arguments):
        return CliRunner().invoke(app, [*arguments, "-q", QUERY, *flags.split()], catch_exceptions=False).stdout

    assert [each["text"] for each in json.loads(run("compress", "--json", *files))] == expected
    assert ("[-Cider" in run("explain", *files)) == ("Cider" not in expected[-1])
    run("explain", *files, "--html", "page.html")
    run("corpus", "in.jsonl", "out.jsonl")
    assert json.loads(Path("out.jsonl").read_text())["text"] == expected


def test_the_evaluation_tells_our_compressors_that_the_order_means_nothing(program, sample):
    item = replace(sample[0], question=QUERY, passages=tuple(map(Passage, TEXTS)))
    for ranked in (True, False):
        run = evaluate([item], "mine.py", ratios=6, ranked=ranked)
        assert ("1902" in run.samples[1].text) != ranked
    [verdict] = evaluate(spread(64), "default", ratios=4, ranked=False).verdicts
    assert verdict.line == "LinguisticCompressor(4, ranked=False)"


def test_at_auto_a_missing_extra_is_still_named(sample, tmp_path):
    def needy(ratio):
        raise MissingDependencyError("pip install the extra")

    with pytest.raises(MissingDependencyError, match="pip install"):
        evaluate(sample, {"needy": needy}, ratios=["auto"], out=tmp_path)
