"""`lingcomp setup`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from lingcomp.errors import MissingDependencyError
from lingcomp.parser import download, locations


@dataclass(frozen=True)
class _Resource:
    title: str
    target: Path
    landmark: str  # a file at the top of its folder
    url: str
    flag: str
    other_way: str
    # Loads it, from a given folder or else from where programs look, and says where it is.
    load: Callable[[str | None], str]
    chosen_by: str | None  # the variable that makes programs look elsewhere than `target`, if it is set


def setup(
    check: Annotated[bool, typer.Option("--check", help="Only say what is there and what is missing.")] = False,
    model_from: Annotated[
        str | None, typer.Option(help="The model's wheel, as a path or a mirror's address.", metavar="SOURCE")
    ] = None,
    wordnet_from: Annotated[
        str | None, typer.Option(help="WordNet's zip file, as a path or a mirror's address.", metavar="SOURCE")
    ] = None,
) -> None:
    """Fetch spaCy's English model and WordNet for the programs that parse. The default program needs neither."""
    if check and (model_from or wordnet_from):
        raise typer.BadParameter("--check installs nothing, so it takes no source")
    missing = [
        resource.title
        for resource, source in zip(_resources(), (model_from, wordnet_from), strict=True)
        if not _provide(resource, source, fetch=not check)
    ]
    if missing:
        raise MissingDependencyError(f"still missing: {', '.join(missing)}")


def _resources() -> tuple[_Resource, _Resource]:
    # Imported here so that `lingcomp --help` does not wait for spaCy.
    from lingcomp.parser import pipeline, wordnet

    def load_model(folder: str | None) -> str:
        nlp = pipeline.Pipeline(locations.model_name(folder)).nlp
        return f"{nlp.lang}_{nlp.meta['name']} {nlp.meta['version']} in {nlp.path}"

    def load_wordnet(folder: str | None) -> str:
        return f"in {wordnet.WordNet(wordnet.locate(folder)).location}"

    home, model = locations.data_folder(), locations.OFFICIAL_MODEL
    return (
        _Resource(
            "spaCy model", home / model, "config.cfg", download.model_url(), "--model-from",
            "set LINGCOMP_SPACY_MODEL to an English pipeline that you have", load_model,
            "LINGCOMP_SPACY_MODEL" if locations.model_name(None) != model else None,
        ),
        _Resource(
            "WordNet", home / "wordnet", "data.noun", download.WORDNET_URL, "--wordnet-from",
            "install Debian's wordnet-base, or set LINGCOMP_WORDNET to a folder (only seed/synonyms needs it)",
            load_wordnet, "LINGCOMP_WORDNET" if locations.named_wordnet(None) else None,
        ),
    )  # fmt: skip


def _provide(resource: _Resource, source: str | None, fetch: bool) -> bool:
    """Whether programs can use it in the end. A named source is installed even if there is a copy already."""
    if source is None:
        try:
            typer.echo(f"{resource.title}: ready, {resource.load(None)}")
            return True
        except MissingDependencyError as error:
            if not fetch or resource.chosen_by:
                typer.echo(f"{resource.title}: missing: {error}")
                return False
    try:
        _install(resource, source or resource.url)
    except download.DownloadError as error:
        typer.echo(
            f"{resource.title}: {error}\n"
            f"  1. On a machine that is online, download {resource.url}\n"
            f"  2. Copy it here and run: lingcomp setup {resource.flag} FILE\n"
            f"  Or {resource.other_way}."
        )
        return False
    typer.echo(f"{resource.title}: installed in {resource.target}")
    if resource.chosen_by:
        typer.echo(f"  Programs will use it once {resource.chosen_by} is unset.")
    return True


def _install(resource: _Resource, source: str) -> None:
    columns = TextColumn(resource.title), BarColumn(), DownloadColumn()
    with Progress(*columns, console=Console(stderr=True)) as progress:
        task = progress.add_task("", total=None, visible=False)
        download.install(
            source,
            resource.landmark,
            resource.target,
            check=lambda folder: resource.load(str(folder)),
            progress=lambda done, total: progress.update(task, completed=done, total=total, visible=True),
        )
