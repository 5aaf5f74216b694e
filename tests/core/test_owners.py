"""A fact stays with its owner, and nothing is cut to a scrap."""

import random
import re

import numpy as np
import pytest

from lingcomp import Compressor, compress, rules
from lingcomp.document import analysis
from tests.core import texts
from tests.core.owned_documents import FORMATS, Document
from tests.core.parsing import context_of, units_of


def at_random(context):
    """The promises rest on the engine, so they hold however a program ranks."""
    return rules.Plan(sentences=np.random.default_rng(context.word_count).random(context.sentence_count))


def outputs_of(document, seed):
    pick = random.Random(seed).choice
    asked = pick([*document.facts, *(owner.name for owner in document.owners)])
    for program in ("default", at_random):
        for ratio in (1.5, 3, 7, 20):
            result = compress(document.text, ratio, pick([None, f"What about {asked}?"]), program=program)
            assert result.size_after <= result.size_before / ratio or result.notes[0].startswith("over budget")
            yield result.text


@pytest.mark.parametrize("kind", FORMATS, ids=lambda kind: kind.__name__)
def test_no_format_gives_a_wrong_owner_or_a_scrap(kind):
    for seed in range(6):
        document = Document(seed, [kind])
        for output in outputs_of(document, seed):
            assert document.faults_in(output) == [], output


@pytest.mark.parametrize("seed", [*range(30), 2765, 2911, 3411])  # the last have HTML just above XML
def test_nor_do_they_when_mixed_and_nested(seed):
    document = Document(seed)
    for output in outputs_of(document, seed):
        assert output
        assert document.faults_in(output) == [], output


@pytest.mark.parametrize("kind", FORMATS, ids=lambda kind: kind.__name__)
def test_with_room_the_fact_asked_for_is_shown_under_all_its_owners(kind):
    for seed in range(6):
        document = Document(seed, [kind])
        fact = random.Random(seed).choice(document.facts)
        output = compress(document.text, 2, f"What about {fact}?").text.lower()
        owners = [owner.name for owner in document.owners if fact in owner.facts]
        assert [name for name in [fact, *owners] if name not in output] == [], output


def test_the_check_notices_a_wrong_owner_a_lone_one_and_a_cut():
    document = Document(1, [Document.lists])
    first, second = document.owners[0].rivals[:2]
    assert document.faults_in(document.text) == []
    assert f"{second.facts[0]} is not under {second.name}" in document.faults_in(f"{first.name} {second.facts[0]}")
    assert document.faults_in(first.name) == [f"{first.name} has nothing under it"]
    name = next(iter(document.sentences))
    assert f"{name} is cut" in document.faults_in(name)


def test_the_tree_is_a_public_part_of_the_context():
    text = "# Fares\n\nBring these:\n- a coat\n- a map\n\n## Dogs\n\nThey travel free."
    tree = context_of("Gulls nest here.", text).tree
    assert [text[start:end] for start, end in tree.span[1:]] == [line for line in text.split("\n") if line]
    assert tree.parent.tolist() == [-1, -1, 1, 2, 2, 1, 5]
    assert tree.depth.tolist() == [0, 0, 1, 2, 2, 1, 2]
    assert tree.stands_alone.tolist() == [True, False, False, True, True, False, True]


def test_where_room_is_short_the_owner_goes_and_nothing_else_is_shown():
    text = "## Fares for the winter season\n\nDogs travel free.\n\n## Food\n\nSoup is served on the lower deck all day."
    assert compress(text, 4, "dogs").text == "Dogs travel free."
    assert compress(text, 2, "dogs").text == "## Fares for the winter season\n\nDogs travel free."


@pytest.mark.parametrize("text", ["# Contents", "## Fares\n\n### Winter", "To apply, bring:", "Q: Can I bring a dog?"])
def test_a_passage_of_owners_alone_is_left_out(text):
    assert Compressor(1.5).compress_passages([text, texts.FERRY.text], text)[0].text == ""


def test_a_nested_item_keeps_its_indentation():
    text = "- Cold store\n  - holds the herring barrels\n  - holds the salted cod\n- Loft\n  - holds the torn nets"
    assert compress(text, 2, "salted cod").text == "- Cold store ...\n  - holds the salted cod"


@pytest.mark.parametrize(
    ("mention", "definition"),
    [
        ("[the shop][1]", "[1]: https://example.org/shop"),
        ("[The Shop][]", "[the shop]: https://example.org/shop"),
        ("[the shop]", "[the shop]: <https://example.org/shop> 'Parts'"),
        ("the shop[^a]", "[^a]: It closes at noon."),
    ],
)
def test_a_reference_keeps_its_definition(mention, definition):
    text = f"Filters are sold in {mention} only. {texts.PROSE}\n\n## Links\n\n{definition}\n[2]: https://example.org/b"
    kept = compress(text, 8, "Where are filters sold?").text
    assert mention in kept
    assert definition in kept
    assert "Links" not in kept
    assert "example.org/b" not in kept


@pytest.mark.parametrize(
    ("query", "field"), [("author of the fog horn change", "Author: dev7"), ("date of the fog horn change", "Mar 8")]
)
def test_a_commit_keeps_the_field_that_is_asked_about(query, field):
    subjects = [f"Paint the {thing}" for thing in ["gate", "door", "rail", "deck", "hull", "mast", "lamp"]] + [
        "Mend the fog horn"
    ]
    log = "\n\n".join(
        f"commit {n:07x}abc\nAuthor: dev{n}\nDate:   Tue Mar {n + 1}\n\n    {subject}"
        for n, subject in enumerate(subjects)
    )
    kept = compress(log, 4, query).text
    assert re.search(rf"commit 0000007abc\n(?:(?!commit).)*{field}(?:(?!commit).)*fog horn", kept, re.DOTALL), kept


def test_a_yaml_document_keeps_its_name():
    stream = "".join(
        f"---\nkind: Service\nmetadata:\n  name: {name}\nspec:\n  port: {8000 + n}\n  zone: north\n  tier: {tier}\n"
        for n, (name, tier) in enumerate([("cart", "web"), ("mail", "web"), ("books", "batch"), ("auth", "web")])
    )
    kept = compress(stream, 2, "Which is of the batch tier?").text
    assert re.search(r"name: books\n(?:(?!name:).)*tier: batch", kept, re.DOTALL), kept


def test_a_caption_below_its_table_stays_with_the_rows():
    text = f"{texts.TABLE}\n\nTable 4: Bolts in the north store\n\n{texts.FERRY.text}"
    assert "Table 4: Bolts in the north store" in compress(text, 4, "bolt-7").text


DUTIES = (
    "The Tenant shall not, during the term of this lease or any renewal of it: (a) keep a dog, a cat or any other "
    "animal in the flat or on the stairs; (b) store petrol, paraffin or bottled gas in the cellar or on the balcony; "
    "(c) hang washing from the windows that face the square; or (d) play a piano or a drum between dusk and dawn"
)


def test_an_overlong_sentence_is_split_between_its_items():
    kept = compress(f"{DUTIES}.", 1.8, "Can I store petrol?").text
    assert kept.startswith(
        "The Tenant shall not, during the term of this lease or any renewal of it:... (b) store petrol"
    )
    assert kept.endswith("on the balcony;...")


@pytest.mark.parametrize("proviso", [", unless the Landlord agrees.", "; provided that this clause ends in June."])
@pytest.mark.parametrize("ratio", [1.2, 1.5, 2, 4])
def test_a_proviso_stays_with_every_item(proviso, ratio):
    kept = compress(DUTIES + proviso, ratio, "Can I store petrol?").text
    assert "shall not" in kept
    assert kept.endswith(proviso)


def test_a_sentence_too_long_to_fit_and_unsafe_to_split_is_left_out():
    result = compress(f"If {DUTIES[0].lower()}{DUTIES[1:]}, the deposit is repaid.", 4)
    assert (result.text, result.notes[0][:12]) == ("", "nothing kept")


def test_only_under_a_ratio_may_the_best_sentence_exceed_the_budget():
    over = compress(texts.FERRY.text, 20, "tickets")
    assert (over.text, over.notes[0][:11]) == ("Tickets are sold on the quay and on board.", "over budget")
    assert compress(texts.FERRY.text, query="tickets", max_tokens=3).text == ""


def test_room_is_not_filled_with_a_scrap():
    passages = [texts.FERRY.text, f"Well. {texts.CHEESE.text} Quite so."]
    assert [one.text for one in Compressor(6).compress_passages(passages, "Where are tickets sold?")] == [
        "Tickets are sold on the quay and on board.",
        "",
    ]


@pytest.mark.parametrize("seed", range(5))
def test_the_cache_changes_no_result(seed):
    passages = [
        Document(seed).text,
        *texts.FOREIGN,
        "Zero\u200b width \u200b and caf\u00e9s don’t matter.",
        *texts.BLOCKS,
    ]
    compressor, query = Compressor(3), "Wo werden die Karten für bolt-7 verkauft? 船票"
    analysis.CACHE.clear()
    uncached = compressor.compress_passages(passages, query)
    analysis.CACHE.clear()
    for passage in random.Random(seed).sample(passages, len(passages) // 2):
        compressor.compress(passage, "something else")
    assert compressor.compress_passages(passages, query) == uncached
    assert compressor.compress_passages(passages, query) == uncached


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(analysis.CACHE, "generation_size", 20_000)
    analysis.CACHE.clear()
    for number in range(50):
        compress(f"{texts.FERRY.text} Sailing {number} is full.")
    cached = [analysis.CACHE.get(f"{texts.FERRY.text} Sailing {number} is full.") is not None for number in (49, 0)]
    assert cached == [True, False]


def test_a_function_that_wants_the_context_is_told_how_to_ask_for_it():
    def mine(c):
        return rules.Plan(sentences=rules.lead(c))

    with pytest.raises(ValueError, match="name the parameter `context`, or annotate it"):
        compress(texts.PROSE, program=mine)


@pytest.mark.parametrize(
    ("text", "fact", "owner"),
    [
        ("Linux\n~~~~~\n\nRun the script.\n\nWindows\n~~~~~~~\n\nClick the icon.", "Click", "Windows"),
        (
            "Article 5 - Rent\nThe rent is due monthly. It rises yearly.\nArticle 6 - Deposit\nIt is held.",
            "It is held",
            "Article 6",
        ),
        ("\\section{Method}\nWe fit a line.\n\n\\section{Results}\nErrors are small.", "Errors", "\\section{Results}"),
        ("alice: we ship. it is late.\nbob: no, we wait. parts are late.\nalice: fine then.", "parts", "bob:"),
        ("<alice> we ship. it is late.\n<bob> we wait. parts are late.\n<alice> fine", "parts", "<bob>"),
        ("Ann Lee:\nWe ship on Monday.\n\nBo Ray:\nNo, we wait.\n\nThey come by sea.", "They come", "Bo Ray:"),
        ("1. How do I pay?\nBy card.\n2. Can I cancel?\nYes, within a week. Fees apply.", "Fees", "2. Can I cancel?"),
        ("Q1. How do I pay?\nA1. By card.\nQ2. Can I cancel?\nA2. Within a week.", "A2.", "Q2. Can I cancel?"),
        (
            "These losses are not covered.\n\n1. Flood.\n2. Theft.\n\nThe rest is.\n\n1. Fire.",
            "1. Fire",
            "The rest is.",
        ),
        ("**Dogs.** They travel free. A lead is needed.\n\n**Cats.** They pay. A box is needed.", "A box", "**Cats.**"),
        (
            "Exclusions. Floods are one. So is war.\n\nCovered perils. Fire is one. So is theft.",
            "So is theft",
            "Covered",
        ),
        ("Lien\n: A right to goods. It ends.\n\nEasement\n: A right of way. It passes on.", "It passes", "Easement"),
        (
            "Problem: It leaks.\nFix: Change the seal.\n\nProblem: It hums.\nFix: Oil it.",
            "Fix: Oil",
            "Problem: It hums",
        ),
        ("问：几点开门？\n答：九点。\n问：几点关门？\n答：五点。", "答：五点", "问：几点关门"),
    ],
)
def test_other_ways_to_mark_an_owner(text, fact, owner):
    tree, units = context_of(text).tree, units_of(text)
    unit = next(number for number, words in enumerate(units) if words.startswith(fact))
    assert tree.parent[unit] >= 0
    assert units[tree.parent[unit]].startswith(owner)


def test_a_sentence_that_a_program_bars_is_never_added_to_a_brief_one():
    def only_the_first(context):
        return rules.Plan(sentences=np.where(np.arange(context.sentence_count) == 0, 1.0, -np.inf))

    text = "Ferries. The secret code is nine. Gulls nest on the northern cliffs in the spring of every year."
    assert "secret" not in compress(text, 1.5, program=only_the_first).text


@pytest.mark.parametrize(
    ("opener", "box"),
    [
        ("!!! warning", '!!! warning "Old"\n    The sync flag copies files. It is slow.'),
        (".. deprecated:: 2.0", ".. deprecated:: 2.0\n\n   The sync flag copies files. It is slow."),
        (":::danger", ":::danger\nThe sync flag copies files. It is slow.\n:::"),
        ("> [!CAUTION]", "> [!CAUTION]\n> The sync flag copies files. It is slow."),
    ],
)
def test_a_boxed_warning_owns_its_text_and_no_more(opener, box):
    text = f"{box}\n\n{texts.FERRY.text}"
    inside, outside = (
        compress(text, 5, query).text for query in ("What does the sync flag do?", "Where are tickets sold?")
    )
    assert inside.startswith(opener)
    assert "copies files" in inside
    assert inside.count(":::") in (0, 2)
    assert "Tickets" in outside
    assert (opener in outside) == ("sync" in outside or "slow" in outside)


@pytest.mark.parametrize(
    "note", ["*First year only.", "* First year only.", "**First year only.", "† First year only."]
)
@pytest.mark.parametrize(
    "fact", ["The Basic plan costs 5 euros{}.", "| Plan | Price |\n|---|---|\n| Pro | 9 |\n| Basic | 5{} |"]
)
def test_a_starred_fact_keeps_its_note(fact, note):
    mark = note.split("First")[0].strip()
    text = f"{fact.format(mark)}\n\n{texts.PROSE}\n\n{note}"
    for ratio in (3, 6):
        output = compress(text, ratio, "What does Basic cost?").text
        assert "Basic" in output
        assert output.endswith(note)


@pytest.mark.parametrize(
    "text",
    [
        "This is *very* good.\n\n* First item here.",
        "It costs 5* a month.\n\n* First item.\n* Second item.",
        "It costs 5* a month.\n\n**First things** come later.",
        "Multiply 5*3 by hand.\n\n*First year only.",
    ],
)
def test_emphasis_bullets_and_products_are_no_notes(text):
    assert not context_of(text).tree.needs


@pytest.mark.parametrize(
    "lead_in",
    [
        "The tenant shall not, without the written consent of the landlord,",
        "The tenant must never under any circumstances during the whole of the agreed term",
    ],
)
@pytest.mark.parametrize("markers", [("(a)", "(b)"), ("1.", "2."), ("-", "-")])
def test_a_sentence_that_goes_on_in_a_list_stays_with_its_items(lead_in, markers):
    text = f"{lead_in}\n\n{markers[0]} keep pets, or\n\n{markers[1]} sublet the flat.\n\n{texts.PROSE}"
    outputs = [compress(text, ratio, "May I sublet the flat?").text for ratio in (4, 8, 12, 20)]
    assert "sublet" in outputs[0]
    assert all(lead_in in output for output in outputs if "sublet" in output or "pets" in output)


def test_a_sentence_that_is_struck_out_stays_so():
    text = f"~~The limit is 50 kg a bag. Extra bags are free.~~ The limit is now 23 kg.\n\n{texts.PROSE}"
    assert "~~The limit is 50 kg a bag. Extra bags are free.~~" in compress(text, 8, "Are extra bags free?").text


def test_a_pronoun_keeps_its_antecedent_before_what_matches_nothing():
    text = "Anna Berg runs the mill. Clara Dahl runs the dairy. She is tall. She was fined for dumping whey."
    output = compress(f"{text}\n\n## Other\n\n{texts.PROSE}", 12, "Who was fined for dumping whey?").text
    assert "Clara Dahl runs the dairy." in output
    assert "She was fined" in output


@pytest.mark.parametrize(
    "layout",
    [
        "question: {}\nanswer: {}",
        "Customer: {}\nAgent: {}",
        "Q:\n{}\n\nA:\n{}",
        "Question\n{}\nAnswer\n{}",
        "<dt>{}</dt><dd>{}</dd>",
    ],
)
def test_a_question_is_never_kept_without_its_reply(layout):
    entries = {
        "Where can I park my car?": "Use the long-stay field behind the lifeboat station.",
        "Do children pay the full fare?": "Those under twelve travel at half price with an adult.",
        "How early should I arrive?": "The gate closes twenty minutes before departure.",
        "How do I get a refund?": "Write to the harbour office within 14 days and quote your booking number.",
    }
    chunks = [layout.format(*entry) for entry in entries.items()]
    for ratio in (1.5, 2, 4):
        output = " ".join(one.text for one in Compressor(ratio).compress_passages(chunks, "Can I get a refund?"))
        assert all(reply in output for question, reply in entries.items() if question in output)
        assert ratio > 1.5 or "14 days" in output
