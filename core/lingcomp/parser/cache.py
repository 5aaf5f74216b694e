"""Remembers the rows of parsed sentences under their text, within a bound."""

import os
import threading
from collections import OrderedDict
from collections.abc import Iterable, Mapping

from lingcomp.errors import OptionError
from lingcomp.parser.labels import Layer

Key = tuple[Layer, str]

DEFAULT_MEGABYTES = 96
_ENTRY_OVERHEAD = 250  # bytes for a key, two objects and a slot


def configured_limit() -> int:
    setting = os.environ.get("LINGCOMP_PARSE_CACHE_MB") or str(DEFAULT_MEGABYTES)
    if not setting.isdecimal():
        raise OptionError(f"LINGCOMP_PARSE_CACHE_MB must be a whole number of megabytes, not {setting!r}")
    return int(setting) << 20


def _weight(key: Key, rows: bytes) -> int:
    return len(key[1]) * (1 if key[1].isascii() else 2) + len(rows) + _ENTRY_OVERHEAD


class ParseCache:
    """Forgets what was used longest ago once `size` passes `limit`. Both are in bytes."""

    def __init__(self, limit: int) -> None:
        self.limit, self.size = limit, 0
        self._rows: OrderedDict[Key, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def find(self, layer: Layer, texts: Iterable[str]) -> dict[str, bytes]:
        found = {}
        with self._lock:
            for text in texts:
                if (rows := self._rows.get((layer, text))) is not None:
                    self._rows.move_to_end((layer, text))
                    found[text] = rows
        return found

    def update(self, entries: Mapping[Key, bytes]) -> None:
        with self._lock:
            for key, rows in entries.items():
                if key not in self._rows:
                    self._rows[key] = rows
                    self.size += _weight(key, rows)
            while self.size > self.limit:
                self.size -= _weight(*self._rows.popitem(last=False))

    def entries(self) -> dict[Key, bytes]:
        """Plain data, which `update` takes in another process that has the same pipeline."""
        with self._lock:
            return dict(self._rows)

    def clear(self) -> None:
        with self._lock:
            self._rows.clear()
            self.size = 0
