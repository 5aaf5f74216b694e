import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from lingcomp import Compressor, load_program
from lingcomp.errors import InputError, OptionError
from lingcomp.parser.parsers import parser_for
from lingcomp.parser.pipeline import Pipeline
from lingcomp.programs.catalogue import SEEDS
from lingcomp_evaluation import load_items
from lingcomp_evaluation.data.splits import split
from lingcomp_evolution import evolve, read_search
from lingcomp_evolution.fitness import WithoutModel
from lingcomp_evolution.folder import SearchFolder
from lingcomp_evolution.islands import Island
from lingcomp_evolution.report.survival import MARKS, seeds_in
from lingcomp_evolution.settings import Settings, read_options
from tests.evolution.programs import LEAD, program, towns

ITEMS = towns()
SMALL = {"islands": 2, "offspring": 3, "generations": 4, "workers": 1}
STORED = Path(__file__).with_name("stored")


class Killed(BaseException):
    pass


def test_a_search_finds_a_better_program_and_best_py_is_that_program(lead, tmp_path, quick):
    search = evolve(ITEMS, out=tmp_path / "out", start=lead, islands=2, generations=4, workers=1)
    winner, start = search.test
    assert start.lead.low > 0.3
    assert [max(row) for row in search.history] == sorted(max(row) for row in search.history)
    assert search.promises

    compressor, test = Compressor(4, program=load_program(tmp_path / "out" / "best.py")), split(ITEMS, "test")
    outputs = [
        (item, [each.text for each in compressor.compress_passages(item.passages, item.question)]) for item in test
    ]
    scores = [row[0] for row in WithoutModel(Settings.measures).rows(outputs)]
    assert winner.fitness.value == pytest.approx(sum(scores) / len(scores))
    assert read_search(tmp_path / "out") == search


def test_the_test_split_has_no_say_in_the_winner(lead, tmp_path, quick):
    test = {item.id for item in split(ITEMS, "test")}
    other = [replace(item, question="What is the weather?") if item.id in test else item for item in ITEMS]
    first, second = (
        evolve(data, out=tmp_path / name, start=lead, **SMALL) for name, data in (("a", ITEMS), ("b", other))
    )
    assert first.candidates == second.candidates


def test_the_seed_decides_the_search_and_the_number_of_workers_does_not(lead, tmp_path, quick):
    def sources(name, **options):
        return [each.source for each in evolve(ITEMS, out=tmp_path / name, start=lead, **SMALL | options).candidates]

    assert sources("a") == sources("b", workers=3) != sources("c", seed=1)


def test_a_search_that_dies_while_it_saves_resumes_to_the_same_result(lead, tmp_path, quick, monkeypatch):
    unbroken, write = evolve(ITEMS, out=tmp_path / "a", start=lead, **SMALL), SearchFolder.write

    def dying(folder, name, content):
        if name == "search.json" and len(json.loads(content)["history"]) == 4:
            with (folder.path / "candidates.jsonl").open("a") as log:
                log.write('{"id": 9')
            raise Killed
        write(folder, name, content)

    with monkeypatch.context() as patch:
        patch.setattr(SearchFolder, "write", dying)
        with pytest.raises(Killed):
            evolve(ITEMS, out=tmp_path / "b", start=lead, **SMALL)
    assert read_search(tmp_path / "b").generation == 2
    assert evolve(ITEMS, out=tmp_path / "b", start=lead, **SMALL) == unbroken == read_search(tmp_path / "b")


def test_without_the_query_no_program_is_shown_it(tmp_path, quick):
    (tmp_path / "blind.py").write_text(program("return rules.Plan(rules.lead(context) / (1 // (not context.query)))"))
    search = evolve(ITEMS, out=tmp_path / "out", start=str(tmp_path / "blind.py"), query=False, **SMALL)
    assert search.best_start.fitness is not None
    assert not any("query_" in each.source for each in search.candidates)


def test_without_selection_even_rejected_candidates_have_children(lead, tmp_path, quick):
    def parents(name, **options):
        options |= {"stage_thresholds": (3, 3), "spare_improvers": False}
        search = evolve(ITEMS, out=tmp_path / name, start=lead, **SMALL | options)
        return {search.candidates[each.parent].gate for each in search.candidates if each.parent}

    assert "stage 2" in parents("control", selection=False)
    assert "stage 2" not in parents("search")


def test_the_seeds_fill_several_bins_of_each_axis_and_are_parsed_once(tmp_path, monkeypatch):
    seeds = [seed.name for seed in SEEDS if "wordnet" not in seed.needs]
    options = {"start": seeds, "generations": 1, "offspring": 2, "test_limit": 2, "workers": 1}
    search = evolve(load_items(), out=tmp_path / "a", cache=tmp_path / "cache", **options)
    starts = search.candidates[: len(seeds)]
    rows, columns = zip(*Island(Settings(), starts).cells, strict=True)
    assert len(set(rows)) >= 4
    assert len(set(columns)) >= 5
    assert all(len(ids) >= 4 for ids in search.islands)
    assert not search.promises

    parser_for(None).cache.clear()
    monkeypatch.setattr(Pipeline, "rows", lambda *arguments: pytest.fail("a text was parsed again"))
    again = evolve(load_items(), out=tmp_path / "b", cache=tmp_path / "cache", **options)
    assert again.candidates == search.candidates


def test_every_seed_survives_in_itself_and_few_others_do():
    assert list(MARKS) == [seed.name for seed in SEEDS]
    assert [seed.name for seed in SEEDS if seed.name not in seeds_in(seed.source)] == []
    assert seeds_in(program("return rules.Plan(words=~rules.subtree(context, 'amod'))")) == {"seed/prune-adjectives"}


def test_the_report_shows_the_lineage_and_keeps_users_text_as_text(tmp_path, quick):
    start = tmp_path / "<i>mine.py"
    start.write_text("# <script>alert(1)</script>\n" + LEAD)
    search = evolve(towns(dataset='<b>"""set'), out=tmp_path / "out", start=str(start), **SMALL | {"offspring": 8})
    page = (tmp_path / "out" / "report.html").read_text()
    assert not any(markup in page for markup in ("<script>", "<i>", '<b>"'))
    assert page.count("<details open>") == len(search.lineage()) - 1 > 0
    assert all(part in page for part in ("<ins>+", "<del>-", "Island 2", "Rule survival", "query-aware"))
    assert load_program(tmp_path / "out" / "best.py").name == "best.py"


def test_a_winner_that_fails_on_the_test_split_does_not_lose_the_search(tmp_path, quick):
    unseen = split(ITEMS, "test")[0].passages[0].text
    (tmp_path / "odd.py").write_text(
        program(f"return rules.Plan(rules.lead(context) + 1 // (context.passages[0].text != {unseen!r}))")
    )
    search = evolve(ITEMS, out=tmp_path / "out", start=str(tmp_path / "odd.py"), generations=0)
    assert "best.py failed on the test split: ZeroDivisionError" in search.stopped
    assert (tmp_path / "out" / "report.html").exists()


def test_a_folder_is_never_taken_from_another_search(lead, tmp_path, quick):
    options = {"out": tmp_path / "out", "start": lead, "generations": 0}
    first = evolve(ITEMS, **options)
    with pytest.raises(InputError, match="differs in seed"):
        evolve(ITEMS, seed=1, **options)
    with pytest.raises(InputError, match="differs in its data"):
        evolve(ITEMS[1:], **options)
    with SearchFolder(tmp_path / "out").locked(), pytest.raises(InputError, match="another search is running"):
        evolve(ITEMS, **options)
    with pytest.raises(OptionError, match="would delete the program"):
        evolve(ITEMS, overwrite=True, **options | {"start": str(tmp_path / "out" / "best.py")})
    Path(lead).write_text(LEAD.replace("1.0", "2.0"))
    with pytest.raises(InputError, match="differs in its starting program"):
        evolve(ITEMS, **options)
    assert read_search(tmp_path / "out") == first
    assert evolve(ITEMS, seed=1, overwrite=True, **options).settings["seed"] == 1


def test_a_users_own_best_py_is_left_alone(lead, tmp_path):
    (tmp_path / "best.py").write_text("mine")
    with pytest.raises(InputError, match=r"has a best\.py of its own"):
        evolve(ITEMS, out=tmp_path, start=lead)
    assert (tmp_path / "best.py").read_text() == "mine"


def test_a_folder_of_format_1_opens_and_resumes(tmp_path, quick):
    folder = shutil.copytree(STORED / "search-1", tmp_path / "out")
    stored = read_search(folder)
    assert (stored.generation, len(stored.candidates)) == (1, 3)
    resumed = evolve(ITEMS, out=folder, **read_options(folder / "settings.toml"))
    assert (resumed.generation, resumed.candidates[:3], len(resumed.test)) == (2, stored.candidates, 2)
    assert "lingcomp changed after generation 1" in resumed.notes[0]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("search.json", lambda text: text.replace('"format": 1', '"format": 2'), "needs a newer lingcomp"),
        ("search.json", lambda text: text[:50], "damaged"),
        ("search.json", lambda text: "[]", "something other than a search"),
        ("candidates.jsonl", lambda text: text[:-5], "has 2 of its 3 lines"),
    ],
)
def test_a_folder_that_cannot_be_read_says_why(tmp_path, name, change, message):
    folder = shutil.copytree(STORED / "search-1", tmp_path / "out")
    (folder / name).write_text(change((folder / name).read_text()))
    with pytest.raises(InputError, match=message):
        read_search(folder)
