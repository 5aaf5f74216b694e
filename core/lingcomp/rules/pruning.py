"""Finds the subtrees without which a sentence still says something that it said.

Dropping a modifier is safe only where the longer statement implies the shorter: "bought a red car" implies "bought a
car", but "did not buy", "avoids" and "staff on night shifts get" imply nothing of the kind. So a modifier goes only
from the predicate of a plain report or description, and elsewhere only an aside between commas goes.
"""

import numpy as np

from lingcomp.arrays import Mask
from lingcomp.engine.context import Context
from lingcomp.engine.pins import pinned_words
from lingcomp.rules.cues import causal_connective, has_trait, listed, logical_connective, negation, temporal_marker
from lingcomp.rules.grammar import SUBJECTS, below, climb, governs, heads, part_of_speech, role, root_verb, tagged
from lingcomp.rules.registry import rule
from lingcomp.rules.relevance import query_word
from lingcomp.rules.steps import any_word
from lingcomp.rules.surface import name_or_number
from lingcomp.text import traits

# A former president is no president, and "the other driver" is not "the driver".
_NOT_JUST_DESCRIBING = """
    former future past previous prior next last first second third final fake false mock counterfeit artificial
    synthetic fictional fictitious imaginary virtual so-called would-be alleged apparent potential possible probable
    prospective putative presumptive nominal honorary interim temporary deputy vice assistant associate partial near
    other same different opposite own such little low high poor bad weak slight minimal negligible negative positive
    insufficient inadequate excessive invalid unsuccessful abortive defunct dead empty free average mean median net
    gross total maximum minimum annual monthly weekly daily hourly square cubic left right upper lower
"""
_CIRCUMSTANCE = ("in", "at", "on", "near", "across", "throughout", "alongside", "inside")
# "Put the key in the lock" and "kept the dog in the yard" say something else without their place.
_NEED_A_PLACE = """
    put placed set laid left kept held had got took made threw pointed aimed spent based blamed lost stopped
    outlawed restricted limited opposed
"""


def _after(mask: Mask) -> Mask:
    return np.concatenate([[False], mask[:-1]])


def _with_ancestors(context: Context, words: Mask) -> Mask:
    while (more := words | governs(context, words)).sum() > words.sum():
        words = more
    return words


def _guards(context: Context) -> Mask:
    return has_trait(context, traits.GUARD) | negation(context) | logical_connective(context) | role(context, "neg")


def _must_stay(context: Context) -> Mask:
    """Names, numbers, times, guards, reasons, the query's words, pins, and anything quoted or in brackets."""
    stays = name_or_number(context) | part_of_speech(context, "PROPN", "NUM", "SYM", "X") | role(context, "npadvmod")
    stays |= _guards(context) | temporal_marker(context) | causal_connective(context) | (query_word(context) > 0)
    if (pinned := pinned_words(context)) is not None:
        stays |= pinned
    starts = context._layout.sentence_bounds[context.word_sentence]
    for marks in (traits.QUOTE, traits.VERBATIM, traits.OPENS | traits.CLOSES):
        edge = has_trait(context, marks)
        before = edge.cumsum() - edge
        stays |= edge | ((before - before[starts]) % 2 == 1)
    return stays


def _asides(context: Context) -> Mask:
    """The tops of relative clauses and appositions that a comma sets off, as in "Curie, a chemist, won"."""
    index, head = np.arange(context.word_count), heads(context)
    opener = _after(has_trait(context, traits.COMMA))
    relative = opener & listed(context, "who", "which", "whose", "where")
    apposed = opener & listed(context, "a", "an") & role(context, "det")
    tops = role(context, "relcl") & governs(context, relative)
    tops |= role(context, "appos") & governs(context, apposed) & ~governs(context, role(context, "conj", "cc"))
    found: Mask = tops & (head < index)
    return found


def _modifiers(context: Context) -> Mask:
    """The tops of adjectives and phrases of place in the predicate of a plain report or description."""
    head, root = heads(context), root_verb(context)
    reported = root & (tagged(context, "VBD") | governs(context, role(context, "auxpass") & tagged(context, "VBD")))
    describes = root & part_of_speech(context, "AUX") & governs(context, role(context, "attr"))
    doubtful = _guards(context) | has_trait(context, traits.QUESTION) | role(context, "mark")
    plain = (reported | describes) & governs(context, role(context, *SUBJECTS))
    plain &= ~any_word(context, doubtful)[context.word_sentence]

    # One particular thing, that the verb reaches directly or through prepositions, and not a measure.
    reached = plain[climb(context, role(context, "dobj", "attr", "prep", "pobj"))]
    one_thing = reached & tagged(context, "NN") & governs(context, listed(context, "a", "an"))
    one_thing &= ~governs(context, role(context, "nummod"))
    adjectives = role(context, "amod") & tagged(context, "JJ") & has_trait(context, traits.BARE) & one_thing[head]
    adjectives &= ~listed(context, *_NOT_JUST_DESCRIBING.split())
    # Without an object before it, the preposition may be the verb's own: "resulted in", "relied on".
    complete = plain & governs(context, role(context, "dobj")) & ~listed(context, *_NEED_A_PLACE.split())
    places = role(context, "prep") & listed(context, *_CIRCUMSTANCE) & complete[head]
    places &= (head < np.arange(context.word_count)) & ~_after(has_trait(context, traits.DIGIT | traits.NUMBER))
    places &= governs(context, role(context, "pobj") & governs(context, listed(context, "a", "an", "the")))
    return adjectives | places


@rule("syntactic", "word", "parser")
def dispensable(context: Context) -> Mask:
    """Asides and modifiers whose loss flips nothing, and that hold no name, number, negation or word of the query."""
    tops = (_asides(context) | _modifiers(context)) & ~_with_ancestors(context, _must_stay(context))
    found: Mask = below(context, tops) & context._english_prose[context.word_sentence]
    return found
