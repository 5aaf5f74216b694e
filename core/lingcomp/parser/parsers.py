"""One parser, with its cache, for each pipeline in use."""

import threading
import weakref
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from lingcomp.parser.cache import ParseCache, configured_limit
from lingcomp.parser.labels import Layer
from lingcomp.parser.locations import model_name

if TYPE_CHECKING:
    from lingcomp.parser.pipeline import Pipeline


class Parser:
    def __init__(self, choice: Any) -> None:
        self.cache = ParseCache(configured_limit())
        self._choice, self._lock = choice, threading.Lock()
        self._pipeline: Pipeline | None = None

    def load(self) -> "Pipeline":
        """Loads spaCy on first use, or raises an error that names the fix. What the cache holds needs no spaCy."""
        from lingcomp.parser.pipeline import Pipeline

        with self._lock:
            if self._pipeline is None:
                self._pipeline, self._choice = Pipeline(self._choice), None
            return self._pipeline

    def rows(self, layer: Layer, texts: Sequence[str]) -> bytes:
        """The rows of all the words of these sentences, whose words are parted by single spaces."""
        found = self.cache.find(layer, texts)
        if not texts:
            self.load()  # a program must not work without the parser just because it had nothing to parse
        if missing := [text for text in dict.fromkeys(texts) if text not in found]:
            found.update(zip(missing, self.load().rows(layer, missing), strict=True))
            self.cache.update({(layer, text): found[text] for text in missing})
        return b"".join(map(found.__getitem__, texts))


_lock = threading.Lock()
_by_name: dict[str, Parser] = {}
_by_object: "weakref.WeakKeyDictionary[Any, dict[tuple[str, ...], Parser]]" = weakref.WeakKeyDictionary()


def parser_for(nlp: Any = None) -> Parser:
    """`nlp` is the option of that name."""
    if nlp is None or isinstance(nlp, str):
        name = model_name(nlp)
        return _by_name.get(name) or _by_name.setdefault(name, Parser(name))
    with _lock:
        components = tuple(nlp.pipe_names)
        if components not in _by_object.get(nlp, ()):
            parser = Parser(nlp)
            parser.load()  # now, since until then it holds the object, which could never be freed
            _by_object[nlp] = {components: parser}
        return _by_object[nlp][components]
