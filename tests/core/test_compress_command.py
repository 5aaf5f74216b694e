import json
import subprocess
import sys
from pathlib import Path

import pytest

from lingcomp import Compressor, compress
from tests.core import texts

LINGCOMP = Path(sys.executable).parent / "lingcomp"


def run(*arguments, given=b"", folder=None):
    done = subprocess.run([LINGCOMP, "compress", *arguments], input=given, capture_output=True, cwd=folder, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_text_goes_to_standard_output_and_the_saving_to_standard_error():
    expected = compress(texts.PROSE, 5, "ferry tickets", keep=["1988"])
    status, output, saving = run(
        "--ratio", "5", "--query", "ferry tickets", "--keep", "1988", given=texts.PROSE.encode()
    )
    assert (status, output) == (0, expected.text + "\n")
    assert saving.startswith(f"{expected.size_before} -> {expected.size_after} words")


def test_files_share_a_budget_and_json_has_their_spans(tmp_path):
    sources = [texts.FERRY.text, texts.FOREIGN[3]]
    for name, text in zip("ab", sources, strict=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    records = json.loads(run("a", "b", "--max-tokens", "60", "--json", folder=tmp_path)[1])
    assert [(one["source"], one["text"], one["spans"]) for one in records] == [
        (name, result.text, list(map(list, result.spans)))
        for name, result in zip("ab", Compressor(max_tokens=60).compress_passages(sources), strict=True)
    ]


def test_a_program_may_be_a_file(tmp_path):
    (tmp_path / "shout.py").write_text("def compress(text):\n    return text.upper()\n")
    assert run("--program", "shout.py", "--ratio", "2", given=b"one two three four", folder=tmp_path)[1] == "ONE TWO\n"


@pytest.mark.parametrize(
    ("arguments", "given", "cause"),
    [
        (["--ratio", "0.25"], b"text", "use 4"),
        (["--ratio", "four"], b"text", "--ratio"),
        (["missing.txt"], b"", "cannot read missing.txt"),
        ([], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not text"),
    ],
)
def test_bad_input_gets_one_line_and_a_failing_status(arguments, given, cause):
    status, output, error = run(*arguments, given=given)
    assert (status != 0, output, error.count("\n")) == (True, "", 1)
    assert cause in error
