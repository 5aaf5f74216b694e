"""The tables of docs/benchmarks.md, as Markdown."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, harmonic_mean

from lingcomp.replay.simulation import Total
from lingcomp_evaluation.benchmarks.agents import Figures
from lingcomp_evaluation.benchmarks.plan import OURS, READ, START
from lingcomp_evaluation.ratios import AUTO, Ratio, times
from lingcomp_evaluation.runs.folder import Run
from lingcomp_evaluation.runs.samples import UNCOMPRESSED
from lingcomp_evaluation.systems.catalogue import TOP_K

Runs = Mapping[str, Run]
NAMES = {OURS: "lingcomp", TOP_K: "Lower top-k", START: "First quarter", "bm25": "BM25 sentences"}


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _scores(run: Run, name: str, system: str, ratio: Ratio | None, *, same_size: bool = True) -> list[float]:
    """The set's own measure, and beside a share of the evidence, how often all of it is kept."""
    row = run.row(system, ratio, name)
    measures = {measure: found.value for measure, found in row.measures.items()}
    if system == TOP_K and same_size:
        [measures] = [each.measures for each in run.same_size if (each.dataset, each.ratio) == (name, ratio)]
    return [100 * measures[each] for each in (row.headline or "", *["evidence_all"] * (row.headline == "evidence"))]


def _cell(run: Run, names: Iterable[str], system: str, ratio: Ratio | None = 4) -> str:
    """Each set counts the same."""
    columns = zip(*(_scores(run, name, system, ratio) for name in names), strict=False)
    return " / ".join(f"{fmean(column):.0f}" for column in columns)


def _lead(run: Run, name: str, against: str) -> str:
    """Ours at 4x over another system, paired by item; bold if significant."""
    [found] = [
        one for one in run.comparisons if (one.dataset, one.system, one.ratio, one.against) == (name, OURS, 4, against)
    ]
    text = f"{100 * found.difference:+.0f} [{100 * found.low:+.0f}, {100 * found.high:+.0f}]"
    return text if found.outcome == "inconclusive" else f"**{text}**"


def mean_score(run: Run, system: str, ratio: Ratio) -> float:
    """Of the rows as they were run."""
    return fmean(_scores(run, name, system, ratio, same_size=False)[0] for name in run.items)


def mean_ratio(run: Run, system: str, ratio: Ratio, names: Iterable[str] = ()) -> float:
    """That of the mean share of words kept."""
    return harmonic_mean([run.row(system, ratio, name).word_ratio or 1 for name in names or run.items])


def _kept(runs: Runs, stage: str, *, with_mean: bool = False) -> str:
    run, auto = runs[stage], runs["auto"]
    systems, ks = run.settings["systems"], {each.dataset: each.k for each in run.same_size if each.ratio == 4}

    def cells(names: Sequence[str]) -> list[str]:
        reached = f"{mean_ratio(run, OURS, 4, names):.1f}x"
        at_auto = f"{_cell(auto, names, OURS, AUTO)} at {mean_ratio(auto, OURS, AUTO, names):.1f}x"
        return [reached, *(_cell(run, names, system) for system in systems), at_auto]

    rows = []
    for name in run.items:
        ours = run.row(OURS, 4, name)
        label, count = name + " (answer)" * (ours.headline == "answer"), ours.counts[ours.headline or ""]
        rows.append(
            [label, str(count), *cells([name]), *([f"{ks[name]:.1f}"] if ks else []), _lead(run, name, systems[1])]
        )
    rows += [["Mean", "", *cells(list(run.items)), "", ""]] * with_mean
    names = [NAMES.get(system, system) for system in systems]
    return markdown_table(["Data", "Items", "Reached", *names, "`auto`", *["k"] * bool(ks), "Lead"], rows)


def _reading(runs: Runs) -> str:
    rows = []
    for name, rival in READ.items():
        run = runs[f"read-{name}"]
        rivals = [
            f"{_cell(run, [name], each, at)}; {_lead(run, name, each)}"
            for each, at in ((UNCOMPRESSED, None), (rival, 4))
        ]
        rows.append([name, str(run.row(OURS).items), _cell(run, [name], OURS), *rivals])
    return markdown_table(["Data", "Items", NAMES[OURS], "Uncompressed", "Lower top-k, or RACE's first quarter"], rows)


def _chats(runs: Runs) -> str:
    run, rows = runs["chats"], []
    for bill in (each for each in run.bills if each.system == "history"):
        row = run.row(bill.system, bill.ratio, bill.dataset)
        kept = f"{100 * row.measures['answer'].value:.0f}% of {row.counts['answer']}"
        bills = (f"{100 * each:.0f}" for each in (bill.prefix, bill.breakpoint, bill.dearest))
        rows.append([bill.dataset, times(bill.ratio), kept, str(bill.conversations), *bills])
    return markdown_table(["Data", "Ratio", "Answers in view", "Chats billed", "Prefix", "Breakpoint", "Dearest"], rows)


def _agents(figures: Mapping[str, Figures]) -> str:
    def cell(total: Total, used: int) -> str:
        return f"{100 * total.prefix:.0f}, {100 * total.breakpoint:.0f}; {100 - 100 * total.lost / max(used, 1):.0f}"

    rows = [
        [
            name,
            f"{each.runs}; {each.calls:,}",
            *(cell(total, each.used) for total in each.totals.values()),
            f"{100 * each.totals[AUTO].dearest:.0f}",
        ]
        for name, each in figures.items()
    ]
    return markdown_table(["Data", "Runs; calls", "`auto`", "2x", "Clearing old results", "Dearest at `auto`"], rows)


def tables(runs: Runs, agents: Mapping[str, Figures]) -> dict[str, str]:
    """By the name of each one's marker in the page."""
    return {
        **{stage: _kept(runs, stage, with_mean=True) for stage in ("real", "more")},
        **{stage: _kept(runs, stage) for stage in ("passages", "texts")},
        "reading": _reading(runs),
        "chats": _chats(runs),
        "agents": _agents(agents),
    }
