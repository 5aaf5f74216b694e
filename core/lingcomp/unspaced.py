"""The scripts that are written without spaces: Thai and Lao, Myanmar, Khmer, kana, and the Han ideographs."""

import re

UNSPACED_RANGES = (
    (0x0E00, 0x0EFF),
    (0x1000, 0x109F),
    (0x1780, 0x17FF),
    (0x3040, 0x30FF),
    (0x3400, 0x9FFF),
    (0xF900, 0xFAFF),
)
UNSPACED = re.compile("[" + "".join(f"{chr(low)}-{chr(high)}" for low, high in UNSPACED_RANGES) + "]")
_ASCII = bytes(range(128))


def beyond_ascii(text: str) -> str:
    """Its other characters. A pattern reads them much sooner than it reads a text that has only a few."""
    if text.isascii():
        return ""
    return text.encode("utf-8", "surrogatepass").translate(None, _ASCII).decode("utf-8", "surrogatepass")


def has_unspaced(text: str) -> bool:
    return not text.isascii() and UNSPACED.search(beyond_ascii(text)) is not None
