"""What must hold for any bytes. `python -m tests.fuzz.run` searches for bytes that break it."""

import json
import tempfile
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from lingcomp import Compressor, compress
from lingcomp.corpus.job import Job
from lingcomp.corpus.task import Task
from lingcomp.document import json_tree, kinds
from lingcomp.document.reading import reading_of
from lingcomp.document.segmenter import segmented
from lingcomp.document.ties import ITS_CONTENTS
from lingcomp.errors import InputError
from lingcomp.files import decode
from lingcomp_evaluation.data.loading import load_items
from tests.core import loader_texts, texts, tool_outputs
from tests.core.converted_texts import SHAPES


def segmenter(data):
    text = data.decode(errors="replace")
    found, _ = segmented(text)
    assert all(a < b for a, b in pairwise([*found.starts, len(text)]))
    assert not any(text[start].isspace() for start in found.starts)
    assert all(parent < unit for unit, parent in enumerate(found.parents))
    assert not text[: found.starts[0] if found.starts else None].strip()
    assert all(unit == ITS_CONTENTS or 0 <= unit < len(found.starts) for pair in found.ties for unit in pair)
    assert len(reading_of(text, found)) == len(text)
    result = compress(text, 1.5 + len(data) % 4, text[-12:] if len(data) % 3 else None)
    assert len(result.text) <= len(text)
    assert result.size_after <= result.size_before / (1.5 + len(data) % 4) or result.notes
    edges = [edge for span in result.spans for edge in span]
    assert edges == sorted(edges)
    position = 0
    for start, end in result.spans:
        position = result.text.index(text[start:end], position) + end - start


def chunks(data):
    """One text cut in three, with an overlap, as a splitter does."""
    text = data.decode(errors="replace")
    third, overlap = len(text) // 3, len(data) % 40
    parts = [text[: third + overlap], text[third : 2 * third + overlap], text[2 * third :]]
    results = Compressor(1.5 + len(data) % 4).compress_passages(parts[:: 1 - 2 * (len(data) % 5 == 0)], text[-12:])
    assert sum(one.size_after for one in results) <= sum(one.size_before for one in results) / 1.5 or any(
        one.notes for one in results
    )


def json_reader(data):
    text = data.decode(errors="replace")
    tree = json_tree.parse(text, 0)
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return
    if isinstance(value, list | dict) and value:
        assert tree.end == len(text.rstrip())
        if kept := compress(text, 1.5 + len(data) % 3).text:
            assert type(json.loads(kept)) is type(value)


def markup_reader(data):
    """What is kept of well-formed XML is well formed."""
    text = data.decode(errors="replace")
    segmenter(data)
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError, LookupError):
        return
    found, _ = segmented(text)
    if set(found.kinds) == {kinds.XML} and "<!DOCTYPE" not in text:
        kept = compress(text, 1.5 + len(data) % 3).text
        assert f"<{root.tag}" not in kept or ElementTree.fromstring(kept).tag == root.tag


def tool_output_reader(data):
    segmenter(data)


def file_reader(data):
    with suppress(InputError):
        assert not {"\0", "\r"} & set(decode(data, "data"))


def corpus_reader(data):
    """No record is lost, and at ratio 1 none is changed."""
    with tempfile.TemporaryDirectory() as folder, suppress(InputError):
        (source := Path(folder, "in")).write_bytes(b'{"text": "a"}\n' + data)
        outcome = Job(source, Path(folder, "out"), Task({"ratio": 1})).run()
        written = [json.loads(line) for line in Path(folder, "out").read_bytes().splitlines()]
        assert len(written) == outcome.tally.written
        if data.isascii() and b"\0" not in data:
            lines = [line.strip(b" \t\x1a") for line in source.read_bytes().splitlines()]
            bad = outcome.rejects.read_bytes().splitlines() if outcome.tally.rejected else []
            rejected = {json.loads(line)["line"] for line in bad}
            good = [json.loads(line) for number, line in enumerate(lines, 1) if line and number not in rejected]
            assert repr(written) == repr(good)


def data_set_reader(data):
    with tempfile.TemporaryDirectory() as folder, suppress(InputError):
        (source := Path(folder, "in")).write_bytes(data)
        assert all(item.id for item in load_items(source))


_ROWS = ['{"question": "Who?", "answers": ["Ann"], "text": "Ann did.", "n": [1, {"a": null}]}\n' * 2]
_PAGES = [
    "Guests must\n\n12\n\n\fHead\n\nnot un-\nload. It is so.",
    "<p>Do not:</p><ul><li>caf&eacute;.<br>Go</li></ul>",
]
_JSON = [json.dumps(texts.RECORDS[:5]), json.dumps({"a": {"id": 1, "log": "It ran.\n" * 60}}, indent=1)]
TARGETS = {
    segmenter: [*texts.BLOCKS, *_PAGES, *_JSON, loader_texts.CONTRACT, loader_texts.PAPER, loader_texts.CHAT, *SHAPES],
    chunks: SHAPES,
    json_reader: [*_JSON, json.dumps({"text": json.dumps(texts.RECORDS[:12])})],
    markup_reader: [tool_outputs.feed(4), tool_outputs.page(2)],
    tool_output_reader: [make(3) for make in tool_outputs.KINDS],
    file_reader: [texts.FOREIGN[0].encode(encoding) for encoding in ("cp1252", "utf-16", "utf-16-be", "utf-8-sig")],
    corpus_reader: _ROWS,
    data_set_reader: [*_ROWS, 'Export\nquestion;answer;context\nWho?;Ann;"Ann; she did."\n'],
}


def seeds_of(target):
    return [seed if isinstance(seed, bytes) else seed.encode() for seed in TARGETS[target]]
