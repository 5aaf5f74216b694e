"""The one place where the bytes of a user's file become text."""

import codecs
import gzip
import zlib
from pathlib import Path

from lingcomp.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The text of a file, which may be gzipped, with its line ends as they are."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    return decode(data, str(path))


def decode(data: bytes, source: str) -> str:
    """Decodes by the byte-order mark, else as UTF-8. `source` names the input in errors."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{source} is a damaged gzip file: {error}") from error
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data:
        raise InputError(f"{source} is binary, not text; extract its text first")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{source} is not {encoding} text (at byte {error.start}); save it as UTF-8") from error
