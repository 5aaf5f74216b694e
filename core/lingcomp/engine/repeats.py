"""Text that is there more than once, so that it is paid for once."""

from bisect import bisect_right
from collections.abc import Container
from itertools import pairwise

import numpy as np

from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import STEM

_EDGE_WORDS = 3  # the least overlap that is not taken for chance
_SELF_CONTAINED_WORDS, _DISTINCTIVE_WORDS = 5, 12
_MOST_TWINS, _NEIGHBOURS, _LONGEST_EDGE = 8, 20, 600  # sentences; passages on either side; characters
_SENTENCE_ENDS = '.!?"”)。！？'


class Repeats:
    def __init__(self, context: Context) -> None:
        self.context, self.tree, layout = context, context.tree, context.layout
        self.bounds: list[int] = layout.sentence_bounds.tolist()
        # A sentence of a duplicate passage, or the piece of one at a chunk's edge, and the sentence that holds it all.
        self.originals: dict[int, int] = {}
        # By each of the two: a chunk's last sentence, another's first, and how many words they share.
        self.overlaps: dict[int, tuple[int, int, int]] = {}
        texts = context.tree.texts
        if len(set(texts)) < len(texts):
            self._find_duplicate_passages()
        if len(texts) > 1:
            self._find_chunk_edges()
        self._checksums: list[int] = np.add.reduceat(layout.terms[:, STEM], layout.sentence_terms[:-1]).tolist()
        self._alike: dict[int, list[int]] = {}  # by checksum that several sentences have
        if len(set(self._checksums)) < context.sentence_count:
            self._find_alike()
        self._asked: dict[int, list[int]] = {}  # by checksum

    def wording(self, unit: int) -> str:
        start, end = self._span(unit)
        return " ".join(self.context.layout.text[start:end].split())

    def is_said(self, unit: int, kept: Container[int]) -> bool:
        """Whether a kept sentence says the same."""
        if not (alike := self._alike.get(self._checksums[unit])):
            return False
        if len(alike) > _MOST_TWINS:  # too many to search, so only those asked about before are looked at
            alike = self._asked.setdefault(self._checksums[unit], [])
            alike[:] = [*[twin for twin in alike if twin in kept and twin != unit][:_MOST_TWINS], unit]
        return any(twin in kept and twin != unit and self._says_the_same(unit, twin) for twin in alike)

    def among_originals(self, brings: dict[int, list[int]]) -> dict[int, list[int]]:
        """The same ties, but that the whole sentence stands for its torn copy at either end of one."""
        merged = {unit: others for unit, others in brings.items() if unit in self.originals}  # one may be an owner
        original = self.originals.get
        for unit, others in brings.items():
            merged.setdefault(original(unit, unit), []).extend([original(other, other) for other in others])
        return merged

    def _find_alike(self) -> None:
        first_with: dict[int, int] = {}
        for unit, (checksum, kind) in enumerate(zip(self._checksums, self.tree.outline.kinds, strict=True)):
            if (kind <= kinds.LIST or kind == kinds.LOG) and (first := first_with.setdefault(checksum, unit)) < unit:
                self._alike.setdefault(checksum, [first]).append(unit)

    def _span(self, unit: int) -> tuple[int, int]:
        layout, bounds = self.context.layout, self.bounds
        return layout.word_start.item(bounds[unit]), layout.word_end.item(bounds[unit + 1] - 1)

    def _says_the_same(self, unit: int, twin: int) -> bool:
        """A short line twice is two facts, as is one under two headings, or in two sources that are asked about."""
        context, tree = self.context, self.tree
        if self.wording(unit) != self.wording(twin):
            return False
        passage, its_passage, length = (
            tree.passages[unit],
            tree.passages[twin],
            self.bounds[unit + 1] - self.bounds[unit],
        )
        parent, its_parent = tree.outline.parents[unit], tree.outline.parents[twin]
        if parent != its_parent and (
            self.wording(parent) != self.wording(its_parent)
            if min(parent, its_parent) >= 0
            else length < _DISTINCTIVE_WORDS
        ):
            return False
        if not self._stands_for(its_passage, passage):
            return False
        if tree.outline.kinds[unit] == kinds.LOG:
            return True
        leans = length < _SELF_CONTAINED_WORDS or context.layout.word_traits.item(self.bounds[unit]) & traits.ANAPHOR
        if context.passages[passage].title != context.passages[its_passage].title and (
            leans or length < _DISTINCTIVE_WORDS
        ):
            return False
        if not leans or unit == tree.bases[passage] or twin == tree.bases[its_passage]:
            return True
        before, its_before = self.wording(unit - 1), self.wording(twin - 1)
        return before.endswith(its_before) or its_before.endswith(before)  # a chunk may begin inside that sentence

    def _stands_for(self, original: int, copy: int) -> bool:
        """Not if the query names the copy's source by a word that the original's name lacks."""
        layout = self.context.layout
        if self.context.passages[original].title == self.context.passages[copy].title:
            return True
        asked, its_name, name = (
            set(layout.all_terms[layout.label_bounds[label] : layout.label_bounds[label + 1], STEM].tolist())
            for label in (0, original + 1, copy + 1)
        )
        return asked & name <= its_name

    def _find_duplicate_passages(self) -> None:
        alike: dict[str, list[int]] = {}
        bases = self.tree.bases
        for number, passage in enumerate(self.context.passages):
            earlier = alike.setdefault(passage.text, [])
            original = next((one for one in earlier[:_MOST_TWINS] if self._stands_for(one, number)), None)
            if original is None:
                earlier.append(number)
            else:
                self.originals.update(enumerate(range(bases[original], bases[original + 1]), bases[number]))

    def _find_chunk_edges(self) -> None:
        """A chunk that begins or ends in the middle of a sentence may overlap another that holds more of it."""
        tree = self.context.tree
        for text, (first, last) in zip(map(str.strip, tree.texts), pairwise(tree.bases), strict=True):
            if first == last or first in self.originals:
                continue
            if text[0].islower():
                self._match_edge(first, is_start=True)
            if text[-1] not in _SENTENCE_ENDS and last - 1 not in self.originals:
                self._match_edge(last - 1, is_start=False)

    def _match_edge(self, unit: int, is_start: bool) -> None:
        layout, tree = self.context.layout, self.tree
        (start, end), first = self._span(unit), self.bounds[unit]
        if (
            tree.outline.kinds[unit] > kinds.LIST
            or self.bounds[unit + 1] - first < _EDGE_WORDS
            or end - start > _LONGEST_EDGE
        ):
            return
        passage, offsets = tree.passages[unit], layout.passage_offsets
        near = offsets[max(passage - _NEIGHBOURS, 0)], offsets[min(passage + _NEIGHBOURS + 1, len(offsets) - 1)]
        # Its inner end is looked for, since the other chunk may be torn too.
        words = (
            (first, first + _EDGE_WORDS) if is_start else (self.bounds[unit + 1] - _EDGE_WORDS, self.bounds[unit + 1])
        )
        edge_start = layout.word_start.item(words[0])
        edge, piece, at = (
            layout.text[edge_start : layout.word_end.item(words[1] - 1)],
            layout.text[start:end],
            near[0] - 1,
        )
        for _ in range(_MOST_TWINS):
            if (at := layout.text.find(edge, at + 1, near[1])) < 0:
                return
            if at == edge_start:
                continue
            other = bisect_right(tree.outline.starts, at) - 1
            its_start, its_end = self._span(other)
            if (
                tree.passages[other] == tree.passages[unit]
                or tree.outline.kinds[other] > kinds.LIST
                or other in self.originals
            ):
                continue
            whole = layout.text[its_start:its_end]
            if len(whole) > len(piece) and (whole.endswith(piece) if is_start else whole.startswith(piece)):
                if self._stands_for(tree.passages[other], tree.passages[unit]):
                    self.originals[unit] = other
                return
            if (
                is_start
                and other + 1 == tree.bases[tree.passages[other] + 1]
                and piece.startswith(shared := layout.text[at:its_end])
            ):
                self._note_overlap(other, unit, len(shared.split()))
                return

    def _note_overlap(self, end: int, start: int, shared: int) -> None:
        """Not where the shared words hold a negation or a number, which the rest cannot be read without."""
        first, word_traits = self.bounds[start], self.context.layout.word_traits
        is_safe = (
            not (word_traits[first : first + shared] & traits.QUALIFIER).any()
            and not word_traits[first + shared - 1] & traits.DIGIT
        )
        if is_safe and first + shared < self.bounds[start + 1]:
            self.overlaps[end] = self.overlaps[start] = end, start, shared
