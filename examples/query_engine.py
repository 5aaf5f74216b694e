"""A LlamaIndex query engine over the demo's pages. The mock model answers with its prompt, to show what it was sent."""

import json
from pathlib import Path

from llama_index.core import Document, MockEmbedding, VectorStoreIndex
from llama_index.core.llms import MockLLM

from lingcomp_integrations.llamaindex import LinguisticPostprocessor

pages = json.loads(Path(__file__).with_name("corpus.json").read_text(encoding="utf-8"))
documents = [Document(text=page["text"], metadata={"title": page["title"]}) for page in pages]
index = VectorStoreIndex.from_documents(documents, embed_model=MockEmbedding(embed_dim=8))

engine = index.as_query_engine(llm=MockLLM(), similarity_top_k=7, node_postprocessors=[LinguisticPostprocessor(8)])
response = engine.query("Can I return a custom-painted frame?")

print(response)
for source in response.source_nodes:
    print(source.metadata["title"], source.metadata["lingcomp"]["spans"])
