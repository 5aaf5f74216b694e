"""The parser's columns for a context. A sentence is parsed by itself, so its rows depend on nothing but its words."""

import copy

import numpy as np

from lingcomp.arrays import Integers, Mask
from lingcomp.engine.context import Context
from lingcomp.parser.labels import WIDTH, Layer
from lingcomp.parser.parsers import parser_for

# A longer sentence is parsed in pieces.
LONGEST_UNIT = 200
# spaCy's tokenizer is quadratic in the length of a word, so it sees only the ends of a longer one.
_LONGEST_WORD = 60
_SCOPE, _WORDS = "sentences to parse", "word list"


def narrowed(context: Context, sentences: Mask) -> Context:
    """A context in which only these sentences are parsed."""
    view = copy.copy(context)
    view._memo = {_SCOPE: sentences & context._memo.get(_SCOPE, True), _WORDS: word_list(context)}
    return view


def word_list(context: Context) -> list[str]:
    """The words as a list, which is quicker to go through than `context.words`. Not to be changed."""
    if (words := context._memo.get(_WORDS)) is None:
        words = context._layout.text.split()
        if len(words) != context.word_count:  # JSON, or a script without spaces
            words = list(context.words)
        context._memo[_WORDS] = words
    return words


def table(context: Context, layer: Layer) -> Integers:
    """By column (see labels.py) and word. Words outside the parsed sentences have zeros."""
    if (found := context._memo.get(("parser", layer))) is None:
        rows = parser_for(context._options.nlp).rows(layer, _units(context))
        found = np.zeros((WIDTH[layer], context.word_count), dtype=np.int64)
        scope = context._memo.get(_SCOPE)
        parsed = slice(None) if scope is None else scope[context.word_sentence]
        found[:, parsed] = np.frombuffer(rows, dtype=np.int32).reshape(-1, WIDTH[layer]).T
        found.setflags(write=False)
        context._memo["parser", layer] = found
    return found


def _units(context: Context) -> list[str]:
    if (units := context._memo.get("parser units")) is None:
        layout, scope = context._layout, context._memo.get(_SCOPE, slice(None))
        words, bounds = word_list(context), layout.sentence_bounds
        if len(overlong := (layout.word_end - layout.word_start > _LONGEST_WORD).nonzero()[0]):
            words = list(words)
            for index in overlong.tolist():
                words[index] = words[index][: _LONGEST_WORD - 10] + words[index][-10:]
        units = context._memo["parser units"] = [
            " ".join(words[start : min(start + LONGEST_UNIT, last)])
            for first, last in zip(bounds[:-1][scope].tolist(), bounds[1:][scope].tolist(), strict=True)
            for start in range(first, last, LONGEST_UNIT)
        ]
    return units
