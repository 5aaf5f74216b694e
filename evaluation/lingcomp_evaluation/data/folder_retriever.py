"""A retriever for those who have documents and no retriever yet: LangChain's splitter, then BM25."""

import logging
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import Stemmer

from lingcomp.errors import InputError, MissingDependencyError, OptionError, needs_extra
from lingcomp.passage_names import names_in
from lingcomp.results import Passage
from lingcomp_evaluation.data import documents
from lingcomp_evaluation.items import Item
from lingcomp_evaluation.metrics.quotations import nearest, sentences_of
from lingcomp_evaluation.metrics.retention import Quotes, quotable_answers
from lingcomp_evaluation.metrics.words import NOT_TERMS, words

TOP_K, CHUNK_SIZE = 8, 1000
_OVERLAP = 0.15  # of a chunk
_SMALLEST_CHUNK = 50
_DIVIDED = re.compile(r"\b([^\W\d]+)[-‐]\n([^\W\d]+)")  # a word, at the end of a line


class FolderRetriever:
    """Retrieves by BM25 from a folder's Markdown, text, HTML, PDF, Word and Excel files.

    `chunk_size` is in characters. `skipped` says why each other file was not read. The files in `without` are passed
    over, as a sheet of answers must be. `progress` gets a description, the steps done and the steps in all.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        top_k: int = TOP_K,
        chunk_size: int = CHUNK_SIZE,
        *,
        without: Iterable[str | os.PathLike[str]] = (),
        progress: Callable[[str, int, int], None] = lambda *_: None,
    ) -> None:
        for name, value, least in (("top_k", top_k, 1), ("chunk_size", chunk_size, _SMALLEST_CHUNK)):
            if type(value) is not int or value < least:
                raise OptionError(f"{name} must be a whole number of at least {least}, not {value!r}")
        with needs_extra("eval"):
            import bm25s
        logging.getLogger("bm25s").setLevel(logging.WARNING)  # it sets itself to DEBUG
        self.folder, self.top_k, self.chunk_size = Path(folder), top_k, chunk_size
        self.skipped: dict[Path, str] = {}
        self._stem = Stemmer.Stemmer("english").stemWords
        texts = self._read({Path(each).resolve() for each in without}, progress)
        progress("indexing the documents", 0, 1)
        self._texts = list(texts.values())
        self._chunks = [(self._name(path), chunk) for path, text in texts.items() for chunk in self._split(path, text)]
        self._index = bm25s.BM25(k1=1.2)
        self._index.index([self._terms(chunk) or [""] for _, chunk in self._chunks], show_progress=False)
        self.files = len(texts)

    def _read(self, without: set[Path], progress: Callable[[str, int, int], None]) -> dict[Path, str]:
        found = documents.files_in(self.folder, self.skipped.__setitem__)
        paths = [path for path in found if not any(map(Path(os.path.realpath(path)).is_relative_to, without))]
        texts = {}
        for done, path in enumerate(paths):
            progress("reading the documents", done, len(paths))
            try:
                texts[path] = documents.text_of(path)
            except (InputError, MissingDependencyError) as error:
                self.skipped[path] = str(error)
        if not texts:
            causes = "".join(f"; {path}: {cause}" for path, cause in list(self.skipped.items())[:3])
            raise InputError(f"{self.folder} holds no document that can be read{causes}")
        return texts

    def _name(self, path: Path) -> str:
        name = path.name if path == self.folder else path.relative_to(self.folder).as_posix()
        return name.encode(errors="replace").decode()

    def _split(self, path: Path, text: str) -> list[str]:
        with needs_extra("eval"):
            from langchain_text_splitters import Language, RecursiveCharacterTextSplitter
        markdown = RecursiveCharacterTextSplitter.get_separators_for_language(Language.MARKDOWN)
        splitter = RecursiveCharacterTextSplitter(
            markdown if documents.is_markdown(path) else None,
            is_separator_regex=True,
            chunk_size=self.chunk_size,
            chunk_overlap=int(_OVERLAP * self.chunk_size),
        )
        return splitter.split_text(text)

    def _terms(self, text: str) -> list[str]:
        text = _DIVIDED.sub(r"\1 \2 \1\2", text) if "-\n" in text or "‐\n" in text else text
        terms: list[str] = self._stem([word for word in words(text) if word not in NOT_TERMS])
        return terms

    def _found(self, question: str) -> list[tuple[str, Passage]]:
        """The best chunks that share a word with the question, each with the name of its file."""
        known = self._index.get_tokens_ids(list(dict.fromkeys(self._terms(question))))
        scores = self._index.get_scores_from_ids(known) if known else np.zeros(0)
        best = [int(index) for index in np.argsort(-scores, kind="stable")[: self.top_k] if scores[index] > 0]
        files = [self._chunks[index][0] for index in best]
        names = names_in([{"source": file.lower()} for file in files])  # as the adapters name a loader's chunks
        return [
            (file, Passage(self._chunks[index][1], name, round(float(scores[index]), 4)))
            for index, file, name in zip(best, files, names, strict=True)
        ]

    def with_context(self, item: Item) -> Item:
        """Unless the item names its source, that is the file which answers it."""
        found = self._found(item.question)
        evidence = tuple(part for each in item.evidence for part in sentences_of(each))
        item = replace(item, evidence=evidence, messages=(), passages=tuple(passage for _, passage in found))
        holder = next((name for name, passage in found if Quotes(passage.text).hold(item)), None)
        item = replace(item, source=item.source or holder or next((name for name, _ in found), None))
        context = Quotes(item.context)
        absent = [sentence for sentence in evidence if not context.sentence(sentence)]
        if context.hold(item) and not absent:
            return replace(item, in_documents=True)
        wanted = absent[0] if absent else " ".join([item.question, *quotable_answers(item)])
        return replace(item, in_documents=self._whole.hold(item), nearest=self._nearest(wanted))

    @cached_property
    def _whole(self) -> Quotes:
        return Quotes("\n".join(self._texts))

    def _nearest(self, wanted: str) -> str | None:
        found = self._found(wanted)
        best = nearest(wanted, [passage.text for _, passage in found])
        return best and f'"{best[1]}" in {found[best[0]][0]}'
