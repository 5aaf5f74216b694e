"""The programs that a search starts from, and those that its winner is compared with."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lingcomp.errors import OptionError, ProgramError
from lingcomp.files import read_text
from lingcomp.programs.catalogue import BUILT_IN, EVOLVED, SEEDS
from lingcomp.programs.program import needs_of
from lingcomp.programs.registry import resolve
from lingcomp_evolution import settings
from lingcomp_evolution.sandbox import allow_list
from lingcomp_evolution.source import Refused, prepared


@dataclass(frozen=True)
class Named:
    name: str
    source: str


def programs_named(names: Iterable[str], ratio: float) -> list[Named]:
    """Each name is "seeds", a built-in program or a .py file, which is read here and run only in a worker."""
    found: dict[str, Named] = {}
    for name in names:
        if name.endswith(".py"):
            found[name] = Named(name, read_text(Path(name)).replace("\r\n", "\n"))
            continue
        if name == "paper":
            name = min(reversed(EVOLVED), key=lambda entry: abs(float(entry.name.partition("-")[2]) - ratio)).name
        for entry in SEEDS if name == settings.SEEDS else [BUILT_IN[resolve(name).name]]:
            found[entry.name] = Named(entry.name, entry.source)
    return list(found.values())


def starting_programs(names: Iterable[str], ratio: float) -> list[Named]:
    starts = []
    for program in programs_named(names, ratio):
        try:
            starts.append(Named(program.name, prepared(program.source, program.name)))
            allow_list.check(starts[-1].source, ("parser", "wordnet"))
        except Refused as refusal:
            fix = "; move that code to a function outside the block" if refusal.gate == "allow-list" else ""
            raise ProgramError(f"cannot evolve {program.name}: {refusal}{fix}") from None
    return starts


def needs_of_all(programs: Iterable[Named], parser: bool | None = None) -> frozenset[str]:
    """Of "parser" and "wordnet". `parser` is the setting of that name."""
    needs = {"parser"} if parser else set()
    for program in programs:
        own = set(needs_of(program.source)) - {"query"}
        if own and parser is False:
            raise OptionError(f"{program.name} needs the parser, and parser is false")
        needs |= own
    return frozenset(needs)
