"""Thai, Lao, Khmer and Burmese, which have a space between phrases and none between words."""

import re

from lingcomp.unspaced import beyond_ascii

_LETTERS = "\u0e01-\u0e4e\u0e81-\u0ecd\u1000-\u103f\u1780-\u17d3"  # without their digits
_LETTER = re.compile(f"[{_LETTERS}]")
_STOP = re.compile(r"""[។៕။]["”»)]?\s*(?=\S)""")
_HAS_STOPS = re.compile(r"[។៕။]|[\u0e81-\u0ecd]{5}\.(?!\S)").search  # Thai has full stops only in abbreviations
_ABBREVIATION = re.compile(rf"(?:[\s.\d]|^)[{_LETTERS}]{{1,4}}\.\s*\Z").search
# A space also stands around a number or a foreign word, and before these: and, or, but, except, which, because, ...
_GOES_ON = """
    และ หรือ แต่(?!ละ) ยกเว้น เว้นแต่ ซึ่ง เพราะ เนื่องจาก โดย เพื่อ จึง ก็ จะ ต้อง ให้ ได้แก่ เช่น คือ ว่า มิฉะนั้น เท่านั้น ๆ
    ແລະ ຫຼື ແຕ່ ຍົກເວັ້ນ ເຊິ່ງ ເພາະ ຈະ និង ឬ ប៉ុន្តែ លើកលែង ដែល ព្រោះ နှင့် သို့မဟုတ် သို့သော်
""".split()  # noqa: SIM905
_BETWEEN_PHRASES = re.compile(rf"(?<=[{_LETTERS})]) +(?!{'|'.join(_GOES_ON)}|\S{{1,4}}\.)(?=[{_LETTERS}])")
_CONDITION = re.compile("หาก|ถ้า|เมื่อ|กรณี|ในกรณี|แม้|ຖ້າ|ເມື່ອ|ប្រសិនបើ|បើ").match  # what follows its clause depends on it
_SHORTEST = 16  # characters; less is a name or an item of a list


def is_in_phrases(text: str) -> bool:
    others = beyond_ascii(text)
    return 3 * len(others) > len(text) and _LETTER.search(others, len(others) // 2, len(others) // 2 + 8) is not None


def sentences_in_phrases(text: str, starts: list[int]) -> list[int]:
    """`starts` has those that marks such as "?" give. Where the writer uses no stops, a space ends a sentence."""
    found = {at for at in starts if not at or (text[at - 1].isspace() and not _ABBREVIATION(text[max(at - 9, 0) : at]))}
    found.update([stop.end() for stop in _STOP.finditer(text)] if _HAS_STOPS(text) else phrase_starts(text, _SHORTEST))
    return sorted(found)


def phrase_starts(text: str, shortest: int) -> list[int]:
    """The spaces that may part sentences, at least so many characters apart. A line may break inside a word."""
    starts, is_waiting = [0], _CONDITION(text) is not None
    spaces = [found.end() for found in _BETWEEN_PHRASES.finditer(text)]
    for start, end in zip(spaces, [*spaces[1:], len(text)], strict=False):
        if start - starts[-1] >= shortest and end - start >= _SHORTEST:
            starts += [] if is_waiting else [start]
            is_waiting = not is_waiting and _CONDITION(text, start) is not None
    return starts[1:]
