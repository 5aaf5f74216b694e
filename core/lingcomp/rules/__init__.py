"""The toolkit that programs are written with; docs/programs.md explains it.

A rule takes the context and returns a read-only numpy column, with a value for each word or for each sentence.
"""

from lingcomp.engine.context import Context
from lingcomp.engine.plan import Plan
from lingcomp.rules.chains import entity_chain
from lingcomp.rules.relevance import answer_type, passage_match, query_match, query_word, subject_in_query
from lingcomp.rules.salience import centrality, has_number, lead, reports_fault, retriever_rank
from lingcomp.rules.surface import filler, name_or_number, rarity

__all__ = [
    "Context",
    "Plan",
    "answer_type",
    "centrality",
    "entity_chain",
    "filler",
    "has_number",
    "lead",
    "name_or_number",
    "passage_match",
    "query_match",
    "query_word",
    "rarity",
    "reports_fault",
    "retriever_rank",
    "subject_in_query",
]
