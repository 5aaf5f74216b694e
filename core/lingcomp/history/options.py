"""The options of a history compressor: those of any compressor, and some of its own."""

from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from lingcomp.errors import OptionError
from lingcomp.options import AUTO, Options, checked_options, refuse_unknown

SHARED_OPTION_NAMES = ("ratio", "program", "max_tokens", "counter", "keep", "nlp", "wordnet")
HISTORY_OPTION_NAMES = ("recall", "keep_last", "keep_tools", "caching", "read_back")
_DEPTH_OF_AUTO = 4.0


@dataclass(frozen=True)
class HistoryOptions:
    engine: Options
    recall: float | None
    keep_last: int | None
    keep_tools: tuple[str, ...]
    caching: bool
    read_back: bool
    is_auto: bool = False  # no ratio is held, and the engine's only says how deep a compaction goes
    # The rest is for adapters.
    tokenizer: Callable[[str], Sized] | None = None  # counts `max_tokens`, in place of the counter
    may_be_bypassed: bool = False  # an agent may have sent the steps of a turn as they are, without asking for a view


def checked_history_options(
    ratio: object = None,
    *,
    recall: Any = None,
    keep_last: Any = None,
    keep_tools: Any = (),
    caching: Any = True,
    read_back: Any = False,
    **options: Any,
) -> HistoryOptions:
    refuse_unknown(options, SHARED_OPTION_NAMES + HISTORY_OPTION_NAMES)
    is_auto = isinstance(ratio, str) and ratio == AUTO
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
    for name, value in (("caching", caching), ("read_back", read_back)):
        if not isinstance(value, bool):
            raise OptionError(f"{name} must be True or False, not {value!r:.60}")
    return HistoryOptions(
        checked_options(_DEPTH_OF_AUTO if is_auto else ratio, **options),
        None if recall is None else float(recall),
        None if keep_last is None else int(keep_last),
        tuple(sorted(set(names))),
        caching,
        read_back,
        is_auto,
    )
