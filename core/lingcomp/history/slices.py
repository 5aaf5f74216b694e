"""Writes slices of a text as they stand in it, with a marker for each gap. An edit tool looks for the exact text."""

import re
from collections.abc import Iterable

from lingcomp.document.json_tree import STRING
from lingcomp.document.page import GAP, Span, not_shown, omitted

_REST_OF_LINE = 80  # characters; so little is shown rather than marked
_MARKER = 18  # characters; so short a gap is shown, too
_SEPARATORS = " \t\r\n,"
_FIELD = re.compile(rf"{STRING}\s*:")
_ESCAPE = re.compile(r"\\.")


def joined(text: str, spans: Iterable[Span], spare: str | None = None) -> list[Span]:
    """In order, and as one where nothing parts them but space, or the characters of `spare`."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and not text[found[-1][1] : start].strip(spare):
            start, end = found[-1][0], max(found.pop()[1], end)
        found.append((start, end))
    return found


def as_lines(text: str, spans: Iterable[Span], counts_lines: bool = True) -> str:
    parts, position = [], 0
    for start, end in [*joined(text, [_with_its_line(text, *span) for span in spans]), (len(text), len(text))]:
        gap = text[position:start]
        if len(gap.strip()) > _MARKER:
            count = sum(1 for line in gap.split("\n") if line.strip())
            is_line = counts_lines and (count > 1 or ((not position or gap[0] in "\r\n") and gap[-1] == "\n"))
            gap = omitted(count, "line") if is_line else omitted(len(gap.strip()), "character")
            gap = f"\n{gap}\n" if counts_lines else gap + " " * (start < len(text))
        parts += [gap, text[start:end]]
        position = end
    return "".join(parts).strip("\n")


def _with_its_line(text: str, start: int, end: int) -> Span:
    before, after = text[max(start - _REST_OF_LINE, 0) : start], text[end : end + _REST_OF_LINE]
    if "\n" in before or len(before) < _REST_OF_LINE:
        start -= len(before.rpartition("\n")[2])
    if text[end - 1 : end] != "\n" and ("\n" in after or len(after) < _REST_OF_LINE):
        end += len(after.partition("\n")[0])
    return start, end


def as_json(text: str, spans: Iterable[Span]) -> str:
    """The spans hold whole values with the brackets around them. A marker stands where the others stood."""
    parts: list[str] = []
    position, quotes = 0, 0
    for start, end in joined(text, spans, _SEPARATORS):
        gap = text[position:start]
        if len(lost := gap.strip(_SEPARATORS)) > _MARKER:
            gap = omitted(len(gap), "character") if quotes % 2 else gap.replace(lost, _json_marker(lost), 1)
        parts += [gap, text[start:end]]
        position, quotes = end, quotes + _ESCAPE.sub("", text[start:end]).count('"')
    return "".join(parts)


def _json_marker(lost: str) -> str:
    amount = not_shown(lost.count("\n") + 1, "line") if "\n" in lost else not_shown(len(lost), "character")
    return f'"{GAP}": "{amount}"' if _FIELD.match(lost) else f'"{GAP} {amount}"'
