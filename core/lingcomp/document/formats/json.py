"""JSON, and Python's spelling of it. What is kept is valid, in its own shape and spelling, without spare space."""

import re
from collections import Counter
from collections.abc import Container, Sequence

from lingcomp.document import json_tree, ties
from lingcomp.document.block import Price, Verbatim
from lingcomp.document.element_tree import TAG
from lingcomp.document.formats.log import is_log
from lingcomp.document.formats.table import Table
from lingcomp.document.json_tree import QUOTE, STRING, Node
from lingcomp.document.kinds import FACT, JSON, OWNER, RECORD
from lingcomp.document.lines import Lines
from lingcomp.document.lossless.records import KEYS
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import GAP, Page, not_shown, omitted
from lingcomp.document.prominence import IDENTIFYING_KEY, oddness_by_key

_SOLID = re.compile(rf'(?:{STRING}|[^ \t\r\n"\'<]+|<[^<>]*>)+')
_CODED = re.compile(r"""["']((?=[^\s"']{0,80}[\d@/])[^\s"']{3,120}|[A-Z][A-Z_-]{1,40})["']""")
_MOMENT = re.compile(r"\d\d:\d\d:\d\d")
_ERROR_KEY = re.compile(r"(?i:errors?|exception|warnings?)$")
_FAILED_RECORD = re.compile(r"""["'](?i:error|failed|failure|fatal)\\?["'](?!\s*:\s*(?i:null|none|false|0|""|\[\]))""")
_EMPTY = frozenset(["null", "None", '""', "''", "[]", "{}"])
_HEADER = f'{{"{KEYS}":'  # of records that state their keys once
_SENTENCE_BEFORE = re.compile(r"""[A-Za-z][^\[{=]{0,400}[ :](?=\[?\s*\{\s*["']|\[\s*["'\[])""")
# Values up to these lengths are not taken apart: a record of a long array, any other container, and a string.
_WHOLE_RECORD, _WHOLE_VALUE, _WHOLE_STRING = 320, 80, 400
_LONG_ARRAY, _LONG_VALUE, _FEW_CHILDREN = 16, 200, 32
_FINEST_SHARE, _COARSEST = 800, 1200  # nor is a container under this part of a large text, up to so many characters
_WHOLE_LINE, _LONGEST_REMARK = 600, 400  # of JSON Lines; the words after a value on its line


def items_omitted(count: int) -> str:
    """The last item of an array."""
    return f'"{GAP} {not_shown(count, "more item")}"'


def fields_omitted(count: int) -> str:
    """The last field of an object. It is brief because each record may have one."""
    return f'"{GAP}":"{count} not shown"'


# As they are priced: by their length.
_MARKERS: dict[str | None, str] = {
    bracket: f"{marker},".replace(" ", "")
    for bracket, marker in (("[", items_omitted(2)), ("{", fields_omitted(2)), (QUOTE, omitted(20, "character")))
}


class Json(Verbatim):
    """A value is owned by the containers around it, and keeps the field that names its record."""

    opening = r"[\[{]|[A-Za-z](?=[^:]{0,30}:)[\w ]{0,30}: ?[\[{]"
    is_dense = True

    def __init__(self, first: int, last: int, root: Node) -> None:
        super().__init__(first, last)
        self.root = root
        self.nodes: dict[int, Node] = {}
        self.children: dict[int, list[int]] = {}
        self.parents: dict[int, int] = {}
        self.escaped: dict[int, str] = {}  # by unit of JSON inside a string: that string's quotation mark

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Verbatim]:
        """One of a run of short one-line records is a log line, or a row if their keys are stated once."""
        texts, label = lines.texts, _LABEL.match(lines.texts[first])
        if not label or (lines.indents[first] and not lines.after_gap[first]):
            return ()
        if texts[first].startswith(_HEADER):
            while end < limit and not lines.after_gap[end] and texts[end][0] + texts[end][-1] in ("[]", "{}"):
                end += 1
            return [Table(first, end, ",", header_height=1)]
        beside = [texts[number] for number in (first - 1, end) if not lines.after_gap[max(number, first)]]
        in_run = len(texts[first]) <= _WHOLE_LINE and any(text[0] + text[-1] == "{}" for text in beside)
        return () if in_run and texts[first][-1] in "]}" else cls.at(lines, first, label.end() - 1, limit)

    @classmethod
    def at(cls, lines: Lines, first: int, column: int, limit: int) -> Sequence["Json"]:
        """The value that begins there. A long one may have words after it, or be cut off on its first line."""
        start, last = lines.starts[first] + column, first
        if start < lines.memo[cls]:
            return ()
        root, end = json_tree.read(lines.source, start, _whole(lines.source))
        lines.memo[cls] = end
        if not root or not root.children:
            return ()
        while last + 1 < limit and lines.starts[last + 1] < end:
            last += 1
        rest, is_long = lines.end(last) - end, end - start > _WHOLE_STRING
        if root.tail == root.end:
            if last > first or not is_long or rest > end - start or (not lines.after_gap[last + 1] and rest == 0):
                return ()
            _keep_the_cut(lines.source, root, lines.end(last))
        elif rest and not (is_long and 0 < rest <= _LONGEST_REMARK and lines.source[end] in " .<"):
            return ()
        root.start, root.end = lines.starts[first], lines.end(last)  # the words around it count as its key and tail
        return [cls(first, last + 1, root)]

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> "Json | None":
        root, end = json_tree.read(lines.source, lines.starts[first], _whole(lines.source))
        return cls(first, last, root) if root and root.children and root.tail < end == lines.end(last - 1) else None

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        block = len(outline.starts)
        self._add(self.root, scope.owner_of_block(lines.indents[self.first]), "", lines.source, outline, block)
        outline.prominence[block:] = self._prominence(lines.source)

    def _add(self, node: Node, parent: int, quote: str, text: str, outline: Outline, block: int) -> int:
        if not node.bracket and node.end - node.value > _WHOLE_STRING and text[node.value] in "\"'\\":
            if not quote and json_tree.open_string(text, node, _whole(text)):
                quote = text[node.value]
            else:
                json_tree.divide_string(text, node, bool(quote))
        is_record = node.bracket == "{" and node is not self.root
        role = OWNER | RECORD * is_record if node.children else FACT
        unit = outline.add(node.start, JSON, parent, role, block)
        if node.children:
            outline.frame(unit)
        self.nodes[unit], self.parents[unit] = node, parent
        if quote:
            self.escaped[unit] = quote
        if node.children:
            self._add_children(unit, quote, text, outline, block)
        return unit

    def _add_children(self, unit: int, quote: str, text: str, outline: Outline, block: int) -> None:
        node, units = self.nodes[unit], self.children.setdefault(unit, [])
        is_table = node.bracket == "[" and text.startswith(_HEADER, node.children[0].start)
        limit = _WHOLE_RECORD if node.bracket == "[" and len(node.children) > _LONG_ARRAY else _WHOLE_VALUE
        for child in node.children:
            is_row = is_table and (child.bracket == "[" or not units)
            if is_row or node.bracket == QUOTE or child.end - child.start <= limit:
                child.children, child.bracket = [], QUOTE if node.bracket == QUOTE else child.bracket
            units.append(self._add(child, unit, quote, text, outline, block))
        if is_table:
            outline.roles[units[0]] = OWNER
            outline.tie(unit, units[0], ties.FRAME)
        for child, name in zip(node.children[: 4 * _FEW_CHILDREN], units, strict=False):
            if child.key and not child.bracket and child.end - child.start <= _WHOLE_VALUE:
                if text[child.value + 1 : child.end - 1] == node.key:
                    break  # the record's key names it already
                if IDENTIFYING_KEY.search(child.key):
                    outline.tie(unit, name, ties.NAME)
                    break

    def _prominence(self, text: str) -> list[float]:
        scores, odd, depths = [], self._oddness(text), Counter[int]()
        seen: dict[str, int] = {}  # by wording: its latest parent
        codes: set[str] = set()
        unnamed: set[int] = set()  # records under a key that is an identifier, until a field of theirs is scored
        for unit, node in self.nodes.items():
            parent, wording = self.parents[unit], text[node.start : node.body if node.children else node.end]
            found, known = _CODED.findall(wording, 0, _WHOLE_STRING), len(codes)
            codes.update(found)
            if node.children:
                unnamed.update([unit] * (len(codes) > known))
                scores.append(-0.5)
                depths[unit] = depths[parent] + 1
                continue
            score = _worth(node, wording[node.value - node.start :], bool(found), len(codes) - known)
            if parent in unnamed:
                score = max(score, 1.05)
                unnamed.remove(parent)
            if rare := odd.get(unit):
                score = max(score + 0.3 * rare, min(0.3 + 1.6 * rare, 1.2))
            elif wording in seen:
                score = -0.5 if seen[wording] == parent else score - 0.2
            scores.append(score - 0.01 * min(depths[parent], 4))
            seen[wording] = parent
        return scores

    def _oddness(self, text: str) -> dict[int, float]:
        """By unit: for a whole record, among those of its container; for a field, among those of the same key."""
        repeats, columns, rows = Counter(node.key for node in self.nodes.values()), {}, []
        for unit, node in self.nodes.items():
            is_field = node.key is not None and repeats[node.key] > 1
            if not node.children and node.bracket != QUOTE and (is_field or node.bracket):
                above = self.nodes[self.parents[unit]].key
                columns[unit] = (above if repeats[above] > 1 else None, node.key) if is_field else self.parents[unit]
                rows.append(text[node.value : node.end].strip("[]{}").split(","))
        return dict(zip(columns, oddness_by_key(list(columns.values()), rows), strict=True))

    def write(self, page: Page, shown: Sequence[int]) -> None:
        self._write(page, self.units.start, set(shown))

    def _write(self, page: Page, unit: int, shown: Container[int]) -> None:
        node = self.nodes[unit]
        if not node.children:
            self._copy_compactly(page, unit, node.start, node.end)
            return
        if node is self.root:
            page.copy(node.start, node.body)
        else:
            self._copy_compactly(page, unit, node.start, node.value)
            page.copy(node.value, node.body)
        kept = [child for child in self.children[unit] if child in shown]
        if node.bracket == QUOTE:
            _write_pieces(page, node, [self.nodes[child] for child in kept])
        else:
            for child in kept:
                if child > kept[0]:
                    page.write(",")
                self._write(page, child, shown)
            if hidden := len(node.children) - len(kept):
                marker = "," * bool(kept) + (items_omitted if node.bracket == "[" else fields_omitted)(hidden)
                page.write(marker.replace('"', '\\"') if self.escaped.get(unit) == '"' else marker)
        if node.tail < node.end:
            page.copy(node.tail, node.end)

    def _copy_compactly(self, page: Page, unit: int, start: int, end: int) -> None:
        text, node = page.source[start:end], self.nodes[unit]
        if quote := self.escaped.get(self.parents[unit]):
            text = json_tree.unescaped(text, quote)
        if (
            unit in page.pinned
            or node.key == _CUT
            or not (", " in text or ": " in text or "\n" in text or " :" in text)
        ):
            spans = [(0, len(text))] * bool(text)
        else:
            spans = [match.span() for match in _SOLID.finditer(text)]
        for first, last in spans:
            page.copy(start + first, start + last)

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        node = self.nodes[unit]
        opened = price(_MARKERS[node.bracket]) if node.children else 0.0
        if node is self.root:
            return opened
        siblings, bracket = self.children[self.parents[unit]], self.nodes[self.parents[unit]].bracket
        if bracket == QUOTE:
            gaps = sum(siblings[0] <= other <= siblings[-1] and other not in shown for other in (unit - 1, unit + 1))
            return price(_MARKERS[QUOTE]) * (gaps - 1)
        is_last = len(siblings) <= _FEW_CHILDREN and all(other in shown or other == unit for other in siblings)
        return opened - price(_MARKERS[bracket]) if is_last else opened


class JsonInSentence(Json):
    """A long value after some words: "I found 60 tickets: [...]". It is looked for only where there is a bracket."""

    opening = ""

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence[Verbatim]:
        if not lines.once(_may_hold_value):
            return ()
        found = []
        for number in range(first, end):
            text = lines.texts[number]
            if not lines.indents[number] and (words := _SENTENCE_BEFORE.match(text)) and not is_log(text):
                blocks = cls.at(lines, number, words.end(), limit)
                found += [block for block in blocks if block.root.tail - block.root.body > _WHOLE_STRING]
        return found


def _may_hold_value(lines: Lines) -> bool:
    return "{" in lines.source or ("[" in lines.source and '["' in lines.source)


_LABEL = re.compile(Json.opening)
_CUT = "\0"  # the key of what is left of a value that was cut off


def _whole(text: str) -> int:
    return min(max(len(text) // _FINEST_SHARE, _WHOLE_VALUE // 2), _COARSEST)


def _keep_the_cut(text: str, node: Node, end: int) -> None:
    """The rest of the line becomes the last value of the innermost container."""
    start = end - len(text[node.end : end].lstrip())
    while True:
        reached, node.tail, node.end = node.end, end, end
        if not node.children or not (last := node.children[-1]).bracket or not last.tail == last.end == reached:
            break
        node = last
    if start < end:
        node.children.append(Node(start, start, end, end, end, _CUT, QUOTE))


def _write_pieces(page: Page, node: Node, pieces: Sequence[Node]) -> None:
    position = node.children[0].start
    if position > node.body:
        page.copy(node.body, position)
    for piece in pieces:
        if piece.start > position:
            page.write(omitted(piece.start - position, "character") + " ")
        page.copy(piece.start, piece.end)
        position = piece.end
    if position < node.tail:
        page.write(omitted(node.tail - position, "character"))


def _worth(node: Node, value: str, has_code: bool, new_codes: int) -> float:
    """A code is a value that cannot be guessed, and that a later call may need: an id, a date, a path."""
    if value in _EMPTY:
        return 0.1
    key, is_short, is_container = node.key or "", len(value) <= _LONG_VALUE, node.bracket in ("[", "{")
    if is_short and ((key and _ERROR_KEY.match(key)) or (is_container and _FAILED_RECORD.search(value))):
        return 1.1
    if node.bracket == QUOTE and value[0] == "<":  # a piece of a page
        return 0.5 if len(TAG.sub("", value).strip(" \\n")) > 1 else 0.1
    if not (is_container or is_short):
        return 0.35
    if value.startswith("http", 1):  # an API lists many addresses that nobody asks for
        return 0.8 if key in ("", "url", "html_url", "link", "href") else 0.3
    if new_codes and not is_container and _MOMENT.search(value):
        return 0.55
    if new_codes:
        return 1.05 if node.key is None or new_codes > 2 or IDENTIFYING_KEY.search(key) else 1.0
    if key and IDENTIFYING_KEY.search(key):
        return 0.4 if has_code else 0.9
    return 0.6 if key in ("status", "state", "message") or value[0].isdigit() or "_" in value else 0.5
