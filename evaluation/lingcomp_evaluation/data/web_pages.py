"""HTML as Markdown: what a browser shows of the content, with its headings, lists and tables."""

import re
from collections.abc import Callable, Iterator
from string import ascii_lowercase
from typing import TYPE_CHECKING

from lingcomp.errors import needs_extra
from lingcomp_evaluation.data import grids

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode as Node

_NOT_CONTENT = (
    "title, script, style, template, noscript, iframe, nav, svg, rp, rt, annotation, annotation-xml, "
    "[role=navigation], a.headerlink"
)
_BLOCKS = """address article aside caption center details dialog div dl fieldset figcaption figure footer form header
    hgroup hr legend main p section summary"""
_GAPS = dict.fromkeys(_BLOCKS.split(), "\n\n") | dict.fromkeys(("button", "label", "option", "img", "input"), " ")
_KEPT_SPACE = "\0"  # no parsed text has one, so it can stand for a space that must outlast tidying
_SPACES = re.compile(r"[ \t\r\n\f]+")
_SELF_CLOSED = re.compile(r"<(?!br\b)([a-zA-Z][\w:-]*)((?:\s[^<>]*)?)/>")
_XHTML = re.compile(r"<\?xml|<html[^>]*xmlns")
_NO_EXPONENT = re.compile(r"st|nd|rd|th|[®™℠©*†‡]+|\[.*\]")
_RULE_OR_FENCE = re.compile(r"^(?:\| (?:--- \| ?)+|`{3,})$", re.MULTILINE)
_PARTS_OF_A_PAGE = re.compile(r"^(?:#{1,6} |\| --- |```)", re.MULTILINE)
_RAISED_OR_LOWERED = re.compile(r"vertical-align:\s*(sup|sub)")
_WIDEST = 1000  # columns, as the standard has it
_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


def as_markdown(page: str) -> str:
    with needs_extra("eval"):
        from selectolax.lexbor import LexborHTMLParser
    if _XHTML.search(page, 0, 1000):  # in HTML, <script/> would be open until the end of the page
        page = _SELF_CLOSED.sub(r"<\1\2></\1>", page)
    tree = LexborHTMLParser(page)
    if tree.body is None:
        return ""
    text = _Writer({node.mem_id for node in tree.css(_NOT_CONTENT)}).written(tree.body)
    return "\n".join(line.rstrip() for line in _tidy(text).replace(_KEPT_SPACE, " ").split("\n"))


class _Writer:
    """Walks the tree without recursion: a page that never closes its tags is thousands of levels deep."""

    def __init__(self, hidden: set[int]) -> None:
        self._hidden = hidden
        self._open: list[list[str]] = [[]]  # the text so far of each open element that has a form of its own
        self._cells: dict[int, str] = {}
        self._numbers: dict[int, int] = {}  # of each list's next item
        self._in_code = self._in_pre = 0
        self._forms: dict[str, Callable[[Node, str], str]] = {
            **dict.fromkeys(("h1", "h2", "h3", "h4", "h5", "h6"), _heading),
            **dict.fromkeys(("ul", "ol", "menu"), _list),
            **dict.fromkeys(("code", "kbd", "samp"), self._code),
            **dict.fromkeys(("td", "th", "caption"), self._cell),
            **dict.fromkeys(("del", "s", "strike"), lambda node, text: _between("~~", text)),
            "q": lambda node, text: _between('"', text),
            "blockquote": lambda node, text: f"\n\n{_indented('> ', '> ', text)}\n\n",
            "dt": lambda node, text: f"\n\n{_one_line(text)}",
            "dd": lambda node, text: f"\n{_indented(':   ', '    ', text)}\n",
            "pre": _fenced,
            "li": self._item,
            "table": self._table,
            "sup": self._raised,
            "sub": self._lowered,
        }

    def written(self, root: "Node") -> str:
        path = [(root, root.iter(include_text=True))]
        while path:
            node = next(path[-1][1], None)
            if node is None:
                self._leave(path.pop()[0])
            elif node.is_text_node:
                text = node.text_content or ""
                self._open[-1].append(text if self._in_pre else _SPACES.sub(" ", text))
            elif node.is_element_node and node.mem_id not in self._hidden:
                self._enter(node)
                path.append((node, node.iter(include_text=True)))
        return "".join(self._open[0])

    def _enter(self, node: "Node") -> None:
        tag = _tag(node)
        self._in_pre += tag == "pre"
        self._in_code += tag in ("pre", "code", "kbd", "samp")
        if tag in self._forms:
            self._open.append([])
        elif tag == "br":
            self._open[-1].append("\n")
        elif not self._in_pre:
            self._open[-1].append(_GAPS.get(tag, ""))

    def _leave(self, node: "Node") -> None:
        tag = _tag(node)
        self._in_pre -= tag == "pre"
        self._in_code -= tag in ("pre", "code", "kbd", "samp")
        if tag in self._forms:
            text = "".join(self._open.pop())
            self._open[-1].append(self._forms[tag](node, text))
        else:
            gap = _GAPS.get(tag, "")
            self._open[-1].append(gap[:1] if self._in_pre else gap)

    def _code(self, node: "Node", text: str) -> str:
        return text if self._in_code or "`" in text else _between("`", text)

    def _raised(self, node: "Node", text: str) -> str:
        return text if _NO_EXPONENT.fullmatch(text.strip()) else _marked("^", node, text)

    def _lowered(self, node: "Node", text: str) -> str:
        """H2O reads well as it is, and 1012 for a binary 101 does not."""
        before = next((part for part in reversed(self._open[-1]) if part), "")
        return _marked("_", node, text) if before[-1:].isdigit() or _following(node).isdigit() else text

    def _item(self, node: "Node", text: str) -> str:
        marker, parent = "- ", node.parent
        if parent is not None and parent.tag == "ol":
            step = -1 if "reversed" in parent.attributes else 1
            if parent.mem_id not in self._numbers:
                self._numbers[parent.mem_id] = _number(parent, "start", 1 if step > 0 else len(_children(parent, "li")))
            number = _number(node, "value", self._numbers[parent.mem_id])
            self._numbers[parent.mem_id] = number + step
            marker = f"{_numeral(number, parent.attributes.get('type') or '1')}. "
        return f"\n{_indented(marker, ' ' * len(marker), text)}\n"

    def _cell(self, node: "Node", text: str) -> str:
        self._cells[node.mem_id] = text
        return f"\n\n{text}\n\n"

    def _table(self, node: "Node", text: str) -> str:
        """One that only lays the page out is read cell by cell."""
        groups = [group for name in ("thead", "tbody", "tfoot") for group in _children(node, name)]
        has_header = any(_children(row, "th") for group in groups for row in _children(group, "tr"))
        if node.attributes.get("role") == "presentation" or (not has_header and _PARTS_OF_A_PAGE.search(text)):
            return text
        rows = [row for group in groups for row in grids.laid_out(list(self._rows(group)))]
        if all(len(row) < 2 for row in rows):
            return text
        captions = (self._cells.get(each.mem_id, "") for each in _children(node, "caption"))
        return "\n\n".join(["", *captions, grids.as_markdown(rows), ""])

    def _rows(self, group: "Node") -> Iterator[list[grids.Cell]]:
        rows = [row for row in _children(group, "tr") if row.mem_id not in self._hidden]
        for row in rows:
            yield [
                grids.Cell(
                    _one_line(_RULE_OR_FENCE.sub("", self._cells.get(cell.mem_id, ""))),
                    max(_number(cell, "rowspan", 1) or len(rows), 1),
                    min(max(_number(cell, "colspan", 1), 1), _WIDEST),
                )
                for cell in _children(row, "td", "th")
            ]


def _tag(node: "Node") -> str:
    """Word processors raise and lower text by a style, and a formula does so to the second part of a pair."""
    tag = node.tag or ""
    if tag == "span" and (style := _RAISED_OR_LOWERED.search(node.attributes.get("style") or "")):
        return style[1]
    if tag.startswith("m") and (parent := node.parent) is not None and parent.tag in ("msup", "msub"):
        return tag if node.mem_id == next(parent.iter()).mem_id else parent.tag[1:]
    return tag


def _children(node: "Node", *tags: str) -> list["Node"]:
    return [child for child in node.iter() if child.tag in tags]


def _number(node: "Node", attribute: str, otherwise: int) -> int:
    found = re.match(r"\s*([-+]?\d{1,9})", node.attributes.get(attribute) or "")
    return int(found[1]) if found else otherwise


def _numeral(number: int, kind: str) -> str:
    text = ""
    if kind in ("a", "A") and 0 < number <= len(ascii_lowercase):
        text = ascii_lowercase[number - 1]
    elif kind in ("i", "I") and 0 < number < 400:
        for value, letters in _ROMAN:
            text, number = text + letters * (number // value), number % value
    return (text.upper() if kind.isupper() else text) or str(number)


def _following(node: "Node") -> str:
    return node.next.text()[:1] if node.next is not None else ""


def _marked(mark: str, node: "Node", text: str) -> str:
    if not (inner := text.strip()):
        return text
    is_plain = re.fullmatch(r"[-−+]?\w+", inner) and (text.endswith(" ") or not _following(node).isalnum())
    return mark + (inner if is_plain else f"({inner})") + " " * text.endswith(" ")


def _between(mark: str, text: str) -> str:
    inner = text.strip()
    return text.replace(inner, f"{mark}{inner}{mark}", 1) if inner else text


def _tidy(text: str) -> str:
    lines = (re.sub("  +", " ", line).strip(" \xa0") for line in text.split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")


def _one_line(text: str) -> str:
    return " ".join(text.replace(_KEPT_SPACE, " ").split())


def _indented(first: str, rest: str, text: str) -> str:
    first, rest = (each.replace(" ", _KEPT_SPACE) for each in (first, rest))
    return first + text.replace("\n", f"\n{rest}") if (text := _tidy(text)) else ""


def _heading(node: "Node", text: str) -> str:
    return f"\n\n{'#' * int((node.tag or '')[1])} {line}\n\n" if (line := _one_line(text)) else ""


def _list(node: "Node", text: str) -> str:
    gap = "\n" if node.parent is not None and node.parent.tag == "li" else "\n\n"
    return gap + _tidy(text).replace("\n\n", "\n") + "\n\n"


def _fenced(node: "Node", text: str) -> str:
    if not text.strip():
        return ""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    lines = (line.replace(" ", _KEPT_SPACE) or _KEPT_SPACE for line in text.strip("\n").rstrip().split("\n"))
    return "\n".join(["\n", fence, *lines, fence, "\n"])
