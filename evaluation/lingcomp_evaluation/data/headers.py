"""Which column is which. People head one in their own words, as "User question" or "Quote from the handbook"."""

import re
from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from lingcomp_evaluation.data import fields
from lingcomp_evaluation.data.fields import BadRow, Row

_OTHER_TASKS = {"summary", "abstract", "label", "label_text"}
_COLUMNS = {*fields.QUESTION, *fields.ANSWERS, *fields.CONTEXT, *fields.ID, *fields.EVIDENCE, *_OTHER_TASKS}
_COLUMNS |= {"document_id", "ratio", "output", "compressed"}
# For each field, the nouns that surely mean it, and then those that do if no column has one of the first.
_NOUNS = {
    fields.QUESTION: (
        "question|query|queries|frage|fragen|pregunta|domanda|vraag|pergunta|pytanie|вопрос|问题|質問",
        "q|prompt",
    ),
    fields.ANSWERS: (
        "answer|antwort|antworten|r[ée]ponse|respuesta|risposta|antwoord|resposta|odpowiedź|ответ|答案|回答",
        "a|response|expected|expected_result",
    ),
    fields.EVIDENCE: (
        "quotation|quote|evidence|excerpt|zitat|cita|citazione|citaat|citação|cytat|цитата|引用",
        "citation|snippet|extract|(?:source|supporting|relevant|exact|quoted)_?(?:text|passage|sentence|wording)",
    ),
}
_BEFORE, _AFTER = r"[\w/']{2,20}?_?|(?:[\w/']+_){1,5}", r"_?text|_asked|_given|_here|_(?:from|in)_.*|_?[(/].*|_?\d"
_LONGEST_NAME = 100

_Place = TypeVar("_Place")


def _pattern(nouns: str) -> re.Pattern[str]:
    """A noun of a few letters would end any word, so nothing may stand before one."""
    return re.compile(rf"\W*(?:(?:{_BEFORE})(?=[^\W_]{{5}}))?(?:{nouns})s?(?:{_AFTER})?\W*")


_OWN_WORDS = {known: [_pattern(each) for each in nouns] for known, nouns in _NOUNS.items()}


def names_of(cells: Sequence[str]) -> list[str]:
    return [fields.field_name(cell[:_LONGEST_NAME]) for cell in cells]


def _candidates(names: Collection[str]) -> dict[str, list[str]]:
    """For each field that has no column of its own name, the columns that say it in other words."""
    asks = any(name in fields.QUESTION or _OWN_WORDS[fields.QUESTION][0].fullmatch(name) for name in names)
    if _OTHER_TASKS.intersection(names) and not asks:
        return {}
    found = {}
    for known, patterns in _OWN_WORDS.items():
        columns = next(filter(None, (list(filter(each.fullmatch, names)) for each in patterns)), None)
        if columns and not set(known).intersection(names):
            found[known[0]] = columns
    return found


def meanings(names: Sequence[str]) -> dict[str, list[str]]:
    """As `filled` takes them. Several answers or quotations may stand in numbered columns."""
    if twice := [name for name in names if name in _COLUMNS and names.count(name) > 1]:
        raise BadRow(f"two columns are named {twice[0]!r}")
    found = _candidates(names)
    for field, columns in found.items():
        if len(columns) > 1 and (field in fields.QUESTION or len({name.rstrip("_123456789") for name in columns}) > 1):
            raise BadRow(f"both {columns[0]!r} and {columns[1]!r} could be the {field}; name one of them {field!r}")
    return found


def filled(row: Row, meant: dict[str, list[str]]) -> dict[str, Any]:
    """The row, with our names for its own."""
    values = {field: [row[name] for name in names if row.get(name) not in (None, "")] for field, names in meant.items()}
    return {**row, **{field: found[0] if len(found) == 1 else found for field, found in values.items()}}


def has(names: Sequence[str], field: Sequence[str]) -> bool:
    """`field` is one of the lists of names in `fields`."""
    return not {*names, *_candidates(names)}.isdisjoint(field)


def header_among(rows: Sequence[tuple[_Place, Sequence[str]]]) -> tuple[_Place, list[str]] | None:
    """The first row that names two fields. Our own names come first, since a title may speak of questions too."""
    named = [(place, names_of(cells)) for place, cells in rows]
    exact = (each for each in named if len(_COLUMNS.intersection(each[1])) > 1)
    loose = (each for each in named if len(_COLUMNS.intersection(each[1])) + len(_candidates(each[1])) > 1)
    return next(exact, None) or next(loose, None)
