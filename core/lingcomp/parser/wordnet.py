"""Synonyms from WordNet, read by NLTK."""

import io
import threading
import warnings
from functools import lru_cache
from pathlib import Path
from typing import Any

from lingcomp.errors import MissingDependencyError, needs_extra
from lingcomp.parser import locations

with needs_extra("parser"):
    import nltk
    from nltk.corpus.reader.wordnet import WordNetCorpusReader

_PARTS = ("noun", "verb", "adj", "adv")
FILES = tuple(name for part in _PARTS for name in (f"data.{part}", f"index.{part}", f"{part}.exc"))
_LEXICOGRAPHER_FILES = 45


class _Reader(WordNetCorpusReader):  # type: ignore[misc]
    """Needs only `FILES`, which every distribution of WordNet has."""

    def open(self, file: str) -> Any:
        if file == "lexnames":  # Debian leaves it out, and nothing here reads the names
            return io.StringIO("".join(f"{number} file{number} 0\n" for number in range(_LEXICOGRAPHER_FILES)))
        return super().open(file)

    def map_wn(self, version: str = "wordnet") -> None:
        """The mapping serves other languages, and needs a second copy of WordNet."""

    def close_files(self) -> None:
        """Forked processes would share their positions."""
        while self._data_file_map:
            self._data_file_map.popitem()[1].close()


class WordNet:
    def __init__(self, location: Path) -> None:
        self.location = location
        self._lock = threading.Lock()
        # NLTK reads only from the folders on its path.
        folder = str(location.parent if location.suffix == ".zip" else location)
        if folder not in nltk.data.path:
            nltk.data.path.append(folder)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "The multilingual functions")
                self._reader = _Reader(f"{location}/wordnet/" if location.suffix == ".zip" else folder, None)
        except Exception as error:
            raise MissingDependencyError(f"WordNet in {location} does not load ({error}); replace it") from error
        self._reader.close_files()
        self.synonyms = lru_cache(50_000)(self._synonyms)

    def _synonyms(self, word: str, part_of_speech: str) -> tuple[str, ...]:
        """The other words whose commonest sense is this word's commonest. The part of speech is n, v, a or r."""
        with self._lock:
            try:
                senses = self._reader.synsets(word, part_of_speech)[:1]
                names = senses[0].lemma_names() if senses else []
                if word not in names:
                    return ()
                return tuple(
                    name for name in names if name != word and self._reader.synsets(name, part_of_speech)[:1] == senses
                )
            finally:
                self._reader.close_files()


def is_wordnet(folder: Path) -> bool:
    return all((folder / name).is_file() for name in FILES)


def locate(option: str | None) -> Path:
    if (named := locations.named_wordnet(option)) is not None:
        for folder in (named, named / "dict"):
            if is_wordnet(folder):
                return folder.resolve()
        raise MissingDependencyError(
            f"{named} is not a WordNet folder, which holds data.noun, index.noun and the like; "
            "correct wordnet or LINGCOMP_WORDNET, or leave them out and run: lingcomp setup"
        )
    corpora = [Path(str(root), "corpora", name) for root in nltk.data.path for name in ("wordnet", "wordnet.zip")]
    for found in (locations.data_folder() / "wordnet", *corpora, locations.SYSTEM_WORDNET):
        if found.is_file() if found.suffix == ".zip" else is_wordnet(found):
            return found.resolve()
    raise MissingDependencyError(
        "WordNet is not installed; run: lingcomp setup (or install Debian's wordnet-base, or give wordnet=FOLDER)"
    )


_lock = threading.Lock()
_loaded: dict[Path, WordNet] = {}


def wordnet_for(option: str | None = None) -> WordNet:
    """`option` is the `wordnet` option. Loads WordNet on first use, or raises an error that names the fix."""
    location = locate(option)
    with _lock:
        if location not in _loaded:
            _loaded[location] = WordNet(location)
        return _loaded[location]
