"""The free surface's share of the kernel, as a short sum of products.

Less its rigid-lid sum, Staziker's (1995) kernel (5.26) is, in units of the flat depth,

    (1 / pi) integral of nu tanh(mu) f(y) f(y0) cos(mu (x - x0)) / (mu (mu tanh(mu) - nu)) d mu,

with f = sinh(mu y) / sinh(mu), passing below the pole at mu = k. The midpoint rule converges
exponentially on it once the pole's part is added in closed form. Only the weights, and that part,
depend on the frequency.
"""

from dataclasses import dataclass

import numpy as np

from coastwaves.scattering.hump.kernels import Complex, Real


@dataclass(frozen=True)
class SurfaceRule:
    """Wavenumbers `mu`, their `weights` for each frequency, and the weight of each `pole`."""

    mu: Real
    weights: Real
    pole: Complex


def radiation(k: Real) -> Real:
    """Return c0^2 cosh^2(k) / (2 k) of Staziker (1995, eq. 5.56), for unit depth."""
    tanh = np.tanh(k)
    return 1.0 / (k * (1.0 - tanh**2) + tanh)


def reach(accuracy: float) -> float:
    """Return the distance, in depths, over which the slowest decaying mode falls to `accuracy`."""
    return float(-2.0 / np.pi * np.log(accuracy))


def rule_size(span: float, gap: float, accuracy: float) -> int:
    """Return about how many wavenumbers `surface_rule` takes."""
    return int(-np.log(accuracy) / gap * (span + reach(accuracy)) / (2.0 * np.pi)) + 2


def surface_rule(k: Real, span: float, gap: float, accuracy: float) -> SurfaceRule:
    """Return the rule for points at most `span` apart whose depths add up to at least `gap`.

    Of a few spacings, the one that keeps its nodes furthest from every pole is taken.
    """
    steps = 2.0 * np.pi / (span + reach(accuracy)) * np.linspace(1.0, 0.9, 8)
    step = steps[np.abs(np.cos(np.pi * k / steps[:, None])).min(axis=1).argmax()]
    mu = step * (np.arange(int(-np.log(accuracy) / (gap * step)) + 2) + 0.5)
    nu, tanh = (k * np.tanh(k))[:, None], np.tanh(mu)
    weights = step / np.pi * nu * tanh / (mu * (mu * tanh - nu))
    return SurfaceRule(
        mu, weights, radiation(k) * np.tanh(k) ** 2 * (1j - np.tan(np.pi * k / step))
    )
