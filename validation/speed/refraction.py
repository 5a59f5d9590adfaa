"""Refraction over Noda's sinusoidal bed."""

import itertools
import logging
import math
from functools import partial
from typing import Any

import numpy as np

import coastwaves as cw
from coastwaves.core.report import Report
from coastwaves.core.sampling import Sampling
from coastwaves.numerics.jit import kernel
from coastwaves.refraction import fan, local, stencils, tubes
from coastwaves.refraction.domain import RayDomain
from coastwaves.refraction.wave import Breaker, RayProblem, RegularWave
from validation.refraction.helpers import ray_tracing
from validation.refraction.helpers.cases import CASES, bed_of, scattered, waves_of
from validation.speed.harness import (
    Ratio,
    best_time,
    in_turns,
    peak_flops,
    peak_memory,
    tenfold,
    timed,
)

BED, WAVES = bed_of(CASES["noda_sinusoidal_60"]), waves_of(CASES["noda_sinusoidal_60"])


def solve(nodes: Any, **where: Any) -> Any:
    return cw.solve(BED, WAVES, "mq_refraction", nodes=nodes, sides="periodic", **where)


def misfit(angles: Any, exact: np.ndarray) -> float:
    return float(np.sqrt(np.mean((np.ravel(angles) - exact) ** 2)))


def nodes_of(result: Any) -> np.ndarray:
    return np.column_stack([axis.ravel() for axis in np.meshgrid(result.x, result.y)])


def against_rays(
    goal: float, counts: range, choices: tuple[tuple[float, ...], ...], target: float | None
) -> list[Ratio]:
    """Each side takes its cheapest setting that meets the goal, in degrees rms.

    Ours is one of the `counts` of nodes, and the peer's is made of the `choices` of rays, points
    along a ray and tolerance. Our time is the public call's, with heights, breaking, flags, error
    estimate and dataset. The peer gives angles alone, from the bed's exact slope.
    """
    for count in counts:
        nodes = nodes_of(result := solve(count))
        exact = ray_tracing.exact(nodes)
        if (error := misfit(result.wave_angle, exact)) <= goal:
            break
    name = f"mq_refraction, {len(nodes)} nodes to {goal}° rms"

    def rays(*setting: Any) -> np.ndarray:
        return ray_tracing.to_nodes(*ray_tracing.trace(*setting), nodes)

    rows = []
    for words, together in ("ray by ray", False), ("on all the rays as one system", True):
        trials = {
            each: best_time(partial(rays, *each), 1)
            for each in itertools.product(*choices, [together])
        }
        good = [each for each, (_, angles) in trials.items() if misfit(angles, exact) <= goal]
        setting = min(good, key=lambda each: trials[each][0])
        ours, theirs = in_turns(partial(solve, count), partial(rays, *setting))
        detail = (
            f"{1e3 * ours:.2g} ms, {error:.2g}°; {setting[0]} rays in {1e3 * theirs:.0f} ms, "
            f"{misfit(trials[setting][1], exact):.2g}°"
        )
        if target and not together:
            build = best_time(Report.of(result).quiet_dataset, 200)[0]
            detail += (
                f"; the target leaves {1e3 * theirs / target:.2g} ms, and xarray takes "
                f"{1e3 * build:.2g} ms to build the result from finished arrays"
            )
        measure, least = f"times faster than solve_ivp {words}", None if together else target
        rows.append(Ratio(name, measure, theirs / ours, at_least=least, detail=detail))
    return rows


def against_package() -> list[Ratio]:
    """ocean-wave-tracing, where it is installed. It is under the GPL, so it is no dependency."""
    logging.getLogger().addHandler(logging.NullHandler())  # or its import opens a log file
    try:
        from ocean_wave_tracing import Wave_tracing
    except ImportError:
        return []
    ours, result = timed(partial(solve, 1000), 50)
    nodes = nodes_of(result)
    theirs, angles = best_time(partial(traced_by, Wave_tracing, nodes), 1)
    reached, exact = np.isfinite(angles), ray_tracing.exact(nodes)
    detail = (
        f"{1e3 * ours:.2g} ms, {misfit(result.wave_angle, exact):.2g}°; 100 rays on a 1 m grid in "
        f"{theirs:.2g} s, {misfit(angles[reached], exact[reached]):.2g}°"
    )
    name = f"mq_refraction, {len(nodes)} nodes"
    return [Ratio(name, "times faster than ocean-wave-tracing", theirs / ours, detail=detail)]


def traced_by(tracer: Any, nodes: np.ndarray) -> np.ndarray:
    """Its angles at the nodes. It has no periodic sides, so the bed is laid out six times."""
    x, y, start = np.arange(486.0), np.arange(601.0), np.arange(100.0)
    depth = 0.03 * (500 - x - 10 * np.sin(2 * np.pi * y[:, None] / 100))
    sine = ray_tracing.NU * np.sin(ray_tracing.DEEP_ANGLE) / cw.wavenumber(10, depth[:100, 0])
    grid = (x.size, y.size, 600, 110, 1.0, 1.0, start.size, x[0], x[-1], y[0], y[-1])
    rays = tracer(0 * depth, 0 * depth, *grid, d=depth)
    rays.set_initial_condition(10, np.arcsin(sine), ipx=0.0, ipy=start)
    rays.solve()
    kept = rays.ray_x < 480
    angle = np.degrees(np.arctan2(rays.ray_ky, rays.ray_kx))
    return ray_tracing.to_nodes(rays.ray_x[kept], rays.ray_y[kept], angle[kept], nodes)


def growth() -> list[Ratio]:
    rows = []
    for words, place in (
        ("nodes", lambda count: count),
        ("scattered nodes", lambda count: scattered(count, *BED.bounds)),
    ):
        small, large, huge = (partial(solve, place(10**power)) for power in (4, 5, 6))
        short, long = tenfold(small, large)
        name, detail = f"mq_refraction, 100,000 {words}", f"{long:.2g} s against {short:.2g} s"
        rows.append(Ratio(name, "times the time of 10,000", long / short, None, 12, detail))
        name = f"mq_refraction, a million {words}"
        rows.append(Ratio(name, "GB at the peak", peak_memory(huge) / 1e9, at_most=2))
    return rows


@kernel
def _roots(values: np.ndarray) -> float:
    total = 0.0
    for n in range(len(values)):
        total += 1 / math.sqrt(values[n])
    return total


def loops() -> list[Ratio]:
    """The march and the fan gather from rows that each ray chooses, so they do not vectorise.

    They are held against a vectorised loop of 1/√x, of which a node of the march needs nine, and
    its two rays of the fan four. The stencils vectorise across one another.
    """
    domain, wave = RayDomain(BED, Sampling(), True), RegularWave(10, 3, np.radians(60), 9.81, True)
    lattice, breaker = domain.lattice(20_000, 0, wave.nu), Breaker(True, 0.78, 0.15, 0.4)
    solution = local.LatticeSolution(RayProblem(domain, wave, breaker, 0), lattice)
    edge, medium = solution.states[0], solution.medium
    components = [(0, wave.at_edge(lattice.depth[0]))]
    dissipation = fan.DALLY, breaker.rule, 0.78 * lattice.depth
    setting = np.array([wave.omega]), components, dissipation, 0.5
    values, rows = np.linspace(1, 2, 100_000), []
    limit = values.size / timed(partial(_roots, values), 20)[0]
    for name, work, roots in (
        ("march", partial(solution._march, edge, medium, 1), 9),
        ("fan", partial(tubes.trace, lattice, medium[None], *setting), 4),
    ):
        rate = lattice.depth.size / timed(work, 20)[0]
        detail = (
            f"{rate / 1e6:.0f} million nodes a second, with {roots} roots each, against "
            f"{limit / 1e6:.0f} million bare roots; not vectorised, since each ray gathers its rows"
        )
        name = f"mq_refraction, the loop of the {name}"
        rows.append(
            Ratio(name, "of the machine's rate of 1/√x", roots * rate / limit, detail=detail)
        )

    places, at = scattered(5000, (0, 1), (0, 1)), scattered(5000, (0, 1), (0, 1), seed=0)
    places = places[places[:, 1].argsort()]
    stencil = stencils.nearest(places, at, 14)
    work = partial(stencils.interpolate, places, np.ones((5000, 8)), at, *stencil)
    rate = len(at) * 4400 / timed(work, 10)[0]  # flops to build, solve and apply one stencil
    limit = peak_flops()
    detail = f"{rate / 1e9:.1f} against {limit / 1e9:.0f} Gflop/s; vectorised"
    name = "mq_refraction, the loop of the scattered stencils"
    return [*rows, Ratio(name, "of the rate of a matrix product", rate / limit, detail=detail)]


def run() -> list[Ratio]:
    coarse = (16, 20, 24, 32), (32, 48, 64), (3e-4, 1e-4)
    fine = (56, 64, 80), (100, 140), (1e-5,)
    return [
        *against_rays(0.05, range(500, 5000, 100), coarse, 50),
        *against_rays(0.005, range(7000, 50_000, 1000), fine, None),
        *against_package(),
        *growth(),
        *loops(),
    ]
