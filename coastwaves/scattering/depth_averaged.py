"""Shallow-water, Eckart and mild-slope theories of a profile (Staziker 1995, chapters 2 to 4)."""

from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.errors import InputError, NotApplicableError
from coastwaves.core.profile import Profile
from coastwaves.core.result import Report
from coastwaves.core.sampling import Sampling
from coastwaves.core.shore import shore_admittance, wall_factor
from coastwaves.core.waves import Waves
from coastwaves.scattering import magnus
from coastwaves.scattering.problem import Answer, Problem
from coastwaves.scattering.report import report
from coastwaves.scattering.vertical import depth_averaged_flow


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
    """`shallow_water`, `eckart` and `eckart_improved`, whose wavenumbers are explicit."""
    problem = Problem(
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
    """`mse` and `mmse`."""
    checks.choice("matching", matching, ("conservative", "classical"))
    problem = Problem(
        bed, waves, where, tolerance=tolerance, wall=wall, shore_depth=shore_depth, z=z
    )
    return _solve(theory, problem, method, trial_functions, matching=matching)


def _solve(
    theory: str, problem: Problem, method: str, trial_functions: int | None, **own: str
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
    from coastwaves.scattering.chamberlain.model import solve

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


def _integrate(theory: str, conservative: bool, problem: Problem) -> Answer:
    curve, x = problem.local()
    reach, incident, shape = problem.reach, problem.incident, problem.incident.shape
    cases = np.empty((*shape, 2))
    cases[..., 0], cases[..., 1] = incident.nu[:, None], np.sin(incident.angle)
    cases = cases.reshape(-1, 2)
    first = np.searchsorted(x, curve.edges[0])
    last = np.searchsorted(x, curve.edges[-1]) if reach.is_open else x.size
    if curve.edges[-1] == curve.edges[0]:  # a bare step or wall has no bed to hold points
        first = last
    ends = np.empty((len(cases), 6), dtype=complex)
    fields = np.empty((len(cases), 2, x.size), dtype=complex)
    density = min(max(0.12 * problem.tolerance ** (-1 / 6), 0.7), 10.0)
    wall = magnus.OPEN if reach.wall is None else float(wall_factor(reach.wall))
    admittance = np.zeros(len(cases), dtype=complex)
    if reach.beach_slope is not None:
        wall = magnus.BEACH
        admittance = shore_admittance(cases[:, 0], reach.beach_slope, -curve.edges[-1])
    rows = np.arange(len(cases))
    for _ in range(6):
        magnus.march(
            magnus.table(theory),
            curve.edges,
            curve.coefficients,
            x,
            (first, last),
            cases,
            rows,
            wall,
            admittance,
            (float(theory == "mmse"), float(conservative)),
            density,
            ends,
            fields,
        )
        error = ends[:, 2].real
        rows = np.flatnonzero(error > max(problem.tolerance, 1e-10))
        if not rows.size:
            break
        density *= min(1.25 * (error.max() / max(problem.tolerance, 1e-10)) ** (1 / 6), 4.0)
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
    return Answer(R, T, error, ky.real, eta, flow)
