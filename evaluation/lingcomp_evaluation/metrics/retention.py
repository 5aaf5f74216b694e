"""What survives compression, measured without a model."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from lingcomp_evaluation.items import Item
from lingcomp_evaluation.metrics.quotations import Page
from lingcomp_evaluation.metrics.words import ARTICLES, NOT_TERMS, RESTORABLE, words

_OF_EVIDENCE = ("evidence", "evidence_all", "evidence_verbatim", "evidence_partial")
MEASURES = ("answer", "answer_terms", *_OF_EVIDENCE, "query_terms")


def _phrase(found: Iterable[str], without: frozenset[str] = frozenset()) -> str:
    """Words between spaces, so that `in` matches whole words, in order and with nothing between."""
    return " " + " ".join([word for word in found if word not in without]) + " "


def quotable_answers(item: Item) -> list[str]:
    """A label, or a yes, that happens to occur in a text says nothing about what was kept."""
    given = () if item.task == "classification" else item.answers
    return [answer for answer in given if words(answer) not in (["yes"], ["no"])]


class Quotes:
    """A text, in which to look for the evidence or the answers of many items."""

    def __init__(self, text: str) -> None:
        self.words, self._page = words(text), Page(text)

    @cached_property
    def _bare(self) -> str:
        return _phrase(self.words, ARTICLES)

    @cached_property
    def _content(self) -> str:
        return _phrase(self.words, RESTORABLE)

    def sentence(self, quotation: str) -> list[list[str]]:
        """Its words as the text has them, in two parts if the text divides it. Empty if it is not there."""
        given = words(quotation)
        if not (phrase := _phrase(given, RESTORABLE)).strip():
            return []
        parts = [given] if phrase in self._content else map(words, self._page.parts_of(quotation))
        return [part for part in parts if not RESTORABLE.issuperset(part)]

    def answer(self, answer: str) -> str | None:
        """As a phrase. One with a figure must stand as it is given, or 15 would be found in 1.5."""
        if not (phrase := _phrase(words(answer), ARTICLES)).strip():
            return None
        if phrase in self._bare:
            return phrase
        written = None if any(map(str.isdigit, answer)) else self._page.as_written(answer)
        return written and _phrase(words(written), ARTICLES)

    def hold(self, item: Item) -> bool:
        """Some of its evidence, or if it has none, an answer."""
        return any(map(self.sentence, item.evidence) if item.evidence else map(self.answer, quotable_answers(item)))


class Retention:
    """Scores any number of outputs for one item. Only what its context holds can be lost, so only that counts.

    Each measure is from 0 to 1, and is left out where the item gives it nothing to count:

    - answer: an answer stands whole and in order, articles apart.
    - evidence: the share of evidence sentences that stand whole and in order, restorable words apart.
    - evidence_all: whether all of them do.
    - evidence_verbatim: the share that stand with every word.
    - evidence_partial: the share of their neighbouring word pairs that are still neighbours.
    - answer_terms, query_terms: the share of content words that occur anywhere.

    `absent` is the evidence that the context lacks.
    """

    def __init__(self, item: Item) -> None:
        source, given = Quotes(item.context), quotable_answers(item)
        terms = set(source.words) - NOT_TERMS
        self._answers = list(filter(None, map(source.answer, given)))
        self._answer_terms = [found for answer in given if (found := terms.intersection(words(answer)))]
        self._query_terms = terms.intersection(words(item.question))
        sentences = [(sentence, source.sentence(sentence)) for sentence in item.evidence]
        self._evidence = [(_phrase(part, RESTORABLE), _phrase(part)) for _, parts in sentences for part in parts]
        self.absent = [sentence for sentence, parts in sentences if not parts]

    def whole(self) -> dict[str, float]:
        """The scores of the context itself."""
        countable = (self._answers, self._answer_terms, *[self._evidence] * len(_OF_EVIDENCE), self._query_terms)
        return {name: 1.0 for name, found in zip(MEASURES, countable, strict=True) if found}

    def __call__(self, output: str) -> dict[str, float]:
        kept = words(output)
        present = set(kept)
        scores = {}
        if self._answers:
            bare = _phrase(kept, ARTICLES)
            scores["answer"] = float(any(answer in bare for answer in self._answers))
        if self._answer_terms:
            scores["answer_terms"] = max(len(terms & present) / len(terms) for terms in self._answer_terms)
        if self._evidence:
            content, everything = _phrase(kept, RESTORABLE), _phrase(kept)
            scores["evidence"] = fmean(phrase in content for phrase, _ in self._evidence)
            scores["evidence_all"] = float(scores["evidence"] == 1)
            scores["evidence_verbatim"] = fmean(sentence in everything for _, sentence in self._evidence)
            scores["evidence_partial"] = fmean(_pairs_kept(phrase, content) for phrase, _ in self._evidence)
        if self._query_terms:
            scores["query_terms"] = len(self._query_terms & present) / len(self._query_terms)
        return scores


def _pairs_kept(phrase: str, content: str) -> float:
    if phrase in content:
        return 1.0
    pairs = [f" {left} {right} " in content for left, right in pairwise(phrase.split())]
    return fmean(pairs) if pairs else 0.0
