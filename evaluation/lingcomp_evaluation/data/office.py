"""PDF and Office files: telling them by their content, and reading PDF and Word."""

import io
import logging
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from lingcomp.errors import InputError, LingcompError, needs_extra

PDF, WORD, _OLD, _OTHER, _BROKEN, _LOCKED = "pdf", "word", "old", "other", "broken", "locked"
WORKBOOKS = XLSX, XLS, ODS = "xlsx", "xls", "ods"
CAUSES = {
    _LOCKED: "it needs a password; save a copy without one",
    _OLD: "it has the format of Office 2003; save it as .docx or .xlsx",
    _OTHER: "it is a ZIP archive, or of another program than Word or Excel; save it as .docx or .xlsx",
    _BROKEN: "it is damaged or cut off",
}
_ENCRYPTED, _WORKBOOK, _DOCUMENT = (
    f"{stream}\0".encode("utf-16-le") for stream in ("EncryptedPackage", "Workbook", "WordDocument")
)
_OPEN_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"  # its first entry, which is never compressed
# A Word row may begin some columns in, without cells there. mammoth would slide its cells to the left.
_LATE_START = re.compile(rb'<w:gridBefore w:val="(\d{1,2})"\s*/>.*?</w:trPr>', re.DOTALL)


def kind_of(data: bytes) -> str:
    """PDF, WORD, one of WORKBOOKS, a key of CAUSES, or empty for anything else."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _LOCKED if _ENCRYPTED in data else XLS if _WORKBOOK in data and _DOCUMENT not in data else _OLD
    if not data.startswith(b"PK\x03\x04"):
        return PDF if re.match(rb"[^<]{0,1024}%PDF-\d", data) else ""
    try:
        folders = {name.partition("/")[0] for name in zipfile.ZipFile(io.BytesIO(data)).namelist()}
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return _BROKEN
    if _OPEN_SPREADSHEET in data[:200]:
        return ODS
    return WORD if "word" in folders else XLSX if "xl" in folders else _OTHER


@contextmanager
def failing_as(kind: str) -> Iterator[None]:
    """These libraries raise whatever a file leads them to, and a sound file may be beyond them."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except LingcompError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error!s:.100}"
        raise InputError(f"this {kind} cannot be read ({cause}); if it opens elsewhere, save it again") from error


def pdf_text(data: bytes) -> str:
    with needs_extra("documents"):
        import pypdf
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it remarks on every flaw that it gets past
    if b"/Encrypt" in data:  # one that opens freely is encrypted too, if it may not be edited or printed
        with needs_extra("documents"):
            import cryptography  # noqa: F401
    with failing_as("PDF"):
        try:
            return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages)
        except pypdf.errors.FileNotDecryptedError as error:
            raise InputError(CAUSES[_LOCKED]) from error
        except pypdf.errors.PyPdfError as error:
            if b"%%EOF" in data[-1024:]:
                raise
            raise InputError(CAUSES[_BROKEN]) from error


def word_as_html(data: bytes) -> str:
    with needs_extra("documents"):
        import mammoth
    with failing_as("Word file"):
        title = "p[style-name='Title'] => h1:fresh"
        return str(mammoth.convert_to_html(_with_all_cells(data), style_map=title, convert_image=lambda _: []).value)


def _with_all_cells(data: bytes) -> io.BytesIO:
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(copy := io.BytesIO(), "w") as mended:
        for name in (name for name in given.namelist() if name.endswith((".xml", ".rels"))):
            mended.writestr(name, _LATE_START.sub(lambda row: row[0] + b"<w:tc/>" * int(row[1]), given.read(name)))
    return copy
