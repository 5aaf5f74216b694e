"""Sentences that limit or withdraw the one before them, so that it misleads alone."""

import re

_SUBJECT = r"(?:This|That|These|However, (?:this|that|these|it)|But (?:this|that|these|it)|Note that this)"
_LIMITS = [
    r"(?:does|do|shall|will)(?: not|n['’]t) (?:apply|hold)\b",
    r"(?:only|no longer) (?:applies|apply|holds)\b",
    r"(?:applies|apply|holds) only\b",
    r"(?:is|was) (?:not true|untrue|false|wrong|a myth)[.,;:]",
    r"(?:is|was) (?:not|no longer) the case\b",
    r"(?:was|has been|has since been) (?:withdrawn|repealed|retracted)\b",
]
# It is matched where a sentence begins.
RETRACTION = re.compile(
    rf"{_SUBJECT} (?:[a-z]+ ){{0,2}}?(?:{'|'.join(_LIMITS)})"
    r"|Except (?:when|if|where|on|in) [^,]{1,120}?\.(?: |$)|Actually, no\b|Scratch that\b".replace(" ", r"\s")
)
