"""Statements of several lines in SQL, shell and other code, and the nesting that no indentation shows."""

import re
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.lines import GLANCE
from lingcomp.document.outline import Outline

_VERBS = (
    r"SELECT(?: |$)|INSERT INTO |UPDATE \S+(?: \w+| AS \w+)?(?: SET|$)|DELETE(?: FROM |$)|MERGE INTO |TRUNCATE TABLE "
    r"|WITH (?:RECURSIVE )?\w+ AS(?: ?\(|$)|(?:GRANT|REVOKE) (?:ALL|SELECT|INSERT|UPDATE|DELETE|USAGE|EXECUTE)\b|BEGIN;"
    r"|(?:CREATE|ALTER|DROP) (?:OR REPLACE |UNIQUE |MATERIALIZED |TEMP )?(?:TABLE|INDEX|VIEW|POLICY|TRIGGER) |COMMIT;"
)
SQL_VERB = f"(?![A-Z][a-z])(?i:{_VERBS})"  # in capitals or in small letters, unlike a sentence
_INSTRUCTION = r"(?:FROM|RUN|CMD|LABEL|EXPOSE|ENV|ADD|COPY|ENTRYPOINT|VOLUME|USER|WORKDIR|ARG|HEALTHCHECK|SHELL) +\S"
_OPENS_SQL, _IS_INSTRUCTION = re.compile(SQL_VERB).match, re.compile(_INSTRUCTION).match
_CLAUSE = re.compile(
    r"(?i)[(),]|--|(?:(?P<condition>where|having|from|set|limit|using|on|when|except|(?:\w+ ){0,2}join)|and|or|not"
    r"|values|(?:group|order) by|union|select|returning|offset|add|drop|alter|as|with|for|then|else|end|into|to)\b"
).match
_ENDS_SQL = re.compile(r";\s*(?:--.*)?$").search
_STAGE = re.compile(r"FROM (?:--\S+ )?\S+(?: (?:AS|as) \S+)?$").match
_OPEN_ENDS = ("\\", "&&", "||", " |", " and", " or")
_LEANING_STARTS = ("&& ", "|| ", "| ", "and ", "or ")
_CONDITION_OPENS = re.compile(r"(?:\} ?)?(?:if|elif|else if|while) ?(?:not )?\($").match
_HERE_DOCUMENT = re.compile(r"<<-? ?['\"]?([A-Z]{3,10})\b").search
_OPENS_BODY = re.compile(r"(?:if|for|while|until|case) (?!.*\b(?:fi|done|esac)\b)").match
_ENDS_BODY = re.compile(r"(?:fi|done|esac)\b").match
_SHORT, _LONGEST, _LONGEST_SQL = 60, 40, 400  # words; lines; lines
_ESSENTIAL = ties.Tie(ties.HARD, "a clause of a kept statement")
_REST = ties.Tie(ties.FIRM, "a clause of a kept statement")


def sql_end(texts: Sequence[str], indents: Sequence[int], first: int, limit: int) -> int:
    """The line after the SQL statement that begins at `first`; `first` if none does."""
    if not _OPENS_SQL(texts[first], 0, GLANCE):
        return first
    for number in range(first + 1, limit := min(first + _LONGEST_SQL, limit)):
        above = texts[number - 1][-GLANCE:]
        is_open = indents[number] > indents[first] or above[-1] in ",(" or (above.isupper() and " " not in above)
        if _ENDS_SQL(above) or not (is_open or _CLAUSE(texts[number], 0, GLANCE)):
            return number
    return limit


def instruction_end(texts: Sequence[str], first: int, limit: int) -> int:
    """The same for an instruction of a Dockerfile."""
    return _continued_end(texts, first, limit) if _IS_INSTRUCTION(texts[first]) else first


def _continued_end(texts: Sequence[str], first: int, limit: int) -> int:
    end, limit = first + 1, min(first + _LONGEST, limit)
    if _CONDITION_OPENS(texts[first]):
        return next((number + 1 for number in range(end, limit) if texts[number][0] == ")"), end)
    if "<<" in texts[first] and (word := _HERE_DOCUMENT(texts[first], 0, GLANCE)) and word[1] in texts[end:limit]:
        return texts.index(word[1], end) + 1
    while end < limit and (texts[end - 1].endswith(_OPEN_ENDS) or texts[end].startswith(_LEANING_STARTS)):
        end += 1
    return end


def tie_statements(texts: Sequence[str], indents: Sequence[int], skipped: Sequence[bool], outline: Outline) -> None:
    """For lines that were just added. A long statement may lose a column or an argument, but never a condition."""
    block, first = len(outline.starts) - len(texts), 0
    while first < len(texts):
        end = sql_end(texts, indents, first, len(texts))
        is_sql = end > first
        if not is_sql:
            end = first + 1 if skipped[first] else _continued_end(texts, first, len(texts))
        if end > first + 1:
            is_list = is_sql and texts[first][:6].upper() in ("CREATE", "INSERT") and texts[first + 1][-1] == ","
            is_essential = not is_list and sum([text.count(" ") + 1 for text in texts[first:end]]) <= _SHORT
            for line in range(first + 1, end):
                is_essential |= is_sql and not is_list and _is_condition(texts[line])
                outline.tie(block + line, block + first, _ESSENTIAL)
                if is_essential or end - first < _LONGEST:
                    outline.tie(block + first, block + line, _ESSENTIAL if is_essential else _REST)
        first = end


def _is_condition(text: str) -> bool:
    return (clause := _CLAUSE(text, 0, GLANCE)) is not None and clause["condition"] is not None


def nesting(texts: Sequence[str], indents: list[int]) -> list[int]:
    """The indentation that the lines would have if each stage of a Dockerfile and each body in shell were indented."""
    stages = [text[0] == "F" and _STAGE(text, 0, GLANCE) is not None for text in texts]
    if any(stages) and any(_IS_INSTRUCTION(text) and text[0] != "F" for text in texts):
        tops = [a or (b and text[0] == "#") for a, b, text in zip(stages, [*stages[1:], False], texts, strict=True)]
        return [indent + (not is_top) for indent, is_top in zip(indents, tops, strict=True)]
    if "fi" not in texts and "done" not in texts and "esac" not in texts:
        return indents
    found, depth = [], 0
    for text, indent in zip(texts, indents, strict=True):
        depth -= bool(depth and _ENDS_BODY(text))
        is_branch = depth > 0 and text.partition(" ")[0] in ("else", "elif")
        found.append(GLANCE if text in ("then", "do") else indent + depth - is_branch)
        depth += _OPENS_BODY(text, 0, GLANCE) is not None
    return found
