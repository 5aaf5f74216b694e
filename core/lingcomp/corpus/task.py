"""What is done to each record, and the pieces of work that travel to workers and back."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from lingcomp.compressor import Compressor
from lingcomp.errors import InputError, MissingDependencyError, OptionError


@dataclass(frozen=True)
class Task:
    """`options` are those of `Compressor`. Each record has a budget of its own, which a list of texts shares."""

    options: dict[str, Any]
    field: str = "text"
    into: str | None = None
    query: str | None = None
    query_field: str | None = None


@dataclass(frozen=True)
class Batch:
    first: int  # the number of its first line or row, from 1
    records: list[Any]
    checksum: int
    share_read: float  # of the input, by its end


@dataclass
class Tally:
    written: int = 0
    rejected: int = 0
    size_before: int = 0
    size_after: int = 0
    unit: str = ""

    def add(self, other: "Tally") -> None:
        self.written += other.written
        self.rejected += other.rejected
        self.size_before += other.size_before
        self.size_after += other.size_after
        self.unit = other.unit or self.unit


@dataclass(frozen=True)
class Done:
    """`output` and `rejects` are appended to a file each. `faults` says what was wrong with each rejected record."""

    output: bytes
    rejects: bytes
    faults: list[str]
    tally: Tally


Work = Callable[[Batch], Done]
Map = Callable[[Work, Iterable[Batch]], Iterator[Done]]


class Source(Protocol):
    """A file of records. Making one checks that the task's fields are there."""

    work: Work  # pickles
    rejects_suffix: str

    def batches(self, size: int) -> Iterator[Batch]:
        """Of about `size` bytes; the same ones each time."""

    def finished(self, output: Path, rejects: Path) -> tuple[Path, Path]:
        """Given the two files that the batches were appended to, the two for the user."""


def field_named(wanted: str, names: Sequence[str]) -> str | None:
    """The name itself, else the only one that differs from it in case or in the space around it."""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    return alike[0] if len(alike) == 1 else None


def no_such_field(wanted: str, names: Iterable[str], source: Path) -> InputError:
    return InputError(f"{source} has no field {wanted!r}; it has {', '.join(map(repr, list(names)[:20])) or 'none'}")


class Shortener:
    """Compresses one value after another, and keeps count."""

    def __init__(self, task: Task) -> None:
        self.task, self.compressor, self.tally = task, Compressor(**task.options), Tally()

    def __call__(self, value: object, query: object) -> str | list[str]:
        """Raises InputError for a bad record. `query` is the record's own, if it has one."""
        texts: list[Any] = value if isinstance(value, list) else [value]
        for text in texts:
            if not isinstance(text, str):
                shown = "null" if text is None else f"{text!r:.40}"
                raise InputError(f"{self.task.field!r} must be text or a list of texts, not {shown}")
        if not isinstance(query, str | None):
            raise InputError(f"{self.task.query_field!r} must be text, not {query!r:.40}")
        try:
            results = self.compressor.compress_passages(texts, query or self.task.query)
        except (InputError, OptionError, MissingDependencyError):
            raise
        except Exception as error:
            raise InputError(f"the program failed: {type(error).__name__}: {error}") from error
        self.tally.written += 1
        for result in results:
            self.tally.add(Tally(0, 0, result.size_before, result.size_after, result.unit))
        return [result.text for result in results] if isinstance(value, list) else results[0].text
