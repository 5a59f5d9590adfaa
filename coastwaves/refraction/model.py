"""The model `mq_refraction`: the choice of method, for regular waves and for seas."""

from functools import cache
from typing import Any

import numpy as np

from coastwaves.core import Bathymetry, Problem, Profile, Report, Sampling, Spectrum, Waves, checks
from coastwaves.core.dispersion import linear_wavenumber, steepest_height
from coastwaves.core.errors import InputError, NotApplicableError
from coastwaves.core.progress import Progress, stages
from coastwaves.refraction import beach, kansa, local, seas
from coastwaves.refraction.domain import RayDomain
from coastwaves.refraction.report import add_waves
from coastwaves.refraction.wave import Breaker, RayProblem, RefractedWave, RegularWave

MODEL = "mq_refraction"


def solve(
    problem: Problem[Profile | Bathymetry, Waves], progress: Progress, **options: Any
) -> Report:
    """Refraction, shoaling and breaking of regular waves."""
    waves, nodes, smoothing = problem.waves, options["nodes"], options["smoothing"]
    limits = (options[name] for name in ("breaker_index", "decay", "stable_index"))
    breaker, is_global = Breaker(bool(problem.breaking), *limits), options["method"] == "global"
    if (shape := options["shape_parameter"]) is not None and not is_global:
        raise checks.fault("shape_parameter", 'belongs to method="global"; give that too.')
    domain = _domain(problem, options, width=1.0 if is_global else 0.05)
    exact = domain.straight and nodes is None and not is_global
    if options["setup"] and not exact:
        raise NotApplicableError(
            "setup is computed without nodes, by the local method alone.", subject="setup"
        )
    where = _sampling(domain, problem.where, nodes, waves.height)
    periods, angles = np.atleast_1d(waves.period), np.radians(np.atleast_1d(waves.angle))
    job = f"A result of {periods.size * angles.size} waves at {where.size} points"
    size = (300.0 * periods.size * angles.size + 500) * where.size
    checks.require_memory(size, job, "Ask for fewer points or waves at once.")
    if np.ndim(nodes):
        options["nodes"] = f"{len(nodes)} positions, in the attributes nodes_x and nodes_y"
    report = Report(MODEL, problem.bed, waves, where, options | {"breaking": breaker.active})
    if np.ndim(nodes):
        report.attrs |= {"nodes_x": nodes[:, 0].copy(), "nodes_y": nodes[:, 1].copy()}
        nodes = np.column_stack(domain.inside(*nodes.T))
    x, y = domain.inside(where.px, where.py)
    results: list[RefractedWave] = []
    for period, within in stages(periods.tolist(), progress):
        lattice, smoothing_for = cache(domain.lattice), cache(domain.smoothing_for)
        for angle, _ in stages(angles.tolist(), within):
            wave = RegularWave(period, waves.height, angle, waves.gravity, waves.deep_water)
            length = smoothing_for(wave.nu) if smoothing is None else smoothing
            rays = RayProblem(domain, wave, breaker, length)
            edge_height = _check_edge(report, rays)
            if exact:
                result = beach.solve(rays, where.px, options["setup"])
            elif is_global:
                result = kansa.solve(local.solve(rays, lattice, None), x, y, nodes, shape)
            elif np.ndim(nodes):
                result = local.solve(rays, lattice, len(nodes)).at_points(x, y, nodes)
            else:
                solution = local.solve(rays, lattice, nodes)
                is_same = solution.lattice.matches(where)
                result = solution.at_nodes() if is_same else solution.at_points(x, y)
            result.fields["amplification"] = result.fields["wave_height"] / edge_height
            results.append(result)
    domain.add_warnings(report)
    add_waves(report, results, (periods.size, angles.size), where, domain, breaker)
    return report


def solve_sea(
    problem: Problem[Profile | Bathymetry, Spectrum], progress: Progress, **options: Any
) -> Report:
    """Refraction, shoaling and breaking of an irregular sea."""
    sea, nodes = problem.waves, options["nodes"]
    if np.ndim(nodes):
        raise NotApplicableError(
            "An irregular sea is solved on a lattice; give nodes as a count.", subject="nodes"
        )
    domain = _domain(problem, options)
    where = _sampling(domain, problem.where, None if domain.straight else nodes, sea.hm0)
    _require_depth("Hm0", sea.hm0, domain)
    options["breaking"] = problem.breaking
    report = Report(MODEL, problem.bed, sea, where, options)
    domain.add_warnings(report)
    seas.SeaSolver(sea, domain, options).add_to(report, where, progress)
    return report


def _domain(problem: Problem, options: dict[str, Any], width: float = 0.05) -> RayDomain:
    bed = problem.bed
    if isinstance(bed, Profile):
        bed = beach.smoothed(bed, options["smoothing"] or 0.0)
    elif options["setup"]:
        raise NotApplicableError(
            "setup needs a Profile: in plan view it drives currents, which are not modelled. "
            "Cut one with bed.profile().",
            subject="setup",
        )
    return RayDomain(bed, problem.where, options["sides"] == "periodic", options["nodes"], width)


def _sampling(domain: RayDomain, where: Sampling, nodes: Any, height: float) -> Sampling:
    """The user's points, or else the nodes' positions, a line across a profile or a grid."""
    if np.ndim(nodes):
        domain.require_inside("The node", *nodes.T)
    if where.size:
        return where
    if np.ndim(nodes):
        return Sampling(points=nodes)
    return beach.line_across(domain.bed, height) if domain.straight else domain.grid(nodes)


def _check_edge(report: Report, problem: RayProblem) -> float:
    """Check the wave against the offshore edge, and return its height at the edge's mean depth."""
    domain, wave, breaker, _ = problem
    depths = np.array([domain.edge_depth, domain.deepest_edge, domain.shallowest_edge])
    mean, deepest, shallowest = wave.at_edge(depths).height
    _require_depth("height", deepest, domain)
    highest = steepest_height(linear_wavenumber(wave.period, depths[0], wave.gravity), depths[0])
    if breaker.active and shallowest >= breaker.index * depths[2]:
        report.warn(
            f"The wave is already breaking at the offshore edge, where it is {shallowest:.3g} m "
            f"high in {depths[2]:.3g} m of water (the limit is {breaker.index:g} depths). Extend "
            "the bed seaward to find the breaker line."
        )
    elif breaker.active and mean > highest:
        report.warn(
            f"The wave is {mean:.3g} m high at the offshore edge, and one of {wave.period:g} s "
            f"breaks there from steepness at {highest:.3g} m. Only breaking from lack of depth is "
            "modelled; give a lower height or a longer period."
        )
    return float(mean)


def _require_depth(name: str, height: float, domain: RayDomain) -> None:
    if height > domain.deepest_edge:
        raise InputError(
            f"The {name} at the offshore edge is {height:.3g} m, in only "
            f"{domain.deepest_edge:.3g} m of water. Give a lower one, in metres, or extend the "
            "bed seaward.",
            subject="waves",
        )
