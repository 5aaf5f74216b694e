"""Nothing here is run: these programs are only read."""

import pytest

from lingcomp.errors import ProgramError
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp.programs.program import program_from_source
from lingcomp_evolution.sandbox.allow_list import check
from lingcomp_evolution.source import Refused, Source, finished, prepared
from lingcomp_evolution.starts import starting_programs
from tests.evolution.programs import LEAD, program

EVERYTHING = ("parser", "wordnet")


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_program_can_be_a_start(name):
    (start,) = starting_programs([name], 4)
    assert start.name == ("paper-4" if name == "paper" else name)
    assert program_from_source(finished(start.source, 'A "title"\\\n'), name).function.__name__ == "program"


@pytest.mark.parametrize(
    "code",
    [
        "import os",
        "import numpy.lib",
        "from numpy import load",
        "from . import x",
        "from math import *",
        "import math as np",
        "open('notes.txt')",
        "eval('1')",
        "getattr(context, 'query')",
        "type(context)",
        "__import__('math')",
        "context.__class__",
        "context._memo",
        "context.words.start",
        "context.query = 'x'",
        "np.load('notes.npy')",
        "np.lib.npyio",
        "rules.registry",
        "alias = np",
        "[np for np in ()]",
        "(lambda rules: 1)(2)",
        "rules.lead(context).setflags(write=True)",
        "rules.lead(context).tofile('notes.bin')",
        "'{0.query}'.format(context)",
        "(each for each in ()).gi_frame",
        "[open for open in ()]",
        "def inner():\n    from collections import Counter as open\nopen('notes.txt')",
        "class Other: pass",
        "global TOOLKIT",
        "with context: pass",
        "del context",
        "yield 1",
        "match context:\n    case int(real=found): pass",
    ],
)
def test_code_outside_the_list_is_refused(code):
    with pytest.raises(Refused) as refusal:
        check(program(code), EVERYTHING)
    assert refusal.value.gate == "allow-list"


def test_ordinary_code_is_allowed():
    block = """
        import re
        from collections import Counter

        def share(words: list) -> float:
            return len(set(words)) / max(len(words), 1)

        counts = Counter(word.lower().strip(".,") for word in context.words)
        score = np.array([1 / counts[word] if re.match(r"\\w", word) else 0 for word in context.words])
        try:
            score[:3] += share(context.words[:])
        except ValueError:
            pass
        return rules.Plan(sentences=np.log1p(context.sentence_sum(score)), words=rules.word_worth)
    """
    assert check(program(block), ()) is None


def test_the_block_cannot_use_what_the_scaffold_imports_but_can_call_its_functions():
    scaffold = "import os\n\n\ndef folder():\n    return os.getcwd()\n\n\n"
    check(scaffold + program("folder()"), ())
    with pytest.raises(Refused, match="this use of os"):
        check(scaffold + program("os.remove('notes.txt')"), ())


@pytest.mark.parametrize(
    "block", ["    pass\nimport math\n", "    x = '''\n", "    x = (\n", "", "    pass\rimport math\n"]
)
def test_a_block_that_reaches_past_its_markers_is_refused(block):
    with pytest.raises(Refused) as refusal:
        check(Source.of(LEAD).with_block(block), ())
    assert refusal.value.gate == "syntax"


def test_a_rule_that_needs_the_parser_is_refused_in_a_run_without_it():
    with pytest.raises(Refused, match="entity needs the parser"):
        check(program("return rules.Plan(words=rules.entity(context))"), ())


def test_a_program_without_markers_gets_them_around_its_body():
    text = '"""Mine."""\nfrom __future__ import annotations\n\ndef program(context):\n\tx = 1\n\treturn x\n\nLATER = 2'
    source = Source.of(prepared(text, "mine.py"))
    assert source.block == "\tx = 1\n\treturn x\n"
    assert source.head.startswith("from __future__")
    assert "LATER" in source.tail


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "neither def program"),
        ("def program(context:", "SyntaxError"),
        ("def program(context): return 1", "on one line"),
        ("def program(context):\n    # EVOLVE-BLOCK-START\n    return 1", "one line # EVOLVE-BLOCK-END"),
        (program("print(1)"), "print is not allowed; move that code"),
    ],
)
def test_a_start_that_cannot_be_evolved_is_named(tmp_path, text, message):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(ProgramError, match=f"mine.py.*{message}"):
        starting_programs([str(tmp_path / "mine.py")], 4)
