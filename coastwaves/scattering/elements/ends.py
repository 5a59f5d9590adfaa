"""The open ends, the wall and the beach, joined to a real matrix through a few ports.

Only these conditions are complex, and they act through few combinations of the unknowns: the
ports. So the matrix is factored in real arithmetic, and a small complex system closes it.
"""

import cmath
from typing import NamedTuple

import numpy as np

from coastwaves.core import SolverError
from coastwaves.numerics.skyline import Skyline


class EndCondition(NamedTuple):
    """One end, for each of several cases.

    The rows of `ports`, of shape (case, port, unknown), weigh the end's `unknowns`. The energy
    gains `impedance` times the square of each port's value. Only the first `complex_ports` may
    have a complex impedance. `scale` is a real impedance of the usual size, which keeps the real
    matrix away from the natural frequencies of a closed basin.
    """

    unknowns: np.ndarray
    ports: np.ndarray
    impedance: np.ndarray
    complex_ports: int
    scale: np.ndarray


class Closure:
    """Solves the cases one by one, for a unit load on the first offshore port."""

    def __init__(self, skyline: Skyline, offshore: EndCondition, shore: EndCondition) -> None:
        self._skyline, self._ends, self._real, rest = skyline, (offshore, shore), [], []
        for end in self._ends:
            real = end.impedance.real.copy()
            real[:, : end.complex_ports] = 0.77 * end.scale[:, None]
            self._real.append(end.ports.transpose(0, 2, 1) * real[:, None] @ end.ports)
            rest.append((end.impedance - real)[:, : end.complex_ports])
        self._rest = np.concatenate(rest, axis=1)

    def solve(self, case: int, values: np.ndarray) -> np.ndarray:
        """The unknowns, given the matrix without its ends. `values` is overwritten."""
        rest, (offshore, shore) = self._rest[case], self._ends
        ports = np.zeros((rest.size, self._skyline.size))
        ports[0, offshore.unknowns] = offshore.ports[case, 0]
        ports[1:, shore.unknowns] = shore.ports[case, : shore.complex_ports]
        for end, real in zip(self._ends, self._real):
            self._skyline.add(values, end.unknowns[None], real[case : case + 1])
        responses = ports.copy()
        self._skyline.solve(values, responses)
        system = rest[:, None] * (ports @ responses.T)
        if not cmath.isfinite(system.sum()):
            raise SolverError(
                "The element matrix is singular; change the period or tolerance slightly."
            )
        if rest.size == 2:
            (a, b), (c, d) = system.tolist()
            return np.array([1 + d, -c]) / ((1 + a) * (1 + d) - b * c) @ responses
        identity = np.eye(rest.size)
        return np.linalg.solve(identity + system, identity[0]) @ responses


def decay_rates(eigenvalues: np.ndarray, depth: float, ky: np.ndarray) -> np.ndarray:
    """κ of each mode exp(−κ |x|) that leaves by a flat end; −i k_x for the progressive one."""
    return np.sqrt(eigenvalues / depth**2 + ky[:, None] ** 2 + 0j).conj()


def beyond(
    amplitudes: np.ndarray, rates: np.ndarray, distance: np.ndarray, incident: complex = 0j
) -> tuple[np.ndarray, np.ndarray]:
    """Each mode's amplitude at a `distance` outside an end, and its derivative outward.

    The `amplitudes` hold at the end, and the first includes the `incident` one. Both results have
    shape (distance, mode).
    """
    leaving = amplitudes.copy()
    leaving[0] -= incident
    values = leaving * np.exp(-rates * distance[:, None])
    slopes = -rates * values
    if incident:
        arriving = incident * np.exp(rates[0] * distance)
        values[:, 0] += arriving
        slopes[:, 0] += rates[0] * arriving
    return values, slopes
