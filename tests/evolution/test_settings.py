import math
import re
from pathlib import Path

import pytest

from lingcomp.errors import InputError, OptionError
from lingcomp_evolution.settings import (
    NAMES,
    Settings,
    as_toml,
    assigned_options,
    preset_options,
    read_options,
    settings_from,
)


def test_the_defaults_search_as_the_paper_does_but_for_its_data_toolkit_grid_and_gates():
    paper = preset_options("paper")
    assert paper.pop("ratio") == [1.5, 2.5, 4, 6]
    published, usual = settings_from(paper), Settings()
    differing = {name for name in NAMES if getattr(published, name) != getattr(usual, name)}
    models = {"readers", "one_reader", "judge", "mutators", "generation_size"}
    data = {"limit", "test_limit", "shares", "pad_to"}
    toolkit = {"query", "one_text", "rules", "sentence_plans", "edits"}
    gates = {"ratio_window", "ratio_margins", "overlap_window", "floor", "spare_improvers"}
    assert differing == models | data | toolkit | gates | {"ratio_axis", "ratio_edges"}
    assert (published.ratio_window, published.overlap_window, published.floor) == ((1.3, 7), (0.15, 0.75), 0.8)


def test_the_docs_explain_every_setting():
    page = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
    assert set(NAMES) - set(re.findall(r"`(\w+)[`=]", page)) == set()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_written_settings_read_back_the_same(tmp_path, encoding):
    settings = Settings(start=['a "ü".py', "C:\\b.py"], pad_to={"my set": 600}, promises=False, readers="x")
    (tmp_path / "s.toml").write_text(as_toml(settings.as_data()), encoding=encoding, newline="\r\n")
    assert settings_from(read_options(tmp_path / "s.toml")) == settings


def test_assignments_take_toml_or_bare_words():
    given = ["edits=weight,cross", "ratio-window = 1.3,inf", "balance=true", "start=default", "readers=[]"]
    assert assigned_options(given) == {
        "edits": ["weight", "cross"],
        "ratio_window": [1.3, math.inf],
        "balance": True,
        "start": "default",
        "readers": [],
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"generation": 3}, "did you mean 'generations'"),
        ({"ratio": 0.25}, "use 4"),
        ({"ratio": 1}, "nothing is cut"),
        ({"ratio": 8, "ratio_window": [1.3, 7]}, "outside ratio_window"),
        ({"islands": 0}, "at least 1"),
        ({"islands": True}, "a whole number"),
        ({"islands": None}, "a whole number"),
        ({"floor": 80}, "from 0 to 1"),
        ({"floor": math.nan}, "from 0 to 1"),
        ({"query": "no"}, "true or false"),
        ({"start": []}, "at least one"),
        ({"ratio_edges": ["a"]}, "a list of numbers"),
        ({"ratio_edges": [3, 2]}, "must rise"),
        ({"overlap_window": 0.5}, "two numbers"),
        ({"stage_shares": [0.5]}, "one number each"),
        ({"edits": ["shuffle"]}, "'shuffle' is not"),
        ({"measures": ["f1"]}, "'f1' is not"),
        ({"mutators": list("abcd")}, "at most 3"),
        ({"rules": ["entities"]}, "'entities', which lingcomp.rules does not have"),
        ({"ratio_axis": "input"}, "selected or output"),
        ({"ratio_margins": {"four": 1}}, "'four' is not"),
        ({"ratio_margins": {4: 1}}, "a table of numbers"),
        ({"shares": {"a": 2}}, "from 0.001 to 1"),
        ({"judge": "x"}, "needs a reader"),
        ({"max_cost": 5}, "needs a reader or a mutator"),
    ],
)
def test_a_bad_setting_is_named(options, message):
    with pytest.raises(OptionError, match=message):
        settings_from(options)


def test_a_file_that_is_not_toml_is_named(tmp_path):
    (tmp_path / "s.toml").write_text("islands: 3")
    with pytest.raises(InputError, match=r"s\.toml is not valid TOML"):
        read_options(tmp_path / "s.toml")
