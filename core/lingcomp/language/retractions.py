"""Sentences that limit or withdraw the one before them, so that it misleads alone."""

import re

_SUBJECT = r"(?:(?:However,|But) (?:this|that|these|it)|Note that this|This|That|These)"
_LIMITS = [
    r"(?:does|do|shall|will)(?: not|n['’]t) (?:apply|hold)\b",
    r"(?:only|no longer) (?:applies|apply|holds)\b",
    r"(?:applies|apply|holds) only\b",
    r"(?:is|was) (?:not true|untrue|false|wrong|a myth)[.,;:]",
    r"(?:is|was) (?:not|no longer) the case\b",
    r"(?:was|has been|has since been) (?:withdrawn|repealed|retracted)\b",
]
_RETRACTION = re.compile(
    rf"{_SUBJECT} (?:[a-z]+ ){{0,2}}?(?:{'|'.join(_LIMITS)})"
    r"|Except (?:when|if|where|on|in) [^,]{1,120}?\.(?: |$)|Actually, no\b|Scratch that\b".replace(" ", r"\s")
)


def takes_back(text: str, start: int) -> bool:
    """For the sentence that begins at this offset."""
    return _RETRACTION.match(text, start) is not None
