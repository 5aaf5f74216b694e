"""The units chosen so far, and the price of choosing more: their words, their owners' words, and the markers."""

from collections.abc import Container, Sequence
from functools import cache

from lingcomp.counting import CHARACTERS_PER_WORD, WORDS, Counter
from lingcomp.document.block import LINES_MARKER
from lingcomp.document.kinds import BINDS, HEADING, PROSE
from lingcomp.document.page import GAP
from lingcomp.engine.context import Context


class Units:
    """The tree as lists, and what each unit costs."""

    def __init__(self, context: Context, costs: list[float], counter: Counter, frames: Sequence[float] = ()) -> None:
        tree = self.tree = context.tree
        self.costs, self.frames = costs, frames
        self.bounds: list[int] = context.layout.sentence_bounds.tolist()
        self.passages, outline = tree.passages, tree.outline
        self.parents, self.blocks = outline.parents, outline.blocks
        self.kinds, self.roles = outline.kinds, outline.roles
        self.needs, self.first_facts = tree.needs, tree.first_facts
        self.price = _price_in_words if counter is WORDS else cache(counter.count)
        # Before a heading or an item the marker of a gap is a word of its own. In prose it is written against one.
        self.gap, self.prose_gap = self.price(GAP), 0 if counter is WORDS else self.price(GAP)

    def optional_owners(self, unit: int) -> list[int]:
        """Those that the unit can be read without, the outermost first."""
        found = []
        while (unit := self.parents[unit]) >= 0:
            found += [unit] * (not self.roles[unit] & BINDS)
        return found[::-1]


@cache
def _price_in_words(marker: str) -> float:
    """Unrounded, since a marker without spaces stands among text that is counted by its length."""
    return len(marker.split()) if " " in marker else max(len(marker) / CHARACTERS_PER_WORD, 1)


class Selection:
    """`paid` has the cost of what is kept of each unit. `parts` has a byte for each word of one not kept whole."""

    def __init__(self, units: Units, room: float) -> None:
        self.units, self.room = units, room
        self.paid: dict[int, float] = {}
        self.parts: dict[int, bytes] = {}
        self.waived: Container[int] = ()  # owners that there was no room for
        self.hidden_blocks: dict[int, int] = {}  # by passage with something kept: its blocks that are not shown at all
        self._shown: dict[int, set[int]] = {}  # by block that writes itself: its kept units, in its own numbers

    def take(self, unit: int, cost: float, reserve: float = 0.0, with_it: Sequence[int] = ()) -> bool:
        """Keeps the unit at this cost, with its needs and the units `with_it`, if that leaves `reserve`."""
        missing = self._missing(unit, with_it, self.room - reserve - cost)
        if missing is None:
            return False
        costs, passage = self.units.costs, self.units.passages[unit]
        hidden = self.hidden_blocks.get(passage)
        total = cost - costs[unit] + sum(map(costs.__getitem__, missing)) + self._enter(missing, passage)
        if total > self.room - reserve:
            self._leave(missing, passage, hidden)
            return False
        self.paid[unit] = cost
        self.room -= total
        return True

    def change(self, unit: int, cost: float, words: bytes | None) -> None:
        """Keeps these words of a unit that is kept already; None is all of them."""
        self.room -= cost - self.paid[unit]
        self.paid[unit] = cost
        if words is None:
            self.parts.pop(unit, None)
        else:
            self.parts[unit] = words

    def _missing(self, unit: int, with_it: Sequence[int], room: float) -> list[int] | None:
        """The unit and all that it needs, in order, less what is kept. None once the others' words exceed the room."""
        units, paid = self.units, self.paid
        if unit not in units.needs and ((parent := units.parents[unit]) < 0 or parent in paid) and not with_it:
            return [unit]
        found: set[int] = set()
        waiting = [*with_it, unit]
        room += units.costs[unit]
        while waiting:
            other = waiting.pop()
            if other < 0 or other in found or other in paid:
                continue
            waiting.append(units.parents[other])
            if other not in self.waived:
                found.add(other)
                if (room := room - units.costs[other]) < 0:
                    return None
                for needed in units.needs.get(other, ()):
                    waiting += [needed, units.first_facts.get(needed, -1)]
        return sorted(found)

    def _enter(self, missing: Sequence[int], passage: int) -> float:
        """Marks them as kept, and returns what that adds to the cost of the markers."""
        units, paid, hidden = self.units, self.paid, self.hidden_blocks
        was_hidden, is_open, change = hidden.get(passage, 0), passage in hidden, 0.0
        if not is_open:
            hidden[passage] = len(units.tree.analyses[passage].blocks)
            change += units.frames[passage] if units.frames else 0.0
        for unit in missing:
            if units.kinds[unit] > HEADING:
                block, base = units.tree.verbatim[units.blocks[unit]]
                shown = self._shown.setdefault(units.blocks[unit], set())
                hidden[passage] -= not shown
                change += block.marker_cost(unit - base, shown, units.price)
                shown.add(unit - base)
            elif is_open and unit - 1 not in paid and unit + 1 not in paid:
                change += units.prose_gap if units.kinds[unit] == PROSE else units.gap
            paid[unit], is_open = units.costs[unit], True
        if was_hidden or hidden[passage]:
            change += units.price(LINES_MARKER) * (bool(hidden[passage]) - bool(was_hidden))
        return change

    def _leave(self, missing: Sequence[int], passage: int, hidden: int | None) -> None:
        for unit in missing:
            del self.paid[unit]
            if self.units.kinds[unit] > HEADING:
                self._shown[self.units.blocks[unit]].remove(unit - self.units.tree.bases[passage])
        if hidden is None:
            del self.hidden_blocks[passage]
        else:
            self.hidden_blocks[passage] = hidden
