"""One JSON array of records, read a piece at a time. Its records are rewritten as those of JSON Lines are."""

import codecs
import gzip
import re
import shutil
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path

from lingcomp.corpus.json_lines import check_fields, with_new_value
from lingcomp.corpus.lines import BLANK, LONGEST_RECORD, REJECTS_SUFFIX, Lines, decoded, rewritten
from lingcomp.corpus.task import Batch, Done, Shortener, Task, Work
from lingcomp.errors import InputError
from lingcomp.files.text import HEAD

# A string, as far as it has been read, or a mark of the structure.
_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*("?)|[][{},]', re.DOTALL)
_LINE_END = re.compile(r"[ \t]*[\r\n][ \t\r\n]*")  # none can be inside a string
_AROUND = BLANK.decode() + "\ufeff"
_BETWEEN = ",\n"

Record = tuple[int, bytes]  # with the number of its first line


class JsonArray:
    """The output is an array too, or with `as_lines`, JSON Lines."""

    rejects_suffix = REJECTS_SUFFIX

    def __init__(self, lines: Lines, task: Task, *, gzipped: bool, as_lines: bool) -> None:
        self._lines, self._gzipped, self._as_lines = lines, gzipped, as_lines
        self.work: Work = partial(_compress, task, lines.encoding, as_lines, gzipped)
        with closing(self.batches(HEAD)) as batches:
            check_fields((record for batch in batches for _, record in batch.records), task, lines)

    def batches(self, size: int) -> Generator[Batch, None, None]:
        splitter = _Splitter(self._lines.path, self._lines.encoding)
        for piece, share in self._lines.pieces(size):
            yield Batch(splitter.line, list(splitter.records(piece)), zlib.crc32(piece), share)
        yield Batch(splitter.line, list(splitter.records(b"")), 0, 1.0)

    def finished(self, output: Path, rejects: Path) -> tuple[Path, Path]:
        """The work has a comma before each record, since no worker knows which of them is the first."""
        if self._as_lines:
            return output, rejects
        with (
            output.open("rb") as records,
            (whole := output.with_suffix(".json")).open("wb") as file,
            gzip.GzipFile("", "wb", 6, file, mtime=0) if self._gzipped else nullcontext(file) as out,
        ):
            records.seek(1)
            out.write(b"[")
            shutil.copyfileobj(records, out)
            out.write(b"\n]\n")
        return whole, rejects


class _Splitter:
    """Goes by brackets and commas alone, so a record that is otherwise malformed spoils no other."""

    def __init__(self, path: Path, encoding: str) -> None:
        self.line, self._path, self._encoding = 1, path, encoding
        # Decoded, since in some code pages half of a character looks like a backslash.
        self._decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
        self._text, self._seen, self._depth = "", 0, 0
        self._waiting: list[str] = []

    def records(self, piece: bytes) -> Iterator[Record]:
        """Those that end in this piece. An empty piece ends the file."""
        self._waiting.append(self._decoder.decode(piece, final=not piece))
        if piece and sum(map(len, self._waiting)) < len(self._text) // 2:
            return  # a very long string is not scanned again for each piece of it
        text, start, self._waiting = self._text + "".join(self._waiting), 0, []
        seen = len(text)
        for token in _TOKEN.finditer(text, self._seen):
            if token[1] == "":
                seen = token.start()
                break
            was, self._depth = self._depth, self._depth + (token[0] in "[{") - (token[0] in "]}")
            if was == 0 or (was == 1 and token[0] in ",]}"):
                yield from self._cut(text[start : token.start()], token[0], inside=was == 1)
                start = token.end()
        self._text, self._seen = text[start:], seen - start
        if len(self._text) > LONGEST_RECORD:
            raise InputError(f"{self._path}, line {self.line}: a record of over {LONGEST_RECORD >> 20} MB")
        if not piece and self._depth:
            raise InputError(f"{self._path}, line {self.line}: the array is not closed; is the file cut off?")
        if not piece:
            yield from self._cut(self._text, "[", inside=False)

    def _cut(self, text: str, mark: str, *, inside: bool) -> Iterator[Record]:
        record = text.strip(_AROUND)
        line = self.line + text.count("\n", 0, len(text) - len(text.lstrip(_AROUND)))
        self.line += text.count("\n")
        if not inside and (record or mark != "["):
            raise InputError(f"{self._path}, line {line}: text after the array's end; is a bracket misplaced?")
        if record:
            yield line, record.encode(self._encoding, "surrogateescape")


def _compress(task: Task, encoding: str, as_lines: bool, gzipped: bool, batch: Batch) -> Done:
    shorten = Shortener(task)

    def rewrite(record: bytes) -> str:
        text = with_new_value(decoded(record, encoding), task, shorten).removesuffix("\n")
        return _LINE_END.sub(" ", text) + "\n" if as_lines else _BETWEEN + text

    return rewritten(batch.records, rewrite, shorten.tally, encoding, gzipped and as_lines)
