"""The conditions on the first and last lines of the mesh."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from coastwaves.core.beds.shore import shore_admittance, wall_factor
from coastwaves.core.dispersion import progressive_root
from coastwaves.numerics.hierarchical import hierarchical
from coastwaves.numerics.quadrature import gauss
from coastwaves.scattering.elements.ends import EndCondition, decay_rates
from coastwaves.scattering.laplace.mesh import Side, unknowns_of
from coastwaves.scattering.vertical import FlatModes


class Flat(NamedTuple):
    """An end beyond which the bed is flat. Its ports are the amplitudes of the vertical modes."""

    end: EndCondition
    depth: float
    modes: FlatModes
    rates: np.ndarray
    top: np.ndarray  # each mode's value at the surface

    def amplitudes(self, case: int, u: np.ndarray) -> np.ndarray:
        return self.end.ports[case] @ u[self.end.unknowns]


@lru_cache(maxsize=32)
def _side_rule(p: int, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Gauss's rule on one cell, and the functions of a side of `count` cells at all its points."""
    t, w = gauss(2 * p + 8)
    values, basis = hierarchical(p, t)[0], np.zeros((count, t.size, count * p + 1))
    for i, block in enumerate(basis):
        block[:, i * p : (i + 1) * p + 1] = values
    return t, w, basis.reshape(-1, basis.shape[2])


def _quadrature(cuts: Sequence[float], p: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Depths and weights down a side, and its functions there, of shape (depth, unknown)."""
    (t, w, basis), edges = _side_rule(p, len(cuts) - 1), np.array(cuts)[:, None]
    lengths = edges[1:] - edges[:-1]
    return (edges[:-1] + lengths * t).ravel(), (lengths * w).ravel(), basis


def flat_end(side: Side, p: int, nu: np.ndarray, ky: np.ndarray) -> Flat:
    modes, ports, rates, k, top = _projected(tuple(side.cuts), p, nu.tobytes(), ky.tobytes())
    return Flat(
        EndCondition(unknowns_of(side, p), ports, rates, 1, k), side.cuts[-1], modes, rates, top
    )


@lru_cache(maxsize=8)
def _projected(
    cuts: tuple[float, ...], p: int, nu: bytes, ky: bytes
) -> tuple[FlatModes, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The modes (case, 1, mode), ports, rates, k and surface values of an end.

    The beds of a sweep mostly share their ends, so these are kept. Do not write to them.
    """
    (depths, weights, basis), h = _quadrature(cuts, p), cuts[-1]
    modes = FlatModes.of(np.frombuffer(nu)[:, None] * h, p + 2)
    f = modes.values(np.concatenate([[0.0], depths / h])) / h**0.5
    rates = decay_rates(modes.eigenvalues()[:, 0], h, np.frombuffer(ky))
    ports = f[:, 1:].swapaxes(1, 2) @ (weights[:, None] * basis)
    return modes, ports, rates, modes.roots[:, 0, 0] / h, f[:, 0].copy()


def wall_end(side: Side, p: int, nu: np.ndarray, reflection: float) -> EndCondition:
    (_, weights, basis), h = _quadrature(side.cuts, p), side.cuts[-1]
    ports, k = np.linalg.cholesky((basis.T * weights) @ basis).T, progressive_root(nu * h) / h
    impedance = -1j * wall_factor(reflection) * k[:, None] * np.ones(len(ports))
    return EndCondition(
        unknowns_of(side, p), np.tile(ports, (nu.size, 1, 1)), impedance, len(ports), k
    )


def beach_end(side: Side, p: int, nu: np.ndarray, distance: float) -> EndCondition:
    """The absorbing end, a short `distance` from the shoreline.

    So near it, the potential is a constant plus a multiple of log r, whose flux is even in the
    angle θ below the surface. The long-wave condition holds for the mean over θ.
    """
    depths, weights, basis = _quadrature(side.cuts, p)
    square = distance**2 + depths**2
    shares = weights * distance / square
    wedge = shares.sum()
    admittance = shore_admittance(nu, wedge, np.exp(shares @ np.log(square) / (2 * wedge)))
    port = np.tile(shares @ basis / wedge, (nu.size, 1, 1))
    return EndCondition(unknowns_of(side, p), port, -admittance[:, None], 1, np.abs(admittance))
