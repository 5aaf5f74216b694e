"""The text of a folder's documents. HTML, Word and Excel become Markdown, so headings and tables stay what they are."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from lingcomp.errors import InputError
from lingcomp.files import decode, read_text
from lingcomp.files.text import read_bytes, reading
from lingcomp_evaluation.data import office, tables, web_pages, workbooks

_PLAIN = (".txt", ".text", ".rst", ".adoc", "")
_MARKDOWN = (".md", ".markdown", ".mdx")
_HTML = (".html", ".htm", ".xhtml")
_PACKED = (".pdf", ".docx", *workbooks.ENDINGS)
_HEAD = 1024  # bytes
_A_PAGE = re.compile(rb"<!doctype html|<html|<table", re.IGNORECASE)
_DECLARED = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_AS_BROWSERS_READ = {"iso8859-1": "cp1252", "ascii": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932"}
_UNSEEN = re.compile("\u00ad(?:\n(?=\\w))?|[\u2060\ufeff]")  # a soft hyphen, and what else stands inside a word unseen
# A report quotes the questions with their answers.
_MARKS_OF_A_RUN = {"run.json", "search.json", "cache.sqlite"}
_FILES_OF_A_RUN = (
    *_MARKS_OF_A_RUN,
    "report.html",
    "samples.jsonl",
    "summary.csv",
    "candidates.jsonl",
    "settings.toml",
    "best.py",
)


def files_in(folder: Path, skip: Callable[[Path, str], None]) -> Iterator[Path]:
    """In the same order on every system, without hidden files and the results of our own runs."""
    if not folder.is_dir():
        with reading(folder):
            folder.stat()
        yield folder
        return
    for root, folders, names in os.walk(folder, onerror=lambda error: skip(Path(error.filename), error.strerror or "")):
        if _MARKS_OF_A_RUN.intersection(names):
            names = [name for name in names if not name.startswith(_FILES_OF_A_RUN)]
        for link in (name for name in folders if Path(root, name).is_symlink()):
            skip(Path(root, link), "it is a link to a folder")
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=_order)
        yield from (Path(root, name) for name in sorted(names, key=_order) if not name.startswith((".", "~$")))


def _order(name: str) -> tuple[str, str]:
    return unicodedata.normalize("NFC", name).casefold(), name


def ending(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def is_markdown(path: Path) -> bool:
    """Whether its text, as `text_of` gives it, is."""
    return ending(path) not in (*_PLAIN, ".pdf")


def text_of(path: Path) -> str:
    """Raises InputError or MissingDependencyError with the cause."""
    if ending(path) not in (*_PLAIN, *_MARKDOWN, *_HTML, *_PACKED):
        raise InputError("it is not Markdown, text, HTML, PDF, Word (.docx) or a workbook")
    if not path.is_file():
        raise InputError("it is not a file")
    text = read_text(path) if ending(path) in (*_PLAIN, *_MARKDOWN) else _converted(read_bytes(path), path)
    if not text.strip():
        raise InputError("it holds no text" + "; a scan needs OCR first" * (ending(path) == ".pdf" and bool(text)))
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text).encode(errors="replace").decode())


def _converted(data: bytes, path: Path) -> str:
    """By its content: a download or an export often has the ending of another format."""
    kind = office.kind_of(data)
    if kind == office.PDF:
        return office.pdf_text(data) + "\n"
    if kind == office.WORD:
        return web_pages.as_markdown(office.word_as_html(data))
    if kind in office.WORKBOOKS:
        sheets = workbooks.sheets_of(data)
        if any(map(tables.quotes_answers, sheets.values())):
            raise InputError("it is a sheet of questions with their quotations, which would answer them all")
        return workbooks.as_markdown(sheets)
    if ending(path) in _HTML or not data or _A_PAGE.search(data, 0, _HEAD):
        return web_pages.as_markdown(_page(data, path))
    raise InputError(office.CAUSES.get(kind, f"it is named {ending(path)}, but holds something else"))


def _page(data: bytes, path: Path) -> str:
    declared = _DECLARED.search(data, 0, 4 * _HEAD)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    try:
        data.decode()
    except UnicodeDecodeError:
        # A page that was saved again keeps its old declaration, so Unicode outranks it.
        if not encoding.startswith("utf") and b"\0" not in data:
            with suppress(LookupError):
                return data.decode(_AS_BROWSERS_READ.get(codecs.lookup(encoding).name, encoding), "replace")
    return decode(data, str(path))
