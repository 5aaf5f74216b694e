"""Makes a name for each passage from the metadata that loaders and splitters set."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote

_TITLES = ("title", "document_title", "Title", "page_title")
_FILES = ("file_name", "filename", "source", "file_path", "url", "URL")
_SECTIONS = (
    "header_path",
    "section",
    "section_title",
    "heading",
    *(f"{key}{n}" for n in range(1, 7) for key in ("Header ", "Header_", "h")),
)
_KEYS_BUT_TITLE = frozenset([*_TITLES, *_FILES, *_SECTIONS]) - {"title"}
_SEPARATORS, _FOLDERS = re.compile(r"[\s/\\_+]+"), re.compile(r"[/\\]")
_ENDING = re.compile(r"\.[A-Za-z][A-Za-z0-9]{0,4}$")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})")  # "OakLane" is asked for as one word or as two
_LONGEST = 500  # characters


def names_in(metadata: Sequence[Mapping[str, Any]]) -> list[str | None]:
    """Its title, what tells its file from the others', and its section headers, as far as each has them."""
    if all(map(_KEYS_BUT_TITLE.isdisjoint, metadata)):
        return [title if isinstance(title := one.get("title"), str) else None for one in metadata]
    names: list[str | None] = []
    for one, file in zip(metadata, _files([_first(one, _FILES) for one in metadata]), strict=True):
        title = _first(one, _TITLES)
        sections = [value[:_LONGEST] for key in _SECTIONS if isinstance(value := one.get(key), str)]
        said = set(title.casefold().split())
        words = _SEPARATORS.split(" ".join([_HUMP.sub(" ", file), file, *sections]))
        more = [word for word in words if word and word.casefold() not in said]
        # What follows a title in brackets is not read, so it goes last.
        name, bracket, rest = title.partition(" (")
        names.append(
            " ".join([name, *dict.fromkeys(word.strip("()") for word in more)]).strip() + bracket + rest or None
        )
    return names


def _first(metadata: Mapping[str, Any], keys: Sequence[str]) -> str:
    return next((value for key in keys if isinstance(value := metadata.get(key), str) and value.strip()), "")


def _files(paths: Sequence[str]) -> list[str]:
    """Each without its ending, and without the folders and the name that all of them share."""
    parts = [_FOLDERS.split(_ENDING.sub("", unquote(path[-_LONGEST:].partition("?")[0].rstrip("/")))) for path in paths]
    shared = set.intersection(*map(set, parts)) if parts else set()
    return [" ".join([part for part in own[-3:] if part not in shared and part[-1:] != ":"][::-1]) for own in parts]
