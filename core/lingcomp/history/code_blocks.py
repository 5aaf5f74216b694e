"""The code in a conversation, by the names that a user may call it."""

import re

from lingcomp.document.page import Span

_FENCED = re.compile(r"^ {0,3}```[^\n]*\n.*?\n {0,3}```", re.DOTALL | re.MULTILINE)
_KEYWORD = r"(?:def|class|function|func|fn|interface|struct|enum|(?i:create (?:or replace )?(?:table|view|function)))"
_MODIFIERS = r"(?:(?:export|default|async|pub|public|private|static) )*"
_DEFINITION = re.compile(
    rf"([ \t]*){_MODIFIERS}(?:{_KEYWORD} (?:\([^)\n]*\) )?(\w+) ?(?:[(:{{<]|AS\b|extends\b)|(?:const|let|var) (\w+) ?="
    r"|(?:[\w<>\[\]]+ )*(\w+)\([^)\n]*\) ?\{)"
)
_MAY_DEFINE = re.compile(r"^(?:async )?(?:def|class|function|func|fn) \w+ ?[(:{]", re.MULTILINE)
_FILE = re.compile(r"[\w-]+\.[a-z]{1,4}\b")
_LEAD_IN = 120  # characters on either side of a fence, where a file's name stands
# A plain word, such as "main", names code only if it is set apart or called what it is.
_NAME = re.compile(
    r"`(\w+)(?!\w*\.[a-z])|\b(\w+)(?:\(\)| (?:function|method|class|table|view|component)\b)"
    r"|\b(?:function|method|class) (?=(\w+))|(?<![\w-])([\w-]+\.[a-z]{1,4}\b)"
    r"|\b(?=\w*(?:_|[a-z][A-Z\d]))(\w+)|(?<=[a-z] )([A-Z]\w+)"
)
_MOST_DEFINITIONS = 100  # of a block


def code_in(text: str) -> dict[str, list[Span]]:
    """By name: the fenced block that has it, and then its definition alone."""
    if "\n" not in text or not ("```" in text or _MAY_DEFINE.search(text)):
        return {}
    found: dict[str, list[Span]] = {}
    blocks = [one.span() for one in _FENCED.finditer(text)]
    for start, end in blocks or [(0, len(text))]:
        for name in _FILE.findall(text, max(start - _LEAD_IN, 0), text.find("\n", start)) if blocks else ():
            found[name] = [(start, end)]
        definitions = [one for one in _lines_that_define(text, start, end) if one]
        for one in definitions[:_MOST_DEFINITIONS]:
            own = (one.start(), _end_of(text, one, end))
            found[one[one.lastindex or 0]] = [*[(start, end)] * bool(blocks), own]
    return found


def _lines_that_define(text: str, start: int, end: int) -> list[re.Match[str] | None]:
    starts = [start, *(start + found.end() for found in re.finditer("\n", text[start:end]))]
    return [_DEFINITION.match(text, at, min(at + _LEAD_IN, end)) for at in starts]


def _end_of(text: str, definition: re.Match[str], limit: int) -> int:
    """Where its indented lines end, with the bracket that closes them."""
    margin = len(definition[1])
    body = re.compile(rf"[^\n]*(?:\n+(?:[ \t]{{{margin + 1},}}\S|[ \t]*[)}}\]{{])[^\n]*|\n+[ \t]+(?=\n))*")
    found = body.match(text, definition.start(), limit)
    return found.end() if found else limit


def names_used(turn: str) -> list[str]:
    return list(dict.fromkeys([name for names in _NAME.findall(turn[:2000]) for name in names if name]))
