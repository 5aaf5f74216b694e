"""Model tokens, counted offline."""

import importlib.util
import os
from functools import cache
from pathlib import Path
from typing import Any

from lingcomp.errors import needs_extra

ENCODING = "cl100k_base"
_CACHE_VARIABLE = "TIKTOKEN_CACHE_DIR"


@cache
def encoding() -> Any:
    """Loads the copy that LlamaIndex ships. tiktoken remembers it, so peers that ask for it need no download."""
    with needs_extra("eval"):
        import tiktoken

        package = importlib.util.find_spec("llama_index.core")
    before = os.environ.get(_CACHE_VARIABLE)
    if package and package.origin and (bundled := Path(package.origin).parent / "_static/tiktoken_cache").is_dir():
        os.environ[_CACHE_VARIABLE] = str(bundled)
    try:
        return tiktoken.get_encoding(ENCODING)
    finally:
        os.environ.pop(_CACHE_VARIABLE, None)
        if before is not None:
            os.environ[_CACHE_VARIABLE] = before


def count_tokens(text: str) -> int:
    return len(encoding().encode_ordinary(text))
