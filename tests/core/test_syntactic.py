import pytest

from lingcomp import Compressor, compress, rules
from lingcomp.parser.parsers import parser_for
from tests.core import texts
from tests.core.parsing import context_of, marked


def pruned(sentence, **options):
    context = context_of(f"It is the last of the news that we have for you. {sentence}", **options)
    return marked(context, rules.dispensable(context))


@pytest.mark.parametrize(
    ("sentence", "dropped"),
    [
        ("The prize went to Nora Quill, who had trained as a nurse.", "who had trained as a nurse."),
        ("Nora Quill, a retired nurse, did not attend the trial.", "a retired nurse,"),
        ("The farmer bought a young bull.", "young"),
        ("The boy picked up a toy that was lying on the floor.", "that was lying on the floor."),
        ("Nora Quill was a singer with a smooth style.", "with a smooth style."),
        ("The boy paid the bill at the counter.", "at the counter."),
        ("The storm broke the mast, leaving the crew adrift.", "leaving the crew adrift."),
        ("The captain quickly signed the treaty.", "quickly"),
    ],
)
def test_asides_and_implied_modifiers_are_pruned(sentence, dropped):
    assert pruned(sentence) == dropped


@pytest.mark.parametrize(
    "sentence",
    [
        "The farmer did not buy a young bull.",
        "The farmer may have bought a young bull.",
        "Did the farmer buy a young bull?",
        "The farmer forgot to buy a young bull.",
        "Buy a young bull at the market.",
        "The policy covers a private room.",
        "A young driver paid a surcharge.",
        "The board hired a former spy.",
        "The council outlawed foreign films.",
        "The treaty resulted in the truce.",
        "She put the key in the lock.",
        "Staff who work nights got a bonus.",
        "Patients, who are pregnant, must stop the course.",
        "The prize went to Nora Quill, who had trained in Leeds.",
        "The prize went to Nora Quill, who had written 3 books.",
        "The prize went to Nora Quill, who had not applied.",
        'The critic wrote "she gave a dull speech" in his notes.',
        "The mill is a public museum.",
        "The club partially repaid a loan.",
    ],
)
def test_what_limits_or_carries_the_claim_stays(sentence):
    assert pruned(sentence) == ""


@pytest.mark.parametrize("options", [{"query": "Who was a nurse?"}, {"keep": "nurse"}])
def test_a_subtree_with_a_word_of_the_query_or_a_pin_stays(options):
    assert pruned("The prize went to Nora Quill, who had trained as a nurse.", **options) == ""


def test_pruning_fits_a_sentence_that_default_cannot_keep_whole():
    text = "Nora Quill, a retired nurse from the coast, sold the mill to Anders Holt. " + texts.CHEESE.text
    ratio = len(text.split()) / 7.01
    kept = compress(text, ratio, "Who sold the mill to Anders Holt?", program="syntactic").text
    assert kept == "Nora Quill,... sold mill to Anders Holt."
    assert kept != compress(text, ratio, "Who sold the mill to Anders Holt?").text


def test_with_nothing_to_prune_it_gives_the_output_of_default():
    text = " ".join(f"Ferry {number} leaves from pier {number * 3} at noon." for number in range(30))
    assert compress(text, 4, "Which ferry uses pier 27?", program="syntactic") == compress(
        text, 4, "Which ferry uses pier 27?"
    )


def test_only_the_sentences_likely_to_survive_are_parsed():
    cache = parser_for().cache
    cache.clear()
    text = " ".join(f"Barge {number} carried the coal to the wharf." for number in range(100))
    Compressor(10, program="syntactic").compress(text, "What did barge 57 carry?")
    assert ("syntax", "Barge 57 carried the coal to the wharf.") in cache.entries()
    assert {layer for layer, _ in cache.entries()} == {"syntax"}
    assert 10 <= len(cache.entries()) <= 16
