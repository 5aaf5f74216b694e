"""Rules that find listed English words and phrases, or a shape of word. None needs the parser."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np

from lingcomp.arrays import Mask
from lingcomp.engine.context import Context
from lingcomp.parser.columns import word_list
from lingcomp.rules import cue_lists
from lingcomp.rules.registry import rule, shared
from lingcomp.text import traits

EDGE_MARKS = "\"'`“”‘’«»()[]{}.,;:!?…*_-–—"
_PAUSE = traits.COMMA | traits.SEMICOLON | traits.COLON | traits.STOP


@shared
def spellings(context: Context) -> list[str]:
    """By word: in lower case, without the punctuation around it."""
    return [word.strip(EDGE_MARKS) for word in " ".join(word_list(context)).lower().replace("’", "'").split(" ")]


@lru_cache(256)
def _by_first_word(phrases: tuple[str, ...]) -> dict[str, list[list[str]]]:
    index: dict[str, list[list[str]]] = {}
    for words in sorted((phrase.lower().split() for phrase in phrases if phrase.strip()), key=len, reverse=True):
        index.setdefault(words[0], []).append(words)
    return index


def occurrences(context: Context, phrases: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """The first word and the words of each match, in order. The longest wins, and none runs over a pause."""
    words, index, end = spellings(context), _by_first_word(tuple(phrases)), 0
    word_traits, sentence = context._layout.word_traits, context.word_sentence
    for first in np.frombuffer(bytes(map(index.__contains__, words)), dtype=np.bool_).nonzero()[0].tolist():
        for phrase in index[words[first]] if first >= end else ():
            last = first + len(phrase) - 1
            if last == first or (
                words[first : last + 1] == phrase
                and sentence[first] == sentence[last]
                and not (word_traits[first:last] & _PAUSE).any()
            ):
                yield first, phrase
                end = last + 1
                break


def has_trait(context: Context, wanted: int) -> Mask:
    found: Mask = context._layout.word_traits & wanted != 0
    return found


@rule("lexical", "word")
def listed(context: Context, *phrases: str) -> Mask:
    """The words of these words or phrases, whatever their case and the punctuation around them."""
    found = bytearray(context.word_count)
    for first, words in occurrences(context, phrases):
        found[first : first + len(words)] = b"\1" * len(words)
    return np.frombuffer(found, dtype=np.bool_)


@rule("lexical", "word")
def contains(context: Context, *strings: str) -> Mask:
    """Words in which one of these strings occurs, such as "?" or ":". Case counts."""
    found = np.zeros(context.word_count, dtype=np.bool_)
    for string in strings:
        found |= np.array([string in word for word in word_list(context)], dtype=np.bool_)
    return found


@rule("lexical", "word")
def stop_word(context: Context) -> Mask:
    """Closed-class words and lone punctuation. "Not" and "must" are among them."""
    return has_trait(context, traits.FUNCTION)


@rule("lexical", "word")
def capitalised(context: Context) -> Mask:
    """Words that begin with a capital letter."""
    return has_trait(context, traits.CAPITAL)


@rule("lexical", "word")
def acronym(context: Context) -> Mask:
    """Words of two or more letters, all capitals."""
    return has_trait(context, traits.ACRONYM)


@rule("lexical", "word")
def digits(context: Context) -> Mask:
    """Words with a digit in them."""
    return has_trait(context, traits.DIGIT)


@rule("syntactic", "word")
def parenthetical(context: Context) -> Mask:
    """Words in brackets that close within their sentence, or between a pair of dashes."""
    found = np.array([word[0] in "([" and word.rstrip(".,;:")[-1] in ")]" for word in word_list(context)], dtype=bool)
    marked = has_trait(context, traits.OPENS | traits.CLOSES | traits.DASH).nonzero()[0].tolist()
    for _, indices in groupby(marked, context.word_sentence.item):
        brackets: list[int] = []
        dashes: list[int] = []
        for index in indices:
            marks = context._layout.word_traits.item(index)
            if marks & traits.OPENS:
                brackets.append(index)
            elif marks & traits.DASH:
                dashes.append(index)
            elif brackets:
                found[brackets.pop() : index + 1] = True
        for first, last in zip(dashes[::2], dashes[1::2], strict=False):
            found[first : last + 1] = True
    return found


@rule("semantic", "word")
def negation(context: Context) -> Mask:
    """Words such as "not", "never", "without" and "isn't"."""
    return listed(context, *cue_lists.NEGATIONS)


@rule("semantic", "word")
def modal(context: Context) -> Mask:
    """Words such as "must", "may" and "have to"."""
    return listed(context, *cue_lists.MODALS)


@rule("semantic", "word")
def quantifier(context: Context) -> Mask:
    """Words such as "all", "few", "only" and "at least"."""
    return listed(context, *cue_lists.QUANTIFIERS)


@rule("semantic", "word")
def wh_word(context: Context) -> Mask:
    """Who, what, when, where, why, how and which."""
    return listed(context, *cue_lists.WH_WORDS)


@rule("discourse", "word")
def causal_connective(context: Context) -> Mask:
    """Words such as "because", "therefore" and "due to"."""
    return listed(context, *cue_lists.CAUSAL)


@rule("discourse", "word")
def logical_connective(context: Context) -> Mask:
    """Words of condition and contrast, such as "if", "unless" and "however"."""
    return listed(context, *cue_lists.LOGICAL)


@rule("discourse", "word")
def temporal_marker(context: Context) -> Mask:
    """Words such as "before", "then" and "finally"."""
    return listed(context, *cue_lists.TEMPORAL)
