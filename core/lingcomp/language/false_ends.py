"""The places where the sentence splitter cuts, but no sentence ends."""

import re
from itertools import groupby

from lingcomp.language.other_languages import ends_no_sentence, is_foreign

# Those that the library's English list lacks: of titles, of contracts and of other languages.
_ABBREVIATIONS = """
    Ms Mx Ste Amb Atty incl excl approx Sched Subs Cl Exh Reg Regs Stat Supp Para Eq Eqs Thm
    bzw vgl ggf inkl evtl sog bspw Nr Abs Str Hr Fr Mio Mrd Mme Mlle MM env av apr
    Sra Srta Dra Ud Uds Avda aprox pág págs núm ул им св см ср стр рис проф тыс пр
""".split()  # noqa: SIM905
# These are words too, or may end a sentence, so they count only before a number or a bracket.
_BEFORE_NUMBER = re.compile(
    r"(?i:\b(?:vols?|figs|tab|ch|chap|secs|sect|arts|paras?|subs|refs|est|tel|apt|rm|alg|def|prop|cor|lem|max|avg|ep"
    r"|suppl|cir|et al))\.\Z"
)
_AFTER_ABBREVIATION = "|".join(
    rf"(?<=\b(?:{'|'.join(words)})\.\s)" for _, words in groupby(sorted(_ABBREVIATIONS, key=len), len)
)
_LAST_LETTERS = "".join(sorted({word[-1] for word in _ABBREVIATIONS}))
_FALSE_START = re.compile(
    rf"""(?<![a-z0-9]{{4}}[a-z]{{3}}\.\ )(?<!\d\d\d\.\ )(?:  # most ends are plainly ends
        (?<=[!?]\ )(?:is|was|are|were|has)\   # after a title: "Oklahoma! is"
        | (?<=[!-~])[^\sA-Za-z]{{0,8}}[A-Za-z]  # written against the word before: "ends.[not checked]"
        | (?<=\d\.\ )(?:  # German ordinals
            (?:Januar|Februar|März|Mai|Ju[nl]i|Oktober|Dezember|Jahrhunderts?)\b
            | (?<=(?:\ am|\ im|[vz][ou]m|de[mr])\ \d\.\ ) | (?<=(?:\ am|\ im|[vz][ou]m|de[mr])\ \d\d\.\ ))
        | (?=[^A-Z])(?:(?<=\.\ )[а-яё] | (?<=」)[とっ])
        | (?<=[А-ЯÀ-Þ]\.\ )(?<=\b.\.\ ) | (?<=[{_LAST_LETTERS}]\.\s)(?:{_AFTER_ABBREVIATION})
    )""",
    re.VERBOSE,
).match
_ITEM_NUMBER = re.compile(r"\(?\w{1,4}\)").match
_SMALL_WORD = re.compile(r" ?[a-z]+(?:[ ,]|\.$|\. )").match  # unlike "eBay", "b)" and "x1"
_AFTER_STOP = re.compile(r"""(?:[.!?…。！？]["'”’)\]*_]*|[:;,])\Z""").search
_SMALL_NUMERAL = re.compile(r"(?:^|[;:] )[ivx]{2,4}\.\Z").search
_REACH = 80  # characters


def true_ends(text: str, ends: list[int]) -> list[int]:
    """`ends` has the offsets at which the splitter begins a further sentence."""
    ends = [end for end in ends if end < len(text) and not _FALSE_START(text, end)]
    if doubtful := [end for end in ends if not text[end].isupper() or ")" in text[end : end + 4]]:
        false = {end for end in doubtful if _goes_on(text, end)}
        small = [end for end in doubtful if _SMALL_WORD(text, end)]
        if len(small) <= len(ends) - len(small) + text[0].isupper():  # its writer begins sentences with a capital
            false.update(small)
        ends = [end for end in ends if end not in false]
    if ends and " the " not in text:
        sure = [end for end in ends if not ends_no_sentence(text, end)]
        if len(sure) < len(ends) and is_foreign(text):
            return sure
    return ends


def _goes_on(text: str, end: int) -> bool:
    """Inside brackets, after the likes of "Vol.", and where a reference such as "(14)" looks like an item's number."""
    before, after = text[max(end - _REACH, 0) : end].rstrip(), text[end : end + _REACH]
    if before.rfind("(") > before.rfind(")") and ")" in after.partition("(")[0]:
        return True
    if _SMALL_NUMERAL(before[-8:]) or (_ITEM_NUMBER(after) and not _AFTER_STOP(before[-8:])):
        return True
    return after[:1] in "0123456789([" and _BEFORE_NUMBER.search(before[-8:]) is not None
