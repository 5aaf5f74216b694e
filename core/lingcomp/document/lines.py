"""The lines of a passage, as the formats look at them."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import compress
from typing import Any, TypeVar

from lingcomp.language import traits
from lingcomp.language.word_classes import CLASSES

# A line's start and end say what it is; looking no further keeps every pattern cheap on an endless line.
GLANCE = 200

# Here and in the formats, alternatives begin with one character or class where they can: a pattern skips those at once.
LIST_MARKER = re.compile(
    r"(?:[-*+•▪◦‣–●■\uf0b7]|\d\d{0,2}(?:\.\d{1,3})*[.)]|\((?:\d{1,3}|[ivx]{1,5}|[A-Za-z]|aa|bb|cc)\)|\\item"
    r"|\*{0,2}(?:Step|Schritt|Étape|Paso|Passo|Stap|Шаг) \d\d?(?:\*\*)?[.:)](?:\*\*)?"
    # With a full stop, a letter may also be an abbreviation: "c. 1500", "d. h.", "v. Smith".
    r"|[a-z]\)|[ivx][ivx]{1,3}[.)]|[a-i]\.(?=[ \t]+[^\W\d][^.])|[vx]\.(?=[ \t]+[a-z]{2}))[ \t]+(?=\S)"
)
MARKED_HEADING = re.compile(r"(#{1,6})[ \t]+\S|(={2,6}) \S")
# Alone on a line, these stand before words in another font.
_OPENING_WORDS = frozenset(["The", "When", "If", "To", "In", "Unless", "Never", "Don't", "Don’t"])
_HANGING = frozenset(word for word, found in CLASSES.items() if found & (traits.FUNCTION | traits.QUALIFIER))
_HANGING_IN_CAPITALS = frozenset(
    "AND OR NOR NOT NO NEVER THE AN OF TO BY FOR FROM WITH WITHOUT IN BE IS ARE SHALL WILL MAY ANY IF UNLESS".split()  # noqa: SIM905
)
# It begins as a sentence or a title does, after any bullet or speaker's name.
_PLAIN_START = re.compile(
    r"(?:[-+•] |\d\d?\. |\([a-z]\) |)(?!Exception in |Caused by: |From: |V[ao]n: |D[ea]: )"
    r"[A-Z][a-z]*(?:,? [A-Za-z]|[.?!]?$|: [A-Z])"
).match
SIGN_OF_MAIL = r"(?:@|\d\d|wrote:|écrit ?:)"  # in the line above a quoted one
_IS_OF_MAIL = re.compile(SIGN_OF_MAIL).search
SENTENCE_ENDS = frozenset(".!?。！？\"”)'’")
Answer = TypeVar("Answer")


class Lines:
    """Only the lines that are not blank are numbered. Each list is by line; two have one more for the end."""

    __slots__ = ("after_gap", "indents", "markers", "memo", "source", "starts", "texts", "unusual")

    def __init__(self, source: str) -> None:
        self.source = source
        self.texts: list[str] = []  # without the space around them
        self.starts: list[int] = []  # the offset of that text
        self.indents: list[int] = []
        self.after_gap: list[bool] = []  # whether it opens a paragraph
        # By question: its answer. By format: how far it has looked already, so that no text is searched twice.
        self.memo: defaultdict[object, Any] = defaultdict(int)
        texts, starts, indents, after_gap = self.texts, self.starts, self.indents, self.after_gap
        offset, gap = 0, True
        for line in source.split("\n"):
            if text := line.strip():
                indent = 0 if text is line else line.find(text[0])
                texts.append(text)
                starts.append(offset + indent)
                indents.append(indent)
                after_gap.append(gap)
            offset += len(line) + 1
            gap = not text
        after_gap.append(True)
        self.markers = [*map(LIST_MARKER.match, texts), None]
        # Only such a line may open a format or be one of code or of a log, which spares most lines those patterns.
        self.unusual = [
            not _PLAIN_START(text)
            or (text[-1] in ";>\\:" and (text[-1] != ":" or _IS_OF_MAIL(text) is not None))
            or "[" in text
            or "{" in text
            or "}" in text
            or "=" in text
            for text in texts
        ]

    def unusual_texts(self, first: int, last: int) -> list[str]:
        return list(compress(self.texts[first:last], self.unusual[first:last]))

    def once(self, question: Callable[["Lines"], Answer]) -> Answer:
        """For a question about the whole passage, which any number of lines may raise."""
        if question not in self.memo:
            self.memo[question] = question(self)
        answer: Answer = self.memo[question]
        return answer

    def end(self, number: int) -> int:
        return self.starts[number] + len(self.texts[number])

    def paragraph_end(self, first: int, limit: int) -> int:
        """The line after the last one of the paragraph, or else `limit`."""
        if self.after_gap[first + 1]:
            return first + 1
        try:
            return self.after_gap.index(True, first + 1, limit + 1)
        except ValueError:
            return limit


def hangs(line: str) -> bool:
    """Whether its last word is one that no sentence ends in."""
    word = line.rpartition(" ")[2]
    if word in _HANGING_IN_CAPITALS:  # as in a disclaimer, but not in a heading such as "SIGN IN"
        return word == "NOT" or (line.count(" ") > 1 and line.isupper())
    return word in _HANGING or line in _OPENING_WORDS
