"""20 Newsgroups as published: a folder for each group, a file for each post."""

import re
from email.parser import HeaderParser
from pathlib import Path

from lingcomp.errors import InputError
from lingcomp.files import read_text
from lingcomp.results import Passage
from lingcomp_evaluation.items import Item

_HEADER = re.compile(rb"(From|Path|Xref|Newsgroups|Subject|Organization|Distribution|[A-Z]\w*(-\w+)+): ")


def is_post(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_HEADER.match(file.read(80)))


def post(path: Path) -> Item:
    """Of the headers only the subject is kept, since others name the group."""
    try:
        content = read_text(path)
    except InputError:
        content = path.read_text("latin-1")  # the collection's own encoding
    head, _, body = content.replace("\r\n", "\n").partition("\n\n")
    subject = str(HeaderParser().parsestr(head).get("Subject", "")).strip()
    group = path.parent.name
    passages = (Passage(body.strip() or subject, subject or None),)
    return Item(
        f"{group}/{path.name}", "Which newsgroup was this posted to?", (group,), passages, task="classification"
    )
