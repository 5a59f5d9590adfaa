"""The `mse_2d` model: the mild-slope equation in plan, with structures."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from coastwaves.analysis.berths import PER_WAVELENGTH, Berths
from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.mild_slope import coefficients
from coastwaves.core.problem import Problem
from coastwaves.core.progress import Progress, stages
from coastwaves.core.report import WAVE_DIMS, Report
from coastwaves.core.sampling import Sampling
from coastwaves.core.structures.plan import Basin
from coastwaves.core.waves.regular import Waves
from coastwaves.planview.geometry.probes import WallPoints, force_points, runup_points
from coastwaves.planview.geometry.walls import Kind, WallLayout
from coastwaves.planview.losses import BREAKING_SHARE
from coastwaves.planview.period import Period, Reading
from coastwaves.planview.problem import PlanProblem


def solve(
    asked: Problem[Profile | Bathymetry, Waves], progress: Progress, **options: Any
) -> Report:
    """Waves around structures, over shoals and in harbours."""
    problem, where = PlanProblem(asked, options), asked.where
    outlines, tolerance = options["berths"] or {}, options["tolerance"]
    if not (where.size or outlines or problem.structures):
        where = _overview(asked.bed)
    count = problem.incident.angle.size * where.size
    checks.require_memory(
        50.0 * count + 200.0 * where.size * problem.incident.shape[1],
        f"A field of {count:,} values",
        "Ask for fewer points, periods or angles.",
    )
    layout, wavelength = _walls_of(problem)
    evenly = runup_points(layout, wavelength / PER_WAVELENGTH)
    walls = [evenly, force_points(layout, wavelength)]
    berths = Berths(outlines, wavelength, problem.origin)
    z = where.px - problem.origin.real + 1j * (where.py - problem.origin.imag)
    z = np.append(z, berths.points)
    nonlinear_box = problem.nonlinear_box(options["region"], z)
    used = options | {
        "structures": [{"kind": type(s).__name__} | asdict(s) for s in problem.structures],
        "wall": problem.seabed.reach.wall,
        "shore_depth": problem.seabed.shore_depth,
        "berths": outlines,
        "friction": problem.effects.friction,
        "breaking": bool(asked.breaking),
        "region": nonlinear_box
        and np.array(nonlinear_box.moved(problem.origin)).view(float).reshape(2, 2).T,
    }
    report = Report("mse_2d", asked.bed, asked.waves, where, used)
    results: dict[str, list[np.ndarray]] = {}
    for index, within in stages(range(problem.incident.period.size), progress):
        period = Period(problem, index, nonlinear_box, within)
        reading = period.read(z, walls, tolerance)
        values = _on_field(problem, index, reading, where.size)
        values |= _on_structures(problem, index, reading, walls, options["density"])
        if outlines:
            values |= berths.statistics(np.abs(reading.field[0, where.size :]))
        for name, value in (values | {"error_estimate": reading.error}).items():
            results.setdefault(name, []).append(value)
        if not index and where.size:
            report.field("depth", reading.depth[: where.size])
            if calm := int(reading.is_unreached[: where.size].sum()):
                report.warn(
                    f"No wave reaches {calm} of the points, which lie behind land or behind water "
                    f"shallower than shore_depth = {problem.seabed.shore_depth:.3g} m, so their "
                    "height is zero. A smaller shore_depth lets waves cross shallower water."
                )
        report.attrs["unknowns"] = max(report.attrs.get("unknowns", 0), reading.unknowns)
    _fill(report, problem, results, walls[0], list(outlines))
    _warn(report, problem, layout, period.margin, np.max(results["error_estimate"]), tolerance)
    return report


def _overview(bed: Profile | Bathymetry) -> Sampling:
    """The points used when nothing is asked for."""
    if isinstance(bed, Profile):
        return Sampling(x=np.unique(np.linspace(bed.x[0], bed.x[-1], 201)))
    return Sampling(*(np.linspace(*ends, 101) for ends in bed.bounds))


def _walls_of(problem: PlanProblem) -> tuple[WallLayout, float]:
    """The layout that holds every wall that may be wet, and the shortest wavelength along them."""
    seabed = problem.seabed
    layout = problem.layout
    if seabed.box is not None and seabed.profile.shoreline is not None:
        layout = WallLayout(problem.structures, problem.origin, math.inf, 0.0)
    arcs = layout.pieces.arcs[layout.pieces.kind <= Kind.THIN]
    z = arcs.point(np.linspace(-1, 1, 9)[:, None]).ravel()
    z = (
        np.minimum(
            z.real, np.nextafter(seabed.coast, -math.inf) if seabed.box is None else math.inf
        )
        + 1j * z.imag
    )
    depth = max(seabed.depth(z, 0.0).min(initial=seabed.offshore_depth), seabed.shore_depth)
    wavelength = 2 * math.pi / float(coefficients("mse", problem.incident.nu.max(), depth).k)
    nodes = 6 * arcs.length.sum() / wavelength
    checks.require_memory(
        50 * nodes**2 if seabed.box is None else 1e3 * nodes,
        f"A boundary of {nodes / 6:,.0f} wavelengths, and so of {nodes:,.0f} unknowns or more,",
        "Give a longer period, or fewer or smaller structures.",
    )
    return layout, wavelength


def _on_field(
    problem: PlanProblem, index: int, reading: Reading, size: int
) -> dict[str, np.ndarray]:
    if not size:
        return {}
    eta, along_x, along_y = reading.field[:, :size]
    height = problem.incident.height[index]
    amplification, conjugate = np.abs(eta), eta.conj()
    flux = (conjugate * along_y).imag, (conjugate * along_x).imag
    values = {
        "amplification": amplification,
        "wave_height": amplification * height,
        "phase": np.angle(eta),
        "wave_angle": np.degrees(np.arctan2(*flux)),
    }
    if gamma := problem.effects.breaker_index:
        depth = reading.depth[:size, None]
        values["breaking"] = np.where(
            depth > 0, values["wave_height"] >= BREAKING_SHARE * gamma * depth, np.nan
        )
    return {name: value.T for name, value in values.items()}


def _on_structures(
    problem: PlanProblem, index: int, reading: Reading, walls: list[WallPoints], density: float
) -> dict[str, np.ndarray]:
    """Run-up, and the force of the pressure ρgη cosh k(z + h) / cosh kh on each structure."""
    if not problem.structures:
        return {}
    incident, rule, depth = problem.incident, walls[1], reading.wall_depth
    amplitude = incident.height[index][:, None] / 2
    k = coefficients("mse", incident.nu[index], depth).k
    load = density * incident.gravity * np.tanh(k * depth) / k * rule.weight * rule.normal
    load = load[:, None] * (rule.owner[:, None] == np.arange(len(problem.structures)))
    eta = amplitude * reading.walls[1].T
    values = {"force_x": eta @ load.real, "force_y": eta @ load.imag}
    return values | ({"wall_runup": amplitude * reading.walls[0].T} if rule.z.size else {})


def _fill(
    report: Report,
    problem: PlanProblem,
    results: dict[str, list[np.ndarray]],
    walls: WallPoints,
    berths: list[str],
) -> None:
    last = {"force": ["structure"], "wall": ["wall_point"], "berth": ["berth"], "error": []}
    for name, rows in results.items():
        dims = (*WAVE_DIMS, *last.get(name.partition("_")[0], ["field"]))
        report.add(name, dims, np.stack(rows))
    if problem.structures:
        report.coordinate("structure", problem.labels)
    if "wall_runup" in results:
        z = walls.z + problem.origin
        report.coordinate("wall_x", z.real, ["wall_point"])
        report.coordinate("wall_y", z.imag, ["wall_point"])
        report.coordinate("wall_structure", np.array(problem.labels)[walls.owner], ["wall_point"])
    if berths:
        report.coordinate("berth", berths)
    reach = problem.seabed.reach
    if reach.shore_depth is not None:
        report.attrs["shore_depth"] = reach.shore_depth
    if reach.wall is not None:
        report.attrs["coast_x"] = float(reach.curve.edges[-1])


def _warn(
    report: Report,
    problem: PlanProblem,
    layout: WallLayout,
    margin: float,
    error: float,
    tolerance: float,
) -> None:
    seabed = problem.seabed
    report.warn(seabed.reach.note)
    if not error <= tolerance:
        report.warn(
            f"mse_2d reached an error of about {error:.1e}, not the tolerance of {tolerance:g}; "
            "error_estimate holds it for each wave."
        )
    if seabed.mismatch > 0.02 * seabed.offshore_depth:
        report.warn(
            f"The bed has no background, and its edges differ by up to {seabed.mismatch:.2g} m "
            f"from its median profile, into which it is blended over {margin:.3g} m outside its "
            "bounds. Trust the waves least near the sides, or give a background."
        )
    kinds = layout.pieces.kind
    for number, (structure, label) in enumerate(zip(problem.structures, problem.labels)):
        if not isinstance(structure, Basin) and not (layout.pieces.owner == number).any():
            report.warn(f"{label} has no wall in the water, and so no effect.")
    has_basin = any(isinstance(s, Basin) for s in problem.structures)
    if has_basin and seabed.box is None and not np.isin(kinds, [Kind.MOUTH, Kind.INLET]).any():
        report.warn(
            f"No Basin opens through the coast at x = {seabed.coast + problem.origin.real:g} m, so "
            "no wave enters one. Draw its mouth on the coast or across it."
        )
