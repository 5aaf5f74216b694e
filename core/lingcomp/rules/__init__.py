"""The toolkit that programs are written with; docs/programs.md explains it.

A rule takes the context and returns a read-only numpy column, with a value for each word or for each sentence.
"""

from lingcomp.engine.context import Context
from lingcomp.engine.plan import Plan
from lingcomp.rules.chains import chain_bridge, entity_chain, passage_shares_name, shared_name
from lingcomp.rules.relevance import (
    answer_type,
    follows_match,
    missing_terms,
    paragraph_match,
    passage_match,
    query_coverage,
    query_match,
    query_word,
    subject_in_query,
)
from lingcomp.rules.salience import (
    centrality,
    first_sentence,
    has_number,
    lead,
    reports_fault,
    retriever_rank,
    wordiness,
)
from lingcomp.rules.surface import filler, name_or_number, rarity

__all__ = [
    "Context",
    "Plan",
    "answer_type",
    "centrality",
    "chain_bridge",
    "entity_chain",
    "filler",
    "first_sentence",
    "follows_match",
    "has_number",
    "lead",
    "missing_terms",
    "name_or_number",
    "paragraph_match",
    "passage_match",
    "passage_shares_name",
    "query_coverage",
    "query_match",
    "query_word",
    "rarity",
    "reports_fault",
    "retriever_rank",
    "shared_name",
    "subject_in_query",
    "wordiness",
]
