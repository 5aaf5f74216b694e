"""A text file as batches of lines, whatever its encoding and its line ends."""

import base64
import codecs
import gzip
import json
import re
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from lingcomp.corpus.task import Batch, Done, Tally
from lingcomp.errors import InputError
from lingcomp.files import code_pages
from lingcomp.files.text import HEAD, reading, unpacked, wide_encoding

LONGEST_RECORD = 256 << 20  # bytes
NOT_TEXT = f"not {{}} text; if it has a code page, name it in {code_pages.VARIABLE}"
BLANK = b" \t\r\n\x1a\0"
REJECTS_SUFFIX = ".rejected.jsonl"
_SAMPLE = 1 << 20  # bytes that the code page is told from


class Lines:
    """`encoding` is that of the lines handed out. `marked` says that the file was other than bare UTF-8."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with reading(path), path.open("rb") as file:
            sample = unpacked(file).read(_SAMPLE)
        self._wide = wide_encoding(sample[:HEAD], str(path))
        self.encoding = "utf-8" if self._wide else _narrow_encoding(sample, path)
        self._opening = sample[:HEAD].decode(self._wide or self.encoding, "replace")
        self.marked = bool(self._wide) or self.encoding != "utf-8" or sample.startswith(codecs.BOM_UTF8)

    def begin_with(self, pattern: str) -> bool:
        return bool(re.match(pattern, self._opening.lstrip("\ufeff \t\r\n")))

    def pieces(self, size: int) -> Generator[tuple[bytes, float], None, None]:
        """Without regard to lines, each with the share of the file that has been read."""
        with reading(self.path), self.path.open("rb") as file:
            total = max(self.path.stat().st_size, 1)
            for chunk in self._chunks(unpacked(file), size):
                yield chunk, file.tell() / total

    def batches(self, size: int, *, keep_ends: bool = False) -> Generator[Batch, None, None]:
        first, rest = 1, bytearray()
        for chunk, share in self.pieces(size):
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
            if end:
                data = bytes(rest) + chunk[:end]
                yield (batch := Batch(first, data.splitlines(keep_ends), zlib.crc32(data), share))
                first += len(batch.records)
                rest.clear()
            rest += chunk[end:]
            if len(rest) > LONGEST_RECORD:
                raise InputError(f"{self.path}, line {first}: over {LONGEST_RECORD >> 20} MB without a line end")
        # Also when it is empty, so that an empty corpus gives a valid file.
        yield Batch(first, bytes(rest).splitlines(keep_ends), zlib.crc32(rest), 1.0)

    def _chunks(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        """Wide text becomes UTF-8, so that line ends are bytes. A lone surrogate then spoils its own line alone."""
        chunks = iter(partial(stream.read, size), b"")
        if self._wide is None:
            yield from chunks
            return
        try:
            for text in codecs.iterdecode(chunks, self._wide, "surrogatepass"):
                yield text.encode("utf-8", "surrogatepass")
        except UnicodeDecodeError as error:
            raise InputError(f"{self.path} is not valid {self._wide}; it is damaged or cut off") from error


def _narrow_encoding(sample: bytes, path: Path) -> str:
    """In a file that begins as UTF-8, a line that is not is a bad record."""
    whole_lines = sample[: sample.rfind(b"\n") + 1] if len(sample) == _SAMPLE else sample
    if code_pages.is_mostly_utf8(whole_lines):
        return "utf-8"
    return code_pages.named_encoding() or code_pages.guessed_code_page(whole_lines, str(path)) or "utf-8"


def decoded(record: bytes, encoding: str) -> str:
    try:
        return record.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and (named := code_pages.named_encoding()) and named != encoding:
            return decoded(record, named)
        raise InputError(NOT_TEXT.format(encoding)) from error


def rewritten(
    records: Iterable[tuple[int, bytes]], rewrite: Callable[[bytes], str], tally: Tally, encoding: str, gzipped: bool
) -> Done:
    """Each record comes with the number of its line. One for which `rewrite` raises InputError is set aside."""
    texts, rejects, faults = [], [], []
    for number, record in records:
        try:
            texts.append(rewrite(record))
        except InputError as error:
            faults.append(f"line {number}: {error}")
            rejects.append(json.dumps({"line": number, "error": str(error), **_as_it_was(record, encoding)}) + "\n")
    tally.rejected = len(rejects)
    return Done(packed("".join(texts), gzipped), "".join(rejects).encode(), faults, tally)


def packed(text: str, gzipped: bool) -> bytes:
    # Half a surrogate pair can only be inside a JSON string, where this writes its escape.
    data = text.encode(errors="backslashreplace")
    # Gzip members may be joined, so each worker packs its own.
    return gzip.compress(data, 6, mtime=0) if gzipped else data


def _as_it_was(record: bytes, encoding: str) -> dict[str, str]:
    try:
        return {"record": record.decode(encoding)}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(record).decode()}
