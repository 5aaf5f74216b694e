"""Generates documents in every format, mixed and nested, and knows whose each fact is.

Every owner and every fact holds a made-up word that occurs nowhere else, so it can be found in any output.
"""

import json
import random
import re
from dataclasses import dataclass, field
from itertools import product

NAMES = ["".join(letters) for letters in product("bdfgkmprtvz", "aeiou", "lmnrx", "aou", ["k", "p", "nd"])]
THINGS = ["pump", "valve", "boiler", "gasket", "filter", "sensor", "burner", "radiator", "tank", "meter"]
DEEDS = ["was fitted", "was checked", "leaked again", "was replaced", "ran quietly", "needed oil"]


@dataclass
class Owner:
    name: str
    rivals: list  # the owners of the same rank, itself among them
    facts: list = field(default_factory=list)
    binds: bool = False  # its facts are never shown without it
    is_fact: bool = False  # it says something by itself, as a speaker's first sentence does


class Document:
    def __init__(self, seed, formats=None):
        self.random = random.Random(seed)
        self.unused = self.random.sample(NAMES, len(NAMES))
        self.owners, self.facts, self.sentences, self.open = [], [], {}, []
        self.formats = formats or FORMATS
        front = f"---\ntitle: Notes\nslug: {self.unused.pop()}\n---\n\n" * (self.random.random() < 0.2)
        self.text = front + self.sections(2, self.random.choice(["marked", "marked", "underlined", "plain", "bold"]))

    def some(self, low=2, high=4):
        return range(self.random.randint(low, high))

    def fact(self):
        self.facts.append(name := self.unused.pop())
        for owner in self.open:
            owner.facts.append(name)
        return name

    def each(self, write, count=None, **traits):
        """Calls `write(name)` for several owners of one rank. The facts made meanwhile are that owner's."""
        rivals, parts = [], []
        for _ in count or self.some():
            owner = Owner(self.fact() if traits.get("is_fact") else self.unused.pop(), rivals, **traits)
            rivals.append(owner)
            self.owners.append(owner)
            self.open.append(owner)
            parts.append(write(owner.name))
            self.open.pop()
        return parts

    def sentence(self):
        name, pick = self.fact(), self.random.choice
        self.sentences[name] = (
            f"The {pick(THINGS)} of {name} {pick(DEEDS)}{pick(['', ' in the cold week before the thaw'])}."
        )
        return self.sentences[name]

    def paragraph(self):
        return " ".join(self.sentence() for _ in self.some(1, 4))

    def sections(self, level, style):
        def section(name):
            title = f"Works {name}"
            heading = {
                "marked": f"{'#' * level} {title}",
                "underlined": f"{title}\n=====",
                "plain": title,
                "bold": f"**{title}**",
            }
            nests = style == "marked" and level < 4 and self.random.random() < 0.3
            body = self.sections(level + 1, style) if nests else self.random.choice(self.formats)(self)
            return f"{heading[style]}\n\n{self.paragraph()}\n\n{body}"

        return "\n\n".join(self.each(section, self.some(2, 3)))

    def lists(self):
        bullet = self.random.choice(["- ", "* ", "{}. ", "({}) "])

        def items(name):
            rows = [bullet.format(n + 1) + f"the spare {self.fact()} from the store" for n in self.some()]
            return "\n".join([f"Visitors to {name} must not bring:", *rows])

        return "\n\n".join(self.each(items, binds=True))

    def nested_lists(self):
        def item(name):
            return "\n".join([f"- Shelf {name}", *(f"  - holds the part {self.fact()} now" for _ in self.some())])

        return "\n".join(self.each(item))

    def faq(self):
        layout = self.random.choice(["Q: {}\nA: {}", "{}\n{}", "{}\n\n{}", "{} {}", "**{}**\n\n{}"])
        return "\n\n".join(self.each(lambda name: layout.format(f"Can I visit {name} on foot?", self.paragraph())))

    def talk(self):
        return "\n".join(
            self.each(lambda name: f"{name.title()}: I have the notes here. {self.paragraph()}", is_fact=True)
        )

    def tables(self):
        def table(name):
            caption = self.random.choice(
                ["Table 2: Stock at {}", "The stock at {} is as follows:", "Table 3. Stock at {}."]
            )
            rows = [f"| {self.fact()} | {7 * n} | {9 * n} |" for n in self.some(3, 6)]
            return "\n".join(
                [caption.format(name), "", "| Part | Sold | Sold |", "|---|---|---|", "| | 2023 | 2024 |", *rows]
            )

        return "\n\n".join(self.each(table))

    def grouped_rows(self):
        groups = self.each(
            lambda name: "\n".join([f"| {name} | | |", *(f"| {self.fact()} | {n} | 5 |" for n in self.some())])
        )
        return "\n".join(["| Part | In | Out |", "|---|---|---|", *groups])

    def yaml(self):
        def limits(name):
            return "\n".join([f"    {name}:", *(f"      key{n}: {self.fact()}" for n in self.some())])

        text = "services:\n" + "\n".join(self.each(lambda name: "\n".join([f"  {name}:", *self.each(limits)])))
        return self.random.choice(["{}", "```yaml\n{}\n```"]).format(text)

    def yaml_items(self):
        def item(name):
            return "\n".join([f"- name: {name}", *(f"  key{n}: {self.fact()}" for n in self.some())])

        return "jobs:\n" + "\n".join(self.each(item, is_fact=True))

    def records(self):
        indent, joint = self.random.choice(["", "  "]), self.random.choice(["\n", "\n\n"])
        keys = ("State", "Zone", "Note")
        return joint.join(
            self.each(lambda name: "\n".join([f"Volume: {name}", *(f"{indent}{key}: {self.fact()}" for key in keys)]))
        )

    def commits(self):
        def commit(name):
            return (
                f"commit {name}4f1c\nAuthor: {self.fact()}\nDate:   {self.fact()}\n\n    Mend the {self.fact()} handler"
            )

        return "\n\n".join(self.each(commit))

    def settings(self):
        return "\n\n".join(
            self.each(lambda name: "\n".join([f"[{name}]", *(f"key{n} = {self.fact()}" for n in self.some())]))
        )

    def commented_settings(self):
        def section(name):
            values = "".join(f'    "{self.fact()}",\n' for _ in self.some())
            return f"[{name}]\n# Mind the {self.fact()}.\nkey = {self.fact()}\n\nvalues = [\n{values}]"

        return "\n\n".join(self.each(lambda name: f"# As shipped\n{section(name)}"))

    def json(self):
        def record(name):
            return {
                "name": name,
                **{f"remark_{n}": f"a remark on {self.fact()} at some length" for n in self.some(3, 5)},
            }

        text = json.dumps(
            {"records": self.each(record, binds=True, is_fact=True)}, indent=self.random.choice([None, 2])
        )
        return self.random.choice(["{}", "```json\n{}\n```"]).format(text)

    def code(self):
        def function(name):
            return "\n".join([f"def {name}(order):", *(f"    total = order.{self.fact()} * {n}" for n in self.some())])

        return self.random.choice(["{}", "```python\n{}\n```"]).format("\n\n".join(self.each(function, is_fact=True)))

    def diff(self):
        def file(name):
            changes = [f"{'+- '[n % 3]}rate = {self.fact()}" for n in self.some(3, 6)]
            return "\n".join([f"diff --git a/{name}.py b/{name}.py", "@@ -1,4 +1,4 @@", *changes])

        return "\n".join(self.each(file, binds=True))

    def log(self):
        def entry(name):
            frames = [f"    at app.{self.fact()}.run(Job.java:{n})" for n in self.some()]
            return "\n".join([f"2031-03-01 10:00:00 ERROR job {name} failed", *frames])

        return "\n".join(self.each(entry, is_fact=True))

    def mails(self):
        def mail(name):
            return f"From: {name}\nSubject: {self.fact()}\n\n{self.paragraph()}\n\n{self.paragraph()}"

        return "\n\n".join(self.each(mail))

    def brace_code(self):
        brace = self.random.choice([" {", "\n{"])

        def function(name):
            body = [f"    total += order.{self.fact()}({n});" for n in self.some()]
            return "\n".join([f"static int {name}(Order order){brace}", *body, "}"])

        return f"#include <{self.fact()}.h>\n\n" + "\n\n".join(self.each(function, is_fact=True))

    def numbered_file(self):
        def function(name):
            return "\n".join([f"def {name}(order):", *(f"    total = order.{self.fact()} * {n}" for n in self.some())])

        layout = self.random.choice(["{:6}\t{}", "{}:{}", "{:4}→{}", "{:6} {}"])
        rows = "\n\n".join(self.each(function, is_fact=True)).split("\n")
        return "\n".join(layout.format(number, row) for number, row in enumerate(rows, 97))

    def numbered_guide(self):
        rows = "\n\n".join(self.each(lambda name: f"## Yard {name}\n\n{self.sentence()}\n{self.sentence()}")).split(
            "\n"
        )
        return "\n".join(f"{number:6}\t{row}" for number, row in enumerate(rows, 1))

    def search_results(self):
        def file(name):
            return "\n".join([f"src/{name}.py", *(f"{n + 7}{'-:'[n % 2]}    use({self.fact()})" for n in self.some(3))])

        return "\n\n".join(self.each(file, binds=True))

    def failed_tests(self):
        def failure(name):
            lines = [f"E   assert {self.fact()} == {n}" for n in self.some()]
            return "\n".join([f" test_{name} ".center(50, "_"), "", *lines, "", "test_shop.py:31: AssertionError"])

        return "\n".join(self.each(failure, is_fact=True))

    def folders(self):
        def folder(name):
            return "\n".join([f"./stock/{name}:", *(f"{self.fact()}.csv" for _ in self.some())])

        return "\n\n".join(self.each(folder))

    def json_in_a_string(self):
        def record(name):
            return {"name": name, **{f"remark_{n}": f"{self.fact()} {'is on the list ' * 3}" for n in self.some(3, 5)}}

        return json.dumps({"text": json.dumps(self.each(record, binds=True, is_fact=True))})

    def xml(self):
        joint = self.random.choice(["", "\n"])

        def record(name):
            fields = [f"<remark>a remark on {self.fact()}</remark>" for _ in self.some(3, 5)]
            return joint.join([f"<part><name>{name}</name>", *fields, "</part>"])

        return joint.join(["<stock>", *self.each(record, binds=True, is_fact=True), "</stock>"])

    def html(self):
        def section(name):
            rows = "".join(f"<tr><td>{self.fact()}</td><td>{n}</td></tr>" for n in self.some())
            table = f"<table><tr><th>Part</th><th>Sold</th></tr>{rows}</table>"
            return f'<div class="box"><h3>Shop {name}</h3><div><p>{self.paragraph()}</p></div>{table}</div>'

        return self.random.choice(["", "\n"]).join(["<div>", *self.each(section), "</div>"])

    def html_cards(self):
        def card(name):
            fields = "".join(f"<div>holds {self.fact()} now</div>" for _ in self.some())
            return f'<div class="card"><div>Shelf {name}</div>{fields}</div>'

        return "\n".join(["<section>", *self.each(card, is_fact=True), "</section>"])

    def faults_in(self, output):
        """Every way in which this output breaks the promises on owners and scraps."""
        places = {}
        for word in re.finditer(r"[a-z]+", output.lower()):
            places.setdefault(word[0], word.start())
        faults = [f"{name} is cut" for name, text in self.sentences.items() if name in places and text not in output]
        for owner in self.owners:
            shown = [fact for fact in owner.facts if fact in places]
            if owner.name in places and not shown and not owner.is_fact:
                faults.append(f"{owner.name} has nothing under it")
            for fact in shown:
                above = [
                    (places[one.name], one.name) for one in owner.rivals if places.get(one.name, 1e9) < places[fact]
                ]
                if (above or owner.binds) and max(above, default=(0, None))[1] != owner.name:
                    faults.append(f"{fact} is not under {owner.name}")
        return faults


FORMATS = [
    getattr(Document, name)
    for name in [
        "lists",
        "nested_lists",
        "faq",
        "talk",
        "tables",
        "grouped_rows",
        "yaml",
        "yaml_items",
        "records",
        "commits",
        "settings",
        "commented_settings",
        "json",
        "code",
        "diff",
        "log",
        "mails",
        "brace_code",
        "numbered_file",
        "numbered_guide",
        "search_results",
        "failed_tests",
        "folders",
        "json_in_a_string",
        "xml",
        "html",
        "html_cards",
    ]
]
