import base64
import gzip
import json
import subprocess
import sys
import time
import tracemalloc
from contextlib import closing
from datetime import datetime
from functools import partial

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from lingcomp import Compressor, LingcompError, compress
from lingcomp.corpus import checkpoint
from lingcomp.corpus.job import Job
from lingcomp.corpus.task import Task
from tests.core import corpora
from tests.core.corpora import command, large_records, lines_of, shortened, text_of, tripping_program
from tests.core.texts import PASSAGES, TWO_HOPS

RECORDS = [{"id": number, "text": f"{text_of(number)} The café is “shut”."} for number in range(5)]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(tmp_path):
    def run(data, out="out.jsonl", map_batches=map, overwrite=False, ratio=4, **task):
        if isinstance(data, pa.Table):
            pq.write_table(data, tmp_path / "in", row_group_size=50)
        else:
            (tmp_path / "in").write_bytes(data if isinstance(data, bytes) else data.encode())
        return Job(tmp_path / "in", tmp_path / out, Task({"ratio": ratio}, **task), overwrite=overwrite).run(
            map_batches
        )

    return run


def read(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def stopping_after(count, work, batches):
    for number, batch in enumerate(batches):
        if number == count:
            raise KeyboardInterrupt
        yield work(batch)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: ("\n" + text.replace("\n", " \n\n") + "\x1a").encode(),
        lambda text: text.rstrip().encode(),
        lambda text: gzip.compress(text.encode("utf-16")),
    ],
)
def test_the_output_is_the_same_however_the_input_was_saved(saved, run, tmp_path):
    run(saved(lines_of(RECORDS)), field="Text ")
    assert (tmp_path / "out.jsonl").read_text(encoding="utf-8") == lines_of(shortened(RECORDS))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out.jsonl"]


def test_other_fields_keep_their_exact_spelling(run, tmp_path):
    around = (
        '{"price":1.10, "big": 1e400,"n":' + "7" * 5000 + ',"meta":{"text":"\\u00e9 \u2028"},"text" : %s,"z":[ ]}\n'
    )
    text = "Half a pair \ud83d stays. " + text_of(1)
    run(around % json.dumps(text))
    assert "\ud83d" in compress(text).text
    assert (tmp_path / "out.jsonl").read_text(encoding="utf-8") == around % json.dumps(compress(text).text)


def test_a_list_shares_a_budget_and_each_record_may_have_its_question(run, tmp_path):
    texts = [passage.text for passage in PASSAGES]
    records = [{"docs": texts, "q": TWO_HOPS}, {"docs": texts}]
    run(lines_of(records), field="docs", into="short", query_field="q", query="cheese")
    expected = [[one.text for one in Compressor(4).compress_passages(texts, query)] for query in (TWO_HOPS, "cheese")]
    assert read(tmp_path / "out.jsonl") == [
        {**one, "short": short} for one, short in zip(records, expected, strict=True)
    ]


def test_bad_records_are_set_aside_as_they_were(run, tmp_path):
    bad = [b"Export of March", b'{"text": "cut o', b'{"text": null}', b'{"id": 1}', b"{}", b'{"text": "a"} x', b"[1]"]
    bad += [b'{"text": "caf\xe9"}', b'{"text": "a",}', b'{"a":' * 100_000, b'{"text": ["a", 1]}', b"{"]
    good = lines_of(RECORDS).encode()
    outcome = run(b"\n".join(bad[:2]) + b"\n" + good + b"\n".join(bad[2:]))
    assert read(tmp_path / "out.jsonl") == shortened(RECORDS)
    rejects = read(outcome.rejects)
    assert [one["record"].encode() if "record" in one else base64.b64decode(one["base64"]) for one in rejects] == bad
    assert [one["line"] for one in rejects] == [1, 2, *range(8, 18)]
    assert rejects[2]["error"] == "'text' must be text or a list of texts, not null"
    run(good, overwrite=True)
    assert not outcome.rejects.exists()


@pytest.mark.parametrize(
    ("data", "task", "cause"),
    [
        (lines_of(RECORDS), {"field": "body"}, "no field 'body'; it has 'id', 'text'"),
        (lines_of(RECORDS), {"query_field": "q"}, "no field 'q'"),
        ("id,text\n1,hello\n", {}, "neither Parquet nor a JSON object on each line; it begins 'id,text'"),
        (b'{"text": "\xb5\xb3\xbf\xf9"}', {}, "not utf-8 text.*LINGCOMP_ENCODING"),
        (b"%PDF-1.4", {}, "is a PDF"),
        (b"PAR1 and no more", {"out": "out.parquet"}, "damaged Parquet"),
        (gzip.compress(lines_of(RECORDS).encode())[:-20], {}, "damaged gzip"),
        (lines_of(RECORDS), {"out": "in", "overwrite": True}, "would be overwritten"),
        (lines_of(RECORDS), {"out": "out.parquet"}, "end its name in .jsonl"),
        (pa.Table.from_pylist(RECORDS), {"field": "id", "out": "out.parquet"}, "holds int64"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_senseless_job_is_refused_before_anything_is_written(data, task, cause, run, tmp_path):
    with pytest.raises(LingcompError, match=cause):
        run(data, **task)
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_an_output_is_replaced_only_when_asked_and_by_one_run_at_a_time(run, tmp_path):
    run("", "out.jsonl.gz")
    with pytest.raises(LingcompError, match="add --overwrite"):
        run(lines_of(RECORDS), "out.jsonl.gz")
    assert gzip.decompress((tmp_path / "out.jsonl.gz").read_bytes()) == b""
    with closing(checkpoint.Checkpoint(tmp_path / "other.partial")), pytest.raises(LingcompError, match="another run"):
        run(lines_of(RECORDS), "other")


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.dictionary(pa.int8(), pa.string())], ids=str)
def test_parquet_keeps_its_other_columns_and_sets_bad_rows_aside(kind, run, tmp_path):
    texts = [text_of(0), None, text_of(2)]
    others = {"at": pa.array([datetime(2031, 3, 14)] * 3, pa.timestamp("ms")), "raw": [b"\xff", b"\0", b""]}
    table = pa.table({"text": pa.array(texts, kind), **others}, metadata={"origin": "test"})
    outcome = run(table, "out.parquet")
    written = pq.read_table(tmp_path / "out.parquet")
    assert written["text"].to_pylist() == [compress(text).text for text in texts[::2]]
    assert written.drop_columns("text").equals(table.drop_columns("text").take([0, 2]))
    assert written.schema.metadata == {b"origin": b"test"}
    [rejected] = pq.read_table(outcome.rejects).to_pylist()
    assert (rejected["raw"], rejected["lingcomp_row"]) == (b"\0", 2)


@pytest.mark.parametrize("out", ["out.jsonl", "out.jsonl.gz", "out.parquet"])
def test_a_run_resumes_with_nothing_missing_or_doubled(out, run, tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SAVE_EVERY", 0)
    records = [{"id": n, "text": None if n % 20 == 3 else text_of(n) + " " * 20_000} for n in range(60)]
    data = pa.Table.from_pylist(records) if "parquet" in out else lines_of(records)
    whole = run(data, f"whole.{out}")
    with pytest.raises(KeyboardInterrupt):
        run(data, out, partial(stopping_after, 2))
    assert not (tmp_path / out).exists()
    for name in ("output", "rejects"):
        with (tmp_path / f"{out}.partial" / name).open("ab") as file:
            file.write(b'{"half a rec')
    with pytest.raises(LingcompError, match=r"ratio is 4, not 3.*--overwrite"):
        run(data, out, ratio=3)
    with pytest.raises(LingcompError, match="is not the file that the run"):
        run(data[1:], out)
    resumed = run(data, out, overwrite=out.endswith("gz"))
    assert 0 < resumed.resumed_after < 60
    assert (resumed.tally, whole.tally.rejected) == (whole.tally, 3)
    assert (tmp_path / out).read_bytes() == (tmp_path / f"whole.{out}").read_bytes()
    assert resumed.rejects.read_bytes() == whole.rejects.read_bytes()


@pytest.mark.parametrize("change", [{"ratio": 3}, {}])
def test_with_overwrite_a_different_run_is_started_over(change, run, tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SAVE_EVERY", 0)
    with pytest.raises(KeyboardInterrupt):
        run(lines_of(large_records(60)), map_batches=partial(stopping_after, 1))
    assert run(lines_of(RECORDS), overwrite=True, **change).resumed_after == 0
    assert read(tmp_path / "out.jsonl") == shortened(RECORDS, **change)


FIRST_RELEASE_STATE = """{"format": 1, "settings": {"field": "text", "into": null, "query": null, "query_field": null,
"ratio": 4}, "batch_bytes": 20, "batches": 1, "checksum": 341066981, "output_bytes": 14, "rejects_bytes": 0,
"tally": {"written": 1, "rejected": 0, "size_before": 1, "size_after": 1, "unit": "words"}, "finished": null}"""


def test_a_run_of_the_first_release_resumes_and_a_newer_one_is_refused(run, tmp_path):
    (folder := tmp_path / "out.jsonl.partial").mkdir()
    (folder / "output").write_text('{"text": "Z"}\n')
    (folder / "state.json").write_text(FIRST_RELEASE_STATE.replace('"format": 1', '"format": 2'))
    with pytest.raises(LingcompError, match="newer lingcomp"):
        run('{"text": "a"}\n{"text": "b"}\n')
    (folder / "state.json").write_text(FIRST_RELEASE_STATE)
    run('{"text": "a"}\n{"text": "b"}\n')
    assert read(tmp_path / "out.jsonl") == [{"text": "Z"}, {"text": "b"}]


def test_memory_does_not_grow_with_the_corpus(tmp_path):
    peaks = []
    for count in (2, 20, 200):
        (tmp_path / "in").write_text(lines_of([{"text": "Short.", "padding": "x" * 100_000}] * count))
        tracemalloc.start()
        Job(tmp_path / "in", tmp_path / "out", Task({}), overwrite=True).run()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_workers_keep_the_order_and_outlive_one_that_is_killed(tmp_path):
    (tmp_path / "in").write_text(lines_of(records := large_records()) + "oops\n")
    program, armed = tripping_program(tmp_path, corpora.DIE_ONCE)
    done = command("corpus", "in", "out", "--workers", 2, "--program", program)
    assert (done.returncode, armed.exists()) == (0, False), done.stderr
    assert read(tmp_path / "out") == shortened(records)
    assert "set aside line 241: not a JSON object" in done.stderr
    assert "240 records written to out" in done.stderr


def test_a_killed_command_leaves_no_worker_behind_and_resumes(tmp_path):
    (tmp_path / "in").write_text(lines_of(records := large_records(tripwire=200)))
    program, armed = tripping_program(tmp_path, "armed.unlink(); time.sleep(200)")
    eager = "import lingcomp.corpus.checkpoint as c, lingcomp.cli.main as m; c._SAVE_EVERY = 0; m.main()"
    arguments = ["corpus", "in", "out", "--program", str(program), "--workers"]
    with subprocess.Popen([sys.executable, "-c", eager, *arguments, "2"]) as running:
        while armed.exists() and running.poll() is None:
            time.sleep(0.05)
        workers = psutil.Process(running.pid).children()
        running.kill()
    _, alive = psutil.wait_procs(workers, timeout=3)
    assert len(workers) >= 2
    assert [one for one in alive if one.status() != psutil.STATUS_ZOMBIE] == []
    done = command(*arguments, 1)
    assert "resumed after" in done.stderr
    assert read(tmp_path / "out") == shortened(records)


def test_without_the_flag_nothing_imports_ray_or_pyarrow(tmp_path):
    (tmp_path / "in").write_text(lines_of(RECORDS))
    script = "from lingcomp.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", script, "corpus", "in", "out"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "lingcomp.corpus.job" in imported
    assert not {"ray", "pyarrow"} & imported
