"""Small programs and data for the tests."""

import random
import textwrap

from lingcomp import Passage
from lingcomp_evaluation import Item

_TOWNS = "Arden Belmar Corvin Dunlow Elstow Farrin Garnet Halden Iverly Jarrow Kelso Lorne".split()  # noqa: SIM905
_THINGS = {"bridge": "built", "library": "opened", "harbour": "dredged", "mill": "closed", "school": "founded"}
_ASIDES = (
    "Visitors often walk along the river in the evening.",
    "The weather is mild for most of the year.",
    "A market is held in the square every week.",
    "Many families keep bees in their gardens.",
)


def program(block):
    return (
        "import numpy as np\n\nfrom lingcomp import rules\n\n\ndef program(context):\n    # EVOLVE-BLOCK-START\n"
        f"{textwrap.indent(textwrap.dedent(block).strip(), '    ')}\n    # EVOLVE-BLOCK-END\n"
    )


LEAD = program("return rules.Plan(sentences=1.0 * rules.lead(context))")
MATCH = program("return rules.Plan(sentences=rules.query_match(context))")
SOUP = program("return rules.Plan(words=rules.rarity(context))")


def towns(count=45, dataset="towns"):
    """Questions whose evidence stands anywhere in its passage, so that only the query finds it."""
    items = []
    for number in range(count):
        generator, passages, facts = random.Random(number), [], []
        for town in generator.sample(_TOWNS, 3):
            sentences = generator.sample(_ASIDES, 2)
            for thing, verb in generator.sample(sorted(_THINGS.items()), 3):
                year = str(generator.randrange(1700, 1990))
                sentences.append(f"The {thing} of {town} was {verb} in {year}.")
                facts.append((f"When was the {thing} of {town} {verb}?", year, sentences[-1]))
            generator.shuffle(sentences)
            passages.append(Passage(" ".join(sentences), town))
        question, year, evidence = generator.choice(facts)
        items.append(Item(str(number), question, (year,), tuple(passages), (evidence,), dataset=dataset))
    return items


def edit(old, new):
    return f"<<<<<<< SEARCH\n{old}\n=======\n{new}\n>>>>>>> REPLACE\n"
