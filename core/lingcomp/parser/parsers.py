"""One parser, with its cache, for each pipeline in use."""

import threading
import weakref
from collections.abc import Sequence
from typing import Any

from lingcomp.parser.cache import ParseCache, configured_limit
from lingcomp.parser.labels import Layer
from lingcomp.parser.locations import model_name


class Parser:
    def __init__(self, choice: Any) -> None:
        from lingcomp.parser.pipeline import Pipeline

        self.cache = ParseCache(configured_limit())
        self.pipeline = Pipeline(choice)

    def rows(self, layer: Layer, texts: Sequence[str]) -> bytes:
        """The rows of all the words of these sentences, whose words are parted by single spaces."""
        found = self.cache.find(layer, texts)
        if missing := [text for text in dict.fromkeys(texts) if text not in found]:
            found.update(zip(missing, self.pipeline.rows(layer, missing), strict=True))
            self.cache.update({(layer, text): found[text] for text in missing})
        return b"".join(map(found.__getitem__, texts))


_lock = threading.Lock()
_by_name: dict[str, Parser] = {}
_by_object: "weakref.WeakKeyDictionary[Any, dict[tuple[str, ...], Parser]]" = weakref.WeakKeyDictionary()


def parser_for(nlp: Any = None) -> Parser:
    """`nlp` is the option of that name. Loads the pipeline on first use, or raises an error that names the fix."""
    if nlp is None or isinstance(nlp, str):
        name = model_name(nlp)
        if name not in _by_name:
            with _lock:
                if name not in _by_name:
                    _by_name[name] = Parser(name)
        return _by_name[name]
    with _lock:
        components = tuple(nlp.pipe_names)
        if components not in _by_object.get(nlp, ()):
            _by_object[nlp] = {components: Parser(nlp)}
        return _by_object[nlp][components]
