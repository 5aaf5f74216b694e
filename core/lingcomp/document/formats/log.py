"""Logs, test runs, stack traces, and any other output of a program that has no more structure than its lines."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence

from lingcomp.document import ties
from lingcomp.document.block import Verbatim, add_lines, nested, runs
from lingcomp.document.kinds import FACT, LOG, TITLE
from lingcomp.document.lines import GLANCE, LIST_MARKER, SENTENCE_ENDS, Lines, hangs
from lingcomp.document.lossless.terminal import uncoloured
from lingcomp.document.outline import Outline, Scope
from lingcomp.document.page import omitted
from lingcomp.document.prominence import fault_in, firsts, has_passed, oddness, shape_of, spread
from lingcomp.language import inline_markup, traits
from lingcomp.language.word_classes import CLASSES

_LEVEL = r"(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL|PASSED|FAILED)\b"
_TIME = r"\d\d(?:\d\d[-/]\d\d[-/]\d\d[T\ ]\d\d:\d\d | :\d\d:\d\d)"
_SYSLOG_TIME = r"[A-Z][a-z][a-z]\ +\d+\ \d\d:\d\d:\d\d"
_LOG = re.compile(
    rf"""{_TIME} | \[(?:{_TIME} | {_LEVEL} | \ *\d+\.\d+\]) | {_SYSLOG_TIME}
    | Traceback\ \( | File\ "[^"]+",\ line | at\ [\w.$<>]+\ ?\( | [-dl][-rwxsStT]{{9}}\S?\  | (?=[A-Z][A-Z]){_LEVEL}
    | (?![A-Za-z]+(?:[ ,]|$))(?:  # none of these begins with a word of prose
        (?:\d{{1,3}}\.){{3}}\d{{1,3}}\ (?![A-Za-z]+\ [a-z]) | (?:ts|time|level)=\S | [\w.]+(?:Error|Exception):
        | [\w./\\-]+\.\w+:(?:\d+:|:) | \.{{0,2}}/[\w.-]+/\S*$
    )""",
    re.VERBOSE,
)
# Lines that only a program writes: a verdict, a complaint with its place, a frame, a level, a folder's listing.
_SIGN = "|".join(
    [
        r"(?![A-Za-z]+(?:[ ,]|$))(?:[\w.~-]*/[^\s:]*:$|[^\s:(]+(?:\(\d+,\d+\): |:[:\d]\S* "
        r"(?:PASS|FAIL|ERROR|SKIP|in |error|warning|fatal|\w+(?:Error|Warning)\b)))",
        *(rf"{level}(?:\[\w+\])?: " for level in ("error", "warning", "fatal", "panic")),
        r"\[(?:INFO\]|DEBUG\]|WARN\]|WARNING\]|ERROR\]|the (?:\d+ )?lines? above occurs? \d)|npm (?i:err|warn)|\x1b\[",
        r"Traceback \(|File \"[^\"]+\", line|at \S+(?: ?\(\S+\)|:\d+:\d+)$|Exception in |Caused by: |--> \S+:\d|E   ",
        r"\d\d*:\d+ +(?:error|warning) ",
        r"ok +\S+\s+[-\d(]|not ok \d|TAP version|test.* \.\.\. \w|=== RUN|--- (?:PASS|FAIL)|[✔✓✖✕].*\d ?m?s\)$",
        *(rf"{verdict}:? +\S*[./_]" for verdict in ("PASS", "FAIL", "FAILED", "ERROR")),
    ]
)
_WARNS = re.compile(r"(?:WARNING|NOTICE):? +[A-Z][a-z]* [a-z]").match  # as a manual does
_BANNER = re.compile(r"([=_*#~-])\1{2,} .*\w.* \1{3,}$")
_IS_SIGN = re.compile(_SIGN).match
_STAMP = re.compile(rf"\[?(?:{_TIME} | {_SYSLOG_TIME})", re.VERBOSE)
_WORDS_ALONE = re.compile(r"[A-Z][A-Za-z ,'’&-]*[.!?]?$")  # a title, an entry of a menu, or a sentence
_CODED_START = re.compile(r"\S*(?:[a-z]\d|\d[a-z]|[a-z][/_.][a-z]{2})[^\s:]*\s|\^?[0-9a-f]{7}")
_DETAIL = re.compile(r"\d+ *\||--> |= \w+:|(?:help|note):")  # a compiler's excerpt, which belongs to the line above
_PLACE = re.compile(r"\.\w{1,5}(?::\d|\(\d+,|\", line \d)")
_LIBRARY = re.compile(
    r"-packages/|node_modules|node:|/lib/python|/rustc/|java\.base|at (?:javax?|jdk|sun|org)\.|<frozen"
)
_ROUTINE_LEVEL = re.compile(r"\b(?:INFO|DEBUG|TRACE)\b|level\W{1,4}(?:info|debug)")
_TALLY = re.compile(r"(?i)\b\d+ (?:pass|fail|error|test|warning)|\b(?:pass(?:ed)?|fail(?:ed)?|tests(?: run)?):? +\d+\b")
_VERDICTS = ("FAIL", "FAILED")  # they say less than the message does
_MENTION = re.compile(r"[a-z] (?:errors?|failures?|exception|timeout|warning)(?: [a-z(]|$)")
_FOLDER = re.compile(r"(?:\.|[\w.~-]*/[^\s:]*):$")
_HAS_WORD = re.compile(r"[^\W_]")
_REPEAT = re.compile(r"\[the (\d?) ?lines? above occurs? \d")
_FEWEST_LINES, _WIDEST_MARGIN, _LONGEST_LINE = 6, 130, 120
_PUNCTUATION = frozenset('.,;!?。，！？"”’-')
_SUMMARY = 12  # lines: from the end, and between a failure and its place
_LONGEST_PREAMBLE, _LONGEST_BRIDGE = 40, 80  # lines without a sign: before the first, and between two


def is_log(line: str) -> bool:
    return _LOG.match(line, 0, GLANCE) is not None or (line[0] == "{" and line[-1] == "}")


def reads_as_prose(line: str) -> bool:
    words = line[:GLANCE].split()
    small = sum(CLASSES.get(word.lower(), 0) & traits.FUNCTION != 0 for word in words)
    is_sentence = (
        line.endswith((".", "?", ":", "。")) and line[0].isalpha() and not line[0].islower() and line[-2:] != ".."
    )
    return (is_sentence and (small > 0 or not line.isascii())) or (len(words) > 8 and 3 * small >= len(words))


def is_running_text(line: str) -> bool:
    """Too long and too well punctuated to belong to the code or log around it."""
    if len(line) <= _LONGEST_LINE:
        return False
    if line[0] == "<" or line[-1] == ">":
        visible = inline_markup.without_tags(line)
        return visible.count(" ") > 15 and "<" not in visible[:GLANCE] and not is_log(line)
    return line[-1] in SENTENCE_ENDS and not is_log(line) and not line.startswith(("//", "/*", "$ ", '"""', ">>>"))


def around_running_text(lines: Lines, first: int, last: int) -> list[tuple[int, int]]:
    """The stretches of these lines that are left between those of prose."""
    return list(runs([n for n in range(first, last) if lines.indents[n] or not is_running_text(lines.texts[n])]))


def _is_output(texts: Sequence[str]) -> bool:
    """Names alone; or many lines that end where no sentence or clause does, and were not broken at a margin."""
    if len(texts) < 3:
        return False
    names = [line for line in texts if " " not in line and "\t" not in line and line.isascii()]
    are_names = 3 * len(names) >= 2 * len(texts)
    if not are_names and (len(texts) < _FEWEST_LINES or _ends_as_prose(texts)):
        return False
    if 2 * sum(_WORDS_ALONE.match(line, 0, GLANCE) is not None for line in texts) > len(texts):
        return False
    if are_names:  # unless they are words in another font, which a PDF puts on lines of their own
        return not any(line[0].islower() and line[-1] == "." and line.count(" ") > 2 for line in texts)
    opening, count = Counter(line[: line.find(" ")] for line in texts).most_common(1)[0]
    if 2 * count > len(texts) and opening.lower() not in CLASSES:
        return True
    if 8 * sum(map(reads_as_prose, texts)) > len(texts):
        return False
    widths = sorted(map(len, texts))
    margin = widths[len(widths) * 9 // 10 - 1]
    return margin > _WIDEST_MARGIN or widths[len(widths) // 3] < 0.7 * margin


def _ends_as_prose(texts: Sequence[str]) -> bool:
    """Whether over a fifth of the lines end in punctuation or in the middle of a phrase, or are a list's items."""
    allowed = len(texts) // 5 - len([line for line in texts if line[-1] in _PUNCTUATION])
    for line in texts:
        if allowed < 0:
            break
        if line[-1] not in _PUNCTUATION:
            allowed -= not line[-1].isascii() or hangs(line.lower()) or LIST_MARKER.match(line) is not None
    return allowed < 0


def is_mostly_log(lines: Lines, first: int, last: int) -> bool:
    return 3 * sum(map(is_log, lines.unusual_texts(first, last))) >= last - first


class Log(Verbatim):
    """A line is owned by the banner, the entry with a time, or the line that it is indented under.

    Each failure with its message and place, the odd line out and the ends stand out; repeats go first.
    """

    shapes: Sequence[str] = ()

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Log"]:
        texts = lines.texts[first:end]
        if _WARNS(texts[0]) and texts[-1][-1] in ".!" and not any(map(is_log, texts[1:])):
            return ()
        is_all_unusual = len(texts) >= _FEWEST_LINES and all(lines.unusual[first + 1 : end - 1])
        if is_all_unusual and all(_CODED_START.match(line, 0, GLANCE) for line in texts[1:-1]):
            return [cls(first, end)]
        if not (is_mostly_log(lines, first, end) or _is_output(texts)):
            return ()
        while end < limit and is_mostly_log(lines, end, following := lines.paragraph_end(end, limit)):
            end = following
        return [cls(*stretch) for stretch in around_running_text(lines, first, end)]

    @classmethod
    def fenced(cls, lines: Lines, first: int, last: int, language: str) -> "Log | None":
        texts = lines.texts[first:last]
        is_report = (
            language in ("", "text", "console") and sum(_IS_SIGN(one, 0, GLANCE) is not None for one in texts) > 1
        )
        return cls(first, last) if is_report or is_mostly_log(lines, first, last) else None

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        part, block = slice(self.first, self.last), len(outline.starts)
        texts = [uncoloured(text).strip() or text if "\x1b" in text else text for text in lines.texts[part]]
        depths = _depths(texts, lines.indents[part])
        self.shapes, parents = list(map(shape_of, texts)), nested(depths)
        roles = [
            TITLE if depth < 0 or text[-1] == ":" or (" " not in text and "/" in text) else FACT
            for text, depth in zip(texts, depths, strict=True)
        ]
        scores = _prominence(texts, self.shapes, parents)
        for parent in set(parents) - {-1}:
            if roles[parent] == TITLE and not _TALLY.search(texts[parent], 0, GLANCE):
                scores[parent] = min(scores[parent], 0.35)  # it comes with whatever stands out under it
        owner = scope.owner_of_block(lines.indents[self.first])
        add_lines(outline, lines.starts[part], LOG, owner, parents, scores, roles)
        uncounted = 0
        for line, text in enumerate(texts):
            if text[0] == "[" and (repeat := _REPEAT.match(text)):
                for above in range(max(line - int(repeat[1] or 1), uncounted), line):
                    outline.tie_both_ways(block + above, block + line, ties.NOTE)
                uncounted = line + 1

    def markers(self, shown: Sequence[int]) -> Callable[[int, int], str]:
        """A similar line differs from one that is shown only in its numbers and identifiers."""
        base = self.units.start
        shapes = {self.shapes[unit - base] for unit in shown}

        def marker(first: int, last: int) -> str:
            is_similar = shapes.issuperset(self.shapes[first - base : last - base])
            return omitted(last - first, "similar line" if is_similar else "line")

        return marker


def _depths(texts: Sequence[str], indents: Sequence[int]) -> list[int]:
    """Banners rank in the order in which their marks first appear. A folder's name ranks under them."""
    depths, marks = [], ""
    for text, indent in zip(texts, indents, strict=True):
        if text[0] == text[-1] and _BANNER.match(text, 0, 2 * GLANCE):
            marks += text[0] * (text[0] not in marks)
            depths.append(marks.index(text[0]) - 10)
        elif text[-1] == ":" and not indent and _FOLDER.match(text):
            depths.append(-1)
        elif text[0] == "|" or not _HAS_WORD.search(text):  # it underlines or remarks on the line above
            depths.append(2 * GLANCE)
        else:
            depths.append(GLANCE if _DETAIL.match(text) else 0 if _STAMP.match(text) else indent + 1)
    return depths


def _prominence(texts: Sequence[str], shapes: Sequence[str], parents: Sequence[int]) -> list[float]:
    passed = list(map(has_passed, texts))
    for line, following in enumerate(texts[1:]):  # a test may be announced before its verdict
        passed[line] |= passed[line + 1] and texts[line].rpartition(" ")[2] in following[:GLANCE].split()
    faults = [0.0 if is_passed else _severity(text) for text, is_passed in zip(texts, passed, strict=True)]
    novel = firsts(zip(shapes, faults, strict=True))
    odd = oddness([text[:GLANCE].replace(",", " ").split() for text in texts])
    foreign = [_LIBRARY.search(text, 0, GLANCE) is not None for text in texts]
    counts = Counter(shapes)
    new_faults = [fault * is_novel for fault, is_novel in zip(faults, novel, strict=True)]
    near_fault, scores = spread(new_faults, 0.55), []
    for line, text in enumerate(texts):
        from_end, parent = min(line, len(texts) - 1 - line), parents[line]
        nearness = 0.1 / (1 + from_end)
        is_foreign = not faults[line] and (foreign[line] or (parent >= 0 and foreign[parent] and not faults[parent]))
        if passed[line] or is_foreign or not _HAS_WORD.search(text):
            scores.append(nearness)
            continue
        if not novel[line]:
            score = nearness - 0.2 + 0.6 * faults[line] + 0.9 * odd[line] * (3 * counts[shapes[line]] > len(texts))
        elif _TALLY.search(text, 0, GLANCE):
            score = 1.0 if line + _SUMMARY < len(texts) else 1.25
        else:
            # The first line of a message says the most, and those under it go on with it.
            is_first = faults[line] > (faults[line - 1] if line else 0)
            under = faults[parent] * (0.85 - 0.03 * (line - parent)) if parent >= 0 else 0
            score = max(0.3 + nearness + 0.4 * odd[line], near_fault[line] * (1.3 if is_first else 1.1), under)
        scores.append(max(score, 0.95 if not from_end else 0.5 if from_end < 3 and novel[line] else -1))
    places = [line for line, text in enumerate(texts) if _PLACE.search(text, 0, GLANCE) and not foreign[line]]
    for line, fault in enumerate(new_faults):
        at = bisect_left(places, line)
        for place in places[max(at - 1, 0) : at + 1] if fault > 0.5 and places[at : at + 1] != [line] else ():
            if place - line < _SUMMARY and line - place < GLANCE and not passed[place]:
                scores[place] = max(scores[place], fault * (1.05 - 0.01 * min(abs(place - line), _SUMMARY)))
    return scores


def _severity(line: str) -> float:
    """Low where a fault is only spoken of: "returns an error when empty", or in a line of a routine level."""
    if not (fault := fault_in(line)):
        return 0.0
    is_mention = fault[0] == "Traceback" or _MENTION.match(line, max(fault.start() - 2, 0))
    if is_mention or (_ROUTINE_LEVEL.search(line, 0, fault.start()) and not fault[0].isupper()):
        return 0.4
    return 0.7 if fault["mild"] else 0.85 if fault[0] in _VERDICTS else 1.0


class Report(Log):
    """A run of a test, a build or a script. Between its telltale lines stands whatever the program quoted."""

    opening = _SIGN

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Log"]:
        texts, floor = lines.texts, lines.memo[cls]
        if first < floor or (lines.indents[first] and texts[first][-1] == ":"):
            return ()
        last, signs, is_unbroken = first, 0, True
        for number in range(first, limit):
            text = texts[number]
            if _IS_SIGN(text, 0, GLANCE) or _BANNER.match(text, 0, 2 * GLANCE):
                last, signs, is_unbroken = number + 1, signs + 1, True
                signs += bool(_REPEAT.match(text) or _PLACE.search(text, 0, GLANCE))  # one such is enough
            elif number - last > _LONGEST_BRIDGE or _is_other_text(lines, number):
                break
            elif (is_unbroken and (lines.indents[number] or not lines.after_gap[number])) or _is_outcome(text):
                last, is_unbroken = number + 1, True
            else:
                is_unbroken = False
        lines.memo[cls] = last
        start = first
        for number in range(first - 1, max(first - _LONGEST_PREAMBLE, floor) - 1, -1):
            if texts[number][0] in "`~}]<+|" or (not lines.indents[number] and reads_as_prose(texts[number])):
                break
            if _BANNER.match(texts[number], 0, 2 * GLANCE) or (start == number + 1 and not lines.after_gap[start]):
                start, signs = number, signs + (texts[number][0] == "=")
        return [cls(start, last)] if signs > 1 else ()


def _is_outcome(line: str) -> bool:
    return _severity(line) > 0.5 or _TALLY.search(line, 0, GLANCE) is not None


def _is_other_text(lines: Lines, number: int) -> bool:
    text = lines.texts[number]
    if text.startswith(("```", "~~~", "## ", "diff --git")) or (len(text) > 4 * GLANCE and text[0] in "[{<"):
        return not lines.indents[number]
    is_heading = text.startswith("# ") and lines.after_gap[number + 1]
    return lines.after_gap[number] and not lines.indents[number] and (is_heading or reads_as_prose(text))
