from dataclasses import replace

import pytest

from lingcomp import Passage
from lingcomp.errors import InputError
from lingcomp_evaluation import Item
from lingcomp_evolution.corpus import side_of
from lingcomp_evolution.fitness import WithoutModel, path_means
from lingcomp_evolution.settings import Settings
from tests.evolution.programs import towns

FIRST, SECOND = "The old bridge was built by Ada Quill in 1871.", "Quill never saw the bridge open to traffic."
ITEM = Item("1", "Who built it?", ("Ada Quill",), (Passage(f"Arden is a town. {FIRST} {SECOND}"),), (FIRST, SECOND))


def score(output, item=ITEM, measures=Settings.measures):
    return WithoutModel(measures).rows([(item, [output])])[0][0]


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        (f"{FIRST} {SECOND}", 1),
        ("old bridge built by Ada Quill 1871. Quill never saw bridge open traffic.", 1),
        (FIRST, 0.75),
        (SECOND, 0.25),
        ("Quill saw the bridge open to traffic.", 0),
        ("Arden bridge Ada Quill 1871 Quill traffic", 0),
        ("built by Ada Quill in 1871. Quill never saw", 0),
        (" ".join(sorted(f"{FIRST} {SECOND}".split())), 0),
        ("", 0),
    ],
)
def test_only_whole_sentences_count(output, expected):
    assert score(output) == expected


def test_without_evidence_the_answer_counts_in_its_sentence_only():
    item = replace(ITEM, evidence=())
    assert (score(FIRST, item), score("Ada Quill", item)) == (1, 0)
    assert score("Ada Quill", item, ["answer"]) == 1


def test_each_path_is_averaged_by_itself_and_failed_items_are_left_out():
    assert path_means([[1, 0], None, [0, 1], [1, 0.5], [1, 0.5]]) == [0.75, 0.5]


def test_sets_take_turns_and_items_with_nothing_to_count_are_left_out():
    empty = [replace(item, id=f"yes{item.id}", answers=("yes",), evidence=()) for item in towns(20, "b")]
    chosen = side_of(towns(30, "a") + towns(30, "b") + empty, "train", Settings(), WithoutModel(Settings.measures))
    assert [item.dataset for item in chosen[:4]] == ["a", "b", "a", "b"]
    assert not any(item.id.startswith("yes") for item in chosen)
    with pytest.raises(InputError, match="give a reader"):
        side_of(empty, "train", Settings(), WithoutModel(Settings.measures))
