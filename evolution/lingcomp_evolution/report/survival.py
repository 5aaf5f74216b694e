"""Which of the seeds' rules a program still uses."""

import ast

from lingcomp.rules.registry import RULES
from lingcomp_evolution.source import Source

# What makes each seed the seed that it is. A program has it if it uses all that one of the alternatives names.
_MARKS = """
    content-words:content_word entities-first:entity stop-words:stop_word
    content-function-gap:content_word+stop_word rare-words:rarity acronyms:acronym lemma-dedup:lemma_repeats
    synonyms:shorter_synonyms symbols:symbols pos-hierarchy:pos_rank|part_of_speech
    argument-triples:argument_triple verb-skeleton:skeleton role-priority:role_rank|role
    prune-relative-clauses:subtree+relcl prune-adjectives:subtree+amod prune-adverbs:subtree+advmod
    prune-conjuncts:later_conjunct prune-appositives:subtree+appos svo:proposition chunk-heads:chunk_head
    prune-depth:depth prune-parentheticals:parenthetical
    negation:negation modals:modal quantifiers:quantifier comparatives:comparative
    reasoning-anchors:root_verb+causal_connective|root_verb+logical_connective wh-causal:wh_word
    first-sentence:first_sentence|sentence_position position-decay:lead|sentence_position+Pow
    entity-chains:entity_spread|entity_count|entity_chain textrank:textrank sentence-dedup:redundancy
    causal-connectives:causal_connective temporal-chain:temporal_marker document-start:word_position
    entity-collapse:collapse_entities
    rank-core:textrank+role_rank rank-svo:textrank+proposition diversity:lemma_repeats+rarity
    query-aware:query_word|query_match full-cascade:textrank+role_rank+symbols
"""
MARKS = {
    f"seed/{name}": [set(alternative.split("+")) for alternative in marks.split("|")]
    for name, marks in (entry.split(":") for entry in _MARKS.split())
}


def _mentions(source: str) -> set[str]:
    """The block's attributes, labels and operators."""
    found = set()
    for node in (node for statement in Source.of(source).statements() for node in ast.walk(statement)):
        if isinstance(node, ast.Attribute):
            found.add(node.attr)
        elif isinstance(node, ast.Constant | ast.operator):
            found.add(str(node.value) if isinstance(node, ast.Constant) else type(node).__name__)
    return found


def rules_in(source: str) -> set[str]:
    return _mentions(source) & RULES.keys()


def seeds_in(source: str) -> set[str]:
    mentions = _mentions(source)
    return {seed for seed, alternatives in MARKS.items() if any(marks <= mentions for marks in alternatives)}
