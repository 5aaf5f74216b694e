"""What a line looks like: code, a log entry, a table row, a list item or a heading."""

import re
from collections.abc import Sequence

from lingcomp.text import traits
from lingcomp.text.word_classes import CLASSES

# A line's start and end say what it is; looking no further keeps every pattern cheap on an endless line.
_GLANCE = 200

LIST_MARKER = re.compile(r"(?:[-*+•▪◦‣–]|\d{1,3}(?:\.\d{1,3})*[.)]|\(?[a-z]\)|\((?:\d{1,3}|[ivx]{1,5})\))[ \t]+(?=\S)")
MARKED_HEADING = re.compile(r"#{1,6}[ \t]+\S|={2,6} \S")
UNDERLINE = re.compile(r"(?:={3,}|-{3,})$")
TABLE_RULE = re.compile(r"[-=|+: \t]*-{2}[-=|+: \t]*$")

_LOG = re.compile(
    r"""\[?\d{4}[-/]\d\d[-/]\d\d[T\ ]\d\d:\d\d | \[?\d\d:\d\d:\d\d | [A-Z][a-z]{2}\ +\d+\ \d\d:\d\d:\d\d
    | \[?(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL|PASSED|FAILED)\b
    | (?:\d{1,3}\.){3}\d{1,3}\  | (?:ts|time|level)=\S | \[\ *\d+\.\d+\]
    | Traceback\ \( | File\ "[^"]+",\ line | at\ [\w.$<>]+\ ?\( | [\w.]+(?:Error|Exception):
    | [-dl][-rwxsStT]{9}\S?\  | [\w./\\-]+\.\w+:(?:\d+:|:) | \.{0,2}/[\w.-]+/\S*$""",
    re.VERBOSE,
)
_CODE_START = re.compile(
    r"""(?:async\ )?(?:def|fn|func|function)\ [\w(] | class\ \w+\ ?[:({]
    | import\ [\w.]+(?:$|[,;]|\ as\ ) | import\ [{*"]
    | from\ [\w.]+\ import\  | (?:const|let|var)\ [\w{\[]+\ ?[=:,] | (?:if|for|while|switch|catch)\ ?\(.*\)\ ?\{?$
    | (?:if|elif|for|while|with|except)\ .*[_(\[=<>.].*:$
    | (?:else|try|finally|except):$ | return(?:$|\ \S+$|\ .*[(_\[])
    | \#include | \#!/ | // | /\* | @[\w.]+(?:\(|$) | \$\ \w | >>>\  | \"\"\" | [)\]}]+[,;]?$ | [{\[]$
    | @@\  | diff\ -- | (?:\+\+\+|---)\ \S+/ | \d+:(?:$|[^\d\s]|\s\s)
    | [A-Za-z_][\w.\[\]"']*(?::\ [\w\[\], |]+)?\ ?[-+*/|:]?=\ ?[^\s=].{0,100}(?<![a-z]\.)$
    | (?:await\ )?[A-Za-z_][\w.]*\((?:.*[(),;])?$ | "[^"]+"\ ?:\ ?(?:["\d{\[-]|true|false|null)
    | (?:SELECT|INSERT|UPDATE|DELETE|CREATE|FROM|WHERE|JOIN|GROUP\ BY|ORDER\ BY)\ .*[a-z*]
    | (?:-\ )?[a-z_][\w.-]*:(?:$|\ \S+$) | <[\w!?/][^>]*>(?:$|[^<]{0,40}<[^>]+>$)""",
    re.VERBOSE,
)
_CODE_ENDS = ("{", "};", ");", "];", "=>", "},", "\\")
_COLUMN_GAP = re.compile(r"(?<=[^\s.!?]) {2,}(?=\S)")
_TIGHT_SEPARATORS = (re.compile(r",(?! )"), re.compile(r";(?! )"))
_QUOTED = re.compile(r'"[^"]*"')
_LABEL = re.compile(r"[A-Z][\w -]{0,24}: ")
_SENTENCE_ENDS = tuple(".!?。！？\"”)'’")


def is_log(line: str) -> bool:
    return _LOG.match(line, 0, _GLANCE) is not None


def is_code(line: str) -> bool:
    return line.endswith(_CODE_ENDS) or (len(line) <= _GLANCE and _CODE_START.match(line) is not None)


def is_running_text(line: str) -> bool:
    """Too long and too well punctuated to belong to the code or log around it."""
    return len(line) > 120 and line.endswith(_SENTENCE_ENDS) and not is_log(line) and not _CODE_START.match(line[:120])


def table_length(lines: Sequence[str], first: int) -> int:
    """How many of the lines from `first` on form a table, its header included; 0 if there is none."""
    if first + 1 >= len(lines):
        return 0
    cells = _cell_pattern(lines[first])
    if cells is None:
        return 0
    last = first + 1
    while last < len(lines) and (_cell_pattern(lines[last]) == cells or TABLE_RULE.match(lines[last][:_GLANCE])):
        last += 1
    return last - first if last - first >= (2 if cells[0] == "|" else 3) else 0


def _cell_pattern(line: str) -> tuple[str, int] | None:
    """The separator, and how many of it every row must have (0 where rows may differ)."""
    if line.startswith(("|", "+-", "<tr")) or " | " in line or line.count("|") > 1:
        return "|", 0
    if "\t" in line and not LIST_MARKER.match(line):
        return "\t", 0
    if "  " in line and _COLUMN_GAP.search(line) and (len(_COLUMN_GAP.findall(line)) > 1 or line.count(" ") < 30):
        wide = sum(map(len, _COLUMN_GAP.findall(line)))
        if wide * 6 > len(line) or wide * 2 > line.count(" "):
            return " ", 0
    if len(line) < 2000 and not line.endswith((",", ";")) and not is_log(line):
        bare = _QUOTED.sub("", line)
        for separator in _TIGHT_SEPARATORS:
            if count := len(separator.findall(bare)):
                return separator.pattern, count
    return None


def is_wrapped(line: str, following: str, width: int) -> bool:
    """Whether a line was broken only because it reached the margin, `width` being that of its paragraph."""
    if line.endswith((",", "-", "\u00ad")) or following[0].islower():
        return True
    last = CLASSES.get(line[line.rfind(" ") + 1 :], 0)
    if last & (traits.FUNCTION | traits.GUARD):
        return True
    if _LABEL.match(following):
        return False
    first_word = following.find(" ") % (len(following) + 1)
    return len(line) >= 20 and len(line) + 1 + first_word >= 0.75 * width


def is_heading(line: str) -> bool:
    """For a line that stands alone and has text after it."""
    return len(line) <= 80 and line.count(" ") < 10 and line[-1].isalnum() and not line[0].islower()
