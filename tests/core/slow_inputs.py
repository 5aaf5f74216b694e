"""Inputs built to be slow. Each is a function from a length in characters to passages and a query.

`python -m tests.core.slow_inputs LENGTH` compresses them all, under a cap on memory and on CPU time for each.
"""

import json
import resource
import signal
import sys

from lingcomp import Compressor
from tests.core.texts import PROSE

REPEATED = {
    "one word": "a",
    "one number": "1,",
    "one sentence": "the cat and ",
    "one sentence of clauses": "if it is not so, we go; ",
    "one Chinese sentence": "灯塔北岸",
    "one Russian word": "маяк",
    "combining marks": "a" + "\u0301" * 50,
    "emoji": "😀 A",
    "full stops": ".",
    "initials": "A. ",
    "lost spaces": "ab.Cd ",
    "tiny sentences": "Go on. ",
    "spaces": " " * 5000 + "a",
    "line ends": "\n",
    "blank lines": "a\n\n",
    "pages": "some words run on and\n\n12\n\n\fHead\n\n",
    "round brackets": "(",
    "brackets with words": "(a [b ",
    "quotation marks": '"a “b ',
    "apostrophes": " 'a.",
    "square brackets": "[",
    "brackets on lines": "[\n",
    "open objects": '{"a":',
    "open JSON on lines": '{"a": [1,\n',
    "backticks": "`a ",
    "fences": "```\n",
    "dollars": "$a ",
    "open formulas": "\\[x \\begin{align} \\(y ",
    "open tags": "<a ",
    "tags": "<p><b>a</b>",
    "entities": "&amp;",
    "broken words": "ab-\n",
    "backslashes": "\\",
    "bars": "|",
    "table rows": "| a | 1 |\n",
    "ragged rows": "a,b\na,b,c\n",
    "column gaps": "a  b\t",
    "list items": "- a\n",
    "nested lead-ins": "- a:\n",
    "headings": "# a\n",
    "log lines": "ERROR at 1\n",
    "diff hunks": "@@ -1 +1 @@\n+a\n",
    "speakers": "Ann: So. Yes.\n",
    "questions": "Q: Why? How? ",
    "footnotes": "[^a]: b[^a]\n",
    "references": "See [a].\n\n[a]: https://a.example\n",
    "short lines": "Ab Cd\n",
    "items in a sentence": "(a) we do not go; ",
    "colons": "We say: It is so: ",
    "open comments": "<!--",
    "French abbreviations": "le 3 janv. 2019 à ",
    "merged cells": "| a | NaN | 1 |\n| NaN | b | NaN |\n| NaN | NaN | NaN |\n",
    "triplets": "a, b = 1. a, c = 2. ",
    "stops before equals signs": "a. b, c. d, " * 40 + "e = ",
    "open wiki tables": "{|\n|-\n| a\n",
    "cells": "Ab\n\n1\n\n",
    "cues": "00:01.000 --> 00:02.000\nso. We go\n\n",
    "timed messages": "[1/2/24, 09:15] Ann: correction: I go at 4\n[1/2/24, 09:15] Bo: do you?\n",
    "times among prose": "0:01 x=1\n" + "It is so.\n" * 14,
    "corrections": "Correction: it is so. ",
    "mails": "From: a@b.c\nSubject: Re: so\n\nIt is so.\n\n",
    "senders": "From: a\n",
    "quoted mails": "On 1 May, a@b.c wrote:\n> It is so.\n\nIt is not.\n\n",
    "statements": "DELETE FROM a\nWHERE b = 1\n",
    "open bodies": "if a; then\nb \\\n",
    "open boxes": "[NOTE]\n====\n[source]\n",
    "starred lines": "* Ab\nCd\n",
    "abbreviations": "a cat (AC) ",
    "Thai phrases": "ห้องสมุดเปิดเวลาเก้าโมง ก ",
    "names": "Ann Lee met Bo Ray. ",
}


def _repeated(unit):
    return lambda length: ([unit * (length // len(unit))], "Where is a cat?")


SLOW_INPUTS = {name: _repeated(unit) for name, unit in REPEATED.items()} | {
    "deep JSON": lambda length: (["[" * (length // 2) + "]" * (length // 2)], "a"),
    "many deep records": lambda length: (["[" + ",".join(["[" * 90 + "1" + "]" * 90] * (length // 182)) + "]"], "1"),
    "deep YAML": lambda length: (["".join(f"{' ' * n}key{n}:\n" for n in range(int((2 * length) ** 0.5)))], "key7"),
    "a deep list": lambda length: (["".join(f"{'  ' * n}- item {n}:\n" for n in range(int(length**0.5)))], "item 7"),
    "starred notes": lambda length: (["It costs 5* now.\n\n*First year.\n\n" * (length // 32)], "first"),
    "sections": lambda length: (["[a]\n# b\n" * (length // 16) + "[a]\nx = [\n" * (length // 20)], "a"),
    "unclosed settings": lambda length: (["[a]\n" + "x = \"\"\"\ny = '''\n" * (length // 16)], "x"),
    "settings among prose": lambda length: (["x = 1\n[a]\nb = 2\n\nIt is so.\n\n" * (length // 27)], "so"),
    "retractions": lambda length: (["That is false. " * (length // 15)], "false"),
    "unclosed boxes": lambda length: ([":::note\nIt is so.\n" * (length // 18)], "so"),
    "wide JSON": lambda length: ([json.dumps({f"k{n}": n for n in range(length // 16)})], "k7"),
    "one JSON string": lambda length: ([json.dumps({"a": "It is.\n" * (length // 8)})], "it"),
    "tiny passages": lambda length: ([f"Item {n} is." for n in range(length // 12)], "item 7"),
    "tiny passages, no query": lambda length: ([f"Item {n} is." for n in range(length // 12)], None),
    "equal passages": lambda length: (["the same open end"] * (length // 17), "end"),
    "overlapping chunks": lambda length: ([f"and so on and so on {n} and so on" for n in range(length // 32)], "on"),
    "chunks of a table": lambda length: ([f"| a | {n} |\n| b | {n + 1} |" for n in range(length // 24)], "a"),
    "inflected words": lambda length: (["Der Hund und die Hunde sind im Haus. " * (length // 37)], "Wo ist der Hund?"),
    "near slips": lambda length: (["bereft berets " * (length // 14)], "berevement"),
    "a huge query": lambda length: ([PROSE], " ".join(f"w{n}" for n in range(length // 7))),
    "a huge query and text": lambda length: ([(text := ". ".join(f"Item w{n}" for n in range(length // 13)))], text),
}

_SECONDS, _MEMORY = 8, 4 << 30

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    for name, make in SLOW_INPUTS.items():
        print(name, flush=True)
        signal.setitimer(signal.ITIMER_PROF, _SECONDS)  # its signal ends the process, even inside a regular expression
        Compressor(4).compress_passages(*make(int(sys.argv[1])))
