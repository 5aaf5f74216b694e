"""Source code: a paragraph of it, a file, or a view of a file with its lines numbered."""

import re
from collections.abc import Callable, Iterator, Sequence

from lingcomp.document import ties
from lingcomp.document.block import Verbatim, add_lines, nested
from lingcomp.document.formats.log import around_running_text, is_log, reads_as_prose
from lingcomp.document.formats.statements import SQL_VERB, instruction_end, nesting, sql_end, tie_statements
from lingcomp.document.kinds import CODE, FACT, OWNER, TITLE
from lingcomp.document.lines import GLANCE, MARKED_HEADING, Lines
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import omitted
from lingcomp.document.prominence import fault_in, firsts, shape_of, spread

_STATEMENTS = r"""
    (?:async\ )?(?:def|fn|func|function)\ [\w(] | class\ \w+\ ?[:({] | import\ (?:[\w.]+(?:$|[,;]|\ as\ ) | [{*"(])
    | from\ [\w.]+\ import\  | (?:const|let|var)\ [\w{\[]+\ ?[=:,] | (?:if|for|while|switch|catch)\ ?\(.*\)\ ?\{?$
    | (?:if|elif|for|while|with|except)\ .*[_(\[=<>.].*:$ | (?:else|try|finally|except):$ | await\ [A-Za-z_][\w.]*\(
    | return(?:$|\ \S+$|\ .*[(_\[]) | end$ | package\ [\w.]+;?$ | use\ \w+::
"""
_MARKS = r"""
    \#(?:include|define|if|endif|pragma|!?\[|!/) | /[/*] | @[\w.]+(?:\(|$) | \$\ \w | >>>\  | \"\"\" | [)\]}]+[,;]?$
    | [{\[]$ | @@\  | diff\ -- | \+\+\+\ \S+/ | ---\ \S+/ | \d+:(?:$|[^\d\s]|\s\s) | -\ [a-z_][\w.-]*:(?:$|\ \S+$)
    | "[^"]+"\ ?:\ ?(?:["\d{\[-]|true|false|null) | <(?!a\ )[\w!?/][^>]*>(?:$|[^<]{0,40}<[^>]+>$)
"""
_SQL = r"""
    (?:SELECT|INSERT|UPDATE|DELETE|CREATE|FROM|WHERE|JOIN|GROUP\ BY|ORDER\ BY)\ .*[a-z*]
    | (?:ALTER|DROP|GRANT|REVOKE|COMMENT)\ .*;$ | (?:select|insert|update|delete|alter|drop)\ .*[_*=].*;$
    | create\ (?:or\ replace\ )?(?:table|view|function)\ \S+\ ?\($ | (?:delete\ from|insert\ into)\ \S+$
"""
_SHELL = r"""
    (?:fi|done|esac|;;)$ | (?:if|elif|for|while|until)\ .*;\ (?:then|do)$ | case\ \S+\ in$ | set\ -[a-z] | exit\ \d+$
    | (?:export|local)\ \w+= | (?:echo|cd|rm|mv|cp|mkdir|chmod|exec|source)\ (?:-[a-zA-Z]|["'$/~]|\.{1,2}/)
"""
# An assignment, a call, or a key with its value. They are slow to rule out, but none begins with two words.
_NAMED = r"""(?![A-Za-z]+,?\ [A-Za-z])(?:
    (?=[^=]*=)[A-Za-z_][\w.\[\]"']*(?::\ [\w\[\], |]+)?\ ?[-+*/|:]?=\ ?[^\s=].{0,100}(?<![a-z]\.)$
    | [A-Za-z_][\w.]*\((?:.*[(),;])?$ | [a-z_][\w.-]*:(?:$|\ \S+$)
)"""
_CODE_START = re.compile("|".join([_STATEMENTS, _MARKS, _SQL, _SHELL, _NAMED]), re.VERBOSE)
_CODE_ENDS = ("{", "};", ");", "];", "=>", "},", "\\")
_TITLE = re.compile(r"# [^a-z\W](?:\S* ){0,7}\S*(?<![.,;])$")
_RUN_OF_WORDS = re.compile(r"(?: [a-z]+,?){6} ")
_CALL_OR_STRING = re.compile(r"""\w\((?!s\))|=|//|^["'`+]""")
# A keyword and a name; a function that is given a name; or a name and its parameters, after any types.
_DEFINITION = re.compile(
    r"""(?:(?:export|default|pub(?:\(\w+\))?|public|private|protected|internal|static|abstract|final|async|unsafe
        |typedef|data|open|override|suspend|local)\ )*(?:
    (?:def|class|fn|func?|function\*?|interface|struct|enum|impl(?:<[^>]*>)?|trait|module|namespace|type|object|sub)
        \ (?:\([^)]*\)\ |self\.)?([\w$]+)
    | (?:const|let|var)\ ([\w$]+)(?::[^=]+)?\ =\ (?:async\ )?(?:function\b|\($|(?:\([^)]*\)[^=]*|\w+\ )=>)
    | (?P<bare>(?!(?:if|for|foreach|while|switch|catch|return|else|do|new|await|match|with|using|lock|try)\b)
        (?:[\w:<>,\[\]*&?]+\ +){0,5}[*&]*(?:\w+::)*([\w$~]+)\ ?\((?![\"'`])))""",
    re.VERBOSE,
)
_ASIDE = re.compile(r"#(?: |$|include)|//|/?\*|-- |import |from \S+ import |use \w+::|using [\w.]+;")
_STATEMENT_SIGN = re.compile(r"\w[(_]\w|\w\($| = |::|[A-Z]{4};|^import \S+\.")
# At the margin, how a title, a list, a table or data begins.
_DOCUMENT = re.compile(r"#{2,6} [A-Z]|[A-Z][a-z]+(?: [\w']+)*:?$|[-*+>|] |\*\*\w|\d+\. |[{<]|\[\S|[A-Z][\w ]*: ")
_CLOSES = re.compile(r"[)\]}]|(?:end|fi|done|esac)\b[ ;)]*$|</")
_CONTINUES = re.compile(r"\{$|(?:else|elif|elsif|except|catch|finally|rescue|ensure|where)\b")
_LONG_QUOTE = re.compile(r'''"""|\'\'\'|^/\*|\*/$|(?:[(=,:]|return) ?`|(?<!\\)`''')
_NUMBER = re.compile(r"(\d{1,7})(?:$|[\t:|→]| \|| (?=.))")
_AT_ANY_MARGIN = re.compile(r"#|//|\.\.\.")
_SCRIPT_SIGN = re.compile(r"[=*<>]|\w[_/.(]\w|^[A-Z]{3}.* [a-z]\w*;?$")
_ABOVE_SCRIPT = ("-- ", "# ", "ARG ")
_DEEP, _LONGEST_QUOTE = 10_000, 200  # an indentation; lines
_DEFINED, _PARAMETER, _SUMMARY, _STATEMENT, _COMMENT = 0.7, 0.6, 0.4, 0.3, 0.25  # prominence


def is_code(line: str) -> bool:
    if line[-1] in "{;>,\\" and line.endswith(_CODE_ENDS):
        return line[-1] != ";" or not _is_clause(line)
    return len(line) <= GLANCE and _CODE_START.match(line) is not None


def _is_clause(line: str) -> bool:
    """An item of a contract ends as a statement does when its last words are in brackets."""
    return _RUN_OF_WORDS.search(line) is not None and not _CALL_OR_STRING.search(line)


def _comment_lines(texts: Sequence[str]) -> int:
    """How many open with one "#", unless they could be headings: only one, all titles, or beside prose."""
    comments = [text for text in texts if text[0] == "#" and (text[1:2] != "#" or not text.strip("#"))]
    if len(comments) < 2 or all(map(_TITLE.match, comments)):
        return 0
    others = [text for text in texts if text[0] != "#" and not is_code(text)]
    return 0 if any(reads_as_prose(text) or (text[0].isupper() and " " in text) for text in others) else len(comments)


def _is_mostly_code(lines: Lines, first: int, last: int) -> bool:
    if 3 * len(texts := lines.unusual_texts(first, last)) < last - first:
        return False
    code = sum(map(is_code, texts)) + (_comment_lines(lines.texts[first:last]) if last - first > 1 else 0)
    return code > 0 and code > (logs := sum(map(is_log, texts))) and 3 * (code + logs) >= last - first


def _reports_fault(line: str) -> bool:
    fault = fault_in(line)
    return fault is not None and (fault[0].isupper() or line[fault.end() : fault.end() + 2] == ": ")


def _quoted(texts: Sequence[str], first: int = 0) -> Iterator[bool]:
    """By line: whether it begins inside a string or comment of several lines."""
    closer, since = "", first
    for number in range(first, len(texts)):
        closer = closer * (number - since < _LONGEST_QUOTE)
        yield bool(closer)
        for mark in _LONG_QUOTE.findall(texts[number]):
            if closer:
                closer *= not mark.endswith(closer)
            elif mark not in ("*/", "`"):
                closer, since = "`" if mark[-1] == "`" else mark.replace("/*", "*/"), number


def _parents(texts: Sequence[str], indents: Sequence[int], quoted: Sequence[bool]) -> list[int]:
    """An `else` or a closing brace stands under the line that it pairs with. A directive may stand at any margin."""
    depths, following = [], 0
    for text, indent, inside in zip(reversed(texts), reversed(indents), reversed(quoted), strict=True):
        if not inside and not (text[0] in "#./" and _AT_ANY_MARGIN.match(text) and 2 * indent < following - 1):
            following = 2 * indent + (_CLOSES.match(text) is not None or _CONTINUES.match(text) is not None)
        depths.append(_DEEP if inside else following)
    return nested(depths[::-1])


def _ends(parents: Sequence[int]) -> list[int]:
    """By line: the one after those under it."""
    ends = list(range(1, len(parents) + 1))
    for line in reversed(range(len(parents))):
        if parents[line] >= 0:
            ends[parents[line]] = max(ends[parents[line]], ends[line])
    return ends


class Code(Verbatim):
    """A line is owned by the definitions and conditions that it is indented under. Definitions stand out."""

    def __init__(self, first: int, last: int) -> None:
        super().__init__(first, last)
        self.definitions: list[tuple[str, range]] = []  # each name, with its units

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Code"]:
        if not _is_mostly_code(lines, first, end):
            return ()
        while end < limit:
            line, following = lines.texts[end], lines.paragraph_end(end, limit)
            goes_on = lines.indents[end] > lines.indents[first] or line.startswith(("+", "-"))
            is_comment = line.startswith("# ") and following > end + 1
            if lines.markers[end] or not (goes_on or is_comment or _is_mostly_code(lines, end, following)):
                break
            end = following
        return [cls(*stretch) for stretch in around_running_text(lines, first, end)]

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> "Code":
        return cls(first, last)

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part = slice(self.first, self.last)
        owner = scope.owner_of_block(lines.indents[self.first])
        self._add(lines.starts[part], lines.texts[part], lines.indents[part], outline, owner)

    def _add(self, starts: list[int], texts: list[str], indents: list[int], outline: Outline, owner: int) -> None:
        block, quoted = len(outline.starts), list(_quoted(texts))
        if quoted[-1] and not _LONG_QUOTE.search(texts[-1]):  # the passage may begin inside one
            quoted = [False] * len(texts)
        written, indents = indents, nesting(texts, indents)
        ends = _ends(parents := _parents(texts, indents, quoted))
        roles, scores, signature = [TITLE] * len(texts), [_STATEMENT] * len(texts), -1
        for line, (text, parent) in enumerate(zip(texts, parents, strict=True)):
            if quoted[line] or _ASIDE.match(text):
                roles[line], scores[line] = FACT, _COMMENT
                if quoted[line] and parent >= 0 and quoted[line + 1 : line + 2] != [True]:
                    outline.tie(block + parent, block + line, ties.FRAME)  # it closes the string
            elif text in ("{", "then", "do") or (_CLOSES.match(text) and (text[0] == ")" or ends[line] == line + 1)):
                if parent >= 0 and written[parent] == written[line]:
                    roles[line] = OWNER
                    outline.tie(block + parent, block + line, ties.FRAME)
            elif name := _defined(texts, line, ends[line]):
                first, roles[line], scores[line], signature = line, FACT, _DEFINED, line
                while first and indents[first - 1] == indents[line] and texts[first - 1].startswith(("@", "#[")):
                    first -= 1
                self.definitions.append((name, range(block + first, block + ends[line])))
            elif line and signature == line - 1 and texts[signature][-1] in "(,":
                scores[line], signature = _PARAMETER, line
            elif text.startswith('"""'):
                roles[line], scores[line] = FACT, _SUMMARY
        if not self.definitions and any(faults := list(map(_reports_fault, texts))):  # output may look like code
            novel = firsts(map(shape_of, texts))
            scores = list(map(max, scores, spread([1.0 * (a and b) for a, b in zip(faults, novel, strict=True)], 0.5)))
        add_lines(outline, starts, CODE, owner, parents, scores, roles)
        remarks = [score == _COMMENT for score in scores]
        tie_statements(texts, written, remarks, outline)


def _defined(texts: Sequence[str], line: int, end: int) -> str | None:
    """The name that a line defines. `end` is the line after those under it."""
    text = texts[line]
    if not (found := _DEFINITION.match(text, 0, GLANCE)):
        return None
    if not found["bare"]:
        return found[1] or found[2]
    # Without a keyword it is a call, unless a body in braces follows its parameters.
    header = next((one for one in texts[line : min(end, line + 12)] if one[-1] in "{;"), "")
    is_call = "=>" in header or "function" in header or "->" in header or header.endswith(("({", ", {", ";"))
    return found[4] if header and not is_call else None


class SourceFile(Code):
    """Runs from a line that opens a program through all its comments and strings, whatever those look like."""

    opening = (
        r"#!/|#include|/\*|//[ /!]|\"\"\"|import [\w{(*\"]|from \S+ import |package \w|use \w+::"
        r"|async def |def |class |fn |func |function |export |public |pub |const |CREATE "
    )

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Code"]:
        texts = lines.texts
        if lines.indents[first] or first < lines.memo[cls] or not _is_statement(texts[first]):
            return ()
        last, signs, number = first, 0, first
        for number, inside in zip(range(first, limit), _quoted(texts, first), strict=False):
            text, is_free = texts[number], not inside and not lines.indents[number]
            if is_free and (text.startswith(("```", "~~~", "diff --", "@@ ", "Traceback (")) or is_log(text)):
                break
            if not inside and _is_statement(text):
                last, signs = number + 1, signs + 1
            elif is_free and lines.after_gap[number] and _opens_other_text(text):
                break
            elif last == number and (not is_free or not (lines.after_gap[number] or reads_as_prose(text))):
                last += 1
        lines.memo[cls] = number
        if signs < 3:
            return ()
        while first and texts[first - 1][0] in "#@" and not (lines.after_gap[first] and lines.after_gap[first - 1]):
            first -= 1
        return [cls(first, last)]


def _opens_other_text(line: str) -> bool:
    return not _ASIDE.match(line) and (reads_as_prose(line) or _DOCUMENT.match(line) is not None)


def _is_statement(line: str) -> bool:
    return is_code(line) or (line[-1] in ";(" and _STATEMENT_SIGN.search(line, 0, GLANCE) is not None)


class Script(Code):
    """A run of SQL statements or of a Dockerfile's instructions, many of whose lines are only words."""

    opening = rf"{SQL_VERB}|FROM \S+[:/@]|FROM \S+(?: (?:AS|as) \S+)?$"

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Code"]:
        texts, is_sql = lines.texts, not lines.texts[first].startswith("FROM")
        is_apart = lines.after_gap[first] or texts[first - 1].startswith(_ABOVE_SCRIPT)
        if first < lines.memo[cls] or lines.indents[first] or not is_apart:
            return ()
        number = last = first
        while number < limit:
            end = sql_end(texts, lines.indents, number, limit) if is_sql else instruction_end(texts, number, limit)
            if end > number:
                number = last = end
            elif texts[number].startswith("--" if is_sql else "# "):
                number += 1
            else:
                break
        lines.memo[cls] = number
        if last - first < 2 or not any(map(_SCRIPT_SIGN.search, texts[first:last])):
            return ()
        while not lines.after_gap[first] and texts[first - 1].startswith(_ABOVE_SCRIPT):
            first -= 1
        return [cls(first, last)]


class NumberedFile(Code):
    """A blank line stays with the one above it, and a marker counts it, so that the numbers add up."""

    opening = r"\d\d{0,6}(?:[\t:|→ ]|$)"
    numbers: Sequence[int] = ()  # by unit, and one for the end

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Code"]:
        if first < lines.memo[cls]:
            return ()
        contents, previous, steps = [], -1, 0
        for text in map(lines.texts.__getitem__, range(first, limit)):
            if not (found := _NUMBER.match(text)) or (number := int(found[1])) <= previous:
                break
            contents.append(text[found.end() :].strip())
            previous, steps = number, steps + (number == previous + 1)
        last = lines.memo[cls] = first + len(contents)
        if len(contents) < 4 or 3 * steps < 2 * len(contents) or not any(contents):
            return ()
        # Rows of data are numbered too, but not at a margin and before a tab or an arrow.
        is_view = _NUMBER.match(lines.texts[last - 1]) and any(
            lines.indents[n] and lines.texts[n].lstrip("0123456789")[:1] in ("\t", "→") for n in range(first, last)
        )
        return [cls(first, last)] if is_view or 4 * sum(map(is_code, filter(None, contents))) >= steps else ()

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        starts, texts, indents, numbers = [], [], [], []
        for line in range(self.first, self.last):
            content = _NUMBER.sub("", lines.texts[line], count=1)
            if content.strip() or line == self.first:
                starts.append(lines.starts[line])
                texts.append(content.strip() or "#")
                indents.append(len(content) - len(content.lstrip()) + texts[-1].startswith("- "))
                numbers.append(line)
        if any(text.startswith("## ") for text in texts) and 4 * sum(map(is_code, texts)) < len(texts):
            for line, text in enumerate(texts):  # in Markdown, a heading stands left of the margin
                if (heading := MARKED_HEADING.match(text)) and heading[1]:
                    texts[line], indents[line] = text[heading.end() - 1 :], len(heading[1]) - 7
        self.numbers = [*numbers, self.last]
        self._add(starts, texts, indents, outline, scope.owner_of_block(0))

    def markers(self, shown: Sequence[int]) -> Callable[[int, int], str]:
        numbers, base = self.numbers, self.units.start
        return lambda first, last: omitted(numbers[last - base] - numbers[first - base], "line")
