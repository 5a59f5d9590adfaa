"""`full_linear`: Laplace's equation under the linear surface condition, on any profile."""

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from coastwaves.core.dispersion import progressive_root
from coastwaves.core.profile import Profile
from coastwaves.core.result import Report
from coastwaves.core.sampling import Sampling
from coastwaves.core.shore import shore_admittance, wall_factor
from coastwaves.core.waves import Waves
from coastwaves.numerics.hierarchical import hierarchical
from coastwaves.numerics.quadrature import gauss
from coastwaves.scattering.elements.ends import Closure, End, beyond, decay_rates
from coastwaves.scattering.elements.grading import Level
from coastwaves.scattering.elements.ladder import Rung, refine
from coastwaves.scattering.elements.outline import Outline
from coastwaves.scattering.laplace.cells import Cells
from coastwaves.scattering.laplace.mesh import Side, unknowns_of
from coastwaves.scattering.problem import Problem
from coastwaves.scattering.report import report
from coastwaves.scattering.vertical import orthonormal_modes


def solve(
    bed: Profile,
    waves: Waves,
    where: Sampling,
    *,
    tolerance: float = 1e-4,
    wall: float | None = None,
    shore_depth: float | None = None,
    z: Any = None,
) -> Report:
    """The exact linear answer, to `tolerance`."""
    problem = Problem(
        bed, waves, where, tolerance=tolerance, wall=wall, shore_depth=shore_depth, z=z
    )
    curve, x = problem.local()
    outline = Outline(curve, problem.reach.is_open, problem.reach.wall is not None)
    return report(
        "full_linear", problem, refine(problem, partial(_solve_level, problem, outline, x))
    )


class _Flat(NamedTuple):
    """An end beyond which the bed is flat. Its ports are the amplitudes of the vertical modes."""

    end: End
    depth: float
    rates: np.ndarray
    top: np.ndarray  # each mode's value at the surface

    def amplitudes(self, case: int, u: np.ndarray) -> np.ndarray:
        return self.end.ports[case] @ u[self.end.unknowns]


def _solve_level(
    problem: Problem, outline: Outline, x: np.ndarray, level: Level, nu: np.ndarray, ky: np.ndarray
) -> Rung:
    reach, p = problem.reach, level.order
    cells = Cells(outline, level, reach.beach_slope is not None)
    mesh = cells.mesh
    a, b = mesh.lines[0], mesh.lines[-1]
    flats = [_flat(mesh.sides[0][0], p, nu, ky)]
    if reach.wall is not None:
        shore = _wall(mesh.sides[-1][1], p, nu, reach.wall)
    elif reach.beach_slope is not None:
        shore = _beach(mesh.sides[-1][1], p, nu, -b)
    else:
        flats.append(_flat(mesh.sides[-1][1], p, nu, ky))
        shore, leaving, growth = flats[1].end, flats[1], flats[1].rates[:, 0] * (b - outline.last)
        if growth.real.max() > 1:  # the wave is turned back, and has faded over the margin
            side = mesh.sides[np.abs(mesh.lines - outline.last).argmin()][0]
            leaving, growth = _flat(side, p, nu, ky), 0 * growth
    closure, sea = Closure(cells.skyline, flats[0].end, shore), flats[0]
    incident = np.exp(sea.rates[:, 0] * (outline.first - a)) / sea.top[:, 0]
    first, last = np.searchsorted(x, a), np.searchsorted(x, b) if reach.is_open else x.size
    outside = [(slice(0, first), a - x[:first]), (slice(last, None), x[last:] - b)]
    surface = cells.surface(x[first:last]) if x.size else None

    def solution(case: int) -> np.ndarray:
        u = closure.solve(case, cells.assemble(nu[case], ky[case]))
        return u * (2 * sea.rates[case, 0] * incident[case])

    def series(case: int, u: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
        flat, arriving = flats[side], 0j if side else incident[case]
        return beyond(flat.amplitudes(case, u), flat.rates[case], outside[side][1], arriving)

    values = np.zeros((nu.size, 2 + x.size), dtype=complex)
    for case in range(nu.size):
        u = solution(case)
        values[case, 0] = sea.amplitudes(case, u)[0]
        if reach.is_open:
            values[case, 1] = leaving.amplitudes(case, u)[0]
        if surface is not None:
            eta = values[case, 2:]
            eta[first:last] = (u[surface[0]] * surface[1]).sum(axis=1)
            for side, flat in enumerate(flats):
                eta[outside[side][0]] = series(case, u, side)[0] @ flat.top[case]
    values[:, 0] = (values[:, 0] - incident) * incident * sea.top[:, 0] ** 2
    if reach.is_open:
        values[:, 1] *= leaving.top[:, 0] * np.exp(growth)

    def details() -> tuple[np.ndarray | None, None]:
        if problem.z is None:
            return None, None
        flow = np.empty((nu.size, 3, *problem.z.shape), dtype=complex)
        inner_x, inner_depth = np.broadcast_arrays(x[first:last], -problem.z[:, first:last])
        for case in range(nu.size):
            u = solution(case)
            inner = cells.flow(u, ky[case], inner_x.ravel(), inner_depth.ravel())
            flow[case, :, :, first:last] = inner.reshape(3, *inner_x.shape)
            for side, flat in enumerate(flats):
                (amplitude, outward), h, points = (
                    series(case, u, side),
                    flat.depth,
                    outside[side][0],
                )
                sigma = -problem.z[:, points] / h
                f, f_sigma, _ = orthonormal_modes(np.array(nu[case] * h), amplitude.shape[1], sigma)
                parts = f * amplitude, f * outward * (2 * side - 1), -f_sigma * amplitude / h
                flow[case, :, :, points] = np.sum(parts, axis=-1) / np.sqrt(h)
        return flow, None

    return Rung(values, details)


@cache
def _side_rule(p: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    t, w = gauss(2 * p + 8)
    return t, w, hierarchical(p, t)[0]


def _quadrature(side: Side, p: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Depths and weights down a side, and its functions there, of shape (depth, unknown)."""
    (t, w, values), cuts = _side_rule(p), np.array(side.cuts)[:, None]
    basis = np.zeros((len(cuts) - 1, t.size, (len(cuts) - 1) * p + 1))
    for i, block in enumerate(basis):
        block[:, i * p : (i + 1) * p + 1] = values
    lengths = cuts[1:] - cuts[:-1]
    return (
        (cuts[:-1] + lengths * t).ravel(),
        (lengths * w).ravel(),
        basis.reshape(-1, basis.shape[2]),
    )


def _flat(side: Side, p: int, nu: np.ndarray, ky: np.ndarray) -> _Flat:
    (depths, weights, basis), h = _quadrature(side, p), side.cuts[-1]
    f, _, eigenvalues = orthonormal_modes(nu[:, None] * h, p + 2, np.append(0.0, depths / h))
    f, rates = f / np.sqrt(h), decay_rates(eigenvalues[:, 0], h, ky)
    ports = f[:, 1:].swapaxes(1, 2) @ (weights[:, None] * basis)
    end = End(unknowns_of(side, p), ports, rates, 1, np.sqrt(-eigenvalues[:, 0, 0]) / h)
    return _Flat(end, h, rates, f[:, 0])


def _wall(side: Side, p: int, nu: np.ndarray, reflection: float) -> End:
    (_, weights, basis), h = _quadrature(side, p), side.cuts[-1]
    ports, k = np.linalg.cholesky((basis.T * weights) @ basis).T, progressive_root(nu * h) / h
    impedance = -1j * wall_factor(reflection) * k[:, None] * np.ones(len(ports))
    return End(unknowns_of(side, p), np.tile(ports, (nu.size, 1, 1)), impedance, len(ports), k)


def _beach(side: Side, p: int, nu: np.ndarray, distance: float) -> End:
    """The absorbing end, a short `distance` from the shoreline.

    So near it, the potential is a constant plus a multiple of log r, whose flux is even in the
    angle θ below the surface. The long-wave condition holds for the mean over θ.
    """
    depths, weights, basis = _quadrature(side, p)
    square = distance**2 + depths**2
    shares = weights * distance / square
    wedge = shares.sum()
    admittance = shore_admittance(nu, wedge, np.exp(shares @ np.log(square) / (2 * wedge)))
    port = np.tile(shares @ basis / wedge, (nu.size, 1, 1))
    return End(unknowns_of(side, p), port, -admittance[:, None], 1, np.abs(admittance))
