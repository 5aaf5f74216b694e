"""The ties of a call, arranged for choosing."""

from collections.abc import Container, Sequence

from lingcomp.document import ties
from lingcomp.document.kinds import FACT, LIST, RECORD
from lingcomp.document.outline import Outline

_SHORT = 45  # words; a list, paragraph or record of no more is one thought


class Thoughts:
    """Each table is by unit, and has only those that are tied."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.ties = outline, outline.ties
        self.needs: dict[int, list[int]] = {}  # by hard ties
        self.brings: dict[int, list[int]] = {}  # by hard and firm ones
        self.suggests: dict[int, list[int]] = {}  # by loose ones, but for those of lists
        self.lists: dict[int, list[int]] = {}  # by item: all the items of its list
        for (unit, other), how in outline.ties.items():
            if how is ties.LIST:
                items = self.lists[unit] = self.lists.setdefault(other, [other])
                items.append(unit)
            elif how.hold == ties.LOOSE:
                self.suggests.setdefault(unit, []).append(other)
            elif other >= 0:
                self.brings.setdefault(unit, []).append(other)
                if how.hold == ties.HARD:
                    self.needs.setdefault(unit, []).append(other)

    def continues(self, unit: int) -> bool:
        """Whether it is a later piece of a sentence."""
        how = self.ties.get((unit, unit - 1))
        return how is ties.SENTENCE or how is ties.RUN_ON

    def extent_of(self, items: Sequence[int]) -> range:
        """The units of a list, with all that stands under and between its items."""
        parents, last = self.outline.parents, items[-1] + 1
        while last < len(parents) and parents[last] >= items[-1]:
            last += 1
        return range(items[0], last)

    def brings_but_for(self, barred: Container[int]) -> dict[int, list[int]]:
        """`brings`, if these sentences may be shown only as parts of others."""

        def holds(unit: int, other: int) -> bool:
            how = self.ties[unit, other]
            return other not in barred or (how.hold == ties.HARD and how is not ties.EXCEPTION)

        return {unit: [other for other in others if holds(unit, other)] for unit, others in self.brings.items()}

    def around(self, unit: int, bounds: Sequence[int]) -> list[int]:
        """What goes with a fact though nothing says so, the nearest first. `bounds` are those of the units, in words.

        That is the rest of a short list, paragraph or record, and else the sentences on either side of it.
        """
        outline = self.outline
        parent, items = outline.parents[unit], self.lists.get(outline.blocks[unit])
        if items and bounds[items[-1]] - bounds[items[0]] <= _SHORT:
            units = self.extent_of(items)
            if bounds[units.stop] - bounds[units.start] <= _SHORT:
                return [other for other in units if outline.roles[other] & FACT]
        if parent >= 0 and outline.roles[parent] & RECORD:
            group, own, is_running_text = outline.parents, parent, False
        elif outline.kinds[unit] <= LIST:
            group, own, is_running_text = outline.blocks, outline.blocks[unit], True
        else:
            return self.suggests.get(unit, [])
        first, last = unit, unit + 1
        while last < len(group) and group[last] == own and bounds[last] - bounds[first] <= _SHORT:
            last += 1
        while first and group[first - 1] == own and bounds[last] - bounds[first] <= _SHORT:
            first -= 1
        if bounds[last] - bounds[first] <= _SHORT:
            near = [*range(unit + 1, last), *range(unit - 1, first - 1, -1)]
        else:
            near = [other for other in (unit + 1, unit - 1) if is_running_text and 0 <= other < len(group)]
        facts = [other for other in near if group[other] == own and outline.roles[other] & FACT]
        return [*self.suggests.get(unit, ()), *sorted(facts, key=lambda other: abs(other - unit))]
