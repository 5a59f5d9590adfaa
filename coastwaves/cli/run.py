"""`coastwaves run`: any model, from a case file."""

from typing import Any

import click

from coastwaves.cli.cluster_options import cluster_options
from coastwaves.core.errors import InputError, SolverError
from coastwaves.core.lazy import load

_PICTURES = (".png", ".pdf", ".svg")


@click.command("run")
@click.argument("case")
@click.option("--out", metavar="FILE", multiple=True, help="Save the result as .nc or .csv.")
@click.option("--plot", "picture", metavar="FILE", help="Draw it to a .png, .pdf or .svg file.")
@click.option("--checkpoint", metavar="FILE", help="Save a tank's state here as it runs.")
@cluster_options
def command(case: str, out: tuple[str, ...], picture: str | None, **running: Any) -> None:
    """Run a TOML case file: one model, a comparison, a sweep or the tank."""
    from coastwaves.cli.summary import summary
    from coastwaves.core.atomic import atomic_write, writable_path
    from coastwaves.io.results import result_path, save
    from coastwaves.study.case_files import run_case

    for path in out:
        result_path(path)
    if picture is not None and writable_path(picture).suffix.lower() not in _PICTURES:
        raise InputError(f"--plot is {picture}; end the name in .png, .pdf or .svg.")
    result = run_case(case, **running)
    for path in out:
        save(result, path)
    click.echo(summary(result))
    if "status" in result and not (result["status"] == "ok").any():
        raise SolverError("No case of this file gave a result; the warning says why.")
    if result.attrs.get("stop_reason") == "unstable":
        raise SolverError("The tank became unstable; the result holds the run up to then.")
    if picture is not None:
        with atomic_write(picture) as scratch:
            _figure(result).savefig(scratch)


def _figure(result: Any) -> Any:
    """The figure that shows most of this kind of result."""
    import matplotlib

    matplotlib.use("Agg")
    plot = load("plot")
    if "stop_reason" in result.attrs and "time" in result.dims:
        return (plot.gauges if result.sizes.get("gauge") else plot.surfaces)(result)
    if "model" not in result.dims:
        if result.attrs["model"] == "mq_refraction" and "point" not in result.dims:
            return (plot.rays if "y" in result.dims else plot.surf_zone)(result)
        if "y" in result.dims or result.attrs["model"] == "mse_2d":
            return plot.agitation(result)
    if "incident_spectrum" in result:
        return plot.spectra(result)
    along = set(result["reflection"].dims) - {"model"} if "reflection" in result else set()
    return (plot.envelope if "x" in result.dims and not along else plot.reflection)(result)
