"""The HTML report of a run."""

from collections.abc import Callable, Sequence
from typing import Any

from lingcomp_evaluation.data.splits import by_dataset
from lingcomp_evaluation.items import Item
from lingcomp_evaluation.ratios import times
from lingcomp_evaluation.report import table
from lingcomp_evaluation.report.charts import Series, data_uri, line_chart
from lingcomp_evaluation.report.page import render_page
from lingcomp_evaluation.report.significance import significance
from lingcomp_evaluation.report.worst import worst_failures
from lingcomp_evaluation.runs.folder import Run
from lingcomp_evaluation.runs.samples import UNCOMPRESSED
from lingcomp_evaluation.runs.summary import Row


def run_page(run: Run, items: Sequence[Item]) -> str:
    reached = {row.dataset for row in run.rows}
    return render_page(
        "lingcomp_evaluation.report",
        "run.html",
        run=run,
        times=times,
        advice=table.advice(run),
        doubts=table.doubts(run.doubts),
        failures=table.failures(run),
        spending=table.spending(run),
        sections=[_section(run, name, members) for name, members in by_dataset(items).items() if name in reached],
    )


def _section(run: Run, name: str, items: Sequence[Item]) -> dict[str, Any]:
    rows = [row for row in run.rows if row.dataset == name]
    samples = [sample for sample in run.samples if sample.dataset == name]
    measure = table.measure_name(rows[0].headline or "")
    axes: dict[str, Callable[[Row], float | None]] = {
        "ratio reached, in words": lambda row: row.word_ratio,
        "median latency, ms": lambda row: row.median_ms,
    }
    charts = {label: quality_chart(rows, label, position) for label, position in axes.items()}
    return {
        "name": name,
        "size": len(items),
        "measure": measure,
        "charts": [(data_uri(svg), f"{measure} against {label}") for label, svg in charts.items() if svg],
        "tables": [
            ("What the readers scored", table.reading(rows)),
            ("What survived", table.retention(rows)),
            ("Size, cost and speed", table.costs(rows)),
            table.same_size(run, name),
            table.bills(run, name),
            ("Against the strongest baseline", significance(run, name)),
            (f"Paired differences in {measure}", table.differences([c for c in run.comparisons if c.dataset == name])),
        ],
        "worst": worst_failures(samples, {item.id: item for item in items}, rows[0].headline),
    }


def quality_chart(rows: Sequence[Row], label: str, position: Callable[[Row], float | None]) -> str | None:
    """SVG of one data set's headline measure against `position`; None if there is nothing to draw."""
    points: dict[str, list[tuple[float, ...]]] = {}
    level = None
    for row in rows:
        if row.quality and row.system == UNCOMPRESSED:
            level = (UNCOMPRESSED, 100 * row.quality.value)
        elif row.quality and (x := position(row)):
            found = row.quality
            points.setdefault(row.system, []).append((x, 100 * found.value, 100 * found.low, 100 * found.high))
    series = [Series(name, *zip(*sorted(found), strict=True)) for name, found in points.items()]
    return (
        line_chart(series, label, table.measure_name(rows[0].headline or ""), log_x=True, level=level)
        if series
        else None
    )
