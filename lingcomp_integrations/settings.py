"""The core's options as the fields of a framework component, checked and saved by the core."""

import math
from collections.abc import Mapping, Sequence
from copy import deepcopy
from functools import lru_cache
from numbers import Real
from typing import Any, Literal

from pydantic import BaseModel, FieldSerializationInfo, field_serializer

from lingcomp import Compressor, Passage, Result
from lingcomp.errors import OptionError
from lingcomp.options import AUTO, OPTION_NAMES, checked_options, refuse_unknown, saved
from lingcomp.passage_names import names_in
from lingcomp.results import FramedPassage

# Checking the options takes a fiftieth of a usual call.
_remembered_compressor = lru_cache(maxsize=64, typed=True)(Compressor)
_NAMES, _MUTABLE = {str, type(None)}, (dict, list)


class CompressorSettings(BaseModel):
    """The fields are those of `lingcomp.Compressor`."""

    ratio: float | None = None
    program: Any = "default"
    max_tokens: int | None = None
    counter: Any = "words"
    keep: Any = ()
    nlp: Any = None
    wordnet: str | None = None

    @classmethod
    def _checked(cls, ratio: object, given: Mapping[str, Any]) -> dict[str, Any]:
        """Field values for `__init__`. Pydantic alone would ignore a typo and take True for 1."""
        refuse_unknown(given, cls.model_fields)
        options = checked_options(ratio, **{name: given[name] for name in OPTION_NAMES if name in given})
        values = {**given, "ratio": None if ratio is None else AUTO if options.is_auto else options.ratio}
        values.update({name: getattr(options, name) for name in ("max_tokens", "keep", "nlp", "wordnet")})
        return values

    def _options(self) -> dict[str, Any]:
        # Read on each call, so that a field that was assigned to, or set by `model_copy`, takes effect.
        return {name: self.__dict__[name] for name in OPTION_NAMES if name in self.__dict__}

    @field_serializer("program", "counter", "keep", "nlp")
    def _as_plain_data(self, value: Any, info: FieldSerializationInfo) -> Any:
        return saved(info.field_name, value)


class PassageSettings(CompressorSettings):
    """Adds what only passages have, where a title is read, and where the sizes and spans go (None: nowhere)."""

    ratio: float | Literal["auto"] | None = None  # type: ignore[assignment]
    ranked: bool = True
    title_key: str | None = "title"
    metadata_key: str | None = "lingcomp"

    @classmethod
    def _checked(cls, ratio: object, given: Mapping[str, Any]) -> dict[str, Any]:
        for name in ("title_key", "metadata_key"):
            if not isinstance(given.get(name), str | None):
                raise OptionError(f"{name} must be a string or None, not {given[name]!r:.60}")
        return super()._checked(ratio, given)

    def _compressor(self) -> Compressor:
        options = self._options()
        plain = {type(options["program"]), type(options["counter"]), type(options["nlp"])} <= _NAMES
        return _remembered_compressor(**options) if plain and options["keep"] == () else Compressor(**options)

    def _passages_of(
        self,
        texts: Sequence[str],
        metadata: Sequence[Mapping[str, Any]],
        scores: Sequence[Any],
        frames: Sequence[str] = (),
    ) -> list[Passage]:
        """Metadata comes from many loaders, so a title or score of another type is passed over."""
        if self.title_key == "title":
            names = names_in(metadata)
        else:
            names = names_in([{"title": one.get(self.title_key) if self.title_key else None} for one in metadata])
        usable = [
            float(one) if one is not None and isinstance(one, Real) and math.isfinite(one) else None for one in scores
        ]
        return list(map(FramedPassage, texts, names, usable, frames) if frames else map(Passage, texts, names, usable))

    def _with_report(self, metadata: Mapping[str, Any], result: Result) -> dict[str, Any]:
        """A copy of the metadata with the sizes and spans, as plain JSON values."""
        copied = {key: deepcopy(value) if isinstance(value, _MUTABLE) else value for key, value in metadata.items()}
        if self.metadata_key is not None:
            copied[self.metadata_key] = {
                "size_before": result.size_before,
                "size_after": result.size_after,
                "unit": result.unit,
                "spans": list(map(list, result.spans)),
                "notes": list(result.notes),
            }
        return copied
