import random
from collections import Counter

from lingcomp.programs.catalogue import SEEDS
from lingcomp_evolution.islands import Island, dealt, migrate
from lingcomp_evolution.records import Candidate
from lingcomp_evolution.settings import Settings


def elite(number, fitness, complexity=10, ratio=1.0):
    return Candidate(number, "", fitness=fitness, complexity=complexity, selected_ratio=ratio)


def test_each_island_gets_seven_seeds_of_all_four_levels():
    hands = dealt(SEEDS, 6)
    assert sorted(seed.name for hand in hands for seed in hand) == sorted(seed.name for seed in SEEDS)
    for hand in hands:
        assert len(hand) == 7
        assert {"lexical", "syntactic", "semantic", "discourse"} <= {seed.level for seed in hand}


def test_with_few_starts_every_island_gets_them_all():
    assert dealt(["a", "b"], 3) == [["a", "b"]] * 3


def test_the_grid_has_six_by_eight_cells_whose_edges_never_move():
    island = Island(Settings(), [elite(0, 0.5, 40, 2.5)])
    (cell,) = island.cells
    for complexity in (1, 20, 40, 100, 200, 10_000):
        for ratio in (1, 1.2, 1.7, 2.5, 4, 5, 8, 1000):
            island.offer(elite(1, 0.1, complexity, ratio))
    assert set(island.cells) == {(row, column) for row in range(6) for column in range(8)}
    assert island.cells[cell].id == 0


def test_only_a_fitter_candidate_takes_a_cell():
    island = Island(Settings(), [elite(0, 0.5), elite(1, 0.5, complexity=5), elite(2, 0.4)])
    assert [each.id for each in island.ranked()] == [0]
    island.offer(elite(3, 0.6))
    assert [each.id for each in island.ranked()] == [3]


def test_the_best_fifteen_percent_reach_both_neighbours_and_go_no_further():
    places = [(complexity, ratio) for complexity in (1, 20, 40, 100) for ratio in (1, 1.2, 1.7, 2.5, 4)]
    islands = [Island(Settings()) for _ in range(6)]
    islands[0] = Island(Settings(), [elite(number, number / 20, *place) for number, place in enumerate(places)])
    migrate(islands, 0.15)
    ids = [[each.id for each in island.ranked()] for island in islands]
    assert ids[1:] == [[19, 18, 17], [], [], [], [19, 18, 17]]
    assert len(ids[0]) == 20


def test_fitter_elites_are_parents_more_often_and_every_elite_can_be():
    island = Island(Settings(), [elite(number, number / 3, ratio=1 + number) for number in range(3)])
    generator = random.Random(0)
    picks = Counter(island.pick(generator, 3).id for _ in range(500))
    assert picks[2] > picks[1] > picks[0] > 0
