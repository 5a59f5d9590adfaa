"""Shallow-water, Eckart and mild-slope theories of a profile (Staziker 1995, chapters 2 to 4)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.beds.profile import Profile
from coastwaves.core.beds.shore import Reach, shore_admittance, wall_factor
from coastwaves.core.errors import InputError, NotApplicableError
from coastwaves.core.result import Report
from coastwaves.core.sampling import Sampling
from coastwaves.core.waves.regular import Incident, Waves
from coastwaves.numerics.piecewise import Piecewise
from coastwaves.scattering.depth_averaged import stepping
from coastwaves.scattering.problem import NOWHERE, ProfileProblem, Scattering
from coastwaves.scattering.report import report
from coastwaves.scattering.vertical import depth_averaged_flow

_MOST_WAVELENGTHS = 1e6  # about ten seconds of stepping, which Ctrl-C cannot break into


def solve_explicit(
    theory: str,
    bed: Profile,
    waves: Waves,
    where: Sampling,
    *,
    tolerance: float = 1e-6,
    wall: float | None = None,
    shore_depth: float | None = None,
    z: Any = None,
    method: str = "stepping",
    trial_functions: int | None = None,
) -> Report | xr.Dataset:
    """The depth-averaged theories whose wavenumbers are explicit.

    Parameters
    ----------
    tolerance : float
        The absolute error allowed in R, T and amplification.
    wall : float, optional
        End the bed in a vertical wall of this reflection, from 0 to 1.
    shore_depth : float, optional
        The depth in m from which a beach absorbs the wave; 5% of the offshore depth by default.
    z : sequence of float, optional
        Heights in m, zero or below, at which the flow is wanted at each x.
    method : "stepping" or "integral"
        The second is Chamberlain's, which gives bounds on |R| and |T|, and takes no steps.
    trial_functions : int, optional
        A fixed size for his trial space, which otherwise grows to meet the tolerance.
    """
    problem = ProfileProblem(
        bed, waves, where, tolerance=tolerance, wall=wall, shore_depth=shore_depth, z=z
    )
    return _solve(theory, problem, method, trial_functions)


def solve_mild_slope(
    theory: str,
    bed: Profile,
    waves: Waves,
    where: Sampling,
    *,
    matching: str = "conservative",
    tolerance: float = 1e-6,
    wall: float | None = None,
    shore_depth: float | None = None,
    z: Any = None,
    method: str = "stepping",
    trial_functions: int | None = None,
) -> Report | xr.Dataset:
    """The mild-slope equation, and the modified one with its terms in slope and curvature.

    The other options are those of `shallow_water`.

    Parameters
    ----------
    matching : "conservative" or "classical"
        What is continuous at a corner or a step: the flux of mass, or c c_g ∂η/∂x.
    """
    checks.choice("matching", matching, ("conservative", "classical"))
    problem = ProfileProblem(
        bed, waves, where, tolerance=tolerance, wall=wall, shore_depth=shore_depth, z=z
    )
    return _solve(theory, problem, method, trial_functions, matching=matching)


def _solve(
    theory: str, problem: ProfileProblem, method: str, trial_functions: int | None, **own: str
) -> Report | xr.Dataset:
    matching = own.get("matching", "classical")
    if checks.choice("method", method, ("stepping", "integral")) == "stepping":
        if trial_functions is not None:
            raise InputError('trial_functions belongs to method="integral"; give that too.')
        answer = _integrate(theory, matching == "conservative", problem)
        return report(theory, problem, answer, **own, method=method)
    if not problem.reach.is_open:
        raise NotApplicableError(
            'method="integral" needs open water at both ends; for a wall or a beach leave it out.'
        )
    from coastwaves.scattering.depth_averaged.chamberlain.model import solve

    return solve(
        problem.bed,
        problem.waves,
        problem.where,
        theory=theory,
        matching=matching,
        tolerance=problem.tolerance,
        trial_functions=trial_functions,
        z=problem.heights,
    )


def solve_many(
    theory: str, beds: list[Profile], waves: Waves, options: Mapping[str, Any]
) -> dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """R, T and the error, by place in `beds`, for those that are quicker to solve all at once.

    They are the short, wet polylines. `options` are those that a result of `theory` records.
    """
    incident = Incident(waves, 1.0)
    most = 500 // incident.angle.size
    chosen = [i for i, bed in enumerate(beds) if bed.is_polyline and bed.x.size <= most]
    if not chosen or waves.deep_water or options["method"] != "stepping" or "wall" in options:
        return {}
    x, depth = (np.concatenate([getattr(beds[i], n) for i in chosen]) for n in ("x", "depth"))
    bounds = np.cumsum([0, *(beds[i].x.size for i in chosen)])
    wet = np.minimum.reduceat(depth, bounds[:-1]) > 0
    cases = _cases(incident, bounds[:-1][wet], bounds[1:][wet] - 2)
    conservative, tolerance = options.get("matching") == "conservative", options["tolerance"]
    ends, _ = _march(theory, conservative, Piecewise.polyline(x, depth), cases, tolerance)
    R, T, error = ends.T[:3].reshape(3, -1, *incident.shape)
    return dict(zip(np.array(chosen)[wet].tolist(), zip(R, T, error.real)))


def _cases(incident: Incident, first: Any, last: Any) -> np.ndarray:
    """The rows of `magnus.march`: each wave over each range of pieces."""
    cases = np.empty((np.size(first), *incident.shape, 4))
    cases[..., 0], cases[..., 1] = incident.nu[:, None], np.sin(incident.angle)
    cases.T[2], cases.T[3] = first, last
    return cases.reshape(-1, 4)


def _march(
    theory: str,
    conservative: bool,
    curve: Piecewise,
    cases: np.ndarray,
    tolerance: float,
    x: np.ndarray = NOWHERE,
    span: tuple[int, int] = (0, 0),
    reach: Reach | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The `ends` and `fields` of `magnus.march`, with steps fine enough for the tolerance."""
    length = curve.edges.max() - curve.edges.min()
    if (count := cases[:, 0].max() * length / (2 * np.pi)) > _MOST_WAVELENGTHS:
        raise InputError(
            f"The bed is {length:.3g} m long, over {count:.2g} wavelengths, and the limit is "
            f"{_MOST_WAVELENGTHS:.0e}. Check the units of x and of the period, or shorten the bed."
        )
    ends = np.empty((len(cases), 6), dtype=complex)
    fields = np.empty((len(cases), 2, x.size), dtype=complex)
    wall, admittance = stepping.OPEN, np.zeros(len(cases), dtype=complex)
    if reach and reach.wall is not None:
        wall = float(wall_factor(reach.wall))
    elif reach and reach.beach_slope is not None:
        wall = stepping.BEACH
        admittance = shore_admittance(cases[:, 0], reach.beach_slope, -curve.edges[-1])
    aim, rows = max(0.98 * tolerance, 1e-10), np.arange(len(cases))
    density = min(max(0.12 * aim ** (-1 / 6), 0.7), 10.0)
    for _ in range(6):
        stepping.march(
            stepping.table(theory),
            np.array(curve.edges),
            curve.coefficients,
            x,
            span,
            cases,
            rows,
            wall,
            admittance,
            (float(theory == "mmse"), float(conservative)),
            density,
            ends,
            fields,
            np.empty((2, x.size), dtype=complex),
        )
        error = ends[:, 2].real
        rows = (error > aim).nonzero()[0]
        if not rows.size:
            break
        density *= min(max(1.25 * (error.max() / aim) ** (1 / 6), 1.4), 8.0)
    return ends, fields


def _integrate(theory: str, conservative: bool, problem: ProfileProblem) -> Scattering:
    curve, x = problem.local()
    reach, shape = problem.reach, problem.incident.shape
    last = x.searchsorted(curve.edges[-1]) if reach.is_open else x.size
    # A bare step or wall has no bed to hold points.
    first = x.searchsorted(curve.edges[0]) if curve.edges[-1] > curve.edges[0] else last
    cases, span = _cases(problem.incident, 0, len(curve.coefficients) - 1), (int(first), int(last))
    ends, fields = _march(theory, conservative, curve, cases, problem.tolerance, x, span, reach)
    R, T, error, ky, kx0, kx1 = ends.T.reshape(6, *shape)
    fields = fields.reshape(*shape, 2, x.size)
    if first:
        wave = np.exp(1j * kx0[..., None] * (x[:first] - curve.edges[0]))
        back = R[..., None] / wave
        fields[..., 0, :first], fields[..., 1, :first] = wave + back, wave - back
        fields[..., 1, :first] *= 1j * kx0[..., None]
    if last < x.size:
        wave = T[..., None] * np.exp(1j * kx1[..., None] * (x[last:] - curve.edges[-1]))
        fields[..., 0, last:], fields[..., 1, last:] = wave, 1j * kx1[..., None] * wave
    error = error.real + (0 if reach.beach_slope is None else 0.01 * problem.tolerance)
    eta, gradient = fields[..., 0, :], fields[..., 1, :]
    flow = None if problem.z is None else depth_averaged_flow(theory, problem, eta, gradient)
    return Scattering(R, T, error, ky.real, eta, flow)
