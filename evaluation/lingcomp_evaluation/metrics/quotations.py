"""Finds a quotation in its source. A person copies what a page shows, and the source is written otherwise."""

import html
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import accumulate, islice

import sentencex

from lingcomp_evaluation.metrics.words import NOT_TERMS, UNSPACED, words

_SHORTEST = 3  # words, of a quotation or of a part of one
_ELLIPSIS = re.compile(r"\[?(?:\.\.\.|…|\. \. \.)\]?")
_RUN = re.compile(rf"&#?\w{{1,30}};|[{UNSPACED}]|[^\W_{UNSPACED}]+")
_NO_LETTERS = re.compile(r"[\W_]+")
_MARKUP = r"""
    !\[[^\]\n]{0,300}\] | (?<=\])\((?:[^()\n]|\([^()\n]{0,99}\)){0,999}\) | (?<=\])\[[^\]\n]{0,99}\]  # images and links
    | <!--(?s:.{0,999}?)--> | </?[a-zA-Z][\w-]*(?:\s[^<>]{0,999})?/?> | \{[:#.][^{}\n]{0,99}\}  # HTML, and attributes
    | (?<=\[\[)[^\]|\n]{1,99}\|  # a wiki's links
    | (?<=\s)<[^<>`]{1,999}>(?=`) | :[\w:.-]{1,30}:(?=`)  # those of reStructuredText
    | \b(?:https?|link|xref|mailto):[^\s\[]{1,999}(?=\[) | (?<=<<)[\w-]{1,99},  # those of AsciiDoc
"""
_ADDED = r"""
    | \[\^?[\w#*]{1,20}\]_? (?![(\[]) | (?<!\d)(?:\^\(?\d{1,3}\)?|[¹²³⁰⁴-⁹]+)  # the marks of footnotes
    | (?<=[a-z)][.,;:])\d{1,2}\b | ^\d{1,2}(?=[A-Z][a-z ])  # the same in a PDF
    | ^[ \t>]*(?:\d{1,3}|[a-zA-Z]|[ivx]{2,5})[.)][ ] | ^```\w+  # the numbers of a list, which a browser does not copy
    | (?<=\|)([^|\n]{1,200}\|)(?=\1)  # a merged cell, repeated
"""
# What a page may not show, from the least to the most.
_UNSEEN = [re.compile(pattern, re.VERBOSE | re.MULTILINE) for pattern in ("(?!)", _MARKUP, _MARKUP + _ADDED)]
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?![a-z\s])|(?<=。)|\n(?=[ \t]*[\n|#*•-])")
_LINE_END = re.compile(r"\s*\n\s*(?=[A-Z\"“•*-])")  # which may end one quotation of several
# What people put around quotations: the place where they found one, and something between two.
_CITED = re.compile(r'^[^"“]{1,60}:\s*(?=["“])|\s[(\[][^()\[\]]{1,80}[)\]]\W*$|(?<=["”])\s[^"“”]{1,80}$')
_SEAM = re.compile(r'[\n;|]| / |["”]\s*(?:,|and|&|\+)?\s*["“]')
_BETWEEN_PAGES = 1000  # letters: footnotes, a page number and a running head
_MOST_PLACES = 50
_LONGEST_SHOWN = 240  # characters


def sentences_of(quotation: str) -> tuple[str, ...]:
    """People quote several sentences, or leave a part out. A chunk may hold one part and not the next."""
    lines = "\n".join(" ".join(line.split()) for line in _LINE_END.split(quotation))
    parts = (each for part in _ELLIPSIS.split(lines) for each in _sentences(part))
    return tuple(dict.fromkeys(part.strip() for part in parts if len(words(part)) >= _SHORTEST)) or (quotation,)


def _sentences(text: str) -> Iterator[str]:
    """With their line ends, at which the splitter would otherwise divide them."""
    flat, at = text.replace("\n", " "), 0
    for sentence in sentencex.segment("en", flat):
        start = flat.find(sentence, at)
        yield sentence if start < 0 else text[start : (at := start + len(sentence))]


def _folded(run: str) -> str:
    """Accents go too, since a PDF may set them apart from their letters."""
    if run.isascii() and run[0] != "&":
        return run.lower()
    return _NO_LETTERS.sub("", unicodedata.normalize("NFKD", html.unescape(run)).casefold())


class _Letters:
    """A text's letters and digits with nothing between them, so that it does not matter where words are divided."""

    def __init__(self, text: str, unseen: re.Pattern[str]) -> None:
        self.text, self._shown = text, unseen.sub(lambda found: " " * len(found[0]), text)
        self.runs = list(filter(None, map(_folded, _RUN.findall(self._shown))))
        self._joined, self._starts = "".join(self.runs), [0, *accumulate(map(len, self.runs))]

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        return [run.span() for run in _RUN.finditer(self._shown) if _folded(run[0])]

    def places(self, runs: Sequence[str], first: int = 0, within: int | None = None) -> Iterator[range]:
        """The runs of the text that spell these, from the run `first` on and beginning `within` so many letters."""
        wanted, at = "".join(runs), self._starts[first] - 1
        end = None if within is None else at + within + len(wanted)
        while wanted and (at := self._joined.find(wanted, at + 1, end)) >= 0:
            start, stop = bisect_left(self._starts, at), bisect_left(self._starts, at + len(wanted))
            if (self._starts[start], self._starts[stop]) == (at, at + len(wanted)):
                yield range(start, stop)

    def written(self, place: range) -> str:
        start, end = self._spans[place[0]][0], self._spans[place[-1]][1]
        while start and self.text[start - 1].isdigit():  # a footnote's mark, which is a part of the word for `words`
            start -= 1
        while end < len(self.text) and unicodedata.category(self.text[end])[0] in "MN":
            end += 1
        return self.text[start:end]

    def breaks_before(self, run: int) -> bool:
        """Whether a line ends there."""
        return 0 < run < len(self.runs) and "\n" in self._shown[self._spans[run - 1][1] : self._spans[run][0]]

    def ends_sentence(self, place: range) -> bool:
        return self._shown[self._spans[place[-1]][1] :][:1] in ".!?。"


class Page:
    def __init__(self, text: str) -> None:
        self._text = text
        self._views: dict[re.Pattern[str], _Letters] = {}

    def _readings(self, quotation: str) -> Iterator[tuple[_Letters, list[str]]]:
        for unseen in _UNSEEN:
            if unseen not in self._views:
                self._views[unseen] = _Letters(self._text, unseen)
            yield self._views[unseen], _Letters(quotation, unseen).runs

    def as_written(self, quotation: str) -> str | None:
        found = (view.written(place) for view, runs in self._readings(quotation) for place in view.places(runs))
        return next(found, None)

    def parts_of(self, quotation: str) -> list[str]:
        """As it is written. If it is not there, it may be several quotations in one cell, or name its page."""
        if found := self._parts(quotation):
            return found
        pieces = [piece for piece in _SEAM.split(_CITED.sub("", quotation)) if words(piece)]
        if pieces == [quotation] or any(len(words(piece)) < _SHORTEST for piece in pieces):
            return []
        each = list(map(self._parts, pieces))
        return [part for parts in each for part in parts] if all(each) else []

    def _parts(self, quotation: str) -> list[str]:
        """Whole, or in two parts where the end of a page or of a chunk divides it."""
        if whole := self.as_written(quotation):
            return [whole]
        return next((parts for view, runs in self._readings(quotation) for parts in _divided(view, runs)), [])


def _divided(view: _Letters, runs: list[str]) -> Iterator[list[str]]:
    """The first part breaks off with its line. The rest begins a line soon after, or if both are long, is anywhere."""
    cut = 0
    while cut + 1 < len(runs) and next(view.places(runs[: cut + 1]), None):
        cut += 1
    for at in range(cut, max(cut - _SHORTEST, 0), -1):  # a running head may begin as the rest does
        if not (tails := list(islice(view.places(runs[at:]), _MOST_PLACES))):
            continue
        for head in islice(view.places(runs[:at]), _MOST_PLACES):
            if view.ends_sentence(head) or not (view.breaks_before(head.stop) or head.stop == len(view.runs)):
                continue
            near = (each for each in view.places(runs[at:], head.stop, _BETWEEN_PAGES) if view.breaks_before(each[0]))
            if tail := next(near, tails[0] if min(at, len(runs) - at) >= _SHORTEST else None):
                yield [view.written(head), view.written(tail)]


def nearest(wanted: str, texts: Sequence[str]) -> tuple[int, str] | None:
    """The sentence that is most like it, with the index of its text. None if no sentence shares a term."""
    given = words(wanted)
    terms, best, most = set(given) - NOT_TERMS, None, 0.0
    for index, text in enumerate(texts):
        for sentence in _SENTENCE_END.split(text):
            if shared := len(terms.intersection(found := words(sentence))):
                score = shared / len(terms) + SequenceMatcher(None, given[:99], found[:99]).ratio()
                best, most = ((index, " ".join(sentence.split())), score) if score > most else (best, most)
    return best and (best[0], best[1] if len(best[1]) <= _LONGEST_SHOWN else f"{best[1][:_LONGEST_SHOWN]}...")
