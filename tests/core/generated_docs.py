"""The tables in docs/ that are made from the code. `python -m tests.core.generated_docs` rewrites them."""

import inspect
import re
from pathlib import Path

from lingcomp import compress, rules
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp.rules.registry import RULES
from lingcomp.rules.steps import STEPS
from tests.core.parsing import MODEL

DOCS = Path(__file__).parents[2] / "docs"
SAMPLE = (
    "The Skerry Queen, an old steamer which rarely sails (even in June), carries mail and sheep. It cannot leave "
    "before noon because the tide is lower than the bar. All passengers must purchase tickets from the RNLI. "
    "The Skerry Queen carries old sheep."
)
QUERY = "Who sells the tickets?"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cell.replace('|', '&#124;') for cell in line)} |\n" for line in lines)


def programs():
    rows = [
        [f"`{name}`", entry.level, entry.operation, ", ".join(entry.needs), entry.summary, shown(name)]
        for name, entry in BUILT_IN.items()
    ]
    intro = f"Each is shown at ratio 2 on this text, with the query “{QUERY}”:\n\n> {SAMPLE}\n\n"
    return intro + table(["Program", "Level", "Operation", "Needs", "What it does", "Output"], rows)


def shown(name):
    return compress(SAMPLE, 2, QUERY, program=name, nlp=MODEL).text


def call(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return f"`{name}({', '.join(str(parameter) for parameter in bare if parameter.name != 'self')})`"


def meaning(thing):
    return " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())


def rule_reference():
    levels = ["lexical", "syntactic", "semantic", "discourse"]
    public = sorted((RULES[name] for name in rules.__all__ if name in RULES), key=lambda one: levels.index(one.level))
    rows = [
        [call(one.name, one.function), one.level, one.per, ", ".join(one.needs), meaning(one.function)]
        for one in public
    ]
    return table(["Rule", "Level", "Per", "Needs", "Meaning"], rows)


def step_reference():
    functions = {name: getattr(rules, name) for name in rules.__all__ if name not in RULES and name.islower()}
    rows = [
        [call(name, function), ", ".join(STEPS[name][1] if name in STEPS else ()), meaning(function)]
        for name, function in functions.items()
    ]
    return table(["Step", "Needs", "Meaning"], rows)


SECTIONS = {"programs.md": [programs], "rules.md": [rule_reference, step_reference]}


def regenerated(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    for section in SECTIONS[page]:
        place = re.search(rf"(?<=<!-- generated: {section.__name__} -->\n).*?(?=<!-- end -->)", text, re.DOTALL)
        text = text[: place.start()] + section() + text[place.end() :]
    return text


if __name__ == "__main__":
    for page in SECTIONS:
        (DOCS / page).write_text(regenerated(page), encoding="utf-8")
