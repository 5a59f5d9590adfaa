"""`coastwaves run`: any model, from a case file."""

from typing import Any

import click

from coastwaves.cli.cluster_options import cluster_options
from coastwaves.cli.output import check_targets, save_figure, save_result
from coastwaves.core import SolverError
from coastwaves.core.lazy import load


@click.command("run")
@click.argument("case")
@click.option("--out", metavar="FILE", multiple=True, help="Save the result as .nc or .csv.")
@click.option("--plot", "picture", metavar="FILE", help="Draw it to a .png, .pdf or .svg file.")
@click.option("--checkpoint", metavar="FILE", help="Save a tank's state here as it runs.")
@cluster_options
def command(case: str, out: tuple[str, ...], picture: str | None, **running: Any) -> None:
    """Run a TOML case file: one model, a comparison, a sweep or the tank."""
    from coastwaves.cli.summary import summary
    from coastwaves.study.case_files import run_case

    check_targets(out, picture)
    result = run_case(case, **running)
    save_result(result, out)
    click.echo(summary(result))
    if "status" in result and result["error_estimate"].isnull().all():
        raise SolverError("No case of this file gave a result; the warning says why.")
    if result.attrs.get("stop_reason") == "unstable":
        raise SolverError("The tank became unstable; the result holds the run up to then.")
    save_figure(lambda: load("plot.overview:overview")(result), picture)
