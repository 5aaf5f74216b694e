"""Seeded documents that know what qualifies each fact, and which items each list has."""

import random
import re
from dataclasses import dataclass
from typing import NamedTuple

THINGS = "kayaks easels trumpets lanterns tripods saddles globes anvils looms sledges".split()  # noqa: SIM905
RULE = "Members may borrow {thing} for {n} days."
# What stands before the rule, and what after it.
CUED = [
    ("", "However, those from shelf {n} stay in the building."),
    ("", "This does not apply during week {n}."),
    ("", "The only exception is the one numbered {n}."),
    ("The following applies only to branch {n}.", ""),
]
UNCUED = [
    ("", "Those from shelf {n} stay in the building."),
    ("", "Week {n} is closed to everyone."),
    ("Branch {n} has rules of its own.", ""),
]
FILLERS = [
    "The lamp in room {n} was mended last spring.",
    "Desk {n} faces the garden.",
    "A painter spent {n} hours on the stairs and the landing above them.",
    "Bus {n} stops outside.",
    "The boiler was checked by engineer {n} before the winter came.",
]
STEPS = ["Loosen screw {n}", "Lift cover {n} off its hinge", "Rinse tray {n} under the tap", "Wait {n} minutes"]


class Fact(NamedTuple):
    question: str
    rule: str
    qualifier: str


class Procedure(NamedTuple):
    question: str
    steps: list[str]


@dataclass
class Handbook:
    """No two sentences have the same number, so each can be looked for in an output."""

    seed: int
    qualifiers: list

    def __post_init__(self):
        self.pick = random.Random(self.seed)
        self._numbers = iter(self.pick.sample(range(100, 999), 300))
        self.facts, self.procedures, self.notices = [], [], []
        things = self.pick.sample(THINGS, 6)
        parts = [*map(self._rule, things[:4]), *map(self._procedure, things[4:])]
        parts += ["## Notices\n\n" + self._filler() for _ in range(3)]
        self.pick.shuffle(parts)
        self.passages = parts if self.seed % 2 else ["\n\n".join(parts)]

    def _written(self, form, **more):
        return form.format(n=next(self._numbers), **more)

    def _filler(self):
        self.notices += (sentences := [self._written(self.pick.choice(FILLERS)) for _ in range(5)])
        return " ".join(sentences)

    def _rule(self, thing):
        before, after = map(self._written, self.pick.choice(self.qualifiers))
        rule = self._written(RULE, thing=thing)
        self.facts.append(Fact(f"Can I borrow {thing}?", rule, before or after))
        around = [self._written(self.pick.choice(FILLERS)) for _ in range(self.pick.choice([0, 6]))]
        return "## Loans\n\n" + " ".join(filter(None, [*around[:3], before, rule, after, *around[3:]]))

    def _procedure(self, thing):
        steps = [self._written(self.pick.choice(STEPS)) + "." for _ in range(self.pick.randint(4, 9))]
        self.procedures.append(Procedure(f"How do I clean {thing}?", steps))
        opening = self.pick.choice([f"## Cleaning {thing}\n\n", f"## Care\n\nTo clean {thing}:\n"])
        mark = self.pick.choice(["{}. ", "- ", "Step {}: "])
        return opening + "\n".join(mark.format(number) + step for number, step in enumerate(steps, 1))

    def lists_that_pass_for_whole(self, output):
        """Those that are shown in part, with no marker that counts what they lack."""
        counts = [int(count) for count in re.findall(r"\[(\d+) items? not shown\]", output)]
        lacking = [(steps, sum(step not in output for step in steps)) for _, steps in self.procedures]
        return [steps for steps, count in lacking if 0 < count < len(steps) and count not in counts]
