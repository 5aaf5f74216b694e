"""Which ratio can my RAG application afford? Measures two compressors on what its own retriever returns."""

from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever

from lingcomp_evaluation import evaluate, load_items
from lingcomp_integrations.langchain import LinguisticCompressor


class SharedWords(BaseRetriever):
    """Stands in for your vector store."""

    documents: list[Document]

    def _get_relevant_documents(self, query, *, run_manager):
        asked = set(query.lower().split())
        return sorted(self.documents, key=lambda each: -len(asked & set(each.page_content.lower().split())))[:6]


corpus = {passage.title: passage.text for item in load_items() for passage in item.passages}
retriever = SharedWords(documents=[Document(text, metadata={"title": title}) for title, text in corpus.items()])

# For your own questions: load_items("questions.csv", retriever=retriever).
items = load_items(retriever=retriever)
run = evaluate(items, {"lingcomp": LinguisticCompressor, "truncation": "truncation"}, ratios=[2, 4, 8])

for row in run.rows:
    kept = row.measures["evidence"]
    print(f"{row.system:13} {row.token_ratio:4.1f}x in tokens: {kept.value:4.0%} of the evidence is kept")
