"""What the history adapters share: the core's view of a framework's messages, and the fall-back inside an agent."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from lingcomp.history.messages import TIME_KEYS
from lingcomp.history.options import HistoryOptions
from lingcomp.history.view import view_of

Native = TypeVar("Native")

logger = logging.getLogger("lingcomp")
_EXTRAS = (*TIME_KEYS, "cache_control", "annotations", "citations", "refusal", "audio", "function_call", "tool_calls")


def extras_of(additional: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a message's `additional_kwargs` that the core reads."""
    return {key: additional[key] for key in _EXTRAS if key in additional} if additional else {}


def native_view(
    messages: Sequence[Native],
    options: HistoryOptions,
    as_dict: Callable[[Native], dict[str, Any]],
    with_content: Callable[[Native, Any], Native],
    traced: Callable[[str, int, Callable[[], list[Any]]], list[Any]],
    spared: Collection[int] = (),
) -> list[Native]:
    """A message that is shown whole is returned as it is; any other is a copy."""
    given = list(map(as_dict, messages))
    [view] = traced("messages", len(given), lambda: [view_of(given, options, spared)])
    if view.notes:
        is_too_long = any(note.startswith("over max_tokens") for note in view.notes)
        logger.log(logging.WARNING if is_too_long else logging.INFO, "history: %s", "; ".join(view.notes))
    logger.debug("history: from %d to %d %s", view.size_before, view.size_after, view.unit)
    return [
        messages[index]
        if sent["content"] is given[index]["content"]
        else with_content(messages[index], sent["content"])
        for index, sent in zip(view.sources, view.messages, strict=True)
    ]


def view_or_original(view: Callable[[], list[Native]], original: Sequence[Native]) -> list[Native]:
    try:
        return view()
    except Exception:
        logger.warning("lingcomp could not shorten the history, so it is sent whole", exc_info=True)
        return list(original)
