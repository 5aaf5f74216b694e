"""Writes finished runs into docs/benchmarks.md, between its markers, with the chart and the ids beside it."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from lingcomp.errors import InputError
from lingcomp_evaluation.benchmarks.agents import Figures
from lingcomp_evaluation.benchmarks.plan import training_ids
from lingcomp_evaluation.benchmarks.tables import NAMES, Runs, mean_ratio, mean_score, tables
from lingcomp_evaluation.report.charts import Series, line_chart
from lingcomp_evaluation.runs.folder import Run

_SECTION = re.compile(r"(<!-- (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def write_page(runs: Runs, agents: Mapping[str, Figures], data: Path, docs: Path) -> None:
    for name, run in runs.items():
        # A local reader now and then answers word soup with nothing, and would again; the tables give the counts.
        if not run.rows or run.stopped or any(sum(row.failures.values()) > row.items / 20 for row in run.rows):
            raise InputError(f"the run {name} is unfinished or has many failures; see its report, and run it again")
    page, folder, made = docs / "benchmarks.md", docs / "benchmarks", tables(runs, agents)
    text = _SECTION.sub(lambda found: f"{found[1]}{made[found[2]]}\n{found[3]}", page.read_text("utf-8"))
    page.write_text(text, "utf-8")
    folder.mkdir(exist_ok=True)
    (folder / "real.svg").write_text(_chart(runs["real"]), "utf-8")
    ids = {"tuning": training_ids(data), "reporting": {name: run.items for name, run in runs.items() if name != "auto"}}
    (folder / "items.json").write_text(json.dumps(ids, separators=(",", ":")) + "\n", "utf-8")


def _chart(run: Run) -> str:
    ratios = run.settings["ratios"]
    series = [
        Series(
            NAMES.get(system, system),
            [mean_ratio(run, system, ratio) for ratio in ratios],
            [mean_score(run, system, ratio) for ratio in ratios],
        )
        for system in run.settings["systems"]
    ]
    return line_chart(series, "ratio reached, in words", "evidence kept, mean of the sets, %")
