"""A run's figures as tables of text, for the terminal, the page and a spreadsheet alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial

from lingcomp.wording import counted
from lingcomp_evaluation.data.tables import to_csv
from lingcomp_evaluation.metrics.retention import MEASURES
from lingcomp_evaluation.protocol import DIRECT, RECONSTRUCTION
from lingcomp_evaluation.ratios import times
from lingcomp_evaluation.runs.coverage import Doubt
from lingcomp_evaluation.runs.folder import Run
from lingcomp_evaluation.runs.summary import BOTH, Comparison, Row

_NAMES = {
    "answer": "answer kept",
    "answer_terms": "answer terms kept",
    "evidence": "evidence kept",
    "evidence_all": "all evidence kept",
    "evidence_verbatim": "evidence verbatim",
    "evidence_partial": "evidence in part",
    "query_terms": "query terms kept",
    BOTH: "min(D, R)",
}
_PATHS = (DIRECT, RECONSTRUCTION, BOTH)
_BESIDE = {
    BOTH: {"D": DIRECT, "R": RECONSTRUCTION},
    DIRECT: {"contains": "direct_contains"},
    "evidence": {"all kept": "evidence_all", "answer": "answer"},
}

Columns = Mapping[str, Callable[[Row], str]]


@dataclass(frozen=True)
class Table:
    """The first `words` columns are text, the rest figures."""

    header: list[str]
    rows: list[list[str]]
    words: int = 1


def measure_name(measure: str) -> str:
    return _NAMES.get(measure) or measure.replace("_", " ").replace("f1", "F1").replace("rouge", "ROUGE-")


def _figure(value: float | None, form: str, scale: float = 1) -> str:
    return "" if value is None else form.format(round(value * scale, 9) + 0.0)


def _score(measure: str | None, interval: bool, row: Row) -> str:
    found = row.measures.get(measure or "")
    if found is None:
        return ""
    return f"{100 * found.value:.1f}" + (f" [{100 * found.low:.0f}, {100 * found.high:.0f}]" if interval else "")


def _entry(field: str, key: str, row: Row) -> str:
    return _figure(getattr(row, field).get(key), "{:.1f}", 100)


def _table(rows: Sequence[Row], columns: Columns) -> Table:
    """Columns with nothing in them are left out."""
    filled = {name: cells for name, cell in columns.items() if any(cells := [cell(row) for row in rows])}
    body = [[row.system, times(row.ratio), *(cells[at] for cells in filled.values())] for at, row in enumerate(rows)]
    return Table(["system", "ratio", *filled], body if filled else [])


def _counted(name: str, measure: str, whole: Row) -> str:
    count = whole.counts.get(measure)
    return name if count == whole.counts.get(whole.headline or "") else f"{name} ({count} items)"


def overview(rows: Sequence[Row]) -> Table:
    """Narrow enough for a terminal."""
    headline = rows[0].headline
    beside = _BESIDE.get(headline or "", {})
    return _table(
        rows,
        {
            measure_name(headline or ""): partial(_score, headline, True),
            "items": lambda row: str(row.counts.get(headline or "", "")),
            **{_counted(name, measure, rows[0]): partial(_score, measure, False) for name, measure in beside.items()},
            "k": lambda row: str(row.top_k or ""),
            "words": lambda row: _figure(row.word_ratio, "{:.1f}x"),
            "tokens": lambda row: _figure(row.token_ratio, "{:.1f}x"),
            "ms": lambda row: _figure(row.median_ms, "{:,.1f}"),
            "MB": lambda row: _figure(row.peak_memory_mb, "{:,.0f}"),
            "$/1000": lambda row: _figure(row.cost_per_1000 or None, "{:.3f}"),
            "failed": lambda row: str(sum(row.failures.values()) or ""),
        },
    )


def retention(rows: Sequence[Row]) -> Table:
    names = {name: f"{measure_name(name)} ({rows[0].counts.get(name)} items)" for name in MEASURES}
    return _table(rows, {label: partial(_score, name, True) for name, label in names.items()})


def reading(rows: Sequence[Row]) -> Table:
    measured = dict.fromkeys(name for row in rows for name in row.measures if name not in (*MEASURES, *_PATHS))
    receivers = dict.fromkeys(name for row in rows for name in row.by_receiver)
    return _table(
        rows,
        {
            "items scored": lambda row: str(row.counts.get(row.headline or "", 0)) if row.headline in _PATHS else "",
            **{measure_name(name): partial(_score, name, True) for name in _PATHS},
            **{measure_name(name): partial(_score, name, False) for name in measured},
            **{f"{path} macro-F1": partial(_entry, "macro_f1", path) for path in _PATHS},
            **{f"direct, {name}": partial(_entry, "by_receiver", name) for name in receivers if len(receivers) > 1},
            "variation across readers": lambda row: _figure(row.variation, "{:.1f}%", 100),
        },
    )


def costs(rows: Sequence[Row]) -> Table:
    return _table(
        rows,
        {
            "top-k": lambda row: str(row.top_k or ""),
            "ratio in words": lambda row: _figure(row.word_ratio, "{:.2f}x"),
            "off target": lambda row: _figure(row.ratio_deviation, "{:+.2f}"),
            "ratio in tokens": lambda row: _figure(row.token_ratio, "{:.2f}x"),
            "tokens an item": lambda row: _figure(row.tokens_per_item, "{:,.0f}"),
            "reader's $ for 1,000 questions": lambda row: _figure(row.cost_per_1000 or None, "{:.3f}"),
            "median ms": lambda row: _figure(row.median_ms, "{:,.2f}"),
            "95th percentile ms": lambda row: _figure(row.p95_ms, "{:,.2f}"),
            "words a CPU second": lambda row: _figure(row.words_per_cpu_second, "{:,.0f}"),
            "peak MB": lambda row: _figure(row.peak_memory_mb, "{:,.0f}"),
        },
    )


def differences(comparisons: Sequence[Comparison]) -> Table:
    rows = [
        [
            each.system,
            each.against,
            times(each.ratio),
            str(each.items),
            f"{100 * each.difference:+.1f} [{100 * each.low:+.1f}, {100 * each.high:+.1f}]",
            f"{each.p_corrected:.3f}" if each.p_corrected >= 0.001 else "<0.001",
            each.outcome,
        ]
        for each in comparisons
    ]
    return Table(["system", "against", "ratio", "items", "difference", "corrected p", "outcome"], rows, 2)


def advice(run: Run) -> Table:
    rows = [[each.dataset, system, safe] for each in run.verdicts for system, safe in each.safe.items()]
    return Table(["data", "system", "ratio"], rows, 3)


def same_size(run: Run, dataset: str) -> tuple[str, Table]:
    """With its title."""
    own = [each for each in run.same_size if each.dataset == dataset]
    headline = next(row.headline or "" for row in run.rows if row.dataset == dataset)
    measures = [
        name for name in dict.fromkeys((headline, "evidence", "evidence_all")) if own and name in own[0].measures
    ]
    rows = [
        [
            each.system,
            times(each.ratio),
            f"{each.k:.1f}",
            f"{each.word_ratio:.1f}x",
            *(_figure(each.measures.get(name), "{:.1f}", 100) for name in measures),
        ]
        for each in own
    ]
    header = ["beside", "ratio", "mean k", "words", *map(measure_name, measures)]
    return "A lower top-k at the same size, which the paired differences are taken from", Table(header, rows)


def doubts(found: Sequence[Doubt]) -> dict[str, list[Doubt]]:
    """By their title."""
    kinds = {"Left out": True, "Scored, but on less than the row gives": False}
    titled = {title: [each for each in found if each.left_out == kind] for title, kind in kinds.items()}
    return {f"{title}: {len(own)} question{'s' * (len(own) > 1)}": own for title, own in titled.items() if own}


def failures(run: Run) -> Table:
    rows = [
        [row.dataset, f"{row.system} {times(row.ratio)}", reason, str(count)]
        for row in run.rows
        for reason, count in row.failures.items()
    ]
    return Table(["data", "system", "reason", "times"], rows, 3)


def bills(run: Run, dataset: str) -> tuple[str, Table]:
    """With its title."""
    own = [each for each in run.bills if each.dataset == dataset]
    rows = [
        [
            each.system,
            times(each.ratio),
            *(f"{one:.0%}" for one in (each.prefix, each.breakpoint, each.dearest)),
            "" if each.lost is None else f"{each.lost} of {each.used}",
        ]
        for each in own
    ]
    replayed = (
        f", over {counted(own[0].calls, 'call')} of {counted(own[0].conversations, 'conversation')}" if own else ""
    )
    header = ["system", "ratio", "prefix cache", "breakpoint cache", "dearest conversation", "names lost"]
    return f"The simulated bill for input under a prompt cache{replayed}", Table(header, rows)


def spending(run: Run) -> Table:
    rows = [
        [
            each.model,
            *(f"{count:,}" for count in (each.calls, each.input_tokens, each.output_tokens)),
            _figure(each.cost, "${:.4f}") or "no price",
        ]
        for each in run.spending
    ]
    return Table(["model", "calls", "tokens in", "tokens out", "cost"], rows)


def summary_csv(rows: Sequence[Row]) -> str:
    plain = [field.name for field in fields(Row) if not any(isinstance(getattr(row, field.name), dict) for row in rows)]
    measures = list(dict.fromkeys(name for row in rows for name in row.measures))
    lines: list[list[object]] = [
        [*plain, "failed", *(name + end for name in measures for end in ("", "_low", "_high"))]
    ]
    for row in rows:
        found = (row.measures.get(name) for name in measures)
        scores = (value for each in found for value in ((each.value, each.low, each.high) if each else (None,) * 3))
        lines.append([*(getattr(row, name) for name in plain), sum(row.failures.values()), *scores])
    return to_csv(lines)
