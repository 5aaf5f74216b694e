"""What a call reports to tracing tools."""

from collections.abc import Sequence
from time import perf_counter
from typing import Any, Protocol


class Measured(Protocol):
    """A result, or the view of a history."""

    @property
    def size_before(self) -> int: ...
    @property
    def size_after(self) -> int: ...
    @property
    def unit(self) -> str: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


def saving_of(results: Sequence[Measured], started: float) -> dict[str, Any]:
    """Plain values, and none of the user's text. `started` is from `perf_counter`."""
    before, after = sum(one.size_before for one in results), sum(one.size_after for one in results)
    return {
        "size_before": before,
        "size_after": after,
        "unit": results[0].unit if results else None,
        "ratio": before / after if after else None,
        "seconds": perf_counter() - started,
        "notes": list(dict.fromkeys(note for one in results for note in one.notes)),
    }
