"""Retrieves from a made-up bicycle shop's help pages through LangChain, with and without compression."""

import json
import re
import textwrap
import zlib
from pathlib import Path

from langchain_classic.retrievers import ContextualCompressionRetriever
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.vectorstores import InMemoryVectorStore

from lingcomp_integrations.langchain import LinguisticCompressor

QUESTION = "How long is the warranty on the motor in the Heron?"


class WordEmbeddings(Embeddings):
    """A bag of words, so that the demo needs no model. Use your own embeddings."""

    def embed_query(self, text: str) -> list[float]:
        vector = [0.0] * 1024
        for word in re.findall(r"\w+", text.lower()):
            vector[zlib.crc32(word.encode()) % len(vector)] = 1.0
        return vector

    def embed_documents(self, texts: list[str]) -> list[list[float]]:
        return [self.embed_query(text) for text in texts]


def show(heading: str, documents: list[Document]) -> int:
    words = sum(len(document.page_content.split()) for document in documents)
    print(f"\n{heading}: {len(documents)} documents, {words} words")
    for document in documents:
        line = f"[{document.metadata['title']}] {document.page_content}"
        print(textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="    "))
    return words


pages = json.loads(Path(__file__).with_name("corpus.json").read_text(encoding="utf-8"))
documents = [Document(page["text"], metadata={"title": page["title"]}) for page in pages]
retriever = InMemoryVectorStore.from_documents(documents, WordEmbeddings()).as_retriever(search_kwargs={"k": 4})
compressing = ContextualCompressionRetriever(base_compressor=LinguisticCompressor(4), base_retriever=retriever)

print(f"Question: {QUESTION}")
before = show("Before", retriever.invoke(QUESTION))
after = show("After", compressing.invoke(QUESTION))
print(f"\nSaved {1 - after / before:.0%} of the words ({before / after:.1f}x).")
