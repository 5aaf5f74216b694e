"""The table that rules read: all the passages of a call, as columns that are computed on first use."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores, lazy
from lingcomp.document import kinds
from lingcomp.document.layout import Layout, lay_out
from lingcomp.document.tree import Tree
from lingcomp.engine.settings import Settings
from lingcomp.language import traits
from lingcomp.results import Passage

_QUERY_END, _LONGEST_TITLE = 20_000, 200  # characters


def _ends(query: str | None) -> str:
    """An endless query is read at its ends, where the question is."""
    if query is None or len(query) <= 2 * _QUERY_END:
        return query or ""
    return f"{query[:_QUERY_END]} {query[-_QUERY_END:]}"


def _name(passage: Passage) -> str:
    """What follows a title in brackets tells it from its namesakes, and nobody says it."""
    return passage.title[:_LONGEST_TITLE].partition(" (")[0] if passage.title else ""


class Context:
    """Words and sentences are numbered through all the passages. A word is a run between spaces, with its punctuation.

    A "sentence" is any unit that is kept or dropped: also a heading, a line of code or log, a table row, a JSON field.
    docs/reference.md lists what programs may rely on; the other members serve the built-in rules.
    """

    passages: tuple[Passage, ...]
    query: str | None
    ratio: float
    is_auto: bool
    has_structure: bool  # whether there is a table, code, a log or data
    tree: Tree
    words: Sequence[str]
    word_count: int
    sentence_count: int
    layout: Layout
    settings: Settings
    memo: dict[Hashable, Any]

    def __init__(self, passages: Sequence[Passage], query: str | None, ratio: float, options: Settings) -> None:
        self.passages = tuple(passages)
        self.query = query if query and not query.isspace() else None
        self.ratio, self.is_auto = ratio, options.is_auto
        self.settings = options
        self.layout = lay_out([passage.text for passage in passages], [_ends(query), *map(_name, passages)])
        self.tree = self.layout.tree
        self.has_structure = bool(self.tree.verbatim)
        self.memo = {}
        self.words = self.layout.words
        self.word_count = len(self.layout.word_start)
        self.sentence_count = self.tree.bases[-1]

    @lazy
    def sentence_length(self) -> Integers:
        """By sentence: its number of words."""
        bounds = self.layout.sentence_bounds
        return bounds[1:] - bounds[:-1]

    @lazy
    def word_sentence(self) -> Integers:
        """By word: its sentence. `column[context.word_sentence]` turns a sentence column into a word column."""
        return np.arange(self.sentence_count).repeat(self.sentence_length)

    @lazy
    def sentence_passage(self) -> Integers:
        """By sentence: its passage."""
        return np.array(self.tree.passages, np.int64)

    @lazy
    def sentence_position(self) -> Integers:
        """By sentence: how many come before it in its passage."""
        return np.arange(self.sentence_count) - self.layout.passage_bounds[self.sentence_passage]

    def sentence_sum(self, by_word: Scores | Mask | Integers) -> Scores:
        """Adds a word column up by sentence."""
        return np.add.reduceat(by_word, self.layout.sentence_bounds[:-1], dtype=np.float64)

    def sentence_mean(self, by_word: Scores | Mask | Integers) -> Scores:
        return self.sentence_sum(by_word) / self.sentence_length

    @lazy
    def sentence_traits(self) -> Integers:
        """By sentence: every trait that one of its words has."""
        return np.bitwise_or.reduceat(self.layout.word_traits, self.layout.sentence_bounds[:-1])

    @lazy
    def passage_words(self) -> Integers:
        """The bounds of the passages, in words."""
        return self.layout.sentence_bounds[self.layout.passage_bounds]

    @lazy
    def english_prose(self) -> Mask:
        """By sentence: whether English word rules may touch it. Its passage decides, unless it is plainly foreign."""
        found, passage = self.sentence_traits, self.sentence_passage
        english, foreign = found & traits.ENGLISH != 0, found & (traits.FOREIGN | traits.NON_LATIN) != 0
        if foreign[foreign.argmax()]:
            word_traits = self.layout.word_traits
            lead = self.sentence_sum(word_traits & traits.ENGLISH != 0)
            lead -= self.sentence_sum(word_traits & traits.FOREIGN != 0)
            other_script = self.sentence_sum(word_traits & traits.NON_LATIN != 0)
            english &= (lead > 0) & (2 * other_script < self.sentence_length)
        # A lone "to" or "on" is also Polish or Finnish: most of the passage's sentences must agree.
        agreement = np.bincount(passage, (english - 0.5) * self.sentence_length)
        prose: Mask = (self.tree.kind <= kinds.LIST) & (english >= foreign) & (agreement > 0.0)[passage]
        return prose
