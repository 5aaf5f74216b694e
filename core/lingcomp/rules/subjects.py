"""What each passage is about, and which sentences name it."""

from dataclasses import dataclass

import numpy as np

from lingcomp.arrays import Integers, Scores
from lingcomp.engine.context import Context
from lingcomp.rules.registry import shared
from lingcomp.rules.terms import RARITY, query_of
from lingcomp.text import blocks, lexicon, traits
from lingcomp.text.characters import plain_words
from lingcomp.text.lexicon import CENTIZIPF, STEM, TRAITS

_LONGEST_NAME = 10
_NAME = traits.CAPITAL | traits.DIGIT
_ENDS_NAME = traits.COMMA | traits.COLON | traits.SEMICOLON | traits.DASH


@dataclass(frozen=True, slots=True)
class Subjects:
    """One entry for each term of each passage's subject."""

    passage: Integers
    stems: Integers
    shares: Scores  # those of a passage add up to 1


@shared
def subjects_of(context: Context) -> Subjects:
    """A passage's title; without one, its heading or the name that its first sentence begins with."""
    layout, bounds = context._layout, context._passage_words.tolist()
    names = []
    for number, passage in enumerate(context.passages):
        if passage.title and not passage.title.isspace():
            # What follows in brackets tells it from its namesakes, and nobody says it.
            names.append(plain_words(passage.title[:200].partition(" (")[0])[:_LONGEST_NAME])
        elif bounds[number] < bounds[number + 1]:
            first, sentence = bounds[number], layout.passage_bounds.item(number)
            last = min(layout.sentence_bounds.item(sentence + 1), first + _LONGEST_NAME)
            words = layout.words[first:last]
            is_heading = layout.sentence_kind.item(sentence) == blocks.HEADING
            names.append(words if is_heading else _leading_name(words, layout.word_traits[first:last].tolist()))
        else:
            names.append([])
    rows = lexicon.look_up([word for name in names for word in name])
    owners = np.arange(len(names)).repeat([len(name) for name in names])
    owners = owners[(rows[:, TRAITS] & traits.STARTS_WORD).cumsum() - 1]
    content = (rows[:, TRAITS] & traits.FUNCTION == 0).nonzero()[0]
    owners, rows = owners[content], rows[content]
    weights = RARITY[rows[:, CENTIZIPF]]
    return Subjects(owners, rows[:, STEM], weights / np.bincount(owners, weights)[owners])


def _leading_name(words: list[str], word_traits: list[int]) -> list[str]:
    name: list[str] = []
    for word, found in zip(words, word_traits, strict=True):
        if name and (found & traits.AUXILIARY or word[0] == "("):
            break
        if found & _NAME and not found & traits.FUNCTION:
            name.append(word)
        elif name and not found & traits.FUNCTION and len(word) > 3:
            break
        if name and (found & _ENDS_NAME or found & traits.OPENS):
            break
    return name


@shared
def subject_has_term(context: Context) -> Scores:
    """By passage and query term: the share of the subject that the term is."""
    subjects, query = subjects_of(context), query_of(context)
    entries, terms = (subjects.stems[:, None] == query.rows[:, STEM]).nonzero()
    table = np.zeros((len(context.passages), len(query.rows)))
    table[subjects.passage[entries], terms] = subjects.shares[entries]
    return table
