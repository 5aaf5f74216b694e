"""Runs a document compressor inside a ContextualCompressionRetriever."""

from collections.abc import Callable, Sequence
from typing import Any

from lingcomp.errors import needs_extra
from lingcomp.results import Passage
from lingcomp_evaluation.systems.case import Case, Output, Stopwatch

with needs_extra("eval"):
    from langchain_classic.retrievers import ContextualCompressionRetriever
    from langchain_core.callbacks import Callbacks
    from langchain_core.documents import BaseDocumentCompressor, Document
    from langchain_core.retrievers import BaseRetriever

_SCORE = "relevance_score"


class FunctionCompressor(BaseDocumentCompressor):
    """`shorten(passages, query)` returns one text for each passage, or one for them all."""

    shorten: Callable[[list[Passage], str], str | Sequence[str]]

    def compress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks | None = None
    ) -> Sequence[Document]:
        passages = [
            Passage(each.page_content, each.metadata.get("title"), each.metadata.get(_SCORE)) for each in documents
        ]
        texts = self.shorten(passages, query)
        if isinstance(texts, str):
            return [Document(texts)]
        if len(texts) != len(documents):
            return [Document(text) for text in texts]
        return [Document(text, id=each.id) for each, text in zip(documents, texts, strict=True) if text]


class _Given(BaseRetriever):
    documents: list[Document]

    def _get_relevant_documents(self, query: str, *, run_manager: Any) -> list[Document]:
        return self.documents


class _Timed(BaseDocumentCompressor):
    inner: Any
    watch: Any

    def compress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks | None = None
    ) -> Sequence[Document]:
        with self.watch.running():
            return list(self.inner.compress_documents(documents, query, callbacks=callbacks))


def retrieve(compressor: Any, case: Case) -> Output:
    watch = Stopwatch()
    documents = [_document(str(index), passage) for index, passage in enumerate(case.passages)]
    retriever = ContextualCompressionRetriever(
        base_compressor=_Timed(inner=compressor, watch=watch), base_retriever=_Given(documents=documents)
    )
    labels = {document.id: label for document, label in zip(documents, case.labels(), strict=True)}
    return watch.output([(labels.get(each.id, ""), each.page_content) for each in retriever.invoke(case.query)])


def _document(name: str, passage: Passage) -> Document:
    known = {"title": passage.title, _SCORE: passage.score}
    return Document(passage.text, id=name, metadata={key: value for key, value in known.items() if value is not None})
