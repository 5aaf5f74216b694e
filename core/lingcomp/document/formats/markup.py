"""XML and HTML, by element. What is kept of a well-formed document is well formed."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from lingcomp.document import element_tree, ties
from lingcomp.document.block import Price, Verbatim
from lingcomp.document.element_tree import TAG, Element
from lingcomp.document.kinds import FACT, HTML, OWNER, RECORD, TITLE, XML
from lingcomp.document.lines import Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import GAP, Page
from lingcomp.document.prominence import IDENTIFYING_KEY, oddness_by_key
from lingcomp.language.sentences import sentence_starts

_UNREAD = frozenset(["script", "style", "link", "meta", "svg", "template", "noscript", "input"])
_FURNITURE = frozenset(["nav", "footer", "aside", "button", "select", "dialog"])
_CALLED_FURNITURE = re.compile(
    r"""(?:class|id|role)=["']?[^"'>]{0,80}?\b(?:nav|menu|sidebar|footer|cookie|breadcrumb)"""
)
_KEPT_AROUND = frozenset(["table", "pre", "ol", "ul", "a", "del", "s", "blockquote", *_UNREAD])  # unlike a wrapper
_LEVELS = {f"h{level}": level for level in range(1, 7)} | dict.fromkeys(["dt", "summary", "legend", "caption"], 7)
_NAME, _LEAD_IN = 8, 9  # the levels of the words that open one of several like elements, and of those before a colon
_STYLING = re.compile(r"""\s(?:class|style|srcset|sizes|d|data-[\w-]+|on\w+|src(?==.data:))=(["'])([^"'<>]{25,})\1""")
_LINK = re.compile(r"<a\b[^<>]*>[^<]*")
_LINE = re.compile(r"\S[^\n]*")
_CELLS = re.compile(r"[<>]|\s(?=[\w:-]+=)")
_WHOLE_RECORD, _WHOLE_VALUE, _WHOLE_ROW, _LONGEST_NAME = 320, 80, 600, 80  # characters
_MANY = 16
_ROOT = -1


def elements_omitted(count: int) -> str:
    return f"<!--{count} not shown-->"


class Markup(Verbatim):
    """Each tag around a divided element is a unit, and the opening one needs the closing one.

    In XML an element owns all that is in it. In HTML the owners are headings, lists, tables and their headers.
    """

    opening = r"<[A-Za-z!?]"

    def __init__(self, first: int, last: int, root: Element, is_html: bool) -> None:
        super().__init__(first, last)
        self.root, self.is_html = root, is_html
        self.holders: dict[int, int] = {}  # by unit that a marker counts: the opening tag of the element that has it
        self.sizes = Counter[int]()  # by such a tag: how many it has
        self.closers: dict[int, int] = {}  # by closing tag: the opening one
        self.texts: dict[int, int] = {}  # by unit that "..." stands for: the tag without which it needs no marker

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Markup"]:
        """It ends with the last line that is inside an element, or that begins with a tag."""
        start = lines.starts[first]
        if start < lines.memo[cls] or (lines.indents[first] and not lines.after_gap[first]):
            return ()
        if not element_tree.TOKEN.match(lines.source, start):
            return ()
        root, is_html = element_tree.read(lines.source, start, lines.end(limit - 1))
        lines.memo[cls] = root.end
        while end < limit and lines.starts[end] < root.end:
            end += 1
        root.end = root.tail = lines.end(end - 1)
        return [cls(first, end, root, is_html)] if _is_markup(lines.source, root, is_html) else ()

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> Verbatim | None:
        """HTML in a fence is shown for its tags, as code."""
        if language not in ("", "xml") or lines.texts[first][0] != "<":
            return None
        root, is_html = element_tree.read(lines.source, lines.starts[first], lines.end(last - 1))
        is_whole = root.end == lines.end(last - 1) and not is_html and _is_markup(lines.source, root, False)
        return cls(first, last, root, False) if is_whole else None

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        builder = (_PageBuilder if self.is_html else _Builder)(self, lines.source, outline)
        builder.add_all(self.root, scope.owner_of_block(lines.indents[self.first]))
        self.sizes.update(self.holders.values())

    def write(self, page: Page, shown: Sequence[int]) -> None:
        previous, kept = self.units.start - 1, {_ROOT, *shown}
        hidden = self.sizes - Counter(self.holders[unit] for unit in shown if unit in self.holders)
        for unit in shown:
            start, is_first = page.starts[unit], unit == shown[0]
            is_after_text = not kept.isdisjoint(map(self.texts.get, range(previous + 1, unit)))
            count = hidden[self.closers[unit]] if unit in self.closers else 0
            if unit == previous + 1 and not is_first and not count:
                start = page.end_of(previous)
            else:
                on_new_line = page.margin_of(unit) < start or page.source[start - 1 : start] == "\n"
                marker = " " * (not is_first) + GAP if is_after_text else ""
                marker += elements_omitted(count) if count else ""
                space = "\n" if on_new_line else " " if self.is_html or is_after_text else ""
                if written := marker + space * (bool(marker) or not is_first):
                    page.write(written)
                start = page.margin_of(unit) if on_new_line and not self.is_html else start
            self._copy(page, unit, start)
            previous = unit
        if not kept.isdisjoint(map(self.texts.get, range(previous + 1, self.units.stop))):
            page.write(" " + GAP)
        if hidden[_ROOT]:
            page.write("\n" + elements_omitted(hidden[_ROOT]))

    def _copy(self, page: Page, unit: int, start: int) -> None:
        """Long values of attributes that only style a page give way to a marker."""
        end = page.end_of(unit)
        for tag in TAG.finditer(page.source, start, end) if self.is_html and unit not in page.pinned else ():
            for found in _STYLING.finditer(page.source, *tag.span()):
                page.copy(start, found.start(2))
                page.write(GAP)
                start = found.end(2)
        page.copy(start, end)

    def marker_cost(self, unit: int, shown: set[int], price: Price) -> float:
        is_alone = unit in self.texts and unit - 1 not in shown and unit + 1 not in shown
        counts = (self.sizes[unit] > 1) + (not shown and self.sizes[_ROOT] > 1)
        return counts * price(elements_omitted(10)) + is_alone * price(GAP)


def _is_markup(text: str, root: Element, is_html: bool) -> bool:
    """Not an anchor in Markdown, nor the tags that a prompt puts around a document."""
    elements = list(root.children)
    for element in elements:
        elements += element.children
    if is_html:
        return sum(element.name not in element_tree.INLINE for element in elements) > 1
    tags = sum(one.body - one.start + one.end - one.tail if one.name != "!" else 0 for one in elements)
    return text.startswith("<?xml", root.start) or (len(elements) > 3 and 10 * tags > root.end - root.start)


class _Builder:
    """Adds the units of XML. `holder` is the opening tag whose marker counts them, and `weight` scales prominence."""

    kind = XML

    def __init__(self, markup: Markup, text: str, outline: Outline) -> None:
        self.markup, self.text, self.outline, self.block = markup, text, outline, len(outline.starts)
        self.leaves: dict[int, Element] = {}

    def add_all(self, root: Element, owner: int) -> None:
        """An element that is kept whole gains by differing from the others of its name."""
        self.add_content(root, owner, _ROOT, 1.0)
        rows = [
            _CELLS.split(self.text[one.start : min(one.end, one.start + _WHOLE_ROW)]) for one in self.leaves.values()
        ]
        for unit, odd in zip(
            self.leaves, oddness_by_key([one.name for one in self.leaves.values()], rows), strict=True
        ):
            self.outline.prominence[unit] *= 1 + 1.8 * odd

    def add(self, start: int, owner: int, role: int, prominence: float = -1.0, holder: int | None = None) -> int:
        unit = self.outline.add(start, self.kind, owner, role, self.block, prominence)
        if holder is not None:
            self.markup.holders[unit] = holder
        elif role & (FACT | TITLE):
            self.markup.texts[unit] = owner if self.kind == XML and owner >= self.block else _ROOT
        return unit

    def add_content(self, element: Element, owner: int, holder: int, weight: float) -> int:
        """Returns the owner of what follows."""
        children = element.children
        if element.has_text(self.text) and not any(child.end - child.start > _WHOLE_ROW for child in children):
            self.add_text(element.body, element.tail, children, owner, weight, element.name)
            return owner
        limit = _WHOLE_RECORD if len(children) > _MANY else _WHOLE_VALUE
        position, is_named = element.body, holder == _ROOT
        for child in children:
            self.add_text(position, child.start, (), owner, weight, element.name)
            position, is_name = child.end, not child.children and IDENTIFYING_KEY.search(child.name) is not None
            its_weight = 0.3 if child.name in ("!", "?") else weight
            if child.end - child.start > limit and (child.children or child.tail - child.body > _WHOLE_RECORD):
                self.add_divided(child, owner, holder, its_weight)
                continue
            is_prolog = holder == _ROOT and child.name in ("!", "?") and not self.text.startswith("<!--", child.start)
            unit = self.add(
                child.start, owner, OWNER if is_prolog else FACT, its_weight * (0.5 + 0.3 * is_name), holder
            )
            self.leaves[unit] = child
            if is_name and not is_named:
                self.outline.tie(holder, unit, ties.NAME)
                is_named = True
        self.add_text(position, element.tail, (), owner, weight, element.name)
        return owner

    def add_divided(self, element: Element, owner: int, holder: int, weight: float) -> None:
        role = TITLE | RECORD * (holder != _ROOT and self.kind == XML)
        opener = self.add(element.start, owner, role, -0.5, holder if self.kind == XML else None)
        self.outline.frame(opener)
        self.add_content(element, opener, opener, weight)
        if element.tail < element.end:
            self.markup.closers[closer := self.add(element.tail, opener, OWNER)] = opener
            self.outline.tie(opener, closer, ties.FRAME)

    def add_text(self, start: int, end: int, inner: Sequence[Element], owner: int, weight: float, name: str) -> None:
        """By sentence, or by line if it is code. No element inside it is divided."""
        if self.text[start:end].strip():
            for number, offset in enumerate(self.pieces(start, end, inner, name)):
                self.add(offset, owner, FACT, weight * (0.4 + 0.2 / (number + 1)))

    def pieces(self, start: int, end: int, inner: Sequence[Element], name: str) -> list[int]:
        if name in ("pre", "script", "style"):
            starts = [found.start() for found in _LINE.finditer(self.text, start, end)]
        else:
            start = end - len(self.text[start:end].lstrip())
            starts = sentence_starts(self.text[start:end], start)
        kept, elements = [], list(reversed(inner))
        for offset in starts:
            while elements and elements[-1].end <= offset:
                elements.pop()
            if offset < end and not (elements and elements[-1].start < offset):
                kept.append(offset)
        return kept


class _PageBuilder(_Builder):
    """Adds the units of HTML. A wrapper's tags are units that nothing needs, so they are never shown."""

    kind = HTML

    def __init__(self, markup: Markup, text: str, outline: Outline) -> None:
        super().__init__(markup, text, outline)
        self.levels: dict[int, int] = {}  # by unit that owns what follows it
        self.is_naming = False  # whether the next words name one of several like elements
        self.wrapper = -2  # the latest unit of wrappers' tags

    def add_all(self, root: Element, owner: int) -> None:
        has_main = self.text.find("<main", root.start, root.end) >= 0
        self.add_content(root, owner, _ROOT, 0.5 if has_main else 1.0)

    def add_content(self, element: Element, owner: int, holder: int, weight: float) -> int:
        first, position, inline = len(self.outline.starts), element.body, list[Element]()
        alike = Counter(self.text[child.start : child.body][:24] for child in element.children)
        for child in element.children:
            if child.is_inline and child.end - child.start <= 2 * _WHOLE_ROW:
                inline.append(child)
                continue
            owner = self.add_run(position, child.start, inline, owner, holder, weight, element.name)
            position, inline, lead_in = child.end, [], owner
            self.is_naming |= alike[self.text[child.start : child.body][:24]] > 1 and not child.is_leaf
            owner = self.add_element(child, owner, holder, weight)
            owner = self.outline.parents[owner] if owner == lead_in and self.levels.get(owner) == _LEAD_IN else owner
        owner = self.add_run(position, element.tail, inline, owner, holder, weight, element.name)
        while owner >= first and _NAME - 1 <= self.levels.get(owner, 0) < _LEAD_IN:
            owner = self.outline.parents[owner]
        return owner

    def add_element(self, element: Element, owner: int, holder: int, weight: float) -> int:
        name, words = element.name, self.visible(element.start, element.end) if element.is_leaf else ""
        is_furniture = self.is_furniture(element)
        weight = -1.0 if name in _UNREAD else 1.0 if name == "main" else min(weight, 0.4) if is_furniture else weight
        is_row = name == "tr" and element.end - element.start <= 4 * _WHOLE_ROW
        if is_row or (name in _LEVELS and element.end - element.start <= 2 * _WHOLE_ROW):
            return self.add_row_or_heading(element, owner, holder, weight)
        if name in ("!", "?"):
            self.add_wrapper(element.start, element.end)
        elif name in _UNREAD and (element.end - element.start <= _WHOLE_RECORD or name not in ("script", "style")):
            self.add(element.start, owner, FACT, -0.5, holder)
        elif words and name != "pre" and len(self.pieces(element.body, element.tail, element.children, name)) == 1:
            return self.add_words(
                [element.start], element.end, owner, 1.5 if name == "title" and weight > 0 else weight
            )
        elif (words and name in ("p", "li")) or (name in _KEPT_AROUND and element.body < element.tail):
            self.add_divided(element, owner, holder, weight)
        else:
            self.add_wrapper(element.start, element.body)
            following = self.add_content(element, owner, holder, weight)
            self.add_wrapper(element.tail, element.end)
            return owner if is_furniture else following
        return owner

    def is_furniture(self, element: Element) -> bool:
        """A wrapper of much of the page may be called "has-sidebar", so a large one must say so by its tag."""
        is_small = 3 * (element.end - element.start) < len(self.text)
        is_called_so = is_small and _CALLED_FURNITURE.search(self.text, element.start, element.body) is not None
        return element.name in _FURNITURE or is_called_so

    def add_row_or_heading(self, element: Element, owner: int, holder: int, weight: float) -> int:
        """A table's first row, and any other with header cells alone, owns the rows below."""
        self.is_naming, level = False, _LEVELS.get(element.name, 0)
        if not level:
            is_first = self.levels.get(owner, _NAME - 1) == _NAME - 1 and self.markup.holders.get(owner) != holder
            if not (is_first or all(cell.name == "th" for cell in element.children)):
                self.add(element.start, owner, FACT, 0.55 * weight, holder)
                return owner
            # A row that follows others names a group, and takes the place of the last such row.
            level = _NAME if owner < len(self.outline.starts) - 2 and not is_first else 0
        while level and self.levels.get(owner, 0) >= level:
            owner = self.outline.parents[owner]
        is_row = element.name == "tr"
        unit = self.add(element.start, owner, TITLE, 0.75 * weight, holder if is_row else None)
        if is_row:
            self.outline.frame(unit)
        self.levels[unit] = level
        return unit

    def add_run(
        self, start: int, end: int, inline: list[Element], owner: int, holder: int, weight: float, name: str
    ) -> int:
        """Text and the inline elements in it."""
        if not (run := self.text[start:end].lstrip()):
            return owner
        if self.visible(start, end):
            return self.add_words(self.pieces(start, end, inline, name), end, owner, weight, name != "pre")
        if "href=" in run or "alt=" in run:
            self.add(end - len(run), owner, FACT, 0.2 * weight, holder)
        else:
            self.add_wrapper(end - len(run), end)
        return owner

    def add_words(self, starts: list[int], end: int, owner: int, weight: float, is_prose: bool = True) -> int:
        """Words that are mostly links count for less."""
        unit, words = owner, ""
        for number, (start, following) in enumerate(pairwise([*starts, end])):
            words = self.visible(start, following)
            is_links = "href" in self.text[start:following] and len(words) > 2 * len(
                TAG.sub("", _LINK.sub("", self.text[start:following])).strip()
            )
            score = 0.4 if is_links else 0.5 if len(words) < 20 or not is_prose else 0.55 + 0.2 / (number + 1)
            unit = self.add(start, owner, FACT, weight * score)
            if self.is_naming and len(words) <= _LONGEST_NAME and not words.endswith((".", ":")):
                self.levels[owner := unit] = _NAME
                self.outline.roles[unit] |= RECORD
            self.is_naming = False
        if is_prose and words.endswith(":"):
            self.levels[owner := unit] = _LEAD_IN
            self.outline.roles[unit] = TITLE
            self.outline.frame(unit)
        return owner

    def add_wrapper(self, start: int, end: int) -> None:
        if start < end and self.wrapper != len(self.outline.starts) - 1:
            self.wrapper = self.add(start, -1, OWNER)

    def visible(self, start: int, end: int) -> str:
        return TAG.sub("", self.text[start:end]).strip()
