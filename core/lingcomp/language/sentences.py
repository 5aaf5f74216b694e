"""Sentence boundaries in running text."""

import re
from bisect import bisect_left
from itertools import accumulate, pairwise

import sentencex

from lingcomp.language import inline_markup
from lingcomp.language.false_ends import true_ends
from lingcomp.language.phrases import is_in_phrases, sentences_in_phrases
from lingcomp.unspaced import UNSPACED

# The library is quadratic in unclosed quotation marks, so it gets a long text a window at a time.
_WINDOW = 8000
_UNENCODABLE = re.compile("[\ud800-\udfff]")
# Where sentences come this long on average, the space after a full stop was lost, or emoji stand for full stops.
_SUSPICIOUS_LENGTH = 300
_LOST_SPACE = re.compile(r"[.!?](?<=[a-z0-9)\"”]{2}.)(?=[A-Z][a-z]*,? )")
_EMOJI_END = re.compile(r"[\u2600-\u27bf\U0001f300-\U0001faff]\ufe0f? (?=[A-Z])")
_WORD_AND_SPACE = re.compile(r"(?<=[\w,] )|(?<=\()")
# Where a sentence may start with no space before it: at or after a tag, and where the space was lost.
_GLUED = re.compile(r"<|(?<=[>;])|(?<=[.!?])[A-Z]")
# What could be a stop, a bullet, the number of an item or a tag.
_MAY_DIVIDE = re.compile(r"""[^-A-Za-z0-9 \n,;:'"’%$/\\]""").search
_OPENS_FORMULA = re.compile(r"\\(?:[(\[]|begin)").search
_WIDE_MARK = re.compile("[。！？]")
_REST_OF_WORD, _SPACES = re.compile(r"\S*\s*"), re.compile(r"\s*")


def sentence_starts(text: str, offset: int = 0) -> list[int]:
    """Of a text that begins at `offset`, which is the first. Each other one points at the first character of a word."""
    if not _MAY_DIVIDE(text, 0, len(text) - 1):
        return [offset]
    starts, moved = _boundaries(text), [offset]
    if not text.isascii() and is_in_phrases(text):
        starts = sentences_in_phrases(text, starts)
    for start in starts[1:]:
        if text[start - 1] != " " or text[start : start + 1] <= " " or text[start].isspace():
            return [offset + start for start in _at_words(text, starts)]
        moved.append(offset + start)
    return moved


def _at_words(text: str, starts: list[int]) -> list[int]:
    found = [0]
    for start in starts:
        if start > found[-1]:
            found.append(_word_at(text, start))
    return found[:-1] if found[-1] == len(text) > 0 else found


def _word_at(text: str, offset: int) -> int:
    around = text[offset - 1 : offset + 1]
    is_inside = around.split() == [around] and not UNSPACED.search(around) and not _WIDE_MARK.search(around)
    skipped = (_REST_OF_WORD if is_inside and not _GLUED.match(text, offset) else _SPACES).match(text, offset)
    return skipped.end() if skipped else offset


def _boundaries(text: str) -> list[int]:
    text = text.replace("\n", " ").replace("\r", " ")
    if "`" in text or ("\\" in text and _OPENS_FORMULA(text)) or ("$" in text and text.count("$") > 1):
        if inline_markup.may_display_formula(text):
            text = inline_markup.DISPLAY_FORMULA.sub(_without_stops, text)
        text = inline_markup.INLINE_VERBATIM.sub(_without_stops, text)
    if "~" in text:
        text = inline_markup.STRUCK_OUT.sub(_without_stops, text)
    if ("<" in text and inline_markup.TAG.search(text)) or ("&" in text and "&nbsp;" in text):
        return _starts_in_html(text)
    starts = _starts_in_plain_text(text)
    if len(text) > _SUSPICIOUS_LENGTH * len(starts):
        lost = [found.end() for found in _LOST_SPACE.finditer(text) if not _is_in_address(found)]
        # One or two may be names from a program, such as "fmt.Println".
        starts += lost if len(lost) > 2 else []
        starts += [] if text.isascii() else [found.end() for found in _EMOJI_END.finditer(text)]
        return sorted(set(starts))
    return starts


def _is_in_address(found: re.Match[str]) -> bool:
    word = found.string[max(found.start() - 200, 0) : found.start()].rpartition(" ")[2]
    return any(mark in word for mark in "/\\@_=")


def _without_stops(found: re.Match[str]) -> str:
    return found[0].replace(".", "_").replace("!", "_").replace("?", "_").replace("<", "_")


def _starts_in_html(text: str) -> list[int]:
    """A block element starts a sentence, and a sentence takes its opening tags along."""
    visible = inline_markup.TAG.sub(inline_markup.spaces, text).replace("&nbsp;", " " * 6)
    ends = [
        0,
        *(tag.start() for tag in inline_markup.BLOCK_TAG.finditer(text) if not _is_inside_sentence(tag, visible)),
    ]
    opening = [
        tag.start() for tag in inline_markup.TAG.finditer(text) if tag[0][1] != "/" and tag[0][1:3].lower() != "br"
    ]
    starts, last_word_end = [], 0
    for first, last in pairwise([*ends, len(text)]):
        piece = visible[first:last]
        for start, end in pairwise([*_starts_in_plain_text(piece), len(piece)]):
            if words := piece[start:end].strip():
                word = first + piece.index(words[0], start)
                index = bisect_left(opening, last_word_end)
                starts.append(min([word, *opening[index : index + 1]]))
                last_word_end = word + len(words)
    return [0, *starts[1:]]


def _is_inside_sentence(tag: re.Match[str], visible: str) -> bool:
    """A hard wrap, or a tag that is being talked about: "Never use a <table> for layout"."""
    is_mentioned = _WORD_AND_SPACE.match(tag.string, tag.start()) is not None
    following = visible[tag.end() : tag.end() + 20].lstrip()[:1]
    return (is_mentioned or tag[0][1:3].lower() == "br") and (following.islower() or following in tuple(".,;:)"))


def _starts_in_plain_text(text: str) -> list[int]:
    if len(text) <= _WINDOW:
        return [0, *_starts_in_window(text)]
    starts, position = [0], 0
    while len(text) - position > _WINDOW:
        found = _starts_in_window(text[position : position + _WINDOW])
        starts += [position + offset for offset in found]
        position += found[-1] if found and found[-1] > _WINDOW // 2 else _WINDOW
    return starts + [position + offset for offset in _starts_in_window(text[position:])]


def _starts_in_window(text: str) -> list[int]:
    try:
        sentences = sentencex.segment("en", text)
    except UnicodeEncodeError:
        return _starts_in_window(_UNENCODABLE.sub("\ufffd", text))
    if not sentences or sentences == [text]:
        return []
    ends = list(accumulate(map(len, sentences)))
    if ends[-1] != len(text):
        ends = [boundary["end_index"] for boundary in sentencex.get_sentence_boundaries("en", text)]
    return true_ends(text, ends[:-1])
