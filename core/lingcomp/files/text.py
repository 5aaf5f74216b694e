"""The one place where the bytes of a user's file become text."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from lingcomp.errors import InputError
from lingcomp.files.code_pages import code_page_of

HEAD = 65536  # bytes that say what a file is
# Gzip that unpacks to more than both of these is no one's text.
_LARGE, _MOST_EXPANSION = 128 << 20, 100
_GZIP = b"\x1f\x8b"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_EXTRACT, _UNPACK = "extract its text first", "unpack it first (only gzip is read as it is)"
_FORMATS = (
    (rb"%PDF-\d", "a PDF", _EXTRACT),
    (rb"PK\x03\x04", "a ZIP archive or an Office document", "unpack it, or save it as text or CSV"),
    (rb"\xd0\xcf\x11\xe0|\{\\rtf1", "an Office document", "save it as text or CSV"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "an image", _EXTRACT),
    (rb"PAR1\x15", "a Parquet file", "`lingcomp corpus` reads those"),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|\x1f\x8b|(?s:.{257})ustar[\0 ]", "an archive", _UNPACK),
)
_CONTROLS = bytes([*range(7), *range(14, 26), *range(28, 32)])
_UNLIKE_TEXT = re.compile("[\0-\6\x0e-\x19\x1c-\x1f\ue000-\uf8ff]")


def read_text(path: Path) -> str:
    """The text of a file, which may be gzipped. As in Python's text mode, every line ends in a line feed."""
    with reading(path), path.open("rb") as file:
        head = file.read(HEAD)
        if not head.startswith(_GZIP):
            wide_encoding(head, str(path))  # refuses a large binary file before it is read
        data = head + file.read()
    return decode(data, str(path))


def read_bytes(path: Path) -> bytes:
    """Of a file that is not text, and may be gzipped."""
    with reading(path):
        return _unzipped(path.read_bytes(), str(path))


def decode(data: bytes, source: str) -> str:
    """Like `read_text`, for bytes from elsewhere. `source` names them in errors."""
    data = _unzipped(data, source)
    encoding = wide_encoding(data[:HEAD], source) or narrow_encoding(data, source)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"{source}, line {line}: not valid {encoding}; the file is damaged or cut off") from error
    # Joined files have a mark at each seam, and DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source}, line {line}: a zero byte; the file is binary, or mixes UTF-16 with other text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\n\ufeff", "\n")


def _unzipped(data: bytes, source: str) -> bytes:
    if data.startswith(_GZIP):
        most = max(_LARGE, _MOST_EXPANSION * len(data))
        with reading(source), gzip.open(io.BytesIO(data)) as file:
            data = _read_at_most(file, most + 1)
        if len(data) > most:
            raise InputError(f"{source} unpacks to over {most >> 20} MB, too much for its size; unpack it first")
    return data


def _read_at_most(file: gzip.GzipFile, size: int) -> bytes:
    parts = []
    while size > 0 and (part := file.read(min(size, 1 << 24))):
        parts.append(part)
        size -= len(part)
    return b"".join(parts)


@contextmanager
def reading(source: Path | str) -> Iterator[None]:
    """Names the file in what can go wrong while it is read."""
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{source} is a damaged gzip file: {error}") from error
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from error


def unpacked(file: io.BufferedReader) -> IO[bytes]:
    """A stream of the file's bytes, through gzip if it is gzipped."""
    return gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP) else file  # type: ignore[return-value]


def wide_encoding(head: bytes, source: str) -> str | None:
    """UTF-16 or UTF-32, if a file that begins so is one of them. Refuses a binary file."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for signature, kind, fix in _FORMATS:
        if re.match(signature, head):
            raise InputError(f"{source} is {kind}, not text; {fix}")
    if head.count(0) * 50 > len(head) and (unmarked := _unmarked(head)):
        return unmarked
    body = head.rstrip(b"\0") or head
    if (len(body) - len(body.translate(None, _CONTROLS))) * 20 > len(body):
        raise InputError(f"{source} is binary, not text; {_EXTRACT}")
    return None


def _unmarked(head: bytes) -> str | None:
    """Read in the right order, wide text has spaces or line ends, and no control characters."""
    for _, encoding in _MARKS:
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(head)
        except UnicodeDecodeError:
            continue
        if text and not _UNLIKE_TEXT.search(text) and (text.isascii() or " " in text or "\n" in text):
            return encoding
    return None


def narrow_encoding(data: bytes, source: str) -> str:
    """UTF-8, else a code page."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return code_page_of(data, error.start, source)
    return "utf-8"
