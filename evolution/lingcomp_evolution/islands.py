"""Islands, each a MAP-Elites grid with fixed edges, and the ring that joins them."""

import math
import random
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from lingcomp_evolution.records import Candidate
from lingcomp_evolution.settings import Settings

Cell = tuple[int, int]


def cell_of(candidate: Candidate, complexity_edges: Sequence[float], ratio_edges: Sequence[float]) -> Cell:
    """The second axis is the ratio of what a program selects; the fitter gives every output the same."""
    assert candidate.selected_ratio is not None
    return bisect_right(complexity_edges, candidate.complexity), bisect_right(ratio_edges, candidate.selected_ratio)


class Island:
    def __init__(self, settings: Settings, elites: Iterable[Candidate] = ()) -> None:
        self._settings = settings
        self.cells: dict[Cell, Candidate] = {}
        for elite in elites:
            self.offer(elite)

    def cell(self, candidate: Candidate) -> Cell:
        return cell_of(candidate, self._settings.complexity_edges, self._settings.ratio_edges)

    def offer(self, candidate: Candidate) -> None:
        """It takes its cell if that is empty, or if it is fitter than the one there."""
        held = self.cells.setdefault(self.cell(candidate), candidate)
        if candidate.rank[0] > held.rank[0]:
            self.cells[self.cell(candidate)] = candidate

    def ranked(self) -> list[Candidate]:
        return sorted(self.cells.values(), key=lambda each: each.rank, reverse=True)

    def pick(self, generator: random.Random, tournament: int) -> Candidate:
        """The fittest of a few elites drawn at random."""
        return max(generator.choices(self.ranked(), k=tournament), key=lambda each: each.rank)


def dealt(starts: Sequence[Candidate], count: int) -> list[list[Candidate]]:
    """Like cards, so that a list ordered by level gives each island every level. With too few, each gets them all."""
    return [list(starts[island::count] if len(starts) >= count else starts) for island in range(count)]


def migrate(islands: Sequence[Island], rate: float) -> None:
    """All leave at once, so that nobody travels two islands in one migration."""
    leaving = [island.ranked()[: math.ceil(rate * len(island.cells) - 1e-9)] for island in islands]
    for home, migrants in enumerate(leaving):
        for neighbour in (home - 1, (home + 1) % len(islands)):
            for migrant in migrants:
                islands[neighbour].offer(migrant)
