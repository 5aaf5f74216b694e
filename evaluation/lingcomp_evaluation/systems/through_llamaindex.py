"""Runs a node postprocessor inside a query engine."""

from typing import Any

from lingcomp.errors import needs_extra
from lingcomp_evaluation.systems.case import Case, Output, Stopwatch

with needs_extra("eval"):
    from llama_index.core.llms import MockLLM
    from llama_index.core.postprocessor.types import BaseNodePostprocessor
    from llama_index.core.query_engine import RetrieverQueryEngine
    from llama_index.core.response_synthesizers.no_text import NoText
    from llama_index.core.retrievers import BaseRetriever
    from llama_index.core.schema import NodeWithScore, QueryBundle, TextNode


class _Given(BaseRetriever):
    def __init__(self, case: Case) -> None:
        super().__init__()
        self._case = case

    def _retrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        return [
            NodeWithScore(
                node=TextNode(id_=str(index), text=each.text, metadata={"title": each.title} if each.title else {}),
                score=each.score,
            )
            for index, each in enumerate(self._case.passages)
        ]


class _Timed(BaseNodePostprocessor):
    inner: Any
    watch: Any

    def _postprocess_nodes(
        self, nodes: list[NodeWithScore], query_bundle: QueryBundle | None = None
    ) -> list[NodeWithScore]:
        with self.watch.running():
            return list(self.inner.postprocess_nodes(nodes, query_bundle=query_bundle))


def query(postprocessor: Any, case: Case) -> Output:
    watch = Stopwatch()
    # The harness asks the readers itself, so the engine stops short of its own model.
    engine = RetrieverQueryEngine(
        _Given(case),
        response_synthesizer=NoText(llm=MockLLM(max_tokens=None)),
        node_postprocessors=[_Timed(inner=postprocessor, watch=watch)],
    )
    labels = {str(index): label for index, label in enumerate(case.labels())}
    nodes = engine.query(case.query).source_nodes
    return watch.output([(labels.get(each.node_id, ""), each.node.get_content()) for each in nodes])
