"""`python -m lingcomp_evaluation.benchmarks DATA`, which `make benchmarks` calls."""

from pathlib import Path
from typing import Annotated

import typer

from lingcomp.errors import LingcompError
from lingcomp.options import refuse_unknown
from lingcomp_evaluation import read_run
from lingcomp_evaluation.benchmarks import agents
from lingcomp_evaluation.benchmarks.page import write_page
from lingcomp_evaluation.benchmarks.plan import STAGES, run_stage

_ALL = (agents.STAGE, *STAGES)


def main(
    data: Annotated[Path, typer.Argument(help="A folder with a file or folder named after each set.")],
    runs: Annotated[Path, typer.Option(help="Where the runs and their cache go.")] = Path("lingcomp-runs/benchmarks"),
    docs: Annotated[Path, typer.Option(help="The folder that holds benchmarks.md.")] = Path("docs"),
    only: Annotated[list[str] | None, typer.Option(help=f"Repeats: {', '.join(_ALL)}.")] = None,
) -> None:
    """Run the benchmarks and, once every run exists, rewrite the figures of benchmarks.md."""
    try:
        refuse_unknown(only or (), _ALL)
        for name in only or _ALL:
            typer.echo(f"Running {name}")
            if name == agents.STAGE:
                agents.replay_agents(data, runs)
            else:
                run_stage(name, data, runs)
        if missing := [name for name in _ALL if not (runs / name).exists()]:
            typer.echo(f"The page is unchanged; still to run: {', '.join(missing)}")
        else:
            write_page({name: read_run(runs / name) for name in STAGES}, agents.read_figures(runs), data, docs)
    except LingcompError as error:
        raise SystemExit(f"error: {error}") from error


if __name__ == "__main__":
    typer.run(main)
