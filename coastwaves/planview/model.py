"""The `mse_2d` model: the mild-slope equation in plan, with structures."""

from dataclasses import asdict
from typing import Any

import numpy as np

from coastwaves.core import WAVE_DIMS, Bathymetry, Problem, Profile, Progress, Report, Waves, stages
from coastwaves.core.mild_slope import coefficients
from coastwaves.core.structures.plan import Basin
from coastwaves.planview.geometry.walls import Kind
from coastwaves.planview.losses import BREAKING_SHARE
from coastwaves.planview.period import PeriodSolution, solve_period
from coastwaves.planview.problem import PlanProblem


def solve(
    asked: Problem[Profile | Bathymetry, Waves], progress: Progress, **options: Any
) -> Report:
    """Waves around structures, over shoals and in harbours."""
    problem = PlanProblem(asked, options)
    size, box = problem.where.size, problem.nonlinear_box
    used = options | {
        "structures": [{"kind": type(s).__name__} | asdict(s) for s in problem.structures],
        "wall": problem.seabed.reach.wall,
        "shore_depth": problem.seabed.shore_depth,
        "berths": problem.berth_outlines,
        "friction": problem.effects.friction,
        "breaking": bool(asked.breaking),
        "region": box and np.array(box.moved(problem.origin)).view(float).reshape(2, 2).T,
    }
    report = Report("mse_2d", asked.bed, asked.waves, problem.where, used)
    results: dict[str, list[np.ndarray]] = {}
    for index, within in stages(range(problem.incident.period.size), progress):
        period = solve_period(problem, index, within)
        values = _on_field(period) | _on_structures(period, options["density"])
        if problem.berth_outlines:
            values |= problem.berths.statistics(np.abs(period.field[0, size:]))
        for name, value in (values | {"error_estimate": period.error}).items():
            results.setdefault(name, []).append(value)
        if not index and size:
            report.field("depth", period.depth[:size])
            if unreached := int(period.is_unreached[:size].sum()):
                report.warn(
                    f"No wave reaches {unreached} of the points, which lie behind land or behind "
                    f"water shallower than shore_depth = {problem.seabed.shore_depth:.3g} m, so "
                    "their height is zero. A smaller shore_depth lets waves cross shallower water."
                )
        report.attrs["unknowns"] = max(report.attrs.get("unknowns", 0), period.unknowns)
    _fill(report, problem, results)
    _warn(report, problem, period.margin, np.max(results["error_estimate"]))
    return report


def _on_field(period: PeriodSolution) -> dict[str, np.ndarray]:
    size = period.problem.where.size
    if not size:
        return {}
    eta, along_x, along_y = period.field[:, :size]
    amplification, conjugate = np.abs(eta), eta.conj()
    flux = (conjugate * along_y).imag, (conjugate * along_x).imag
    values = {
        "amplification": amplification,
        "wave_height": amplification * period.height,
        "phase": np.angle(eta),
        "wave_angle": np.degrees(np.arctan2(*flux)),
    }
    if gamma := period.problem.effects.breaker_index:
        depth = period.depth[:size, None]
        values["breaking"] = np.where(
            depth > 0, values["wave_height"] >= BREAKING_SHARE * gamma * depth, np.nan
        )
    return {name: value.T for name, value in values.items()}


def _on_structures(period: PeriodSolution, density: float) -> dict[str, np.ndarray]:
    """Run-up, and the force of the pressure ρgη cosh k(z + h) / cosh kh on each structure."""
    problem = period.problem
    if not problem.structures:
        return {}
    rule, depth, amplitude = problem.force_points, period.wall_depth, period.height[:, None] / 2
    k = coefficients("mse", period.nu, depth).k
    load = density * problem.incident.gravity * np.tanh(k * depth) / k * rule.weight * rule.normal
    load = load[:, None] * (rule.owner[:, None] == np.arange(len(problem.structures)))
    eta = amplitude * period.at_force_points.T
    values = {"force_x": eta @ load.real, "force_y": eta @ load.imag}
    return values | ({"wall_runup": amplitude * period.at_runup_points.T} if rule.z.size else {})


def _fill(report: Report, problem: PlanProblem, results: dict[str, list[np.ndarray]]) -> None:
    last = {"force": ["structure"], "wall": ["wall_point"], "berth": ["berth"], "error": []}
    for name, rows in results.items():
        dims = (*WAVE_DIMS, *last.get(name.partition("_")[0], ["field"]))
        report.add(name, dims, np.stack(rows))
    if problem.structures:
        report.coordinate("structure", problem.labels)
    if "wall_runup" in results:
        walls = problem.runup_points
        z = walls.z + problem.origin
        report.coordinate("wall_x", z.real, ["wall_point"])
        report.coordinate("wall_y", z.imag, ["wall_point"])
        report.coordinate("wall_structure", np.array(problem.labels)[walls.owner], ["wall_point"])
    if problem.berth_outlines:
        report.coordinate("berth", list(problem.berth_outlines))
    reach = problem.seabed.reach
    if reach.shore_depth is not None:
        report.attrs["shore_depth"] = reach.shore_depth
    if reach.wall is not None:
        report.attrs["coast_x"] = float(reach.curve.edges[-1])


def _warn(report: Report, problem: PlanProblem, margin: float, error: float) -> None:
    seabed, layout, tolerance = problem.seabed, problem.wet_layout, problem.tolerance
    report.warn(seabed.reach.note)
    report.check_tolerance(error, tolerance)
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
