"""The second-kind equation on a hump, with only the progressive mode of its kernel.

Lengths are in units of the flat depth. With the integrating factor J of Staziker (1995, eq. 5.20)
and Z = J ζ, equation 5.18 is the pair

    Z′ = k J p,    p′ = −(k + 2v) Z / J,

which holds no slope of the bed. Z and p are therefore continuous at corners and at steps.
"""

import math

import numpy as np

from coastwaves.core import Progress
from coastwaves.core.checks import require_memory
from coastwaves.numerics import magnus, quadrature
from coastwaves.numerics.jit import kernel
from coastwaves.numerics.piecewise import subdivide
from coastwaves.scattering.hump.kernels import Complex, Real
from coastwaves.scattering.hump.shape import Hump

_MOST_STEPS = 2_000_000


def converge(
    hump: Hump, k: Real, x: Real, y: Real, slope: Real, tolerance: float, progress: Progress
) -> tuple[Complex, Complex, Complex, Complex, Real]:
    """Halve the steps until R, T and ζ settle, for an incident wave exp(ikx).

    `y` and `slope` are the bed's height and its rise at the field points x. Returns R, T at the
    bed's last x, ζ and its derivative at x, and the error.
    """
    samples = hump.height(quadrature.panels(hump.edges, 8)[0])
    rise = np.abs(np.diff(samples)).sum(axis=1)
    phase = k.max() * np.diff(hump.edges) + (4.0 + k.max()) * rise
    counts = np.ceil(np.where(rise > 0.0, 2.0 * phase + hump.is_curved, 1.0))
    require_memory(
        200.0 * (counts.sum() + k.size * x.size),
        f"A hump {k.max() * hump.length / (2 * np.pi):.3g} wavelengths long",
        "Check the units of the periods, or ask for fewer points.",
    )
    inside = x.clip(0.0, hump.length)
    counts, before, error = counts.astype(int), None, np.full(k.size, np.inf)
    while True:
        progress(min(counts.sum() / _MOST_STEPS, 1.0))
        piece, fraction = subdivide(counts)
        edges = hump.edges[piece] + fraction * np.diff(hump.edges)[piece]
        edges = np.append(edges, hump.length)
        after = np.searchsorted(edges, inside)
        first, last = np.append(edges[:-1], inside), np.append(edges[1:], edges[after])
        nodes = first[:, None] + (last - first)[:, None] * magnus.FOURTH
        ends, Z, p = _march(k, last - first, hump.height(nodes), after, y)
        now = np.hstack((ends, Z))
        if before is not None:
            # The method is of fourth order, so the true error is near a fifteenth of the change.
            worst, error = error.max(), np.abs(now - before).max(axis=1) / 4.0 + 1e-13
            if error.max() <= tolerance or counts.sum() > _MOST_STEPS:
                break
            if error.max() > 0.5 * worst and worst < 1e-9:  # only rounding is left
                break
        before, counts = now, 2 * counts
    k = k[:, None]
    turn = k * (x - inside)
    value, p = Z * np.cos(turn) + p * np.sin(turn), p * np.cos(turn) - Z * np.sin(turn)
    decay = np.exp(-2.0 * k)
    cosh_squared = np.exp(2.0 * k * (y - 1.0)) * (1.0 + np.exp(-2.0 * k * y)) ** 2
    u = -2.0 * k * slope * cosh_squared / (4.0 * k * decay + 1.0 - decay**2)
    return ends[:, 0], ends[:, 1], value, k * p + 2.0 * u * value, error


@kernel
def _coefficients(k: float, scale: float, y: float) -> tuple[float, float]:
    """Return J and k + 2v at a height y of the bed; `scale` is c0² exp(2k)."""
    sinh = -0.5 * scale * math.exp(2.0 * k * (y - 1.0)) * math.expm1(-4.0 * k * y)
    return math.exp(scale * math.exp(-2.0 * k) * y + 0.5 * sinh / k), k + sinh


@kernel
def _march(
    wavenumbers: Real, width: Real, height: Real, after: np.ndarray, y: Real
) -> tuple[Complex, Complex, Complex]:
    """March from the transmitted wave to the incident one by the fourth-order Magnus rule.

    The steps of the mesh come first. Each later one reaches a field point, where the bed's height
    is `y`, from the edge `after` it. Returns R and T, and ζ and p at the points.
    """
    steps = width.size - after.size
    ends = np.empty((wavenumbers.size, 2), np.complex128)
    value = np.empty((wavenumbers.size, after.size), np.complex128)
    flux = np.empty((wavenumbers.size, after.size), np.complex128)
    Z, p = np.empty(width.size + 1, np.complex128), np.empty(width.size + 1, np.complex128)
    for row in range(wavenumbers.size):
        k = wavenumbers[row]
        scale = 8.0 * k / (4.0 * k * math.exp(-2.0 * k) - math.expm1(-4.0 * k))
        Z[steps], p[steps] = 1.0, 1j
        for n in range(width.size):
            i = steps - 1 - n if n < steps else n
            source, target = (i + 1, i) if n < steps else (after[n - steps], n + 1)
            J1, q1 = _coefficients(k, scale, height[i, 0])
            J2, q2 = _coefficients(k, scale, height[i, 1])
            back = magnus.fourth_order((0.0, k * J2, -q2 / J2), (0.0, k * J1, -q1 / J1), -width[i])
            Z[target], p[target] = magnus.step(back, (Z[source], p[source]))
        transmission = 2.0 / (Z[0] - 1j * p[0])
        ends[row, 0], ends[row, 1] = transmission * Z[0] - 1.0, transmission
        for j in range(after.size):
            value[row, j] = transmission * Z[steps + 1 + j] / _coefficients(k, scale, y[j])[0]
            flux[row, j] = transmission * p[steps + 1 + j]
    return ends, value, flux
