"""What a tool's result says of how the call went: the least of it that is ever shown.

A tool says so first or last, in any language, so a result keeps its ends. The patterns add what stands between them.
"""

import ast
import json
import re
from contextlib import suppress
from typing import Any, NamedTuple

from lingcomp.document.formats.json import fields_omitted, items_omitted
from lingcomp.document.page import Span
from lingcomp.document.prominence import fault_in
from lingcomp.history.slices import as_lines

# In characters.
_LINE, _LAST_LINE, _VALUE, _ENDS, _LONGEST_REPR = 200, 80, 40, 400, 20_000
_FIELDS, _ITEMS, _DEPTH = 4, 3, 3  # of JSON: plain fields that stay, items that are no list of records, and levels
_SENTENCE_END = re.compile(r"[.!?](?= [^a-z])|[。！？]|\\n")
_NUMBERED, _DIGITS = re.compile(r"\s*\d+(?:\t|→)|[^\s:]+\.\w+[:-]\d+[:-]|\d+[:-](?!\d)"), re.compile(r"\d+")
_BANNER, _MODE = re.compile(r"\s*(?:(?:={3}|-{3})[^\n]{0,100}|<\w+>)\n"), re.compile(r"[-dl][-rwx]{9}")
_MARKUP = re.compile(r"(?i)\s*<(?:\?xml|!doctype|html|[\w:-]+(?: [^<>]{0,300})?>\s*<[\w:-]+[ >])")
_COLUMN = re.compile(r"(?<=\s\s)\S")
_SIGNS_OF_FAULT = ("rror", "RROR", "ERR!", "FAIL", "ailed", "atal", "FATAL", "xception", "panic", "denied", "refused")
_REPORT = re.compile(
    r"(?!.*\b(?:except|raise|catch|throw|class|def)\b).{0,80}?(?:\b(?:ERROR|FATAL|FAIL(?:ED|URE)?)\b|ERR!"
    r"|(?:[Ee]rror|Exception|[Ff]atal|[Ff]ailed|panic)(?:\[\w+\]| \w*\d+)?:|\b(?:[Pp]ermission|[Aa]ccess) denied)"
    r"|(?:\S+ ){0,3}(?:[Ff]ailed|refused)\b.{0,80}$"
)
_STATUS = re.compile(
    r"(?i)\b(?:exit(?:ed)?|return(?:ed)?)[ _]?(?:with )?(?:non-zero )?(?:exit )?(?:code|status)\b|\bran \d+ tests?\b"
    r"|\b\d+ (?:tests? |examples?, \d+ )?(?:passed|failed|passing|failing|failures?|errors?)\b|\btests run: \d"
    r"|\bbuild (?:success|fail)|\brolled back\b"
    # A notice that there is more.
    r"|\btruncated\b|\bclipped\b|\boffset ?[=:]|\b\d+ more\b|\bmore (?:lines|results|rows|items|available)\b"
    r"|\bnext[ _]?(?:page|cursor|token)|\b(?:showing|lines|page) [\d -]+ of \d|\bto continue\b|\bstart_index\b"
)
_TELLING_KEY = re.compile(
    r"(?i)err|exception|fail|status|state$|succe|^ok$|(?:^|exit_?|return_?)code$|^(?:message|reason|detail|outcome)$"
    r"|more|next|cursor|truncated|^total"
)
_FAILURE = re.compile(r'(?i)"(?:error|failed|failure)"(?!\s*:\s*(?:null|false|0|""|\[\]))')


class Outcome(NamedTuple):
    text: str  # the result with nothing else left; JSON stays JSON
    spans: list[Span]  # where the result says it


class _Number(str):
    """Keeps its spelling."""


def outcome_of(result: str, call: str = "", is_file: bool = False) -> Outcome:
    """`call` has the arguments. The fields of a JSON file say nothing of how reading it went."""
    if (value := data_in(result)) is None:
        spans = _telling_spans(result, call, is_file)
        return Outcome(as_lines(result, spans), spans)
    reader = _DataReader(result, call, is_file)
    text = None if is_file and result.count("\n") > _FIELDS + 2 else reader.kept(value, 0)
    return Outcome(text or _container(value, []), reader.spans)


def data_in(text: str) -> list[Any] | dict[str, Any] | None:
    """The array or object that the whole text is, in JSON or as Python prints one."""
    if text.lstrip().startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            found: list[Any] | dict[str, Any] = json.loads(text, parse_float=_Number)
            return found
    if text.startswith(("{'", "[{'")) and len(text) <= _LONGEST_REPR and "\\" not in re.sub(r"\\[nt'\\]", "", text):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return data_in(json.dumps(ast.literal_eval(text)))
    return None


def _telling_spans(text: str, call: str, is_file: bool) -> list[Span]:
    if _MARKUP.match(text):  # its ends are wrappers
        return []
    end = len(text.rstrip())
    ends = [(0, _ENDS // 2), (end - _ENDS, end)] if end > 2 * _ENDS else [(0, end)]
    found = [one.start() for span in ends for one in _STATUS.finditer(text, *span)]
    statuses = [_statement_at(text, offset) for offset in found[:1] + found[-2:]]
    last = _statement_at(text, end - 1)
    closes = not statuses and last[1] - last[0] <= _LAST_LINE and _is_closing(text, last, is_file)
    return sorted({*_headline(text, call), *statuses, *[last] * closes, *_reports(text)})


def _headline(text: str, call: str) -> list[Span]:
    banner = _BANNER.match(text)
    is_skipped = banner and not fault_in(banner[0])
    start, end = _statement_at(text, len(text) - len(text[banner.end() if banner and is_skipped else 0 :].lstrip()))
    line, following = text[start:end], text[end : end + _LINE]
    is_whole = following[:1] in "\r\n" or bool(_SENTENCE_END.search(text, end - 1, end + 2))
    stands_out = is_whole and not _echoes(line, call) and not _is_row(text, line, following.strip().partition("\n")[0])
    return [(start, end)] * bool(line and (stands_out or fault_in(line)))


def _is_closing(text: str, span: Span, is_file: bool) -> bool:
    line, before = text[slice(*span)], text[max(span[0] - 2 * _LINE, 0) : span[0]]
    if is_file or _is_row(text, line, before.strip().rpartition("\n")[2]):
        return False
    return before.endswith("\n") or bool(fault_in(line))


def _is_row(text: str, line: str, neighbour: str) -> bool:
    """Of a listing, a search or a numbered file. It says no more than the others."""
    one, other = _DIGITS.sub("0", line).split(), _DIGITS.sub("0", neighbour).split()
    if not one or (_NUMBERED.match(line) and _NUMBERED.match(neighbour)):
        return True
    if one[0].endswith(":") and text.count(f"\n{one[0]} ", 0, 50 * _LINE) > 1:
        return True
    columns, others = ([found.start() for found in _COLUMN.finditer(each)] for each in (line, neighbour))
    if columns == others != [] and not line.isupper():
        return True
    is_path = len(one) == len(other) == 1 and not one[0].isalpha()
    return is_path or (len(one) == len(other) > 1 and (one[:-1] == other[:-1] or _MODE.match(line) is not None))


def _echoes(headline: str, call: str) -> bool:
    """As in "A search for '...' found 10 results". The call is shown anyway."""
    quoted = re.search(r"""['"](\S.{20,})['"]""", headline)
    return bool(quoted and quoted[1] in call.replace('\\"', '"'))


def _reports(text: str) -> list[Span]:
    """The first line that reports a fault, and the last, which is a traceback's message."""
    offsets = sorted({at for sign in _SIGNS_OF_FAULT for at in (text.find(sign), text.rfind(sign)) if at >= 0})
    lines = [_statement_at(text, offset) for offset in offsets]
    reports = [span for span in lines if _REPORT.match(line := text[slice(*span)]) and fault_in(line)]
    return reports[:1] + reports[-1:]


def _statement_at(text: str, offset: int) -> Span:
    """The line there or, of a long line, the sentence or else the words around it."""
    low, high = max(offset - _LINE, 0), min(offset + _LINE, len(text))
    start = max(text.rfind("\n", low, offset) + 1, low)
    end = stop if (stop := text.find("\n", offset, high)) >= 0 else high
    if end - start >= _LINE:
        ends = [found.end() for found in _SENTENCE_END.finditer(text, start, end)]
        start = max([at for at in ends if at <= offset], default=start)
        end = min([at for at in ends if at > offset], default=end)
    if end - start >= _LINE:
        start = max(text.rfind(" ", max(start, offset - _VALUE), max(offset - _VALUE // 2, 0)), start, offset - _VALUE)
        end = max(text.rfind(" ", offset, start + _LINE), offset + 1) if end - start > _LINE else end
    line = text[start:end]
    return end - len(line.lstrip()), start + len(line.rstrip())


class _DataReader:
    def __init__(self, source: str, call: str, is_file: bool) -> None:
        self._source, self._call, self._is_file = source, call, is_file
        self.spans: list[Span] = []

    def kept(self, value: Any, depth: int) -> str | None:
        """A long string or a container, as JSON. None if it says nothing of the outcome."""
        if isinstance(value, str):
            return self._text(value, depth)
        if depth > _DEPTH or not isinstance(value, list | dict):
            return None
        members = self._items(value, depth) if isinstance(value, list) else self._fields(value, depth)
        return _container(value, members) if members else None

    def _text(self, text: str, depth: int) -> str | None:
        if (inner := data_in(text)) is not None:
            return (kept := self.kept(inner, depth)) and _dumped(kept)
        spans = _telling_spans(text, self._call, self._is_file) if text.strip() else []
        for start, end in spans:
            self._found(_dumped(text[start:end])[1:-1])
        return _dumped(as_lines(text, spans, counts_lines=False)) if spans else None

    def _items(self, items: list[Any], depth: int) -> list[str]:
        if len(items) > _ITEMS:
            may_fail = any(sign in self._source for sign in _SIGNS_OF_FAULT)
            items = [one for one in items if may_fail and _FAILURE.search(json.dumps(one))][:1] or items[: bool(depth)]
            items = [one for one in items if isinstance(one, str) or _FAILURE.search(json.dumps(one))]
        return list(filter(None, [self.kept(one, depth) for one in items]))

    def _fields(self, fields: dict[str, Any], depth: int) -> list[str]:
        members: list[str] = []
        plain = _FIELDS * (depth == 0)
        for key, value in fields.items():
            is_telling = bool(_TELLING_KEY.search(key))
            if value in (None, "", [], {}) or (key, value) == ("type", "text") or len(members) >= 2 * _FIELDS:
                continue
            if isinstance(value, list | dict):
                kept = self.kept(value, depth + 1) if is_telling or isinstance(value, dict) else None
            elif len(kept := _dumped(value)) > (_LINE if is_telling else _VALUE):
                kept = self.kept(value, depth) if is_telling or 4 * len(kept) > len(self._source) else None
            elif is_telling or (isinstance(value, bool) and not depth) or (plain := plain - 1) >= 0:
                self._found(f'{key}": {kept}', f'{key}":{kept}', f"{key}': {value!r}")
            else:
                kept = None
            members += [f"{_dumped(key)}:{kept}"] if kept else []
        return members

    def _found(self, *spellings: str) -> None:
        self.spans += [(at, at + len(one)) for one in spellings if (at := self._source.find(one)) >= 0][:1]


def _dumped(value: object) -> str:
    return value if isinstance(value, _Number) else json.dumps(value, ensure_ascii=False)


def _container(value: list[Any] | dict[str, Any], members: list[str]) -> str:
    is_list, hidden = isinstance(value, list), len(value) - len(members)
    written = ",".join([*members, *[(items_omitted if is_list else fields_omitted)(hidden)] * bool(hidden)])
    return f"[{written}]" if is_list else f"{{{written}}}"
