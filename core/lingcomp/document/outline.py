"""A tree as lists, which the formats build for each passage."""

from collections.abc import Sequence

from lingcomp.document.kinds import FACT, OWNER, TITLE
from lingcomp.document.ties import FRAME, ITS_CONTENTS, NOTE, Tie

NOBODY = -1


class Outline:
    """Each list is by unit. A unit runs from its start to the next one's, and comes after its parent."""

    __slots__ = ("blocks", "first_facts", "kinds", "noted", "parents", "prominence", "roles", "starts", "ties")

    def __init__(self) -> None:
        self.starts: list[int] = []
        self.kinds: list[int] = []
        self.parents: list[int] = []
        self.roles: list[int] = []
        self.blocks: list[int] = []  # the first unit of its paragraph, table or other block
        self.prominence: list[float] = []  # see `rules.structure`
        self.ties: dict[tuple[int, int], Tie] = {}  # by a unit and another that it brings, besides its owners
        self.noted: set[int] = set()  # the notes that something refers to
        self.first_facts: dict[int, int] = {}  # by unit that cannot stand alone: the first under it that can

    def add(
        self, start: int, kind: int, parent: int, role: int = FACT, block: int | None = None, prominence: float = 0.0
    ) -> int:
        unit = len(self.starts)
        self.starts.append(start)
        self.kinds.append(kind)
        self.parents.append(parent)
        self.roles.append(role)
        self.blocks.append(unit if block is None else block)
        self.prominence.append(prominence)
        return unit

    def add_facts(self, starts: Sequence[int], kind: int, parent: int, block: int) -> None:
        count = len(starts)
        self.starts += starts
        self.kinds += [kind] * count
        self.parents += [parent] * count
        self.roles += [FACT] * count
        self.blocks += [block] * count
        self.prominence += [0.0] * count

    def extend(self, other: "Outline", offset: int) -> None:
        """Adds the units of a passage that begins at this offset."""
        base = len(self.starts)
        self.starts += [offset + start for start in other.starts]
        self.kinds += other.kinds
        self.parents += [parent if parent < 0 else base + parent for parent in other.parents]
        self.roles += other.roles
        self.blocks += [base + block for block in other.blocks]
        self.prominence += other.prominence
        for (unit, brought), how in other.ties.items():
            self.ties[base + unit, brought if brought < 0 else base + brought] = how
        for owner, fact in other.first_facts.items():
            self.first_facts[base + owner] = base + fact

    def truncate(self, count: int) -> None:
        for column in (self.starts, self.kinds, self.parents, self.roles, self.blocks, self.prominence):
            del column[count:]

    def tie(self, unit: int, other: int, how: Tie) -> None:
        """Keeping the unit brings the other, as firmly as the tie holds. Of two ties between them the firmer stays."""
        if (known := self.ties.get((unit, other))) is None or how.hold < known.hold:
            self.ties[unit, other] = how

    def tie_both_ways(self, one: int, other: int, how: Tie) -> None:
        self.tie(one, other, how)
        self.tie(other, one, how)

    def frame(self, owner: int) -> None:
        """Ties an owner to all that is under it, which cannot be read without it however short the room."""
        self.ties[owner, ITS_CONTENTS] = FRAME

    def is_frame(self, unit: int) -> bool:
        return (unit, ITS_CONTENTS) in self.ties

    def refer(self, unit: int, note: int, is_about_it: bool) -> None:
        """The unit keeps the note. A note about it, unlike an address, keeps the first unit that refers to it."""
        self.tie(unit, note, NOTE)
        if is_about_it and note not in self.noted:
            self.noted.add(note)
            self.tie(note, unit, NOTE)

    def finish(self) -> None:
        """Settles which titles have anything under them, and finds the first fact under each owner."""
        roles, parents, first_facts = self.roles, self.parents, self.first_facts
        if roles.count(FACT) == len(roles):
            return
        owners = set(parents)
        for unit, role in enumerate(roles):
            if role & TITLE:
                role = roles[unit] = role & ~TITLE | (OWNER if unit in owners else FACT)
            if role & FACT:
                above = parents[unit]
                while above != NOBODY and not roles[above] & FACT and above not in first_facts:
                    first_facts[above] = unit
                    above = parents[above]


class Scope:
    """The owners that are open where the next block begins."""

    __slots__ = ("items", "lead_in", "sections", "step")

    def __init__(self, owner: int = NOBODY) -> None:
        self.sections = [(0, owner)]  # headings, questions and speakers, each with its level
        # The open items of nested lists: indentation, style of marker, the item, and the owner of its list.
        self.items: list[tuple[int, str, int, int]] = []
        self.lead_in = NOBODY  # the words that introduce the next block
        self.step = (0, NOBODY)  # the number and unit of the section's last numbered item that no other holds

    def close_sections(self, level: int) -> int:
        """Makes way for a section of this level, from 1 on, and returns its owner."""
        while self.sections[-1][0] >= level:
            self.sections.pop()
        self.items.clear()
        self.lead_in, self.step = NOBODY, (0, NOBODY)
        return self.sections[-1][1]

    def owner_of_block(self, indent: int) -> int:
        """The lead-in, which is then used up; or the list item that the block is indented under; or the section."""
        owner, self.lead_in = self.lead_in, NOBODY
        if owner != NOBODY:
            return owner
        for margin, _, item, _ in reversed(self.items) if self.items else ():
            if margin < indent:
                return item
        return self.sections[-1][1]

    def owner_of_item(self, indent: int, style: str) -> int:
        """An item follows the last one of its style, and failing that stands under the last one of another."""
        items = self.items
        while items and items[-1][0] > indent + 1:
            items.pop()
            self.lead_in = NOBODY
        for depth in range(len(items) - 1, -1, -1):
            margin, its_style, _, owner = items[depth]
            if margin < indent - 1:
                break
            if its_style == style:
                del items[depth:]
                self.lead_in = NOBODY
                return owner
        return self.owner_of_block(indent + 2)
