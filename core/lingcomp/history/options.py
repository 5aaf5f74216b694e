"""The options of a history compressor: those of any compressor, and three of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from lingcomp.errors import OptionError
from lingcomp.options import OPTION_NAMES, Options, checked_options, refuse_unknown

HISTORY_OPTION_NAMES = ("recall", "keep_last", "keep_tools")


@dataclass(frozen=True)
class HistoryOptions:
    engine: Options
    recall: float | None
    keep_last: int | None
    keep_tools: tuple[str, ...]

    @property
    def latest(self) -> int:
        """How many messages are shown word for word, if there is room."""
        return 2 if self.keep_last is None else self.keep_last


def checked_history_options(
    ratio: object = None, *, recall: Any = None, keep_last: Any = None, keep_tools: Any = (), **options: Any
) -> HistoryOptions:
    refuse_unknown(options, OPTION_NAMES + HISTORY_OPTION_NAMES)
    if recall is not None and (isinstance(recall, bool) or not isinstance(recall, Real) or not 0 <= float(recall) <= 1):
        raise OptionError(f"recall is the excerpt's share of the budget, from 0 to 1, or None; not {recall!r}")
    if keep_last is not None and (
        isinstance(keep_last, bool) or not isinstance(keep_last, Integral) or int(keep_last) < 0
    ):
        raise OptionError(f"keep_last is a number of messages, 0 or more, or None; not {keep_last!r}")
    is_list = isinstance(keep_tools, Iterable) and not isinstance(keep_tools, str | Mapping)
    names = list(keep_tools) if is_list else [keep_tools]
    if not all(isinstance(name, str) for name in names):
        raise OptionError(f"keep_tools must be a list of the names of tools, not {keep_tools!r:.60}")
    return HistoryOptions(
        checked_options(ratio, **options),
        None if recall is None else float(recall),
        None if keep_last is None else int(keep_last),
        tuple(sorted(set(names))),
    )
