"""Staziker's (1995, sections 5.6 and 5.7) own method: a truncated kernel and a sine series.

Lengths are in units of the flat depth, and the sines span the raised part of the bed.
"""

from functools import cache

import numpy as np

from coastwaves.core.checks import require_memory
from coastwaves.core.dispersion import evanescent_roots, progressive_mode
from coastwaves.numerics import quadrature
from coastwaves.numerics.piecewise import subdivide
from coastwaves.scattering.hump.galerkin import GalerkinSolution
from coastwaves.scattering.hump.kernels import Complex, Real
from coastwaves.scattering.hump.panels import MOST_TERMS, HumpPanels, nodes
from coastwaves.scattering.hump.shape import Hump
from coastwaves.scattering.hump.surface import radiation

_NODES = 10  # Gauss nodes on an interval
_DECAY = 100.0  # most e-foldings of the last mode on an interval


class SineSeries:
    """The trial functions sin(jπ x / l), and the kernel's first modes acting on them.

    An integrand turns through at most `turn` radians on one interval of the quadrature.
    """

    def __init__(
        self, hump: Hump, wavenumber: float, kernel_terms: int, sine_terms: int, turn: float = 6.0
    ) -> None:
        self.start, end = hump.extent
        self.rates = np.pi * np.arange(1, sine_terms + 1) / (end - self.start)
        self.kernel_terms = kernel_terms
        edges = np.unique(hump.edges.clip(self.start, end))
        samples = hump.height(edges[:-1, None] + np.diff(edges)[:, None] * np.linspace(0, 1, 17))
        rise, fastest = 16 * np.abs(np.diff(samples)).max(axis=1), np.pi * kernel_terms
        phase = (fastest + wavenumber) * rise + (self.rates[-1] + wavenumber) * np.diff(edges)
        counts = np.ceil(np.maximum(phase / turn, fastest * np.diff(edges) / _DECAY))
        require_memory(
            8.0 * counts.sum() * (kernel_terms + 1) * (_NODES * (6 * sine_terms + 16) + 200),
            f"A truncation to {kernel_terms} kernel terms and {sine_terms} sine terms",
            "Take fewer, or leave both out for the converged answer.",
        )
        piece, fraction = subdivide(counts.astype(int))
        self.edges = np.append(edges[piece] + fraction * np.diff(edges)[piece], end)
        self.x, self.weight = quadrature.panels(self.edges, _NODES)
        self.y = hump.height(self.x)
        self.sines = self.at(self.x)

    def at(self, x: Real) -> Real:
        """Return the trial functions at x, along a new last axis."""
        return np.sin((x[..., None] - self.start) * self.rates)

    def operator(self, k: float) -> Complex:
        """Return the kernel (5.54) applied to each trial function, at the nodes."""
        wave = progressive_mode(k, 1.0 - self.y)[1][None]
        beta = evanescent_roots(k * np.tanh(k), self.kernel_terms)
        modes = np.sin(beta[:, None, None] * self.y)
        norms = -2.0 / (2.0 * beta + np.sin(2.0 * beta))
        progressive = self._sum(np.array([-1j * k]), wave, 1j * radiation(np.array([k])))
        return progressive + self._sum(beta, modes, norms)

    def solve(self, k: float) -> tuple[Complex, complex, complex, float]:
        """Return the sines' coefficients, R and T about x = 0, and the residual's norm (5.61)."""
        applied = self.operator(k).reshape(self.x.size, -1)
        tests = (self.weight[..., None] * self.sines).reshape(self.x.size, -1).T
        free = (-1j * progressive_mode(k, 1.0 - self.y)[1] * np.exp(1j * k * self.x)).ravel()
        load = tests @ free
        series = np.linalg.lstsq(tests @ applied, load, rcond=None)[0]
        factor = 1j * radiation(np.array(k))
        misfit = self.weight.ravel() @ np.abs(applied @ series - free) ** 2 / self.weight.sum()
        return series, -factor * load @ series, 1 - factor * load.conj() @ series, np.sqrt(misfit)

    def _sum(self, beta: np.ndarray, modes: Real, norms: np.ndarray) -> np.ndarray:
        """Sum norm mode(x0) ∫ exp(−β |x − x0|) mode(x) sine(x) dx over the modes.

        The exponential is integrated exactly against each interval's polynomials, so that its
        kink at x0 costs no accuracy, and is carried from one interval to the next.
        """
        distance, within, from_start = _exponential_moments()
        widths = np.diff(self.edges)
        decay = np.exp(-(beta[:, None] * widths)[..., None] * distance)
        source = (modes * self.weight)[..., None] * self.sines
        result = (decay @ within).reshape(*modes.shape, _NODES) @ source
        left = decay @ from_start
        ends = np.stack((left, left[..., ::-1]), axis=2)
        leaving, across = ends @ source, np.exp(-beta[:, None, None] * widths[:, None])
        arriving = np.zeros_like(leaving)
        for i in range(1, widths.size):
            arriving[:, i, 0] = across[:, i - 1] * arriving[:, i - 1, 0] + leaving[:, i - 1, 1]
            arriving[:, -1 - i, 1] = across[:, -i] * arriving[:, -i, 1] + leaving[:, -i, 0]
        result += ends.swapaxes(2, 3) @ arriving
        return np.einsum("npa,npaj->paj", norms[:, None, None] * modes, result)


def truncate(
    hump: Hump, panels: HumpPanels, k: Real, kernel_terms: int, sine_terms: int
) -> GalerkinSolution:
    """Solve at each frequency, and lay the sine series on the panels so that it has a flow.

    The error is left at zero: only a converged solution can measure it.
    """
    basis = SineSeries(hump, k.max(), kernel_terms, sine_terms)
    series, reflection, transmission, _ = map(np.array, zip(*map(basis.solve, k)))
    parts = np.ceil(panels.shape[:, 1].real * basis.rates[-1] / 2.0).astype(int)
    cuts = {i: list(np.linspace(-1.0, 1.0, n + 1)[1:-1]) for i, n in enumerate(parts) if n > 1}
    panels = panels.divide(cuts, np.full_like(panels.terms, MOST_TERMS))
    _, _, point, weights = nodes(panels, panels.terms)
    shape = (panels.terms.size, MOST_TERMS, MOST_TERMS)
    moments = weights.reshape(shape).swapaxes(1, 2) @ basis.at(point.real.reshape(shape[:2]))
    moments *= (panels.shape[:, 1:2].real * (np.arange(MOST_TERMS) + 0.5))[..., None]
    velocity = series @ moments.reshape(-1, sine_terms).T
    return GalerkinSolution(panels, velocity, reflection, transmission, np.zeros(k.size))


@cache
def _exponential_moments() -> tuple[Real, Real, Real]:
    """Return distances d on a unit interval, and the rules that sum exp(−cd) over them.

    With l the Lagrange polynomials of the Gauss nodes over their weights, the first rule gives
    ∫∫ l(s) l(t) exp(−c |s − t|) and the second ∫ l(s) exp(−cs).
    """
    distance, weight = quadrature.gauss(40)
    t, inner = quadrature.gauss(_NODES)

    def lagrange(s: Real) -> Real:
        return quadrature.interpolation(_NODES, 2 * s - 1) / inner

    overlap = 1 - distance[:, None]
    behind, ahead = lagrange(overlap * t), lagrange(overlap * t + distance[:, None])
    pairs = np.einsum("qi,qia,qib->qab", weight[:, None] * overlap * inner, behind, ahead)
    within = (pairs + pairs.swapaxes(1, 2)).reshape(distance.size, -1)
    return distance, within, weight[:, None] * lagrange(distance)
