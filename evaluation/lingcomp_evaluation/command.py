"""`lingcomp eval`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from lingcomp.cli.arguments import ratio_from
from lingcomp.cli.interrupts import on_interrupt
from lingcomp.errors import InputError, LingcompError, OptionError
from lingcomp_evaluation.arguments import DATA, ChunkSize, Data, Docs, Inputs, Names, Ranked, Retriever, TopK, option
from lingcomp_evaluation.data.loading import dataset_name, load_items
from lingcomp_evaluation.data.splits import SEED
from lingcomp_evaluation.items import Item, digest, fingerprint
from lingcomp_evaluation.models.naming import parse_prices
from lingcomp_evaluation.ratios import AUTO
from lingcomp_evaluation.report.terminal import print_run, progress_bar
from lingcomp_evaluation.runs import evaluation
from lingcomp_evaluation.runs.folder import CACHE, REPORT, folder_for
from lingcomp_evaluation.runs.settings import PRESETS, Preset, Settings
from lingcomp_evaluation.runs.work import Workers

_SYSTEMS, _MODELS, _RUN = "Systems", "Models", "Run"
_ITEMS_PER_RAY_TASK = 16


def evaluate(
    data: Data = None,
    docs: Docs = None,
    top_k: TopK = None,
    chunk_size: ChunkSize = None,
    retriever: Retriever = None,
    ranked: Ranked = None,
    side: Annotated[str | None, option(DATA, "train, test or all (the default).", "--split")] = None,
    split_by: Annotated[
        str | None, option(DATA, "What one side has whole: a source (the default) or a context.")
    ] = None,
    limit: Annotated[int | None, option(DATA, "At most this many items of each set.")] = None,
    balance: Annotated[bool, option(DATA, "As many items of each set as the smallest has.", "--balance")] = False,
    pad_to: Annotated[int | None, option(DATA, "Add distractors up to this many words.")] = None,
    seed: Annotated[int, option(DATA, "Of the split, the padding and the bootstrap. Default: 42.")] = SEED,
    system: Annotated[Names, option(_SYSTEMS, "A program, baseline, import path or file of outputs. Repeats.")] = None,
    ratio: Annotated[
        list[float] | None,
        option(_SYSTEMS, "Repeats. Default: 2, 4, 8 and auto.", parser=ratio_from, metavar="NUMBER|auto"),
    ] = None,
    no_query: Annotated[bool, option(_SYSTEMS, "Withhold the question from the compressors.", "--no-query")] = False,
    no_memory: Annotated[bool, option(_SYSTEMS, "Skip measuring peak memory.", "--no-memory")] = False,
    reader: Annotated[
        Names, option(_MODELS, "NAME, NAME@URL, openrouter:NAME, local:NAME or import:PATH. Repeats.")
    ] = None,
    rebuilder: Annotated[str | None, option(_MODELS, "Rewrites outputs as prose. Default: next reader.")] = None,
    judge: Annotated[str | None, option(_MODELS, "Grades open answers. Default: token F1.")] = None,
    direct_only: Annotated[bool, option(_MODELS, "Skip the Reconstruction path.", "--direct-only")] = False,
    price: Annotated[Names, option(_MODELS, "Dollars per million tokens. Repeats.", metavar="NAME=IN/OUT")] = None,
    max_cost: Annotated[float | None, option(_MODELS, "Stop before the run has spent more dollars.")] = None,
    concurrency: Annotated[int, option(_MODELS, "Calls at a time. Default: 8.")] = 8,
    out: Annotated[Path | None, option(_RUN, "The run's folder. Default: one under lingcomp-runs.")] = None,
    preset: Annotated[str | None, option(_RUN, "paper: its sets (from the folder --data), ratios and models.")] = None,
    max_loss: Annotated[float, option(_RUN, "The loss, in points, that a ratio may cost. Default: 5.")] = 5.0,
    cache: Annotated[Path | None, option(_RUN, "A cache file to share between runs.")] = None,
    ray: Annotated[str | None, option(_RUN, "Compress on this Ray cluster.", metavar="ADDRESS")] = None,
    fresh: Annotated[bool, option(_RUN, "Compress again, to time it anew.", "--fresh")] = False,
    overwrite: Annotated[bool, option(_RUN, "Replace a different run in the folder.", "--overwrite")] = False,
) -> None:
    """Measure what compression costs and saves, on your own data or a public set."""
    chosen, inputs = _preset(preset), Inputs(data, retriever, docs, top_k, chunk_size)
    if preset and (retriever or docs):
        raise OptionError("a preset has its own contexts, so it takes no retriever and no --docs")
    # Naming a reader replaces all the preset's models, so that it never calls one that was not expected.
    options = {name: value for name, value in chosen.settings.items() if not (reader and name == "judge")}
    given = {"ratios": ratio, "split": side, "limit": limit, "pad_to": pad_to, "readers": reader, "judge": judge}
    given |= {"split_by": split_by, "retrieval": inputs.retrieval, "ranked": False if ranked is False else None}
    options |= {name: value for name, value in given.items() if value is not None}
    options |= {
        "balance": balance,
        "seed": seed,
        "query": not no_query,
        "rebuilder": rebuilder,
        "direct_only": direct_only,
    }
    usual = Path("lingcomp-runs", digest(data, retriever, system, preset, options)[:8])
    options |= {"prices": parse_prices(price or ()), "max_cost": max_cost, "concurrency": concurrency}
    options |= {"max_loss": max_loss, "memory": not no_memory, "cache": cache, "fresh": fresh, "overwrite": overwrite}
    on_interrupt(f"The same command{', without --fresh,' * fresh} resumes the run, and pays for nothing twice.")
    with _workers(ray) as workers, progress_bar() as progress:
        sets = _preset_sets(chosen, data or []) if preset else inputs.sets(progress)
        if not (system or preset or ratio):
            options["ratios"] = (*Settings.ratios, AUTO)
        systems = system or chosen.systems or _usual_systems(sets)
        if out is None:  # corrected data gets a folder of its own, and pays only for what has changed
            out = folder_for(usual, fingerprint(item for items in sets for item in items))
            options["cache"] = cache or usual / CACHE
        run = evaluation.evaluate(sets, systems, out=out, progress=progress, workers=workers, **options)
    print_run(run)
    typer.echo(f"Report: {out / REPORT}")
    if run.stopped:
        raise LingcompError(f"stopped early: {run.stopped}. The same command resumes the run")
    if failed := sum(sum(row.failures.values()) for row in run.rows):
        raise LingcompError(f"{failed} calls failed and are in no score. The same command tries them again")


@contextmanager
def _workers(ray: str | None) -> Iterator[Workers]:
    if ray is None:
        yield Workers()
        return
    from lingcomp_integrations.ray import RayExecutor

    with RayExecutor(ray) as executor:
        yield Workers(executor.map, _ITEMS_PER_RAY_TASK)


def _preset(name: str | None) -> Preset:
    if name is not None and name not in PRESETS:
        raise OptionError(f"unknown preset {name!r}; the presets are {', '.join(PRESETS)}")
    return Preset((), (), {}) if name is None else PRESETS[name]


def _preset_sets(preset: Preset, data: Sequence[str]) -> list[list[Item]]:
    wanted = ", ".join(preset.datasets)
    if len(data) != 1 or not Path(data[0]).is_dir():
        raise OptionError(f"with a preset, --data is one folder, which holds: {wanted}")
    found = {dataset_name(path).lower(): path for path in sorted(Path(data[0]).iterdir())}
    if missing := [name for name in preset.datasets if name not in found]:
        raise InputError(f"{data[0]} has no file or folder named {missing[0]}; the preset needs {wanted}")
    return [load_items(found[name], name=name) for name in preset.datasets]


def _is_chat(items: Sequence[Item]) -> bool:
    return any(item.messages for item in items)


def _usual_systems(sets: Sequence[Sequence[Item]]) -> list[str]:
    if not any(map(_is_chat, sets)):
        return ["default", "fewer-documents", "bm25", "truncation"]
    return ["default", "history", "bm25", "newest", *["fewer-documents"] * (not all(map(_is_chat, sets)))]
