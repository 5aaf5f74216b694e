"""Texts for tests, written for the project, and strategies that assemble more."""

import json
import re

from hypothesis import strategies as st

from lingcomp import Passage

LIGHTHOUSE = Passage(
    "The Skerry Point Light is a stone lighthouse on the north coast of Halvay. It was designed by Morna Quill and "
    "first lit in 1871. The tower is 31 metres tall and was painted with red bands until 1950. A fog horn was added "
    "after two colliers ran aground in one winter. The last keeper left the island in 1988.",
    title="Skerry Point Light",
)
ENGINEER = Passage(
    "Morna Quill was a civil engineer who built harbours and sea walls. She was born in Tarnwick in 1829. Her "
    "notebooks fill eleven boxes in the county archive. In later life she bred ponies and wrote a history of the "
    "herring trade.",
    title="Morna Quill",
)
FERRY = Passage(
    "The Halvay ferry sails twice a day in summer. Tickets are sold on the quay and on board. The crossing takes about "
    "fifty minutes in calm weather. Bicycles travel free, and dogs are welcome on the open deck.",
    title="Halvay ferry",
)
CHEESE = Passage(
    "Brackle is a hard cheese made from the milk of hill sheep. The wheels are washed in brine and stored in cellars "
    "for nine months. Cooks grate it over barley soup. A fair in its honour draws crowds every autumn.",
    title="Brackle",
)
PASSAGES = [FERRY, CHEESE, LIGHTHOUSE, ENGINEER]
TWO_HOPS = "Where was the designer of the Skerry Point Light born?"
PROSE = " ".join(passage.text for passage in PASSAGES)
PLAIN_SENTENCES = re.split(r"(?<=\.) ", PROSE)

# A sentence, words that make its claim, and what must be there whenever they are.
GUARDED = [
    ("The vaccine does not protect infants against the new strain in rural clinics.", "protect", "not protect infants"),
    ("Refunds are paid in cash at the front desk, unless the seal is broken.", "paid", "unless seal is broken"),
    ("Visitors may photograph the murals in the chapel on weekdays.", "photograph", "may photograph"),
    ("The pump is safe to run for long periods, but only with the guard fitted.", "safe", "only with guard fitted"),
    ("If the alarm sounds, the night staff open the north gate for the engines.", "open", "If alarm sounds"),
    ("Every room is heated in the winter months except the boot store.", "heated", "except boot store"),
    ("Few of the survey's respondents in the valley trusted the council's figures.", "trusted", "Few of"),
    ("The glue bonds glass to steel in some dry conditions.", "bonds", "some dry"),
    ("The old turbine is less efficient than the one in the lower mill.", "efficient", "less efficient than"),
    ("The miller was cheated by the merchant at the spring market in Oster.", "cheated", "was cheated by merchant"),
    ("The mayor denied that the bridge was inspected in March, and the town agreed.", "inspected", "denied that"),
    ("The tablets (which must never be crushed) relieve the pain of a sprain.", "relieve", "never be crushed"),
    ("Contractors can't enter the vault with tools, and they sign a log at the door.", "enter", "can't enter"),
    ("The lease ends in June; however, it renews unless the tenant objects.", "ends", "unless tenant objects"),
    ("No claim of the insurer, a firm in Leeds, was upheld at the hearing.", "upheld", "No claim"),
    ("The grant covers travel to the site, provided that receipts are kept.", "covers", "provided that receipts"),
    ("Parking is free for residents of the estate as long as a permit is shown.", "free", "as long as permit"),
    ("The board approved the merger—unless the regulator objects by Friday.", "approved", "unless regulator"),
]

# A sentence, and a value in it that is kept whole or not at all.
ATOMS = [
    ("The adult dose is 250 mg a day for the first week of treatment.", "250 mg a day"),
    ("The hearing was moved to 14 March 2031 at the request of the clerk.", "14 March 2031"),
    ("The treaty was signed on July 9, 1788 in the customs house.", "July 9, 1788"),
    ("The van with the plate KX-4471-B was towed from the square in the night.", "KX-4471-B"),
    (
        "The guide lives at https://docs.example.org/a/b?x=1&y=2 for the time being.",
        "https://docs.example.org/a/b?x=1&y=2",
    ),
    ("The settings are read from /etc/quay/main.conf at the start of a run.", "/etc/quay/main.conf"),
    ("Questions go to desk@example.org in the first instance.", "desk@example.org"),
    ("The job calls `sort the list in place` at the end of the batch.", "`sort the list in place`"),
    ("The energy follows $E = a m + b$ in the simple model of the cart.", "$E = a m + b$"),
    ("The refund arrives in about a week at the bank of the buyer.", "about a week"),
    ("The price rose from 15 to 40 kroner in the years after the flood.", "15 to 40 kroner"),
]

FOREIGN = [
    "Die Fähre nach Halvay fährt im Sommer zweimal am Tag. Die Karten werden am Kai verkauft, und an Bord ist es also "
    "nicht teurer. Bei ruhiger See dauert die Fahrt eine Stunde. Hunde sind auf dem Deck erlaubt.",
    "Le phare a été construit en pierre sur la côte nord. Il a une tour de trente mètres et a été allumé en 1871. "
    "Le dernier gardien a quitté les lieux en 1988. On a ajouté une corne de brume.",
    "Маяк построен из камня на северном берегу. Его зажгли в 1871 году. Последний смотритель уехал в 1988 году. "
    "Паром ходит два раза в день.",
    "灯塔建在北岸的岩石上。它于一八七一年首次点亮。最后一位守塔人在冬天离开了小岛。渡轮夏天每天开两班。船票在码头出售。",
]

TABLE = "| part | stock | shelf |\n|---|---|---|\n" + "\n".join(f"| bolt-{n} | {7 * n} | row {n} |" for n in range(24))
CODE = "```python\n" + "\n".join(f"def step_{n}(the, a):\n    return the + a * {n}" for n in range(12)) + "\n```"
LOG = "\n".join(f"2031-03-14 09:00:{n:02} INFO worker {n} took the job in the queue" for n in range(20))
RECORDS = [{"id": n, "name": f"the crate of kind {n}", "tags": ["a", "the"], "qty": n / 4} for n in range(20)]
LIST = "Pack these:\n" + "\n".join(f"- a {thing} for the crossing" for thing in ("coat", "map", "flask", "torch"))
BLOCKS = [TABLE, CODE, LOG, LIST, json.dumps(RECORDS), json.dumps(RECORDS[:6], indent=2), "# Notes", *FOREIGN]

sentences = st.sampled_from(PLAIN_SENTENCES + [case[0] for case in GUARDED + ATOMS])
paragraphs = st.lists(sentences, min_size=1, max_size=8).map(" ".join)
documents = st.lists(paragraphs | st.sampled_from(BLOCKS), min_size=1, max_size=4).map("\n\n".join)
_scraps = st.sampled_from(
    [*' \n\t\r.,;:!?()[]{}"`$|#-\0\x1c\ud800\u200b\u0301\xa0', "```", "the ", "not ", "中", "é", "😀", "A"]
)
noise = st.text(max_size=80) | st.lists(_scraps | st.sampled_from(["word ", "1.5 ", '{"a":[1,2]}']), max_size=90).map(
    "".join
)
any_text = documents | noise | st.tuples(documents, noise, documents).map("".join)
queries = st.none() | sentences | noise
ratios = st.sampled_from([1.1, 1.5, 2, 2.5, 4, 6, 10, 30])


def without_articles(text):
    return " ".join(word for word in text.split() if word not in ("a", "an", "the"))
