"""The parts of docs/reference.md that are made from the code. `python -m tests.core.generated_docs` rewrites them."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

from lingcomp import rules
from lingcomp.engine import fit
from lingcomp.history import view
from lingcomp.programs.catalogue import BUILT_IN
from lingcomp.rules.registry import RULES
from tests.released.interface import ERRORS, MODULES, PLAIN, commands

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


def listed(entries):
    return "".join(f"- {name}: {text}\n" for name, text in entries)


def headed(groups):
    return "\n".join(f"### {heading}\n\n{body}" for heading, body in groups)


def meaning(thing):
    return " ".join(inspect.cleandoc(thing.__doc__).split("\n\n")[0].split())


def plain(parameter):
    is_plain = parameter.default is parameter.empty or isinstance(parameter.default, PLAIN)
    return parameter.replace(annotation=parameter.empty, default=parameter.default if is_plain else ...)


def call(name, thing):
    """Without annotations. The many options of a compressor are listed once, elsewhere on the page."""
    if dataclasses.is_dataclass(thing):
        return f"`{name}({', '.join(one.name for one in dataclasses.fields(thing) if not one.name.startswith('_'))})`"
    function = thing.__init__ if inspect.isclass(thing) else thing
    if not getattr(function, "__module__", "").startswith("lingcomp"):
        return f"`{name}`"
    given = [plain(one) for one in inspect.signature(function).parameters.values() if one.name != "self"]
    if name.endswith("Compressor"):
        given = [one for one in given if one.kind != one.KEYWORD_ONLY]
    return f"`{name}{inspect.Signature(given)}`".replace("Ellipsis", "...")


def needing(needs):
    return f" ({', '.join(needs)})" if needs else ""


def names():
    modules = [import_module(path) for path in MODULES if path != "lingcomp.rules"]
    exported = {module.__name__: [(name, getattr(module, name)) for name in module.__all__] for module in modules}
    return headed(
        (f"`{path}`", listed((call(name, thing), meaning(thing)) for name, thing in things))
        for path, things in exported.items()
    )


def notes():
    constants = [value for module in (fit, view) for name, value in vars(module).items() if name.isupper()]
    return "".join(f"- `{note}`\n" for note in constants if isinstance(note, str) and " " in note and note[0] != "[")


def exceptions():
    return listed((f"`{kind.__name__}` (also `{kind.__bases__[-1].__name__}`)", meaning(kind)) for kind in ERRORS)


def subcommands():
    return listed((f"`{name}`", command.help) for name, command in commands().items())


def programs():
    whole = [entry for name, entry in BUILT_IN.items() if not name.startswith("seed/")]
    return listed((f"`{entry.name}`{needing(entry.needs)}", entry.summary) for entry in whole)


def toolkit():
    groups = {"By sentence": [], "By word": [], "By word, with the parser": [], "Steps": []}
    for name in filter(str.islower, rules.__all__):
        rule = RULES.get(name)
        group = f"By {rule.per}{', with the parser' * ('parser' in rule.needs)}" if rule else "Steps"
        groups[group].append(f"`{name}`")
    return listed((f"**{heading}**", f"{', '.join(names)}.") for heading, names in groups.items())


SECTIONS = {"reference.md": [names, notes, exceptions, subcommands, programs, toolkit]}


def regenerated(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    for section in SECTIONS[page]:
        place = re.search(rf"(?<=<!-- generated: {section.__name__} -->\n).*?(?=<!-- end -->)", text, re.DOTALL)
        text = text[: place.start()] + section() + text[place.end() :]
    return text


if __name__ == "__main__":
    for page in SECTIONS:
        (DOCS / page).write_text(regenerated(page), encoding="utf-8")
