import pickle
from collections import Counter

import pytest

from lingcomp import Compressor, compress
from lingcomp.programs.catalogue import EVOLVED, SEEDS
from lingcomp.programs.program import program_from_source
from tests.core.parsing import PROBES, selected, wordnet_folder

TRIP = "The tired pilot quickly sold the old plane to Nora Quill in 1990."
DOCKS = (
    "Gulls circled overhead. The harbour crane lifts heavy cargo. The old crane unloads the cargo in the harbour "
    "and the rain. Nobody likes rain."
)

# A seed, a text, and what the seed chooses of it before the budget applies.
CHOICES = [
    ("content-words", TRIP, "tired pilot quickly sold old plane Nora Quill 1990."),
    ("stop-words", "The cat sat on the mat, and it did not move.", "cat sat mat, move."),
    ("rare-words", "The people saw a quagga near the old isthmus.", "quagga isthmus."),
    ("lemma-dedup", "The dog runs and the dogs ran home.", "dog runs home."),
    ("argument-triples", TRIP, "pilot sold plane"),
    ("prune-relative-clauses", "The man who sold us the boat left town.", "The man left town."),
    ("prune-adjectives", "She bought a very old wooden boat.", "She bought a boat."),
    ("prune-adverbs", "She very quickly sold the boat.", "She sold the boat."),
    ("prune-conjuncts", "She sold apples, ripe pears and plums at the market.", "She sold apples, at the market."),
    ("prune-appositives", "Nora, the mayor of Bergen, opened the bridge.", "Nora, opened the bridge."),
    (
        "svo",
        "After the tired pilot sold the plane, Nora Quill moved to Bergen.",
        "pilot sold plane, Nora Quill moved to Bergen.",
    ),
    ("prune-depth", "She owns a house on the edge of the forest.", "She owns a house on"),
    (
        "prune-parentheticals",
        "The mill (built (we think) in 1820) burned - to our grief - on Monday (sadly).",
        "The mill burned on Monday",
    ),
    ("textrank", DOCKS, "The old crane unloads the cargo in the harbour and the rain."),
    (
        "sentence-dedup",
        "The mill burned on Monday. Rain came. On Monday the old mill burned.",
        "The mill burned on Monday. Rain came.",
    ),
    (
        "entity-collapse",
        "Nora Quill sold the plane. Buyers thanked Nora Quill warmly.",
        "Nora Quill sold plane. Buyers thanked Quill warmly.",
    ),
]

# A seed, a text, a budget in words, and the output.
OUTPUTS = [
    ("entities-first", TRIP, 4, "pilot Nora Quill 1990."),
    ("content-function-gap", "The cat slept beneath the table.", 4, "cat slept beneath table."),
    ("acronyms", "Engineers from Houston joined NASA and built the ISS.", 2, "NASA ISS."),
    ("synonyms", "They purchase an automobile, and it is in the garage.", 3, "buy car, garage."),
    (
        "symbols",
        "The trip costs at least ten pounds, for example by rail and ferry.",
        9,
        "trip costs ≥ ten pounds, e.g. rail & ferry.",
    ),
    ("pos-hierarchy", TRIP, 6, "pilot sold plane Nora Quill 1990."),
    ("verb-skeleton", "The old pilot sold a plane. His young son wept.", 2, "sold wept."),
    ("role-priority", "The tired pilot quickly sold a plane in Leeds.", 4, "pilot sold plane Leeds."),
    ("chunk-heads", "The tired pilot quickly sold the old plane.", 2, "pilot plane."),
    ("negation", "Farmers grow barley here. The ferry doesn't sail.", 3, "ferry doesn't sail."),
    ("modals", "Farmers grow barley here. All visitors must register.", 2, "must register."),
    ("quantifiers", "Farmers grow barley here. All visitors must register.", 2, "All visitors"),
    ("comparatives", "Farmers grow barley here. Steel is more costly than iron.", 4, "more costly than iron."),
    ("reasoning-anchors", "The old ferry must wait because the wind is strong.", 3, "must wait because"),
    ("wh-causal", "Farmers grow barley here. Why do they? They do because of the soil.", 3, "Why because of"),
    (
        "first-sentence",
        "It is a town in Norway. Fishermen sell cod and herring daily.",
        7,
        "It is a town in Norway. Fishermen",
    ),
    (
        "position-decay",
        "Quagga okapi saiga. " * 2 + "We go. " * 4 + "Quagga okapi saiga.",
        4,
        "Quagga okapi saiga. Quagga",
    ),
    ("entity-chains", "Ships left Oslo for Bergen. Snow fell in Madrid. Rain fell in Bergen.", 2, "Bergen. Bergen."),
    (
        "causal-connectives",
        "Farmers grow barley here. The ferry waits because of fog.",
        5,
        "ferry waits because of fog.",
    ),
    ("temporal-chain", "Farmers grow barley here. The mill opened in 1820 and later burned.", 2, "1820 later"),
    (
        "document-start",
        "It is one of the " * 4 + "finest harbours known anywhere.",
        21,
        "It is one of the " * 4 + "finest",
    ),
    ("rank-core", DOCKS, 5, "crane unloads cargo harbour rain."),
    ("rank-svo", DOCKS, 3, "crane unloads cargo"),
    ("diversity", "A walrus is a walrus, and that walrus is a rare beast.", 2, "walrus beast."),
    ("query-aware", "Farmers grow barley here. The ferry sails at noon.", 3, "ferry sails noon."),
    (
        "full-cascade",
        "The very old crane lifts the heavy cargo and the coal. The old crane slowly rusts in the rain. Gulls cry.",
        8,
        "crane lifts cargo & coal. crane rusts rain.",
    ),
]


def skip_without_wordnet(name):
    if name.endswith("synonyms"):
        wordnet_folder()


@pytest.mark.parametrize(("seed", "text", "chosen"), CHOICES, ids=[case[0] for case in CHOICES])
def test_a_seed_chooses_by_its_hypothesis(seed, text, chosen):
    assert selected(f"seed/{seed}", text) == chosen


@pytest.mark.parametrize(("seed", "text", "budget", "output"), OUTPUTS, ids=[case[0] for case in OUTPUTS])
def test_a_seed_ranks_by_its_hypothesis(seed, text, budget, output):
    skip_without_wordnet(seed)
    ratio = len(text.split()) / (budget + 0.01)
    assert compress(text, ratio, "When does the ferry sail?", program=f"seed/{seed}").text == output


def test_there_are_the_papers_42_and_each_has_a_case_above():
    levels = Counter(seed.level for seed in SEEDS)
    assert levels == {"lexical": 10, "syntactic": 12, "semantic": 6, "discourse": 9, "composite": 5}
    assert sorted(f"seed/{case[0]}" for case in CHOICES + OUTPUTS) == sorted(seed.name for seed in SEEDS)


def outputs(program, query=None):
    return tuple(compress(probe, ratio, query, program=program).text for probe in PROBES for ratio in (1.5, 4))


def test_no_two_give_the_same_outputs_on_the_probes():
    wordnet_folder()
    names_by_outputs = {}
    for entry in (*SEEDS, *EVOLVED):
        names_by_outputs.setdefault(outputs(entry.name, "Who bought radium?"), []).append(entry.name)
    assert [names for names in names_by_outputs.values() if len(names) > 1] == []


@pytest.mark.parametrize("entry", [*SEEDS, *EVOLVED], ids=lambda entry: entry.name)
class TestEveryPublishedProgram:
    @pytest.fixture(autouse=True)
    def _wordnet(self, entry):
        skip_without_wordnet(entry.name)

    def test_its_source_is_a_program_file_with_the_same_output(self, entry):
        assert entry.source.count("# EVOLVE-BLOCK-START") == entry.source.count("# EVOLVE-BLOCK-END") == 1
        imports = {line for line in entry.source.splitlines() if "import " in line}
        assert imports <= {"from lingcomp import rules", "import numpy as np"}
        loaded = program_from_source(entry.source, "copy.py")
        assert loaded.needs == entry.needs
        assert outputs(pickle.loads(pickle.dumps(loaded))) == outputs(pickle.loads(pickle.dumps(entry.program)))

    def test_only_the_query_aware_seed_reads_the_query(self, entry):
        reads = outputs(entry.name, "Who bought radium?") != outputs(entry.name)
        assert reads == ("query" in entry.needs) == (entry.name == "seed/query-aware")

    @pytest.mark.parametrize("ratio", [1.1, 2.5, 6])
    def test_it_is_truncated_or_filled_to_the_budget(self, entry, ratio):
        results = Compressor(ratio, program=entry.name).compress_passages(PROBES)
        assert sum(len(result.text.split()) for result in results) == int(len(" ".join(PROBES).split()) / ratio)

    def test_it_accepts_odd_passages(self, entry):
        odd = [
            "",
            "\0 \ud800 ( ) - .",
            "the of and",
            "灯塔建于海边。" * 3,
            '{"a":[1,2],"b":"c d"}',
            "<p>It is un-\nless <a href='x y'>so</a>&nbsp;far.</p><p>Go\ton.</p>",
            "İ́ x" + "=" * 300,
            " ",
        ]
        compressor = Compressor(2, program=entry.name)
        for passages in (odd, *([text] for text in odd)):
            results = compressor.compress_passages(passages, "a")
            assert all(len(result.text) <= len(text) for text, result in zip(passages, results, strict=True))
