"""The abbreviations that a text defines: "paid time off (PTO)", "PTO (paid time off)", "PTO stands for ..."."""

import re
from collections.abc import Iterator

Span = tuple[int, int]

_SHORT = r"[A-Z\d][A-Za-z&/\d]{0,6}[A-Z]"
_IN_BRACKETS = rf"""(?:(?:the|or|an?|hereinafter) )?["“'‘*]{{0,2}}(?P<short>{_SHORT})s?["”'’*]{{0,2}}[),;]"""
_FULL = r"(?:the |an? )?(?P<full>[^\W\d_][^().,;:\n]{5,80})"
# A pattern that begins with fixed characters, and runs only if the text has them, costs next to nothing.
_DEFINITIONS = {
    sign: re.compile(re.escape(sign) + rest)
    for sign, rest in {
        "(": rf"(?:{_IN_BRACKETS}|(?<=[A-Z]{{2}} \(){_FULL})",
        ":": rf"(?<=[A-Z]{{2}}:) {_FULL}",
        "–": rf"(?<=[A-Z]{{2}} –) {_FULL}",
        "stands for ": _FULL,
    }.items()
}
_ENDS_IN_SHORT = re.compile(rf'\b({_SHORT})["”*]{{0,2}} ?\Z')
_WORD = re.compile(r"[^\W_]+")
_STOP = re.compile(r"[.;:()!?]")
_REACH = 100  # characters
_MOST_SKIPPED, _LONGEST_SKIPPED = 3, 4  # words that give no letter, such as "of" and "with"; their letters


def definitions_in(text: str, query: str) -> Iterator[tuple[Span, Span]]:
    """Where each abbreviation stands, and where its full form. Those that the query cannot mean are passed over."""
    query = query.lower()
    for sign, pattern in _DEFINITIONS.items():
        for found in pattern.finditer(text) if sign in text else ():
            if found.lastgroup == "short":
                yield from _full_form_before(found, query)
            elif (short := _ENDS_IN_SHORT.search(text, max(found.start() - 12, 0), found.start())) and (
                short[1].lower() in query or found["full"][:4].lower() in query
            ):
                yield from _full_form_after(short, list(_WORD.finditer(text, *found.span("full"))))


def _full_form_before(found: re.Match[str], query: str) -> Iterator[tuple[Span, Span]]:
    text, short, end = found.string, found["short"], found.start()
    before = text[max(end - _REACH, 0) : end]
    if short.lower() in query or before.rstrip('*"” ').rpartition(" ")[2][:4].lower() in query:
        words = list(_WORD.finditer(text, end - len(_STOP.split(before)[-1]), end))[-len(short) - _MOST_SKIPPED :]
        for first in reversed(range(len(words))):
            if _spells(short, [word[0] for word in words[first:]]):
                yield found.span("short"), (words[first].start(), words[-1].end())
                return


def _full_form_after(short: re.Match[str], words: list[re.Match[str]]) -> Iterator[tuple[Span, Span]]:
    for last in range(2, min(len(words), len(short[1]) + _MOST_SKIPPED) + 1):
        if _spells(short[1], [word[0] for word in words[:last]]) and not _has_more_initials(short[1], words, last):
            yield short.span(1), (words[0].start(), words[last - 1].end())
            return


def _has_more_initials(short: str, words: list[re.Match[str]], count: int) -> bool:
    """As "total cost of ownership" goes on after "total cost", which has the letters of "TCO" already."""
    return count < len(short) and any(word[0][0].upper() == short[-1] for word in words[count : count + 2])


def _spells(short: str, words: list[str]) -> bool:
    """Whether each word gives its initial, and perhaps further letters. Small words in the middle need give none."""
    letters = short.lower().replace("&", "").replace("/", "").replace("2", "t")
    reached = {0}  # how many of the letters the words so far may have given
    for number, word in enumerate(map(str.lower, words)):
        given = reached.copy() if 0 < number < len(words) - 1 and len(word) <= _LONGEST_SKIPPED else set()
        for count in reached:
            at = 0 if word.startswith(letters[count : count + 1] or " ") else -1
            while at >= 0:
                given.add(count := count + 1)
                at = word.find(letters[count : count + 1] or " ", at + 1)
        if not (reached := given):
            return False
    return len(letters) in reached
