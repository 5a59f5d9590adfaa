"""The hump integral equation and Chamberlain's method."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre

import coastwaves as cw
from coastwaves.core.progress import silent
from coastwaves.numerics.jit import kernel
from coastwaves.scattering.hump import galerkin, kernels
from coastwaves.scattering.hump.panels import HumpPanels, nodes, straight_arcs
from coastwaves.scattering.hump.shape import Hump
from coastwaves.scattering.hump.truncated import SineSeries
from validation.scattering.helpers.reference import ROWS, bed, waves
from validation.speed.harness import Ratio, best_time, peak_memory, tenfold, timed

BLOCK = cw.beds.hump(2.0, 0.5, shape="block")


def against_truncation() -> Ratio:
    """Both from the bed to R, the truncation with a quadrature no finer than three decimals need.

    A truncated `solve` would be no fair peer, since it also converges, to measure its error.
    """
    row = next(row for row in ROWS if row["name"] == "example5.1-hump_integral-table5.4")
    hump, exact = bed(row["bed"]), complex(*row["R"])
    k = cw.wavenumber([waves(row).period], 1.0)
    ours, converged = timed(
        lambda: galerkin.converge(Hump(hump, ""), k, 1e-5, silent, field=False), 30
    )
    his, truncated = timed(lambda: SineSeries(Hump(hump, ""), k[0], 40, 10, 25.0).solve(k[0]), 30)
    return Ratio(
        "hump_integral, Example 5.1 to 1e-5",
        "times faster than the 40-by-10 truncation",
        his / ours,
        at_least=1,
        detail=f"{1e3 * ours:.2g} ms, error {abs(converged.reflection[0] - exact):.0e}; "
        f"{1e3 * his:.2g} ms, error {abs(truncated[1] - exact):.1e}",
    )


def sweeps() -> list[Ratio]:
    periods, rows = np.linspace(1.5, 10, 100), []
    for name, work in (
        ("hump_integral, 100 periods on a block", lambda w: cw.solve(BLOCK, w, "hump_integral")),
        (
            "Chamberlain's method, 100 periods on the 2 m ramp",
            lambda w: cw.solve(cw.beds.booij(2.0), w, "mse", method="integral"),
        ),
    ):
        together, _ = timed(lambda work=work: work(cw.Waves(periods)))
        apart, _ = best_time(lambda work=work: [work(cw.Waves(each)) for each in periods], 1)
        detail = f"{1e3 * together:.0f} ms against {1e3 * apart:.0f} ms, to 1e-6"
        rows.append(
            Ratio(name, "times faster than one period at a time", apart / together, detail=detail)
        )
    return rows


def growth() -> list[Ratio]:
    def solver(count: int) -> Callable[[], Any]:
        row = cw.Profile.from_function(lambda x: 1 - 0.4 * np.sin(np.pi * x / 3) ** 2, 0, 3 * count)
        return lambda: cw.solve(row, cw.Waves(2.5), "hump_integral")

    small, large = solver(4), solver(40)
    short, long = tenfold(small, large)
    name = "hump_integral, 40 humps in a row"
    return [
        Ratio(
            name, "times the time of 4", long / short, detail=f"{long:.2g} s; the matrix is dense"
        ),
        Ratio(name, "GB at the peak", peak_memory(large) / 1e9),
    ]


@kernel
def _logarithms(values: np.ndarray) -> float:
    total = 0.0
    for value in values:
        total += math.log(value)
    return total


@kernel
def _arctangents(values: np.ndarray) -> float:
    total = 0.0
    for value in values:
        total += math.atan2(value - 1.0, 0.7)
    return total


def loops() -> list[Ratio]:
    """Each pair of points costs one logarithm in the matrix, and one arctangent in the flow."""
    count, order, terms = 200, 10, 6
    corners = np.linspace(0, 5, count + 1) + 0.4j
    panels = HumpPanels(
        straight_arcs(corners[:-1], corners[1:]), np.full(count, terms), np.zeros((count, 2))
    )
    layout, sizes = (panels.shape, panels.degree), np.full(count, order)
    rules, targets = nodes(panels, sizes, 2 * sizes), np.linspace(0, 5, 1000) + 0.9j
    gauss, major = legendre.leggauss(order), np.full(count, 2.0)
    values, rows = np.linspace(0.1, 3, 1_000_000), []
    for name, work, pairs, bare in (
        (
            "matrix",
            lambda: kernels.lid_matrix(*layout, major, panels.unknowns, *rules),
            (count * order) ** 2 / 2,
            _logarithms,
        ),
        (
            "flow",
            lambda: kernels.lid_flow(targets, *layout, panels.unknowns, *gauss),
            count * order * targets.size,
            _arctangents,
        ),
    ):
        rate, limit = pairs / timed(work)[0], values.size / timed(lambda bare=bare: bare(values))[0]
        detail = (
            f"{rate / 1e6:.0f} million pairs a second, against {limit / 1e6:.0f} million bare calls"
        )
        rows.append(
            Ratio(
                f"hump_integral, the loop of the {name}",
                "of the rate of its one transcendental call",
                rate / limit,
                detail=detail,
            )
        )
    return rows


def run() -> list[Ratio]:
    return [against_truncation(), *sweeps(), *growth(), *loops()]
