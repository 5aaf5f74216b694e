"""YAML."""

import re
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Verbatim, add_lines, nested, tie_wrapped_lines
from lingcomp.document.kinds import CODE, FACT, OWNER, RECORD, TITLE
from lingcomp.document.lines import GLANCE, Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.prominence import IDENTIFYING_KEY, settings_prominence

# The groups are the dashes of the items that the line opens, its key, and its value.
_ENTRY = re.compile(r"""((?:- +)*)([\w.$/-]+(?::[\w.-]+)*|"[^"]+"|'[^']+'|<<):(?:[ \t]+(.*))?$""")
_NEW_DOCUMENT = "---"
_NO_VALUE = re.compile(r"(?:[|>][-+\d]*|[&!]\S+)?\s*(?:#.*)?$")


def _entry(line: str) -> re.Match[str] | None:
    return _ENTRY.match(line, 0, GLANCE)


def _fits(lines: Lines, first: int, last: int) -> bool:
    """Whether each line is an entry, an item, a comment, or part of the value above it."""
    value_indent = GLANCE
    for number in range(first, last):
        text, indent = lines.texts[number], lines.indents[number]
        if indent <= value_indent:
            entry = _entry(text)
            if not (entry or text.startswith(("- ", "#")) or text in ("-", _NEW_DOCUMENT)):
                return False
            value_indent = indent + len(entry[1]) if entry and entry[3] and entry[3][0] in "|>\"'[{" else GLANCE
    return True


class Yaml(Verbatim):
    """A value is owned by its parent keys. An item or a document also keeps the field that names it."""

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Yaml"]:
        if end - first < 2 or not _fits(lines, first, end):
            return ()
        entries = [(number, entry) for number in range(first, end) if (entry := _entry(lines.texts[number]))]
        keys = [(lines.indents[number], entry[2]) for number, entry in entries if not entry[1]]
        margin = lines.indents[first]
        top = [key for indent, key in keys if indent == margin]
        # A listing repeats its first key, or gives it both a value and lines below. Prose has capitals.
        is_record = bool(entries) and entries[0][1][3] and not entries[0][1][1] and lines.indents[first + 1] > margin
        is_flat = len(top) == end - first
        repeats = len(set(top)) < len(top) and _NEW_DOCUMENT not in lines.texts[first:end]
        if is_record or is_flat or repeats or not any(indent > margin or key[0].islower() for indent, key in keys):
            return ()
        while end < limit and not lines.texts[end].startswith("##"):
            following = lines.paragraph_end(end, limit)
            has_entry = any(map(_entry, lines.texts[end:following]))
            if not (lines.indents[end] > margin or (has_entry and _fits(lines, end, following))):
                break
            if following == end + 1 and lines.indents[end] <= margin and lines.texts[end][0].isupper():
                break  # "Note: ..."
            end = following
        return [cls(first, end)]

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> Verbatim | None:
        return cls(first, last) if language in ("yaml", "yml") else super().fenced(lines, first, last, language)

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part = slice(self.first, self.last)
        texts, block = lines.texts[part], len(outline.starts)
        entries = list(map(_entry, texts))
        parents = self._parents(texts, lines.indents[part])
        roles = []
        # A field is compared with those of the same key at the same depth.
        keys = [entry[2] if entry else None for entry in entries]
        columns = [key and (key, indent) for key, indent in zip(keys, lines.indents[part], strict=True)]
        scores = settings_prominence(columns, texts, "#")
        for text, entry in zip(texts, entries, strict=True):
            is_key = entry is not None and _NO_VALUE.match(entry[3] or "") is not None
            is_record = text[0] == "-"
            roles.append(
                (OWNER if text == _NEW_DOCUMENT else TITLE if is_key or text == "-" else FACT) | RECORD * is_record
            )
        add_lines(
            outline, lines.starts[part], CODE, scope.owner_of_block(lines.indents[self.first]), parents, scores, roles
        )
        tie_wrapped_lines(outline, lines, self)
        for line, name in self._names(texts, entries, parents):
            outline.tie(block + line, block + name, ties.NAME)

    def _parents(self, texts: Sequence[str], indents: Sequence[int]) -> list[int]:
        """An item may stand at the margin of its key, and a comment at any."""
        depths = [
            -1 if text == _NEW_DOCUMENT else 2 * indent + (text[0] == "-")
            for text, indent in zip(texts, indents, strict=True)
        ]
        for line in reversed(range(len(texts))):
            if texts[line][0] == "#":
                depths[line] = max(depths[line + 1] if line + 1 < len(texts) else 0, depths[line], 0)
        return nested(depths)

    def _names(
        self, texts: Sequence[str], entries: Sequence[re.Match[str] | None], parents: Sequence[int]
    ) -> list[tuple[int, int]]:
        """Pairs of a line and the line that names its item or document, as `name` or as `name` under `metadata`."""
        names: dict[int, int] = {}
        has_documents = _NEW_DOCUMENT in texts
        for line, entry in enumerate(entries):
            if entry and entry[3] and IDENTIFYING_KEY.search(entry[2]):
                record = line if entry[1] else parents[line]
                if record >= 0 and texts[record] == "metadata:":
                    record = parents[record]
                if texts[record][0] == "-" if record >= 0 else has_documents:
                    names.setdefault(record, line)
        return [(line, names[parent]) for line, parent in enumerate(parents) if names.get(parent, parent) != parent]
