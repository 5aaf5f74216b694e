"""Unified diffs."""

import re
from collections.abc import Sequence

from lingcomp.document.block import Verbatim, add_lines
from lingcomp.document.kinds import CODE, FACT, TITLE
from lingcomp.document.lines import Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.prominence import firsts, spread

_HUNK = re.compile(r"@@+ -\d")
_FILE_DETAIL = re.compile(r"index \w|(?:new|old|deleted) (?:file )?mode |(?:dis)?similarity |rename |copy |Binary ")


def _opens_file(texts: Sequence[str], number: int) -> bool:
    return texts[number].startswith("--- ") and number + 1 < len(texts) and texts[number + 1].startswith("+++ ")


class Diff(Verbatim):
    """A line is owned by its hunk's header, and that by its file's. Changes stand out."""

    opening = r"diff --git |--- |@@"

    def __init__(self, first: int, parents: list[int]) -> None:
        super().__init__(first, first + len(parents))
        self.parents = parents

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Diff"]:
        texts = lines.texts
        if lines.indents[first] or not (
            texts[first].startswith("diff --git ") or _HUNK.match(texts[first]) or _opens_file(texts, first)
        ):
            return ()
        parents, file, hunk = [], -1, -1
        for index, number in enumerate(range(first, limit)):
            line = texts[number]
            if lines.indents[number]:
                parents.append(max(file, hunk))
            elif index and lines.after_gap[number] and lines.source[lines.starts[number] - 2] == "\n":
                break
            elif line.startswith("diff --git ") or (_opens_file(texts, number) and (file < 0 or hunk >= 0)):
                parents.append(-1)
                file, hunk = index, -1
            elif _HUNK.match(line):
                parents.append(file)
                hunk = index
            elif line[0] in "+-\\" or (hunk < 0 and _FILE_DETAIL.match(line)):
                parents.append(max(file, hunk))
            else:
                break
        return [cls(first, parents)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part, owners = slice(self.first, self.last), set(self.parents)
        texts = lines.texts[part]
        is_name = [text.startswith(("--- ", "+++ ")) for text in texts]
        changes = [
            1.0 * (text[0] in "+-" and not indent and not name)
            for text, indent, name in zip(texts, lines.indents[part], is_name, strict=True)
        ]
        scores = [0.2 if name else max(near, 0.01) for near, name in zip(spread(changes, 0.4), is_name, strict=True)]
        for line in [line for line, is_first in enumerate(firsts(zip(self.parents, changes, strict=True))) if is_first]:
            scores[line] += 0.1 * changes[line]  # each hunk gets its header before any gets all of its changes
        roles = [TITLE if index in owners else FACT for index in range(len(texts))]
        headers = sorted(owners - {-1})
        add_lines(outline, lines.starts[part], CODE, scope.owner_of_block(0), self.parents, scores, roles, headers)
