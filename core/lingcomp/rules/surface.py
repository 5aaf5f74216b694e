"""Rules on the spelling and class of single words."""

import numpy as np

from lingcomp.arrays import Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.rules.registry import rule
from lingcomp.rules.terms import RARITY
from lingcomp.text import traits
from lingcomp.text.lexicon import CENTIZIPF

_ENCLOSING = traits.QUOTE | traits.VERBATIM


@rule("lexical", "word")
def rarity(context: Context) -> Scores:
    """From 0.1 for the commonest English words to 1 for those rarer than one in a million."""
    layout = context._layout
    values: Scores = RARITY[layout.terms[layout.word_first_term, CENTIZIPF]]
    return values


@rule("lexical", "word")
def name_or_number(context: Context) -> Mask:
    """Capitalised words that are not function words, numbers and identifiers."""
    found = context._layout.word_traits
    marked: Mask = found & (traits.CAPITAL | traits.DIGIT | traits.NUMBER | traits.IDENTIFIER) != 0
    marked &= found & traits.FUNCTION == 0
    return marked


@rule("lexical", "word")
def filler(context: Context) -> Mask:
    """Articles and words such as "really", where no reader misses them: not in names, quotations or "a few"."""
    found = context._layout.word_traits
    words = ((found[:-1] & (traits.ARTICLE | traits.FILLER) != 0) & (found[:-1] & traits.CAPITAL == 0)).nonzero()[0]
    before, word, after = found[words - 1], found[words], found[words + 1]
    needed = (
        (~word & traits.BARE)
        | (after & (traits.NEEDS_ARTICLE | traits.NUMBER | traits.PUNCTUATION | traits.GUARD | traits.AUXILIARY))
        | (before & (traits.DIGIT | traits.NUMBER | traits.PUNCTUATION | traits.GUARD))  # "twice a day", "not very"
        | (before & after & traits.CAPITAL)
        | (found[np.maximum(words - 2, 0)] & (traits.DIGIT | traits.NUMBER))  # "5 mg a day"
    )
    sentences, bounds = context.word_sentence[words], context._layout.sentence_bounds
    inside = (words > bounds[sentences]) & (words + 1 < bounds[sentences + 1])
    edges = (found & _ENCLOSING).nonzero()[0]
    if len(edges):
        inside &= (edges.searchsorted(words) - edges.searchsorted(bounds[sentences])) & 1 == 0
    mask = np.zeros(context.word_count, dtype=np.bool_)
    mask[words[inside & (needed == 0)]] = True
    return mask
