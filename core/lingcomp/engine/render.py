"""Turns the chosen units into text: slices of the source in its order, with a marker wherever something is left out."""

import re
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from itertools import groupby

from lingcomp.arrays import Mask
from lingcomp.document.kinds import HEADING, LIST, PROSE
from lingcomp.document.page import GAP, Page, omitted
from lingcomp.engine.context import Context
from lingcomp.engine.selection import Units
from lingcomp.engine.sentence_choice import Chosen
from lingcomp.language import traits

_FILLER = traits.ARTICLE | traits.FILLER
# A marker written against one of these would read as part of it.
_ATOM = traits.DIGIT | traits.IDENTIFIER | traits.VERBATIM
_KEPT_WORDS = re.compile(b"\1+")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")

# Neighbouring kept words: the first and the one past the last, and the units of the first and the last.
Run = list[int]


class Renderer:
    """Writes running text and what lies between blocks. Any other block is written by its format."""

    def __init__(self, context: Context, units: Units, pinned: Mask | None) -> None:
        self.context, self.layout, self.units = context, context.layout, units
        self.pinned: list[int] = [] if pinned is None else context.sentence_sum(pinned).nonzero()[0].tolist()
        self._missing_items: list[tuple[int, str]] = []  # of each list shown in part: the last of them, and its marker
        self._counts_items = True

    def render(self, chosen: Chosen) -> dict[int, Page]:
        """By passage; those with nothing kept are left out."""
        tree, pages = self.context.tree, {}
        self._missing_items = _missing_items(tree.thoughts.lists, chosen.units) if chosen.counts_items else []
        self._counts_items = chosen.counts_items
        if chosen.cut_off:
            insort(self._missing_items, (chosen.cut_off[-1], omitted(len(chosen.cut_off), "sentence")))
        for passage, group in groupby(chosen.units, self.units.passages.__getitem__):
            base, analysis = tree.bases[passage], tree.analyses[passage]
            pinned = (
                {unit - base for unit in self.pinned if self.units.passages[unit] == passage}
                if self.pinned and analysis.blocks
                else ()
            )
            page = pages[passage] = Page(self.context.passages[passage].text, analysis.outline.starts, pinned)
            if analysis.blocks or self._missing_items:
                self._blocks(page, passage, list(group), chosen.parts)
            else:
                self._prose(page, self.layout.passage_offsets[passage], list(group), chosen.parts)
        return pages

    def _blocks(self, page: Page, passage: int, kept: Sequence[int], parts: dict[int, bytes]) -> None:
        """Prose at a passage's ends goes unmarked, as a retriever's cuts do; a block of another kind does not."""
        units, tree = self.units, self.context.tree
        base = following = tree.bases[passage]
        # Running text is one stretch up to the next block of another kind, shown or not.
        stretches = sorted(
            base + edge for block in tree.analyses[passage].blocks for edge in (block.units.start, block.units.stop)
        )
        for _, group in groupby(kept, lambda unit: bisect_right(stretches, unit)):
            shown = list(group)
            block = tree.verbatim[units.blocks[shown[0]]][0] if units.kinds[shown[0]] > HEADING else None
            first = base + block.units.start if block else shown[0]
            marker = self._left_out(page, base, following, first)
            if page.parts:
                space = page.source[page.end_of(first - base - 1) : page.starts[first - base]]
                page.write(
                    f"\n{marker or GAP}\n" if following < first else "\n" * min(space.count("\n"), 2) or space[:1]
                )
            elif marker:
                page.write(marker + "\n")
            if block:
                block.write(page, [unit - base for unit in shown])
            else:
                self._prose(page, self.layout.passage_offsets[passage], shown, parts)
            following = base + block.units.stop if block else shown[-1] + 1
        if marker := self._left_out(page, base, following, tree.bases[passage + 1]):
            page.write("\n" + marker)

    def _left_out(self, page: Page, base: int, first: int, last: int) -> str:
        """The markers for these units, which count their lines unless all of them are running text."""
        items = self._items_left_out(first, last)
        if max(self.units.kinds[first:last], default=PROSE) <= HEADING:
            return items
        lines = page.source[page.starts[first - base] : page.end_of(last - base - 1)].split("\n")
        return f"{items}\n{omitted(sum(1 for line in lines if line.strip()), 'line')}".lstrip()

    def _items_left_out(self, first: int, last: int) -> str:
        """A list's marker counts all its missing items, and stands where the last of them did."""
        missing = self._missing_items
        here = missing[bisect_left(missing, (first,)) : bisect_left(missing, (last,))]
        return "\n".join([marker for _, marker in here])

    def _runs(self, kept: Sequence[int], parts: dict[int, bytes]) -> Iterator[Run]:
        bounds, run = self.units.bounds, None
        for unit in kept:
            start = bounds[unit]
            spans = (
                [found.span() for found in _KEPT_WORDS.finditer(parts[unit])]
                if unit in parts
                else [(0, bounds[unit + 1] - start)]
            )
            for first, last in spans:
                if run and run[1] == start + first:
                    run[1], run[3] = start + last, unit
                else:
                    if run:
                        yield run
                    run = [start + first, start + last, unit, unit]
        if run:
            yield run

    def _prose(self, page: Page, offset: int, kept: Sequence[int], parts: dict[int, bytes]) -> None:
        layout, word_traits, before = self.layout, self.layout.word_traits.item, None
        for run in self._runs(kept, parts):
            first, last, unit, _ = run
            start = layout.word_start.item(first) - offset
            is_inside = self._is_inside_sentence(first, unit)
            if before is None:
                if is_inside or self._is_parted(unit, unit - 1):
                    page.write(f"{GAP} " if word_traits(first) & _ATOM else GAP)
            elif before[3] != unit:
                page.write(self._between_sentences(before, run))
            elif all(word_traits(word) & _FILLER for word in range(before[1], first)):
                page.write(" ")
            else:
                page.write(self._cut_off(before) + " ")
            if self.units.kinds[unit] == LIST and not is_inside and page.parts and page.parts[-1][-1] == "\n":
                start = page.margin_of(unit - self.context.tree.bases[self.units.passages[unit]])  # shows its depth
            page.copy(start, layout.word_end.item(last - 1) - offset)
            before = run
        if before and self._is_unfinished(before):
            page.write(self._cut_off(before))
        elif before and self._is_parted(before[3], before[3] + 1):
            page.write(f" {GAP}")

    def _is_parted(self, unit: int, neighbour: int) -> bool:
        """For a unit at an end of what is kept of running text: whether its thought goes on there."""
        thoughts, blocks = self.units.thoughts, self.units.blocks
        if not self._counts_items and (items := thoughts.lists.get(blocks[unit])):
            return items[0] <= neighbour <= items[-1]
        return neighbour in thoughts.brings.get(unit, ()) and self.units.kinds[neighbour] <= LIST

    def _is_inside_sentence(self, word: int, unit: int) -> bool:
        return word > self.units.bounds[unit] or self.units.thoughts.continues(unit)

    def _is_unfinished(self, run: Run) -> bool:
        return run[1] < self.units.bounds[run[3] + 1] or self.units.thoughts.continues(run[3] + 1)

    def _cut_off(self, run: Run) -> str:
        return f" {GAP}" if self.layout.word_traits.item(run[1] - 1) & _ATOM else GAP

    def _between_sentences(self, before: Run, run: Run) -> str:
        """What was parted by a line break still is, so that nothing seems to go on with another's item or turn."""
        layout, units, (first, _, unit, _) = self.layout, self.units, run
        end, start = layout.word_end.item(before[1] - 1), layout.word_start.item(first)
        space = " "
        if units.blocks[unit] != units.blocks[before[3]] and layout.text.find("\n", end, start) >= 0:
            space = "\n\n" if _BLANK_LINE.search(layout.text, end, start) else "\n"
        opens_line = space != " " and unit == units.blocks[unit]
        if self._missing_items and (items := self._items_left_out(before[3], unit)):
            cut = self._cut_off(before) if self._is_unfinished(before) else ""
            return f"{cut}\n{items}" + (space if space != " " else "\n")
        if self._is_unfinished(before):
            return self._cut_off(before) + space
        if opens_line and (units.kinds[unit] != PROSE or not layout.text[start].isalpha()):
            return f" {GAP}{space}"  # a heading or a bullet must begin its line
        found = layout.word_traits.item(first)
        if space == " " and (found & traits.UNSPACED or not layout.text[end].isspace()):
            return GAP
        return f"{space}{GAP} " if found & _ATOM else space + GAP


def _missing_items(lists: dict[int, list[int]], kept: Sequence[int]) -> list[tuple[int, str]]:
    shown = lists.keys() & kept if lists else set()
    begun = {lists[item][0]: lists[item] for item in shown}
    gaps = ([item for item in items if item not in shown] for items in begun.values())
    return sorted([(missing[-1], omitted(len(missing), "item")) for missing in gaps if missing])
