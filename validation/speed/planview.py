"""The plan-view model."""

import math
import os
import subprocess
import sys
import tempfile
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
from scipy.special import j0, j1, y0, y1

import coastwaves as cw
from coastwaves.core.beds.shore import reach_of
from coastwaves.planview.geometry.panels import Arcs, Panels
from coastwaves.planview.green import factors, helmholtz, stepping
from coastwaves.planview.green.helmholtz import HankelLayers
from coastwaves.planview.green.medium import Medium
from validation.harness import ROOT, MissingData
from validation.planview.helpers.cases import (
    CASES,
    HARBOUR_GRID,
    bed_of,
    eta,
    harbour,
    options_of,
    solved,
    values_of,
)
from validation.speed.harness import (
    Ratio,
    best_time,
    in_turns,
    loosest,
    peak_flops,
    peak_memory,
    tenfold,
    timed,
    vectorises,
)

CYLINDER, SHOAL = CASES["section 5.2, slope, 60 degrees"], CASES["section 5.3, Berkhoff's shoal"]
NAMES = {"the cylinder on the slope": CYLINDER, "Berkhoff's shoal": SHOAL}


def against_ngsolve() -> list[Ratio]:
    """Both from the bed to η at the reference's points. Only ours estimates its error too.

    Ours runs at the loosest tolerance that reaches 1e-3. The peer's boxes just hold the points, and
    on the shoal the whole slope, without which it misses 1e-3.
    """
    try:
        from validation.speed.helpers import ngsolve
    except ImportError:
        raise MissingData("the peer is absent; pip install ngsolve") from None
    peers = (
        {"box": ((-31, 86), (-41, 41)), "cylinder": options_of(CYLINDER)["structures"][0]},
        {"box": ((-4, 14.2), (-5, 6)), "shoal": (3, 4)},
    )
    rows = []
    for (name, case), setup, target in zip(NAMES.items(), peers, (10, 1)):
        bed, exact = bed_of(case), values_of(case)
        default = partial(solved, case, bed)
        tolerance, gap = loosest(
            lambda each, solve=default: eta(solve(tolerance=each)), (1e-2, 3e-3, 1e-3), exact, 1e-3
        )
        work = partial(ngsolve.solve, bed, case["period"], case["angle"], case["points"], **setup)
        values, size = work()
        ours, peer = in_turns(partial(default, tolerance=tolerance), work)
        detail = (
            f"{ours:.2g} s, error {gap:.0e} at tolerance "
            f"{tolerance:.0e}; peer {peer:.2g} s, error {np.abs(values - exact).max():.0e}, "
            f"{size:,} unknowns"
        )
        measure = "times faster than NGSolve"
        rows.append(Ratio(f"mse_2d, {name} to 1e-3", measure, peer / ours, target, detail=detail))
        # By default our answer is far better than 1e-3, so the peer's order is raised to match.
        values, (ours, peer) = work(order=8)[0], in_turns(default, partial(work, order=8))
        detail = (
            f"{ours:.2g} s, error {np.abs(eta(default()) - exact).max():.0e}; "
            f"peer at order 8 {peer:.2g} s, error {np.abs(values - exact).max():.0e}"
        )
        name = f"mse_2d, {name} at the default tolerance"
        rows.append(Ratio(name, measure, peer / ours, detail=detail))
    return rows


def angles() -> list[Ratio]:
    grid = {"points": None, "x": np.linspace(-40, 120, 101), "y": np.linspace(-70, 70, 101)}
    jobs = [(name, case, {}) for name, case in NAMES.items()]
    rows = []
    for name, case, where in [
        *jobs,
        ("the cylinder, with 36 maps of 10,000 points", CYLINDER, grid),
    ]:
        one, many = (
            timed(partial(solved, case | {"angle": angle}, bed_of(case), **where))[0]
            for angle in (case["angle"], np.linspace(-70, 70, 36))
        )
        work, detail = f"mse_2d, 36 angles on {name}", f"{many:.2g} s against {one:.2g} s"
        rows.append(
            Ratio(work, "times the time of one", many / one, None, None if where else 2, detail)
        )
    return rows


def port() -> list[Ratio]:
    (bed, options), waves = harbour(), cw.Waves(10.0, angle=30.0)
    work = partial(cw.solve, bed, waves, "mse_2d", **HARBOUR_GRID, **options)
    matrix = np.random.default_rng(0).normal(size=(2000, 4000)).view(complex)
    unit = best_time(partial(scipy.linalg.lu_factor, matrix))[0]
    ours, result = best_time(work, 1)
    name = f"mse_2d, a harbour of {result.attrs['unknowns']:,} nodes and 72,539 points on a slope"
    detail = (
        f"{ours:.2g} s against {unit:.2g} s each; error under {result.error_estimate.item():.0e}"
    )
    return [
        Ratio(name, "LU factorisations of 2,000 square", ours / unit, at_most=20, detail=detail),
        Ratio(name, "GB at the peak", peak_memory(work) / 1e9, at_most=1),
    ]


def growth() -> list[Ratio]:
    slope = cw.Profile([0, 600], [12, 5])

    def piles(count: int) -> dict[str, Any]:
        row = [cw.Cylinder(100, 30 * i, 8) for i in range(4 * count)]
        return {"bed": slope, "structures": row, "points": [(150, 0)]}

    def shoal(area: int) -> dict[str, Any]:
        radius = 70 * math.sqrt(area)

        def depth(x, y):
            return (
                slope.depth_at(x) - 3 * np.maximum(1 - ((x - 300) ** 2 + y * y) / radius**2, 0) ** 3
            )

        box = (300 - radius, 300 + radius), (-radius, radius)
        return {"bed": cw.Bathymetry.from_function(depth, *box, slope), "points": [(300, 0)]}

    def field(count: int) -> dict[str, Any]:
        points = np.random.default_rng(0).uniform((0, -100), (300, 200), (20_000 * count, 2))
        return piles(1) | {"points": points}

    rows = []
    for name, job in (("40 piles", piles), ("a shoal", shoal), ("200,000 points", field)):
        small, large = (
            partial(cw.solve, waves=cw.Waves(6.0), model="mse_2d", **job(size)) for size in (1, 10)
        )
        (short, long), result = tenfold(small, large), large()
        peak, size = peak_memory(large) / 1e9, result.attrs["unknowns"]
        detail = f"{long:.2g} s, {peak:.2g} GB, {size:,} unknowns"
        measure = "times the time of a tenth the size"
        rows.append(Ratio(f"mse_2d, {name}", measure, long / short, detail=detail))
    return rows


def loops() -> list[Ratio]:
    """Each hot loop against BLAS's rate of flops, and the library calls that it replaces."""
    corners, values = np.linspace(0, 400, 101) + 0j, np.linspace(3, 90, 1_000_000)
    panels, ones = Panels(Arcs.straight(corners[:-1], corners[1:]), np.full(100, 10)), np.ones(1000)
    layers = HankelLayers(panels, ones + 0j, ones, 4.0, panels.count > 0)

    def far() -> None:
        for _ in range(25):
            layers.matrix(ones[:1], ones[:40, None], corners[:40] + 50j, ones[:40])

    xi = np.linspace(0, 2, 1000) - 0.01j
    medium = Medium.of(reach_of(cw.Profile([0, 70], [14, 0.5])), 0.161, "mse")
    medium.grid = np.linspace(0, 70, 501)

    def bessel() -> None:
        for function in (j0, j1, y0, y1):
            function(values)

    def trigonometry() -> None:
        for _ in range(25):
            factors.cos_sin(values[:40], xi)

    sweep = partial(medium.modes, np.array([0.0, 70.0]), xi, 4.0)
    rows, limit = [], peak_flops()
    for name, work, kernel, flops, bare in (  # each does a million values, of so many flops
        ("Hankel kernels", far, helmholtz._layers, 220, bessel),
        ("cos ξy and sin ξy", trigonometry, factors._cos_sin, 95, partial(np.exp, 1j * values)),
        ("Magnus steps", sweep, stepping._sweep, 210, None),
    ):
        ours = timed(work)[0]
        detail = (
            f"{1 / ours:.0f} million a second; {'' if vectorises(kernel) else 'not '}vectorised"
        )
        if bare is not None:
            detail += f"; {timed(bare)[0] / ours:.1f} times the rate of the library's functions"
        share = 1e6 * flops / ours / limit
        rows.append(Ratio(f"mse_2d, {name}", "of BLAS's rate of flops", share, detail=detail))
    return rows


def compiling() -> list[Ratio]:
    code = (
        "import coastwaves as cw, time\n"
        "cw.solve(cw.Profile([0, 70], [14, 5]), cw.Waves(5.0), 'mse_2d', x=[0],"
        " structures=[cw.Cylinder(35, 0, 9)])\n"
        "print(time.process_time())"
    )
    with tempfile.TemporaryDirectory() as cache:
        command, env = [sys.executable, "-c", code], os.environ | {"NUMBA_CACHE_DIR": cache}
        cold, warm = (float(subprocess.check_output(command, env=env, cwd=ROOT)) for _ in range(2))
    return [Ratio("mse_2d, the first run", "s of compiling", cold - warm, at_most=20)]


def run() -> list[Ratio]:
    return [*against_ngsolve(), *angles(), *port(), *growth(), *loops(), *compiling()]
