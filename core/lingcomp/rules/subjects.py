"""What each passage is about, and which sentences name it."""

from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import traits
from lingcomp.language.lexicon import CENTIZIPF, STEM, TRAITS
from lingcomp.rules.registry import shared
from lingcomp.rules.terms import RARITY, labels_of, query_of

_LONGEST_NAME = 10
_NAME = traits.CAPITAL | traits.DIGIT
_ENDS_NAME = traits.COMMA | traits.COLON | traits.SEMICOLON | traits.DASH | traits.OPENS
_NOT_PLAIN = _NAME | traits.FUNCTION | traits.FOREIGN


@shared
def subjects_of(context: Context) -> list[list[list[int]]]:
    """By passage: the terms of its title; without one, of its heading or of the name that it begins with."""
    return [
        title[:_LONGEST_NAME] or _opening_name(context, passage) for passage, title in enumerate(labels_of(context)[1:])
    ]


def shares_of(subject: list[list[int]]) -> list[tuple[int, float]]:
    """The stem of each content term, and the share of the subject that it is."""
    weights = [(row[STEM], RARITY.item(row[CENTIZIPF])) for row in subject if not row[TRAITS] & traits.FUNCTION]
    total = sum([weight for _, weight in weights])
    return [(stem, weight / total) for stem, weight in weights]


def _opening_name(context: Context, passage: int) -> list[list[int]]:
    sentence, following = context.tree.bases[passage : passage + 2]
    if sentence == following:
        return []
    first, last = context.layout.sentence_terms[sentence : sentence + 2].tolist()
    rows: list[list[int]] = context.layout.terms[first : min(last, first + _LONGEST_NAME)].tolist()
    if context.tree.outline.kinds[sentence] == kinds.HEADING:
        return rows
    name: list[list[int]] = []
    ended = False
    for row in rows:
        found = row[TRAITS]
        if found & traits.STARTS_WORD:
            if ended or (name and (not found & _NOT_PLAIN or found & traits.AUXILIARY)):
                break
            ended = found & _ENDS_NAME != 0 and (bool(name) or found & _NAME != 0)
        if found & _NAME and not found & traits.FUNCTION:
            name.append(row)
    return name


@shared
def subjects_asked(context: Context) -> dict[int, dict[int, float]]:
    """By passage whose subject has a term of the query, and by such term: the share of the subject that it is."""
    columns, found = query_of(context).columns, {}
    for passage, subject in enumerate(subjects_of(context)):
        for row in subject:
            if row[STEM] in columns and not row[TRAITS] & traits.FUNCTION:
                found[passage] = {columns[stem]: share for stem, share in shares_of(subject) if stem in columns}
                break
    return found


@shared
def subject_named(context: Context) -> list[float]:
    """By passage: the square of the share of its subject that the query holds."""
    named = [0.0] * len(context.passages)
    for passage, shares in subjects_asked(context).items():
        named[passage] = sum(shares.values()) ** 2
    return named
