"""Fetches the spaCy model and WordNet for `lingcomp setup`. Nothing else in the library may import this."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from http.client import HTTPException
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import IO
from urllib.request import urlopen

from lingcomp.errors import LingcompError
from lingcomp.parser.locations import OFFICIAL_MODEL

WORDNET_URL = "https://raw.githubusercontent.com/nltk/nltk_data/gh-pages/packages/corpora/wordnet.zip"
_TIMEOUT = 30  # seconds without a byte
_CHUNK = 1 << 16

# Called with the bytes so far and, if it is known, the total.
Progress = Callable[[int, int | None], None]


class DownloadError(LingcompError):
    """An archive cannot be fetched, or is not what it should be."""


def model_url() -> str:
    """spaCy publishes a model for each of its minor versions."""
    release = f"{OFFICIAL_MODEL}-{'.'.join(metadata.version('spacy').split('.')[:2])}.0"
    return f"https://github.com/explosion/spacy-models/releases/download/{release}/{release}-py3-none-any.whl"


def install(source: str, landmark: str, target: Path, check: Callable[[Path], object], progress: Progress) -> None:
    """Makes `target` a copy of the folder that holds `landmark` in a zip archive, given by its address or path.

    `target` is replaced only once `check` has accepted the new folder, so a failure leaves what was there.
    """
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".fetching-") as scratch:
            archive, folder = Path(source).expanduser(), Path(scratch, "new")
            if source.startswith(("https://", "http://")):
                with (archive := Path(scratch, "archive.zip")).open("wb") as file:
                    _download(source, file, progress)
            _unpack(archive, landmark, folder)
            check(folder)
            if target.exists():
                target.rename(Path(scratch, "old"))
            folder.rename(target)
    except (OSError, HTTPException, zipfile.BadZipFile, zlib.error, ValueError, LingcompError) as error:
        raise DownloadError(f"cannot install from {source}: {getattr(error, 'reason', None) or error}") from error


def _download(url: str, file: IO[bytes], progress: Progress) -> None:
    with urlopen(url, timeout=_TIMEOUT) as response:
        total = response.length
        while chunk := response.read(_CHUNK):
            file.write(chunk)
            progress(file.tell(), total)
    if total is not None and file.tell() < total:
        raise DownloadError(f"the download broke off after {file.tell():,} of {total:,} bytes")


def _unpack(archive: Path, landmark: str, folder: Path) -> None:
    with zipfile.ZipFile(archive) as zipped:
        roots = [path.parent for path in map(PurePosixPath, zipped.namelist()) if path.name == landmark]
        if not roots:
            raise DownloadError(f"the archive holds no {landmark}")
        root = min(roots, key=lambda path: len(path.parts))
        for member in zipped.infolist():
            path = PurePosixPath(member.filename)
            if member.is_dir() or not path.is_relative_to(root):
                continue
            destination = (folder / path.relative_to(root)).resolve()
            if not destination.is_relative_to(folder.resolve()):
                raise DownloadError(f"the archive holds a path that leaves its folder: {member.filename}")
            destination.parent.mkdir(parents=True, exist_ok=True)
            with zipped.open(member) as packed, destination.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
