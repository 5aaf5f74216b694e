"""Compresses texts and retrieved passages."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from lingcomp.engine.pipeline import run
from lingcomp.engine.settings import Pin
from lingcomp.errors import InputError
from lingcomp.options import AUTO, checked_options
from lingcomp.programs.program import Program
from lingcomp.results import Passage, Result, for_notebooks


class Compressor:
    """Shortens a text with `compress(text, query)`, or several with `compress_passages(passages, query)`.

    It holds no state between calls, so threads may share one. docs/reference.md describes the options.
    `ratio` is size before over size after: 4 keeps a quarter, and is the default unless `max_tokens` is given.
    "auto" keeps what the query is likely to need.
    """

    def __init__(
        self,
        ratio: float | Literal["auto"] | None = None,
        *,
        program: str | Program | Callable[[Any], Any] = "default",
        max_tokens: int | None = None,
        counter: str | Callable[[str], int] = "words",
        keep: Pin | Iterable[Pin] = (),
        **options: Any,
    ) -> None:
        self.options = checked_options(
            ratio, program=program, max_tokens=max_tokens, counter=counter, keep=keep, **options
        )

    def __repr__(self) -> str:
        options = self.options
        ratio = AUTO if options.is_auto else options.ratio
        return f"Compressor({ratio!r}, program={options.program.name!r}, max_tokens={options.max_tokens})"

    def compress(self, text: str, query: str | None = None) -> Result:
        if not isinstance(text, str):
            hint = "; for several texts use compress_passages" if isinstance(text, list | tuple) else ""
            raise InputError(f"text must be a string, not {type(text).__name__}{hint}")
        return self.compress_passages([text], query)[0]

    def compress_passages(self, passages: Iterable[Passage | str], query: str | None = None) -> list[Result]:
        """A result for each passage, in order. They share one budget, so an irrelevant one may be left empty."""
        if isinstance(passages, str | bytes | Mapping) or not isinstance(passages, Iterable):
            raise InputError(f"passages must be a list of strings or Passage objects, not {type(passages).__name__}")
        if query is not None and not isinstance(query, str):
            raise InputError(f"query must be a string or None, not {type(query).__name__}")
        given = [_as_passage(passage, index) for index, passage in enumerate(passages)]
        return for_notebooks(run(given, query, self.options), (given, query, self.options))


def _as_passage(passage: object, index: int) -> Passage:
    if isinstance(passage, Passage):
        return passage
    if isinstance(passage, str):
        return Passage(passage)
    raise InputError(f"passage {index} must be a string or a Passage, not {type(passage).__name__}")


def compress(
    text: str, ratio: float | Literal["auto"] | None = None, query: str | None = None, **options: Any
) -> Result:
    """Compresses one text; takes the options of `Compressor`."""
    return Compressor(ratio, **options).compress(text, query)
