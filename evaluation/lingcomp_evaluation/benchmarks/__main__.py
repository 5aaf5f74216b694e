"""`python -m lingcomp_evaluation.benchmarks DATA`, which `make benchmarks` calls."""

from pathlib import Path
from typing import Annotated

import typer

from lingcomp.errors import LingcompError
from lingcomp.options import refuse_unknown
from lingcomp_evaluation import read_run
from lingcomp_evaluation.benchmarks.page import write_page
from lingcomp_evaluation.benchmarks.plan import STAGES, run_stage


def main(
    data: Annotated[Path, typer.Argument(help="A folder with a file or folder named after each set.")],
    runs: Annotated[Path, typer.Option(help="Where the runs and their cache go.")] = Path("lingcomp-runs/benchmarks"),
    docs: Annotated[Path, typer.Option(help="The folder that holds benchmarks.md.")] = Path("docs"),
    only: Annotated[list[str] | None, typer.Option(help=f"Repeats: {', '.join(STAGES)}.")] = None,
) -> None:
    """Run the benchmarks and, once every run exists, rewrite the figures of benchmarks.md."""
    try:
        refuse_unknown(only or (), STAGES)
        for name in only or STAGES:
            typer.echo(f"Running {name}")
            run_stage(name, data, runs)
        if missing := [name for name in STAGES if not (runs / name).exists()]:
            typer.echo(f"The page is unchanged; still to run: {', '.join(missing)}")
        else:
            write_page({name: read_run(runs / name) for name in STAGES}, data, docs)
    except LingcompError as error:
        raise SystemExit(f"error: {error}") from error


if __name__ == "__main__":
    typer.run(main)
