"""The document compressor and transformer."""

from collections.abc import Sequence
from typing import Any

from langchain_core.callbacks import Callbacks
from langchain_core.documents import BaseDocumentCompressor, BaseDocumentTransformer, Document

from lingcomp import Passage, Result
from lingcomp.errors import InputError
from lingcomp_integrations.langchain.tracing import traced
from lingcomp_integrations.settings import PassageSettings


class LinguisticCompressor(PassageSettings, BaseDocumentCompressor, BaseDocumentTransformer):
    """Shortens documents by `ratio`; takes the options of `lingcomp.Compressor`, `title_key` and `metadata_key`.

    Returns copies, with the same ids and in the same order. A document with nothing left is omitted.
    """

    def __init__(self, ratio: float | None = None, **options: Any) -> None:
        super().__init__(**self._checked(ratio, options))

    def compress_documents(
        self, documents: Sequence[Document], query: str, callbacks: Callbacks | None = None
    ) -> Sequence[Document]:
        """The documents share one budget."""
        documents, compressor = list(documents), self._compressor()
        passages = self._passages(documents)
        results = traced("documents", len(passages), lambda: compressor.compress_passages(passages, query), callbacks)
        return self._shortened(documents, results)

    def transform_documents(self, documents: Sequence[Document], **kwargs: Any) -> Sequence[Document]:
        """Each document has a budget of its own, as suits indexing. Takes the keywords `query` and `callbacks`."""
        documents, compressor, query = list(documents), self._compressor(), kwargs.get("query")

        def each_alone() -> list[Result]:
            return [compressor.compress_passages([passage], query)[0] for passage in self._passages(documents)]

        return self._shortened(documents, traced("documents", len(documents), each_alone, kwargs.get("callbacks")))

    def _passages(self, documents: Sequence[Document]) -> list[Passage]:
        passages = []
        for index, document in enumerate(documents):
            if not isinstance(document, Document):
                raise InputError(f"document {index} must be a Document, not {type(document).__name__}")
            metadata = document.metadata
            score = metadata.get("relevance_score", metadata.get("score"))
            passages.append(self._passage(document.page_content, metadata, score))
        return passages

    def _shortened(self, documents: Sequence[Document], results: Sequence[Result]) -> list[Document]:
        return [
            document.model_copy(
                update={"page_content": result.text, "metadata": self._with_report(document.metadata, result)}
            )
            for document, result in zip(documents, results, strict=True)
            if result.text and not result.text.isspace()
        ]
