"""Scores the winner on the test split, beside the programs that it should beat."""

from collections.abc import Sequence

from lingcomp.errors import ProgramError
from lingcomp_evaluation.items import Item
from lingcomp_evaluation.models.calls import CallsStopped
from lingcomp_evaluation.statistics import bootstrap, paired_bootstrap
from lingcomp_evolution.fitness import Fitness, Row, path_means
from lingcomp_evolution.records import TestScore
from lingcomp_evolution.sandbox.tasks import Executor, Task
from lingcomp_evolution.starts import Named


class FailedOnTest(ProgramError):
    """The search itself is not lost."""


def scores_on(
    items: Sequence[Item], programs: Sequence[Named], fitness: Fitness, executor: Executor
) -> list[TestScore]:
    """The first program is the winner. An item on which a reader failed for any program counts for none."""
    outcomes = executor.map([Task(program.source, tuple(range(len(items)))) for program in programs])
    table: list[list[Row]] = []
    for program, outcome in zip(programs, outcomes, strict=True):
        if outcome.gate is not None:
            raise FailedOnTest(f"{program.name} failed on the test split: {outcome.reason}")
        table.append(fitness.rows([(item, each.passages) for item, each in zip(items, outcome.outputs, strict=True)]))
    read = [index for index in range(len(items)) if all(rows[index] for rows in table)]
    if not read:
        raise CallsStopped("the readers failed on every test item")
    datasets = [items[index].dataset for index in read]
    winner, *others = ([rows[index] or [] for index in read] for rows in table)
    return [
        TestScore(
            program.name,
            bootstrap(rows),
            path_means(rows),
            {name: _fitness_on(name, datasets, rows) for name in dict.fromkeys(datasets)},
            len(read),
            None if rows is winner else paired_bootstrap(winner, rows),
        )
        for program, rows in zip(programs, [winner, *others], strict=True)
    ]


def _fitness_on(name: str, datasets: Sequence[str], rows: Sequence[Row]) -> float:
    return min(path_means([row for dataset, row in zip(datasets, rows, strict=True) if dataset == name]))
