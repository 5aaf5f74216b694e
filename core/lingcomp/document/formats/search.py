"""The results of a search through files: "path:12:a match" and "path-13-a line beside it"."""

import re
from collections.abc import Sequence

from lingcomp.document.block import LINES_MARKER, Price, Verbatim, add_lines, runs
from lingcomp.document.kinds import CODE, FACT, OWNER
from lingcomp.document.lines import GLANCE, Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import Page, omitted
from lingcomp.document.prominence import firsts

_PATH = r"(?:[A-Za-z]:\\)?(?=[^\s:]*[A-Za-z])(?:[^\s:]*[/\\][^\s:]+|[^\s:]*\.[A-Za-z]\w*|[A-Z]\w+file)"
# The groups are the file and the line's number. At least one of them is there.
_MATCH = re.compile(rf"(?:({_PATH}):)?(?:(\d+):(?!\d\d\b(?!:\S*[^\d\s])))?(?<=:)(?!//|:)")
_NUMBERED_CONTEXT = re.compile(r"\d+-")
_FILE = re.compile(_PATH + "$")
_COMPLAINT = re.compile(r"(?:\d+:)? ?(?:fatal )?(?:error|warning|note|in |\w+(?:Error|Warning)\b)")
_DIVIDER = "--"
_FEWEST_LINES, _MOST_CONTEXT = 4, 50
_FIRST_MATCH, _OTHER_MATCH, _CONTEXT = 1.0, 0.9, -1.0


def _match(line: str) -> re.Match[str] | None:
    found = _MATCH.match(line, 0, GLANCE) if ":" in line else None
    return None if not found or _COMPLAINT.match(line, found.end()) else found


def _is_context(line: str, match: re.Match[str]) -> bool:
    if match[1]:
        return line.startswith(f"{match[1]}-") and not (match[2] and not line[len(match[1]) + 1 :][:1].isdigit())
    return _NUMBERED_CONTEXT.match(line) is not None


class Search(Verbatim):
    """Every match comes before any context. A file's name on a line of its own owns the lines below."""

    opening = r"(?![A-Za-z]+(?:[ ,]|$))[^\s:]+:(?:\S|(?<=\d:)|(?<=\.\w:)|(?<=\.\w\w:)|(?<=\.\w\w\w:))"

    def __init__(self, first: int, matches: list[re.Match[str] | None]) -> None:
        super().__init__(first, first + len(matches))
        self.is_match = list(map(bool, matches))
        self.files = [match and match[1] for match in matches]
        self.is_numbered = all(match[2] for match in matches if match)

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Search"]:
        texts, latest = lines.texts, _match(lines.texts[first])
        if not latest or lines.indents[first] or first < lines.memo[cls]:
            return ()
        start = first
        while start > max(first - _MOST_CONTEXT, 0) and _is_context(texts[start - 1], latest):
            start -= 1
        start -= bool(start and not latest[1] and _FILE.match(texts[start - 1], 0, GLANCE))
        matches: list[re.Match[str] | None] = [*[None] * (first - start), latest]
        waiting: list[str] = []  # lines that belong only if a match follows which they stand beside
        for text in map(texts.__getitem__, range(first + 1, limit)):
            if not waiting and _is_context(text, latest):
                matches.append(None)
            elif (match := _match(text)) and not (waiting and text.startswith(f"{waiting[-1]}-")):
                is_beside = [one == _DIVIDER or _is_context(one, match) or _FILE.match(one[:GLANCE]) for one in waiting]
                if not all(is_beside) or bool(match[1]) != bool(latest[1]):
                    break
                matches += [*[None] * len(waiting), latest := match]
                waiting.clear()
            elif len(waiting) < _MOST_CONTEXT and ("-" in text or " " not in text):
                waiting.append(text)
            else:
                break
        lines.memo[cls] = start + len(matches)
        # Numbered lines with no file and no context may be anything, such as verses.
        is_search = latest[1] or not all(matches)
        return [cls(start, matches)] if is_search and len(matches) >= _FEWEST_LINES else ()

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part = slice(self.first, self.last)
        parents, roles, scores, heading = [], [], [], -1
        has_headings = not any(self.files)
        for line, (text, is_match) in enumerate(zip(lines.texts[part], self.is_match, strict=True)):
            is_heading = has_headings and not is_match and text != _DIVIDER and not _NUMBERED_CONTEXT.match(text)
            parents.append(-1 if is_heading else heading)
            roles.append(OWNER if is_heading or text == _DIVIDER else FACT)
            heading = line if is_heading else heading
        is_first = firsts(zip(self.files, parents, self.is_match, strict=True))
        for is_match, is_new, distance in zip(self.is_match, is_first, self._distances(), strict=True):
            scores.append((_FIRST_MATCH if is_new else _OTHER_MATCH) if is_match else _CONTEXT + 0.2 / distance)
        headings = sorted(set(parents) - {-1})
        add_lines(outline, lines.starts[part], CODE, scope.owner_of_block(0), parents, scores, roles, headings)

    def _distances(self) -> list[int]:
        """By line: how far it is from the nearest match."""
        far = [0 if is_match else _MOST_CONTEXT for is_match in self.is_match]
        for order, step in ((range(1, len(far)), -1), (range(len(far) - 2, -1, -1), 1)):
            for line in order:
                far[line] = min(far[line], far[line + step] + 1)
        return far

    def write(self, page: Page, shown: Sequence[int]) -> None:
        """Line numbers show where the gaps are, so one marker at the end will do."""
        if not self.is_numbered:
            return super().write(page, shown)
        for first, last in runs(shown):
            if first > shown[0]:
                page.write("\n")
            page.copy(page.margin_of(first), page.end_of(last - 1))
        if hidden := len(self.units) - len(shown):
            has_all = sum(self.is_match[unit - self.units.start] for unit in shown) == sum(self.is_match)
            page.write("\n" + omitted(hidden, "context line" if has_all else "line"))
        return None

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        if not self.is_numbered:
            return super().marker_cost(unit, shown, price)
        return price(LINES_MARKER) * ((not shown) - (len(shown) + 1 == len(self.units)))
