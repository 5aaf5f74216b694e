"""Where an English sentence can be cut without changing what it says.

A sentence is a row of phrases. A phrase can be kept only with its parent, so a clause loses its end and never its
middle; only asides leave a hole. A clause with a guard (a negation, modal, condition, quantifier, comparative or
hedge) is kept whole or not at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lingcomp.text import traits

_PAUSE = traits.COMMA | traits.SEMICOLON | traits.COLON | traits.DASH
_VALUE = traits.DIGIT | traits.NUMBER | traits.MONTH
_OPENS_PHRASE = traits.ADJUNCT | traits.RELATIVE | traits.CONJUNCTION
_SUBJECT = traits.SUBJECT_PRONOUN | traits.ARTICLE | traits.CAPITAL
_VERB = traits.AUXILIARY | traits.MODAL
# What limits the words around it, and not only its own clause.
_REACHES_OUT = traits.NEGATION | traits.CONDITION | traits.HEDGE
_NOTABLE = _PAUSE | traits.OPENS | traits.CLOSES | traits.QUOTE | traits.VERBATIM
_SHORTEST_HEAD = 3


@dataclass(slots=True)
class Phrase:
    """The words from `first` up to `last`, and the other phrases that must come with them."""

    first: int
    last: int
    traits: int
    needs: list[int] = field(default_factory=list)


def phrases_of(words: Sequence[str], word_traits: Sequence[int]) -> list[Phrase]:
    """Indices are into the given words, which are one sentence."""
    phrases = _divide(words, word_traits)
    clause, seen = [0], phrases[0].traits  # `clause` holds the phrases of the current clause, asides left out
    for index in range(1, len(phrases)):
        phrase = phrases[index]
        if _is_aside(phrases, index, words, word_traits):
            phrase.needs.append(clause[-1])
            if phrase.traits & traits.GUARD or word_traits[phrase.first - 1] & _VALUE:
                phrases[clause[-1]].needs.append(index)
            continue
        stands_alone = _starts_clause(phrases, index, words, word_traits)
        if stands_alone or _starts_comment(phrase, word_traits):
            _bind_if_guarded(phrases, clause)
            ahead = _clause_ahead(phrases, index, word_traits)
            introduced = len(clause) == index and word_traits[0] & traits.PREPOSITION
            if ahead & traits.CONDITION or seen & (traits.GUARD if introduced else _REACHES_OUT):
                phrase.needs.append(clause[-1])
                phrases[clause[-1] if introduced or not ahead & traits.CONDITION else clause[0]].needs.append(index)
            elif introduced and ahead & traits.GUARD:
                phrase.needs.append(clause[-1])  # "In winter, the road is not open."
            elif not stands_alone:
                phrase.needs.append(clause[-1])
            if introduced and stands_alone and not word_traits[phrase.first - 1] & traits.SEMICOLON:
                phrases[0].needs.append(index)  # an opening phrase says nothing by itself
            clause = [index]
        else:
            phrase.needs.append(clause[-1])
            if _is_verb(words[phrase.first], word_traits[phrase.first]) and not seen & _VERB:
                phrases[clause[-1]].needs.append(index)  # nor does a subject
            clause.append(index)
        seen |= phrase.traits
    _bind_if_guarded(phrases, clause)
    return phrases


def closure(phrases: Sequence[Phrase], index: int, kept: set[int]) -> set[int]:
    """The phrase and all that it needs, less what is already kept."""
    found, waiting = set(), [index]
    while waiting:
        index = waiting.pop()
        if index not in found and index not in kept:
            found.add(index)
            waiting += phrases[index].needs
    return found


def _divide(words: Sequence[str], word_traits: Sequence[int]) -> list[Phrase]:
    phrases, first, gathered, depth, enclosed, before = [], 0, 0, 0, 0, 0
    for index, found in enumerate(word_traits):
        if index and not depth and not enclosed:
            if words[index][0] == "(":
                cuts = not found & traits.IDENTIFIER
            elif before & _PAUSE:
                cuts = not (before & found & traits.CAPITAL or (before & _VALUE and found & _VALUE))
            elif found & _OPENS_PHRASE:
                cuts = words[first][0] == "(" or (index - first >= _SHORTEST_HEAD and _loose(words, word_traits, index))
            else:
                cuts = words[first][0] == "(" and words[index - 1][-1] == ")"
            if cuts:
                phrases.append(Phrase(first, index, gathered))
                first, gathered = index, 0
        if found & _NOTABLE:
            depth = max(depth + bool(found & traits.OPENS) - bool(found & traits.CLOSES), 0)
            enclosed ^= found & (traits.QUOTE | traits.VERBATIM)
        gathered |= found
        before = found
    return [*phrases, Phrase(first, len(words), gathered)]


def _loose(words: Sequence[str], word_traits: Sequence[int], index: int) -> bool:
    """Whether a preposition, relative or conjunction with no comma before it may be parted from what it follows."""
    before, found = word_traits[index - 1], word_traits[index]
    if before & traits.FUNCTION or found & traits.CAPITAL or index + 2 >= len(words):
        return False
    if found & traits.RELATIVE and not before & traits.CAPITAL:
        return False  # "staff who work nights" are not all staff
    after = word_traits[index + 1]
    if before & after & traits.CAPITAL or (before & _VALUE and after & _VALUE):
        return False
    if found & traits.CONJUNCTION:
        return "between" not in words[max(index - 8, 0) : index]
    # "Exempt from tax" and "interested in art" need their complement; a place or a time can go.
    following = after | word_traits[index + 2] if after & traits.ARTICLE else after
    return bool(following & (traits.CAPITAL | _VALUE)) and not (words[index] == "from" and before & traits.BARE)


def _is_verb(word: str, found: int) -> bool:
    return bool(found & _VERB) or (word.endswith("ed") and not found & traits.CAPITAL)


def _is_aside(phrases: Sequence[Phrase], index: int, words: Sequence[str], word_traits: Sequence[int]) -> bool:
    """A parenthesis, or a relative clause or apposition between commas after which the sentence resumes."""
    phrase = phrases[index]
    if words[phrase.first][0] == "(":
        return words[phrase.last - 1].rstrip(".,;:").endswith(")")
    return bool(
        phrase.last < len(words)
        and word_traits[phrase.first - 1] & word_traits[phrase.last - 1] & traits.COMMA
        and word_traits[phrase.first] & (traits.RELATIVE | traits.EXAMPLE | traits.ARTICLE)
        and word_traits[phrase.last] & _VERB
        and not any(found & _VERB for found in word_traits[max(phrase.first - 12, 0) : phrase.first])
    )


def _starts_clause(phrases: Sequence[Phrase], index: int, words: Sequence[str], word_traits: Sequence[int]) -> bool:
    """Whether a subject and a verb of its own follow a semicolon, a comma with "and", or an opening phrase."""
    phrase = phrases[index]
    before, subject = word_traits[phrase.first - 1], phrase.first
    if not before & (traits.COMMA | traits.SEMICOLON):
        return False
    if words[subject] == "and" and subject + 1 < phrase.last:
        subject += 1
    elif before & traits.COMMA and not (index == 1 and word_traits[0] & traits.PREPOSITION):
        return False
    return bool(word_traits[subject] & _SUBJECT) and (
        bool(word_traits[subject] & traits.SUBJECT_PRONOUN)
        or any(map(_is_verb, words[subject + 1 : phrase.last], word_traits[subject + 1 : phrase.last]))
    )


def _starts_comment(phrase: Phrase, word_traits: Sequence[int]) -> bool:
    """A relative clause after a comma, which adds to what came before and does not limit it."""
    return bool(word_traits[phrase.first - 1] & traits.COMMA and word_traits[phrase.first] & traits.RELATIVE)


def _clause_ahead(phrases: Sequence[Phrase], index: int, word_traits: Sequence[int]) -> int:
    """The traits of the phrases from here to the next semicolon."""
    found = 0
    for phrase in phrases[index:]:
        found |= phrase.traits
        if word_traits[phrase.last - 1] & traits.SEMICOLON:
            break
    return found


def _bind_if_guarded(phrases: Sequence[Phrase], clause: Sequence[int]) -> None:
    if any(phrases[index].traits & traits.GUARD for index in clause):
        phrases[clause[0]].needs.append(clause[-1])
