"""`lingcomp evolve`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from lingcomp.cli.arguments import ratio_from
from lingcomp.cli.interrupts import on_interrupt
from lingcomp.errors import InputError, LingcompError, OptionError
from lingcomp_evaluation.arguments import DATA, ChunkSize, Data, Docs, Inputs, Names, Ranked, Retriever, TopK, option
from lingcomp_evaluation.report import terminal
from lingcomp_evaluation.runs.coverage import coverage
from lingcomp_evolution import folder as files
from lingcomp_evolution.models import Models
from lingcomp_evolution.presets import preset_for
from lingcomp_evolution.records import Search
from lingcomp_evolution.report import tables
from lingcomp_evolution.report.page import overview_page
from lingcomp_evolution.run import Job, opened
from lingcomp_evolution.settings import DEFAULT, Settings, assigned_options, read_options, settings_from

_SEARCH, _MODELS, _RUN = "Search", "Models", "Run"
_MODEL_SETTINGS = ("readers", "rebuilder", "judge", "mutators")


def evolve(
    out: Annotated[Path, option(_RUN, "The search's folder. The same command resumes it.")],
    data: Data = None,
    docs: Docs = None,
    top_k: TopK = None,
    chunk_size: ChunkSize = None,
    retriever: Retriever = None,
    ranked: Ranked = None,
    limit: Annotated[int | None, option(DATA, "At most this many items of each set in each split.")] = None,
    no_query: Annotated[bool, option(DATA, "Withhold the question from the programs.", "--no-query")] = False,
    ratio: Annotated[
        list[float] | None,
        option(_SEARCH, "Repeats, for a search at each. Default: 4.", parser=ratio_from, metavar="NUMBER"),
    ] = None,
    start: Annotated[
        Names, option(_SEARCH, "A program, a .py file or seeds. Repeats. Default: seeds; with --docs, default.")
    ] = None,
    compare: Annotated[Names, option(_SEARCH, "Also score this program on the test split. Repeats.")] = None,
    generations: Annotated[int | None, option(_SEARCH, "Default: 30.")] = None,
    seed: Annotated[int | None, option(_SEARCH, "Of the search; the split stays as it is. Default: 42.")] = None,
    preset: Annotated[str | None, option(_SEARCH, "paper: the search as it was published.")] = None,
    config: Annotated[Path | None, option(_SEARCH, "A TOML file of settings.")] = None,
    setting: Annotated[Names, option(_SEARCH, "Any one setting. Repeats.", "--set", metavar="NAME=VALUE")] = None,
    mutator: Annotated[Names, option(_MODELS, "Up to three, from weak to strong. Default: no model.")] = None,
    reader: Annotated[Names, option(_MODELS, "Makes the fitness min(D, R). Repeats. Default: no model.")] = None,
    rebuilder: Annotated[str | None, option(_MODELS, "Rewrites outputs as prose. Default: next reader.")] = None,
    judge: Annotated[str | None, option(_MODELS, "Grades open answers. Default: token F1.")] = None,
    no_models: Annotated[bool, option(_MODELS, "Drop the models of a preset or a file.", "--no-models")] = False,
    price: Annotated[Names, option(_MODELS, "Dollars per million tokens. Repeats.", metavar="NAME=IN/OUT")] = None,
    max_cost: Annotated[float | None, option(_MODELS, "Stop before the search has spent more dollars.")] = None,
    workers: Annotated[int | None, option(_RUN, "Worker processes. Default: one for each core, up to 8.")] = None,
    ray: Annotated[str | None, option(_RUN, "Run candidates on this Ray cluster.", metavar="ADDRESS")] = None,
    cache: Annotated[Path | None, option(_RUN, "A file of parses and replies to share between runs.")] = None,
    overwrite: Annotated[bool, option(_RUN, "Start afresh, in place of the folder's search.", "--overwrite")] = False,
) -> None:
    """Search for the rule program that does best on your own data, and write it to best.py."""
    options = preset_for(preset, out, overwrite=overwrite) if preset else {}
    if limit is not None:  # it is for both splits
        options.pop("test_limit", None)
    options |= read_options(config) if config else {}
    # Naming a reader replaces the preset's judge too, so that no model is called that was not expected.
    dropped = _MODEL_SETTINGS if no_models else ("judge",) if reader and not config else ()
    options = {name: value for name, value in options.items() if name not in dropped}
    given: dict[str, Any] = {
        "ratio": ratio,
        "start": start,
        "compare": compare,
        "generations": generations,
        "seed": seed,
    }
    given |= {"mutators": mutator, "readers": reader, "rebuilder": rebuilder, "judge": judge, "prices": price}
    given |= {"limit": limit, "max_cost": max_cost, "workers": workers, "query": False if no_query else None}
    given["ranked"] = ranked
    options |= assigned_options(setting or ()) | {name: value for name, value in given.items() if value is not None}
    if docs is not None:
        options.setdefault("start", DEFAULT)
    plans = _for_each_ratio(options)
    resume = f"The same command{', without --overwrite,' * overwrite} resumes the search"
    on_interrupt(f"{resume}.")
    models, searches = Models.of(plans[0]), {}
    with terminal.progress_bar() as progress:
        items = [item for items in Inputs(data, retriever, docs, top_k, chunk_size).sets(progress) for item in items]
    terminal.print_coverage(terminal.results_console(), *coverage(items))
    if len(plans) > 1 and not overwrite and (out / files.REPORT).exists() and not any(out.glob("ratio-*")):
        raise InputError(f"{out} has a {files.REPORT} of its own; choose another folder")
    with opened(out, cache, plans[0]) as (store, client):
        for settings in plans:
            folder = out if len(plans) == 1 else out / f"ratio-{settings.ratio:g}"
            with terminal.progress_bar() as progress:
                search = Job(settings, models, store, client, progress, ray).run(items, folder, overwrite)
            if search.candidates:
                searches[folder.name] = search
                print_table(search, folder)
            if len(plans) > 1 and searches:
                files.SearchFolder(out).write(files.REPORT, overview_page(searches))
            if search.stopped:
                raise LingcompError(f"stopped early: {search.stopped}. {resume}")
    if len(plans) > 1:
        typer.echo(f"All ratios: {out / files.REPORT}")
    typer.echo("To use it, with load_program from lingcomp:")
    for name, search in searches.items():
        path = json.dumps(((out if len(plans) == 1 else out / name) / files.BEST).as_posix(), ensure_ascii=False)
        ratio = search.settings["ratio"]
        typer.echo(terminal.printable(f"    LinguisticCompressor({ratio:g}, program=load_program({path}))"))


def _for_each_ratio(options: dict[str, Any]) -> list[Settings]:
    ratios = options.get("ratio", Settings.ratio)
    plans = [settings_from(options | {"ratio": each}) for each in (ratios if isinstance(ratios, list) else [ratios])]
    if not plans:
        raise OptionError("give at least one ratio")
    return list({settings.ratio: settings for settings in plans}.values())


def print_table(search: Search, folder: Path) -> None:
    console = terminal.results_console()
    terminal.print_table(console, tables.checks_title(search), tables.checks(search))
    if search.test:
        title = f"Fitness at {search.settings['ratio']:g}x, on {search.test[0].items} test items"
        terminal.print_table(console, title, tables.verdict(search))
    for line in tables.conclusions(search):
        typer.echo(terminal.printable(line))
    if search.spent:
        typer.echo(f"Spent: ${search.spent:.4f}")
    typer.echo(f"Program: {folder / files.BEST}\nReport: {folder / files.REPORT}")
