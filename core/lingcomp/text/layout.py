"""The words and sentences of all the passages of a call, as offsets and rows of the lexicon."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lingcomp.arrays import Integers
from lingcomp.text import blocks, json_tree, lexicon, traits
from lingcomp.text.characters import split_words
from lingcomp.text.sentences import LONG_SENTENCE, run_on_breaks


@dataclass(frozen=True, slots=True)
class Layout:
    """Offsets are into `text`. A `..._bounds` array has one more entry than there are things: i runs to i + 1."""

    text: str  # the passages, each followed by a line break
    passage_offsets: list[int]
    passage_bounds: Integers  # in sentences
    words: list[str]
    word_start: Integers
    word_end: Integers
    word_traits: Integers
    word_first_term: Integers
    terms: Integers  # rows of the lexicon
    sentence_bounds: Integers  # in words
    sentence_kind: Integers
    sentence_block: Integers  # the first sentence of the block
    needs: dict[int, tuple[int, ...]]  # as in `blocks.Outline`
    nodes: dict[int, json_tree.Node]  # their offsets are into their own passage


def lay_out(texts: Sequence[str]) -> Layout:
    text = "\n".join([*texts, ""])
    whole, offsets, breaks = blocks.Outline(), [0], []
    for passage in texts:
        if passage and not passage.isspace():
            part = blocks.outline(passage)
            breaks += [offsets[-1] + part.starts[unit] for unit in part.nodes]
            _extend(whole, part, offsets[-1])
        offsets.append(offsets[-1] + len(passage) + 1)

    words, word_start, word_end = split_words(text, breaks)
    terms = lexicon.look_up(words)
    first_term = (terms[:, lexicon.TRAITS] & traits.STARTS_WORD).nonzero()[0]
    word_traits = terms[:, lexicon.TRAITS][first_term]

    # A sentence that was found to begin inside a word begins at the next word instead.
    bounds = word_start.searchsorted([*whole.starts, len(text)])
    kind, block = np.array(whole.kinds, dtype=np.int64), np.array(whole.blocks, dtype=np.int64)
    needs, nodes = whole.needs, whole.nodes
    lengths = bounds[1:] - bounds[:-1]
    if len(lengths) and (lengths.min() == 0 or lengths.max() > LONG_SENTENCE):
        bounds, unit, renumbered = _resplit(bounds, kind, word_traits)
        kind, block = kind[unit], renumbered[block[unit]]
        new = renumbered.tolist()
        needs = {
            sentence: tuple(new[other] for other in needs[old])
            for sentence, old in (enumerate(unit.tolist()) if needs else ())
            if old in needs
        }
        nodes = {new[old]: node for old, node in nodes.items()}
    passage_bounds = word_start[bounds[:-1]].searchsorted(offsets)
    return Layout(
        text, offsets, passage_bounds, words, word_start, word_end, word_traits, first_term, terms,
        bounds, kind, block, needs, nodes,
    )  # fmt: skip


def _extend(whole: blocks.Outline, part: blocks.Outline, offset: int) -> None:
    base = len(whole.starts)
    whole.starts += [offset + start for start in part.starts]
    whole.kinds += part.kinds
    whole.blocks += [base + block for block in part.blocks]
    for unit, others in part.needs.items():
        whole.needs[base + unit] = tuple(base + other for other in others)
    for unit, node in part.nodes.items():
        whole.nodes[base + unit] = node


def _resplit(bounds: Integers, kind: Integers, word_traits: Integers) -> tuple[Integers, Integers, Integers]:
    """Drops empty units and divides run-ons.

    Returns the new bounds, each new sentence's old unit, and each old unit's first new sentence.
    """
    starts = set(bounds.tolist())
    for unit in ((bounds[1:] - bounds[:-1] > LONG_SENTENCE) & (kind <= blocks.LIST)).nonzero()[0].tolist():
        first, last = bounds[unit : unit + 2].tolist()
        starts.update(first + index for index in run_on_breaks(word_traits[first:last].tolist()))
    new = np.array(sorted(starts), dtype=np.int64)
    # An empty unit is the tail of the sentence before it.
    renumbered = new.searchsorted(bounds[:-1]) - (bounds[1:] == bounds[:-1])
    return new, bounds.searchsorted(new[:-1], side="right") - 1, renumbered
