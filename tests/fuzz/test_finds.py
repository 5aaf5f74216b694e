"""Each input that fuzzing has found to fail, and the inputs that it starts from."""

import json

import pytest

from tests.core.texts import RECORDS
from tests.fuzz import targets

FINDS = {
    "a span ran across an omission marker": (targets.segmenter, json.dumps(RECORDS[:5]).encode()),
}


@pytest.mark.parametrize("find", FINDS)
def test_a_find_stays_mended(find):
    target, data = FINDS[find]
    target(data)


@pytest.mark.parametrize("target", targets.TARGETS, ids=lambda target: target.__name__)
def test_a_target_holds_for_its_seeds(target):
    for seed in targets.seeds_of(target):
        target(seed)
