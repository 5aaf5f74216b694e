"""The tree of a call: what each unit is, and whose fact."""

from collections.abc import Sequence

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores, lazy
from lingcomp.document.analysis import Analysis
from lingcomp.document.block import Verbatim
from lingcomp.document.kinds import FACT
from lingcomp.document.outline import NOBODY, Outline
from lingcomp.document.page import Page
from lingcomp.document.split_tables import Chunk, join_chunks
from lingcomp.document.thoughts import Thoughts


class Tree:
    """Read-only columns by unit, numbered through all the passages as the context's sentences are.

    `parent` is a unit's nearest owner, or -1: its heading, key, record, header, lead-in, question or speaker. An owner
    comes before what it owns. `kind` and `role` take the values in `lingcomp.document.kinds`, and `block` is the first
    unit of the paragraph, table or other block.
    """

    def __init__(self, texts: Sequence[str], analyses: Sequence[Analysis], names: Sequence[str] = ()) -> None:
        self.texts, self.analyses = texts, analyses  # by passage
        self.bases = [0]  # by passage: its first unit
        # All the passages' outlines as one. A loop reads its lists many times faster than it reads columns.
        self.outline = outline = Outline()
        self.passages: list[int] = []  # by unit
        # By first unit: each block that writes itself, and the number of its passage's first unit.
        self.verbatim: dict[int, tuple[Verbatim, int]] = {}
        offset, chunks = 0, []
        for passage, analysis in enumerate(analyses):
            for block in analysis.blocks:
                units = range((base := self.bases[-1]) + block.units.start, base + block.units.stop)
                self.verbatim[units.start] = block, base
                if block.edges:
                    name = names[passage] if names else ""
                    chunks.append(Chunk(name, texts[passage], passage, base, offset, units, block.edges))
            outline.extend(analysis.outline, offset)
            self.passages += [passage] * len(analysis.outline.starts)
            self.bases.append(len(outline.starts))
            offset += len(texts[passage]) + 1
        if len(chunks) > 1:
            join_chunks(chunks, outline)
        # The first units of the blocks that are written without spaces.
        self.dense = [first for first, (block, _) in self.verbatim.items() if block.is_dense]
        self.has_owners = outline.parents.count(NOBODY) < len(outline.parents)
        self.thoughts = Thoughts(outline)
        self.needs, self.first_facts = self.thoughts.needs, outline.first_facts

    @lazy
    def parent(self) -> Integers:
        return np.array(self.outline.parents, np.int64)

    @lazy
    def block(self) -> Integers:
        return np.array(self.outline.blocks, np.int64)

    @lazy
    def kind(self) -> Integers:
        return np.array(self.outline.kinds, np.int64)

    @lazy
    def role(self) -> Integers:
        return np.array(self.outline.roles, np.int64)

    @lazy
    def stands_alone(self) -> Mask:
        """False for a unit that is shown only with something under it, such as a heading."""
        return (self.role & FACT).astype(np.bool_)

    @lazy
    def depth(self) -> Integers:
        """How many owners the unit has."""
        depths: list[int] = []
        for parent in self.outline.parents:
            depths.append(depths[parent] + 1 if parent >= 0 else 0)
        return np.array(depths, np.int64)

    @lazy
    def span(self) -> Integers:
        """By unit: its start and end offsets in its own passage."""
        spans = []
        for text, analysis in zip(self.texts, self.analyses, strict=True):
            page = Page(text, analysis.outline.starts)
            spans += [(start, page.end_of(unit)) for unit, start in enumerate(page.starts)]
        return np.array(spans, np.int64).reshape(-1, 2)

    @lazy
    def prominence(self) -> Scores:
        """How far its format makes the unit stand out, whatever is asked; 0 in running text."""
        return np.array(self.outline.prominence, np.float64)
