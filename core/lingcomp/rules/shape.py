"""Rules on what kind of unit a sentence is, and where it stands."""

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.rules.registry import rule
from lingcomp.rules.sections import in_long_passage
from lingcomp.rules.structure import structure
from lingcomp.rules.terms import trait_column

_PAGE_TEXT = 0.45  # the least prominence of a web page's own text
_ORDINARY = 0.45
_BRIEF, _STRIDE = 5, 30  # words


@rule("discourse", "sentence")
def table_row(context: Context) -> Scores:
    """1 for a row of a table."""
    rows: Scores = (context.tree.kind == kinds.TABLE).astype(np.float64)
    return rows


@rule("discourse", "sentence")
def machine_text(context: Context) -> Scores:
    """1 for a line of code or of a log, a part of JSON, and the like. A web page's text is none, unlike its menus."""
    tree = context.tree
    if not context.has_structure:
        return np.zeros(context.sentence_count)
    is_page_text = (tree.kind == kinds.HTML) & (tree.prominence >= _PAGE_TEXT)
    found: Scores = ((tree.kind > kinds.TABLE) & ~is_page_text).astype(np.float64)
    return found


@rule("discourse", "sentence")
def notability(context: Context) -> Scores:
    """`structure`, shifted so that beside prose an ordinary line of code or log is below 0, and a notable one above."""
    found: Scores = structure(context) - _ORDINARY * (structure(context) != 0)
    return found


@rule("discourse", "sentence")
def owner_only(context: Context) -> Scores:
    """1 for a heading, header, key or lead-in, which is shown only with something under it."""
    return (~context.tree.stands_alone).astype(np.float64)


@rule("lexical", "sentence")
def brevity(context: Context) -> Scores:
    """1 for running text of at most five words."""
    return ((context.sentence_length <= _BRIEF) & (context.tree.kind <= kinds.HEADING)).astype(np.float64)


@rule("lexical", "sentence")
def question(context: Context) -> Scores:
    """1 if the sentence ends in a question mark."""
    layout = context.layout
    return trait_column(layout.word_traits[layout.sentence_bounds[1:] - 1], traits.QUESTION)


@rule("discourse", "sentence")
def lateness(context: Context) -> Scores:
    """0 at the start of a passage, and growing with the logarithm of the words before it: 1 after about fifty."""
    before = context.layout.sentence_bounds[:-1] - context.passage_words[context.sentence_passage]
    return np.log1p(before.astype(np.float64) / _STRIDE)


@rule("discourse", "sentence")
def late_in_chunk(context: Context) -> Scores:
    """`lateness`, but 0 in a long passage: a chunk is retrieved for how it begins, and a whole document is not."""
    return lateness(context) * (1 - in_long_passage(context))
