"""A whole run, from data and systems to figures and a report."""

import json
import os
import platform
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import lingcomp
from lingcomp.errors import InputError, OptionError
from lingcomp.files.lock import locked
from lingcomp.options import refuse_unknown
from lingcomp_evaluation.cache import Cache
from lingcomp_evaluation.data.loading import SAMPLE, load_items
from lingcomp_evaluation.data.splits import by_dataset, split
from lingcomp_evaluation.items import Item, fingerprint
from lingcomp_evaluation.models.client import Client
from lingcomp_evaluation.protocol import Panel
from lingcomp_evaluation.ratios import AUTO, times
from lingcomp_evaluation.report.page import check_can_render
from lingcomp_evaluation.report.run_page import run_page
from lingcomp_evaluation.report.table import summary_csv
from lingcomp_evaluation.runs import folder as files
from lingcomp_evaluation.runs.bill_verdict import verdict_on_runs
from lingcomp_evaluation.runs.bills import bills_of
from lingcomp_evaluation.runs.coverage import coverage
from lingcomp_evaluation.runs.curve import Curve, curves_of
from lingcomp_evaluation.runs.folder import Run, RunFolder
from lingcomp_evaluation.runs.samples import UNCOMPRESSED, Sample
from lingcomp_evaluation.runs.settings import Settings
from lingcomp_evaluation.runs.summary import comparisons_of, rows_of
from lingcomp_evaluation.runs.verdict import Verdict, verdict_on
from lingcomp_evaluation.runs.work import Job, Subject, Work, Workers, jobs_for
from lingcomp_evaluation.systems.catalogue import System, system_from
from lingcomp_evaluation.systems.compression import chooses_ratio

Progress = Callable[[str, int, int], None]


def evaluate(
    data: Any = SAMPLE,
    systems: Any = "default",
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    workers: Workers | None = None,
    **options: Any,
) -> Run:
    """Runs each system at each ratio on each data set. With `out`, writes the run's folder, or resumes it.

    `data` is a path, or a list of paths or items. `systems` is one system, a list, or a dict of them by name.
    `progress` gets a description, the steps done and the steps in all. `options` are the fields of `Settings`.
    """
    refuse_unknown(options, [field.name for field in fields(Settings)])
    settings = Settings(**options)
    stored = files.split_rule(Path(out)) if out is not None and not settings.overwrite else None
    settings = replace(settings, split_by=(split_by := settings.split_by or stored or "source"))
    items = split(
        loaded := loaded_items(data),
        settings.split,
        limit=settings.limit,
        balance=settings.balance,
        pad_to=settings.pad_to,
        seed=settings.seed,
        by=split_by,
    )
    chosen, panel = _systems(systems, settings.ranked), settings.panel()
    jobs = _jobs(items, chosen, settings)
    if out is not None:
        check_can_render()
    if panel is not None:
        panel.prepare(items)
    ids = {name: [item.id for item in members] for name, members in by_dataset(items).items()}
    run = Run(_described(settings, chosen, panel) | {"data": fingerprint(loaded)}, ids, _machine())
    with ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        stack.enter_context(locked(path))
        folder = RunFolder(path, run, overwrite=settings.overwrite)
        cache = stack.enter_context(closing(Cache(settings.cache or path / files.CACHE)))
        folder.save(run, finished=False)
        client = Client(cache, max_cost=settings.max_cost, account=folder.account)
        work = Work(settings, cache, client, panel, workers or Workers(), folder.attempt)
        samples = _sampled(work, jobs, folder, progress)
        curves = curves_of(samples, jobs, work)
        run = _summarised(run, samples, curves, work, jobs, progress)
        notes, doubts = coverage(items, has_reader=panel is not None)
        run = replace(
            run, notes=notes, doubts=doubts, verdicts=_verdicts(run, items, chosen, settings.max_loss, curves)
        )
        if out is not None:
            folder.write(files.TABLE, summary_csv(run.rows))
            folder.write(files.REPORT, run_page(run, items))
        folder.save(run, finished=run.stopped is None and not any(row.failures for row in run.rows))
    return run


def loaded_items(data: Any) -> list[Item]:
    items: list[Item] = []
    for entry in [data] if isinstance(data, str | os.PathLike) else data:
        items += [entry] if isinstance(entry, Item) else entry if isinstance(entry, list) else load_items(entry)
    seen = set()
    for item in items:
        if (item.dataset, item.id) in seen:
            raise InputError(f"the data set {item.dataset} has two items with the id {item.id}; is it given twice?")
        seen.add((item.dataset, item.id))
    if not items:
        raise InputError("there are no items to evaluate")
    return items


def _systems(given: Any, ranked: bool) -> list[System]:
    if isinstance(given, Mapping):
        systems = [system_from(choice, name, ranked=ranked) for name, choice in given.items()]
    else:
        systems = [
            system_from(choice, ranked=ranked) for choice in (given if isinstance(given, list | tuple) else [given])
        ]
    names = [UNCOMPRESSED, *(system.name for system in systems)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise OptionError(f"two systems are named {twice[0]!r}; name them apart, as NAME=SYSTEM or in a dict")
    return systems


def _jobs(items: Iterable[Item], systems: Sequence[System], settings: Settings) -> list[Job]:
    jobs, fixed = [], [ratio for ratio in settings.ratios if ratio != AUTO]
    sets = by_dataset(items)
    chats = [name for name, members in sets.items() if any(item.messages for item in members)]
    if chats and AUTO in settings.ratios and any(chooses_ratio(system, for_history=True) for system in systems):
        chats = []  # none needs to go without auto
    elif chats and AUTO in settings.ratios and (not fixed or len(chats) == len(sets)):
        raise OptionError(f"{chats[0]} holds conversations, so the ratio auto needs --system history; or give a number")
    for name, members in sets.items():
        subjects = [Subject(item, query=settings.query) for item in members]
        jobs += jobs_for(subjects, systems, fixed if name in chats else settings.ratios)
    if idle := [system.name for system in systems if not any(job.system is system for job in jobs)]:
        raise OptionError(f"{idle[0]} compresses chat history, and the data holds no conversation")
    return jobs


def _sampled(work: Work, jobs: Sequence[Job], folder: RunFolder, progress: Progress | None) -> list[Sample]:
    samples: list[Sample] = []
    label, done, total = "", 0, 2 * sum(len(job.subjects) for job in jobs)

    def advance() -> None:
        nonlocal done
        done += 1
        if progress is not None:
            progress(label, done, total)

    with folder.sample_log() as log:
        for job in jobs:
            label = f"{job.subjects[0].item.dataset}: {job.name}" + (f" at {times(job.ratio)}" if job.ratio else "")
            with closing(work.samples(job, advance)) as made:
                for sample in made:
                    log.write(json.dumps(sample.as_json()) + "\n")
                    samples.append(sample)
            if work.client.stopped:
                break
    return samples


def _summarised(
    run: Run,
    samples: list[Sample],
    curves: Mapping[str, Curve],
    work: Work,
    jobs: Sequence[Job],
    progress: Progress | None,
) -> Run:
    memory: dict[str, float | None] = {}
    names = run.settings["systems"] if work.settings.memory and not work.client.stopped else []
    for name in names:
        if progress is not None:
            progress(f"peak memory of {name}", len(memory), len(names))
        # A file of outputs takes no time, and says nothing about the memory of what made it.
        timed = any(sample.seconds for sample in samples if sample.system == name)
        memory[name] = work.peak_memory([job for job in jobs if job.name == name]) if timed else None
    labelled = {each.item.dataset for job in jobs for each in job.subjects if each.item.task == "classification"}
    rows = rows_of(samples, memory, labelled, work.settings.seed)
    ks = {(name, curve.system, ratio): k for name, curve in curves.items() for ratio, k in curve.chosen.items()}
    rows = [replace(row, top_k=ks.get(row.key)) for row in rows]
    matched = {(key, curve.system): found for curve in curves.values() for key, (_, found) in curve.beside.items()}
    comparisons = comparisons_of(samples, rows, work.settings.seed, matched)
    run = replace(run, same_size=[each for curve in curves.values() for each in curve.same_size()])
    spending, stopped = work.client.spending(), work.client.stopped
    if not stopped and any(job.subjects[0].case.messages for job in jobs):
        if progress is not None:
            progress("replaying conversations for their bills", 0, 1)
        run = replace(run, bills=bills_of(jobs, work))
    return replace(run, rows=rows, comparisons=comparisons, spending=spending, stopped=stopped, samples=samples)


def _verdicts(
    run: Run, items: Sequence[Item], systems: Sequence[System], max_loss: float, curves: Mapping[str, Curve]
) -> list[Verdict]:
    if run.stopped or not systems:
        return []
    return [
        verdict_on_runs(members, systems, run.bills, max_loss)
        or verdict_on(members, systems, run.rows, run.samples, max_loss, run.settings["seed"], curves.get(name))
        for name, members in by_dataset(items).items()
    ]


def _described(settings: Settings, systems: Sequence[System], panel: Panel | None) -> dict[str, Any]:
    plain: tuple[str, ...] = ("ratios", "split", "limit", "balance", "pad_to", "seed", "query", "max_loss", "max_cost")
    plain += ("ranked", "split_by", "retrieval")
    models = []
    if panel is not None:
        roles = [
            *(("reader", each) for each in panel.receivers),
            ("rebuilder", panel.rebuilder),
            ("judge", panel.judge),
        ]
        models = [f"{role}: {model.name}" for role, model in roles if model is not None]
    return {
        **{name: getattr(settings, name) for name in plain},
        "systems": [system.name for system in systems],
        "models": models,
        "paths": list(panel.paths) if panel else [],
    }


def _machine() -> dict[str, Any]:
    return {
        "lingcomp": lingcomp.__version__,
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "cores": os.cpu_count(),
    }
