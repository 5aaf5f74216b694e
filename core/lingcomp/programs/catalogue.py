"""What is known about each built-in program. A program's module is imported only when it is asked for."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module, resources

from lingcomp.programs.program import Program, needs_of
from lingcomp.rules.registry import Need

# In the paper's order, each with its type of operation.
_SEEDS = {
    "lexical": """
        content-words:scoring entities-first:tiers stop-words:deletion content-function-gap:scoring rare-words:scoring
        acronyms:scoring lemma-dedup:scoring synonyms:substitution symbols:substitution pos-hierarchy:scoring
    """,
    "syntactic": """
        argument-triples:extraction verb-skeleton:tiers role-priority:scoring prune-relative-clauses:deletion
        prune-adjectives:deletion prune-adverbs:deletion prune-conjuncts:deletion prune-appositives:deletion
        svo:extraction chunk-heads:tiers prune-depth:deletion prune-parentheticals:deletion
    """,
    "semantic": """
        negation:scoring modals:scoring quantifiers:scoring comparatives:scoring reasoning-anchors:tiers
        wh-causal:scoring
    """,
    "discourse": """
        first-sentence:tiers position-decay:scoring entity-chains:scoring textrank:sentences sentence-dedup:sentences
        causal-connectives:scoring temporal-chain:scoring document-start:scoring entity-collapse:post-processing
    """,
    "composite": "rank-core:cascade rank-svo:cascade diversity:scoring query-aware:scoring full-cascade:cascade",
}


@dataclass(frozen=True)
class Entry:
    name: str
    level: str
    operation: str
    module: str  # below lingcomp.programs
    calls: tuple[str, ...] = ()  # the other built-in programs that its source imports

    @cached_property
    def source(self) -> str:
        """The text of the program's file, which `program_from_source` loads."""
        file = resources.files("lingcomp.programs")
        for part in f"{self.module.replace('.', '/')}.py".split("/"):
            file = file / part
        return file.read_text(encoding="utf-8")

    @property
    def summary(self) -> str:
        return self.source.split('"""')[1].splitlines()[0]

    @cached_property
    def needs(self) -> tuple[Need, ...]:
        """Of "query", which it uses if there is one, "parser" and "wordnet"."""
        return needs_of("\n".join([self.source, *(BUILT_IN[name].source for name in self.calls)]))

    @cached_property
    def program(self) -> Program:
        function = import_module(f"lingcomp.programs.{self.module}").program
        return Program(self.name, function, built_in=True, needs=self.needs)


EVOLVED = (
    Entry("paper-1.5", "composite", "scoring", "evolved.ratio_1_5"),
    Entry("paper-2.5", "composite", "tiers", "evolved.ratio_2_5"),
    Entry("paper-4", "composite", "cascade", "evolved.ratio_4"),
    Entry("paper-6", "composite", "cascade", "evolved.ratio_6"),
)
SEEDS = tuple(
    Entry(f"seed/{name}", level, operation, f"seeds.{name.replace('-', '_')}")
    for level, seeds in _SEEDS.items()
    for name, operation in (seed.split(":") for seed in seeds.split())
)
BUILT_IN: dict[str, Entry] = {
    entry.name: entry
    for entry in (
        Entry("default", "composite", "sentences", "default"),
        Entry("syntactic", "composite", "cascade", "syntactic", calls=("default",)),
        Entry("paper", "composite", "by ratio", "paper", calls=tuple(entry.name for entry in EVOLVED)),
        *EVOLVED,
        *SEEDS,
    )
}
