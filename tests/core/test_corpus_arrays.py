"""`lingcomp corpus` on one JSON array."""

import gzip
import json
from functools import partial
from pathlib import Path

import pytest

from lingcomp.corpus.json_array import JsonArray
from lingcomp.corpus.lines import Lines
from lingcomp.corpus.task import Task
from lingcomp.errors import InputError
from tests.core.corpora import large_records, shortened, text_of
from tests.core.test_corpus import read, stopping_after
from tests.core.test_corpus_formats import in_scratch_folder, run  # noqa: F401

RECORDS = [{"id": n, "text": text_of(n), "odd": ['"}], \\', {"café": []}]} for n in range(3)]


@pytest.mark.parametrize(
    "saved",
    [
        json.dumps(RECORDS).encode(),
        json.dumps(RECORDS, indent=2, ensure_ascii=False).replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(json.dumps(RECORDS, indent="\t").encode("utf-8-sig")),
    ],
    ids=["one line", "indented", "gzipped"],
)
def test_an_array_gives_an_array_or_lines_as_the_name_says(saved):
    Path("in.json").write_bytes(saved)
    for name in ("out.json", "out.json.gz", "out.jsonl"):
        run("in.json", name)
    assert json.loads(Path("out.json").read_bytes()) == read(Path("out.jsonl")) == shortened(RECORDS)
    assert gzip.decompress(Path("out.json.gz").read_bytes()) == Path("out.json").read_bytes()


@pytest.mark.parametrize("size", [1, 2, 7, 64])
def test_it_does_not_matter_where_a_piece_ends(size):
    Path("in.json").write_text(json.dumps(RECORDS, ensure_ascii=False), encoding="utf-8")
    source = JsonArray(Lines(Path("in.json")), Task({}), gzipped=False, as_lines=False)
    assert [json.loads(record) for batch in source.batches(size) for _, record in batch.records] == RECORDS


def test_bad_records_are_set_aside_with_their_line_and_the_rest_is_still_an_array():
    Path("in.json").write_text('[\n{"text": null},\n{"text": "Hi.",\n "n": 1.10\n},\n7, {"text" "x"},\n]')
    outcome = run("in.json", "out.json", into="short")
    assert Path("out.json").read_text() == '[\n{"text": "Hi.",\n "n": 1.10, "short": "Hi."\n}\n]\n'
    assert [each["line"] for each in read(outcome.rejects)] == [2, 6, 6]
    Path("in.json").write_text("[ ]")
    run("in.json", "none.json")
    assert json.loads(Path("none.json").read_text()) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"text": "a"},\n{"te', "not closed"),
        ('[{"text": "a"}]\n{}', "line 2: text after"),
        ('[{}, {"a": 1}]', "no field"),
    ],
)
def test_a_broken_array_is_refused(content, message):
    Path("in.json").write_text(content)
    with pytest.raises(InputError, match=message):
        run("in.json", "out.json")
    assert not Path("out.json").exists()


def test_a_stopped_run_resumes():
    Path("in.json").write_text(json.dumps(records := large_records(70)))
    with pytest.raises(KeyboardInterrupt):
        run("in.json", "out.json", partial(stopping_after, 1))
    run("in.json", "out.json")
    assert json.loads(Path("out.json").read_text()) == shortened(records)
    assert not Path("out.json.partial").exists()
