"""The units chosen so far, and the price of choosing more: their words, their owners' words, and the markers."""

from collections.abc import Callable, Container, Sequence
from functools import cache
from itertools import groupby

from lingcomp.counting import CHARACTERS_PER_WORD, WORDS, Counter
from lingcomp.document.block import LINES_MARKER
from lingcomp.document.kinds import HEADING, PROSE
from lingcomp.document.page import GAP, omitted
from lingcomp.engine.context import Context

_ITEMS_MARKER = omitted(10, "item")


class Units:
    """The tree as lists, and what each unit costs."""

    def __init__(self, context: Context, costs: list[float], counter: Counter, frames: Sequence[float] = ()) -> None:
        tree = self.tree = context.tree
        self.costs, self.frames = costs, frames
        self.bounds: list[int] = context.layout.sentence_bounds.tolist()
        self.passages, outline = tree.passages, tree.outline
        self.parents, self.blocks = outline.parents, outline.blocks
        self.kinds, self.roles = outline.kinds, outline.roles
        self.thoughts, self.first_facts = tree.thoughts, tree.first_facts
        self.brings = tree.thoughts.brings  # by unit: the others that are kept with it
        # Whether a unit repeats one of those that are kept.
        self.is_said: Callable[[int, Container[int]], bool] = lambda unit, kept: False
        self.price = _price_in_words if counter is WORDS else cache(counter.count)
        # Before a heading or an item the marker of a gap is a word of its own. In prose it is written against one.
        self.gap, self.prose_gap = self.price(GAP), 0 if counter is WORDS else self.price(GAP)

    def optional_owners(self, unit: int) -> list[int]:
        """Those that the unit can be read without, the outermost first."""
        found = []
        while (unit := self.parents[unit]) >= 0:
            found += [unit] * (not self.tree.outline.is_frame(unit))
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
        self.brings = units.brings  # only the hard ties, while a thought that is too long is kept in part
        self.counts_items = True  # else a list that is shown in part has only the marker of a gap
        self.is_cut_short = False  # a thought is kept in part, so nothing weaker may be
        self.cut_off: Sequence[int] = ()  # the missing end of a procedure that is no list
        self.hidden_blocks: dict[int, int] = {}  # by passage with something kept: its blocks that are not shown at all
        self._shown: dict[int, set[int]] = {}  # by block that writes itself: its kept units, in its own numbers
        self._listed: dict[int, int] = {}  # by a list's first item: how many of its items are kept

    def take(self, unit: int, cost: float, reserve: float = 0.0, with_it: Sequence[int] = ()) -> bool:
        """Keeps the unit at this cost, with its owners, its ties and the units `with_it`, if that leaves `reserve`."""
        missing = self._missing(unit, with_it, self.room - reserve - cost)
        if missing is None:
            return False
        costs, passage_of = self.units.costs, self.units.passages.__getitem__
        total, entered = cost - costs[unit] + sum(map(costs.__getitem__, missing)), []
        for passage, group in groupby(missing, passage_of):  # overlapping chunks can part a thought
            entered.append((own := list(group), passage, self.hidden_blocks.get(passage)))
            total += self._enter(own, passage)
        if total > self.room - reserve:
            for arguments in entered:
                self._leave(*arguments)
            return False
        self.paid[unit] = cost
        self.room -= total
        return True

    def take_all(self, units: Sequence[int]) -> bool:
        """Keeps all of them word for word, or none."""
        missing = [unit for unit in units if unit not in self.paid]
        return not missing or self.take(missing[0], self.units.costs[missing[0]], with_it=missing[1:])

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
        if unit not in self.brings and ((parent := units.parents[unit]) < 0 or parent in paid) and not with_it:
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
                for tied in self.brings.get(other, ()):
                    if not units.is_said(tied, paid) or tied > other or tied in units.thoughts.needs.get(other, ()):
                        waiting += [tied, units.first_facts.get(tied, -1)]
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
            if items := units.thoughts.lists.get(unit):
                count = self._listed[items[0]] = self._listed.get(items[0], 0) + 1
                change += self.counts_items * units.price(_ITEMS_MARKER) * ((count == 1) - (count == len(items)))
            paid[unit], is_open = units.costs[unit], True
        if was_hidden or hidden[passage]:
            change += units.price(LINES_MARKER) * (bool(hidden[passage]) - bool(was_hidden))
        return change

    def _leave(self, missing: Sequence[int], passage: int, hidden: int | None) -> None:
        for unit in missing:
            del self.paid[unit]
            if items := self.units.thoughts.lists.get(unit):
                self._listed[items[0]] -= 1
            if self.units.kinds[unit] > HEADING:
                self._shown[self.units.blocks[unit]].remove(unit - self.units.tree.bases[passage])
        if hidden is None:
            del self.hidden_blocks[passage]
        else:
            self.hidden_blocks[passage] = hidden
