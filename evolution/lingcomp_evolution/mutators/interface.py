"""What a mutator is told, and what it gives back."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from lingcomp_evolution.records import Candidate, Search


@dataclass(frozen=True)
class Brief:
    """`donor` is another elite, to borrow from. A `challenger` should leave the parent's approach behind."""

    parent: Candidate
    donor: Candidate
    generator: random.Random
    temperature: float
    challenger: bool = False


@dataclass(frozen=True)
class Proposal:
    """`gate` and `reason` say why there is no source."""

    source: str
    change: str
    used_donor: bool = False
    gate: str | None = None
    reason: str = ""


class Mutator(Protocol):
    def propose(self, briefs: Sequence[Brief], search: Search) -> list[Proposal]: ...
