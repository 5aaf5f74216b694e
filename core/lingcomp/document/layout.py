"""The words and sentences of all the passages of a call, as offsets and rows of the lexicon."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, overload

import numpy as np

from lingcomp.arrays import Integers
from lingcomp.document.analysis import analysed
from lingcomp.document.tree import Tree

_ROW_BYTES = 32  # four integers


class WordList(Sequence[str]):
    """Makes a word's string only when it is asked for; most never are."""

    def __init__(self, text: str, start: Integers, end: Integers) -> None:
        self.text, self.start, self.end = text, start, end

    def __len__(self) -> int:
        return len(self.start)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        text = self.text
        if isinstance(index, slice):
            starts, ends = self.start[index].tolist(), self.end[index].tolist()
            return list(map(text.__getitem__, map(slice, starts, ends)))
        return text[self.start.item(index) : self.end.item(index)]

    def __iter__(self) -> Iterator[str]:
        return iter(self[:])


class Layout(NamedTuple):
    """Offsets are into `text`. A `..._bounds` array has one more entry than there are things: i runs to i + 1."""

    text: str  # the passages, each followed by a line break
    passage_offsets: list[int]
    passage_bounds: Integers  # in sentences
    words: Sequence[str]
    word_start: Integers
    word_end: Integers
    word_traits: Integers
    word_first_term: Integers
    terms: Integers  # rows of the lexicon
    sentence_bounds: Integers  # in words
    sentence_terms: Integers  # the same bounds, in terms
    # `terms` and then those of the labels, with the labels' bounds among them.
    all_terms: Integers
    label_bounds: list[int]
    tree: Tree


def lay_out(texts: Sequence[str], labels: Sequence[str] = ()) -> Layout:
    """Labels, the query and then the name of each passage, are not text to keep."""
    analyses, label_terms, label_bounds = analysed(texts, labels)
    offsets, word_counts = [0], []
    shifts: list[int] = []  # by passage: the row to add to each of its words
    offset = term_count = 0
    for text, analysis in zip(texts, analyses, strict=True):
        shifts += (offset - analysis.offset, offset - analysis.offset, term_count - analysis.first_term, 0)
        offsets.append(offset := offset + len(text) + 1)
        word_counts.append(len(analysis.words) // _ROW_BYTES)
        term_count += len(analysis.terms) // _ROW_BYTES
    words = _rows([analysis.words for analysis in analyses])
    if any(shifts):
        words = words + np.array(shifts).reshape(-1, 4).repeat(word_counts, axis=0)
    start, end, first_term, word_traits = words[:, 0], words[:, 1], words[:, 2], words[:, 3]
    all_terms = _rows([*[analysis.terms for analysis in analyses], label_terms])
    text, tree = "\n".join([*texts, ""]), Tree(texts, analyses, labels[1:])
    sentence_bounds = start.searchsorted([*tree.outline.starts, offset])
    sentence_bounds.setflags(write=False)
    sentence_terms = np.empty(len(sentence_bounds), np.int64)
    sentence_terms[:-1], sentence_terms[-1] = first_term[sentence_bounds[:-1]], term_count
    return Layout(
        text, offsets, np.array(tree.bases), WordList(text, start, end), start, end, word_traits, first_term,
        all_terms[:term_count], sentence_bounds, sentence_terms, all_terms,
        [term_count + bound for bound in label_bounds], tree,
    )  # fmt: skip


def _rows(parts: list[bytes]) -> Integers:
    return np.frombuffer(b"".join(parts), np.int64).reshape(-1, 4)
