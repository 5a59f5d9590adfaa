"""The vertical modes of the series, and the matrices that couple them.

With modes f orthonormal in σ = −z/h, and φ = Σ uⱼ(x) fⱼ, the energy of Staziker's equation 4.23 is

    ∫ h u′·u′ + 2 h′ u′·B u + (h′²/h) u·C u + u·(D/h + h k_y²) u dx,

where B = ∫ f gᵀ dσ, C = ∫ g gᵀ dσ, g = h ∂f/∂h at fixed z, and D is diagonal. All depend on νh
alone, so they are tabulated once, on unit panels of log νh.

The sloping-bottom mode σ² − σ³ of Athanassoulis and Belibassakis (1999) is made orthogonal to
the others. That leaves the space the same and the matrices well conditioned, and on a flat bed
it then decays like one more mode.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from coastwaves.numerics.piecewise import chebyshev_rule
from coastwaves.numerics.quadrature import panels
from coastwaves.scattering.vertical import FlatModes

_DEGREE = 15


class ModeBasis:
    """`count` modes of a flat bed, and after them the sloping-bottom mode if it is wanted."""

    def __init__(self, count: int, sloping: bool) -> None:
        self.count, self.sloping, self.size = count, sloping, count + sloping

    def matrices(self, nu_h: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """B and C, on two new last axes, and the diagonal of D, on one."""
        n, table = self.size, self._interpolate(nu_h, 0)
        B, C = (table[..., i * n * n : (i + 1) * n * n].reshape(*nu_h.shape, n, n) for i in (0, 1))
        return B, C, table[..., 2 * n * n :]

    def at(self, nu_h: np.ndarray, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """f and ∂f/∂σ, along a new last axis."""
        flat = FlatModes.of(nu_h, self.count)
        f, slope = flat.values(sigma), flat.slopes(sigma)
        if self.sloping:
            return _with_sloping(f, slope, sigma, self._interpolate(nu_h, 1))
        return f, slope

    def projection(self, nu: float, shallow: float, deep: float) -> np.ndarray:
        """The shallow side's amplitudes at a step, from the deep side's."""
        sigma, weights = _rule(self.count, math.ceil(math.log2(max(nu * shallow, 1.0))))
        own = self.at(np.array(nu * shallow), sigma)[0]
        return (own.T * weights) @ self.at(np.array(nu * deep), sigma * shallow / deep)[0]

    def _interpolate(self, nu_h: np.ndarray, which: int) -> np.ndarray:
        t = np.log(nu_h).ravel()
        panel = np.floor(t)
        terms = np.cos(np.arccos(2 * (t - panel) - 1)[:, None] * np.arange(_DEGREE + 1))
        values = np.empty((t.size, self.count + 1 if which else self.size * (2 * self.size + 1)))
        for index in range(int(panel.min()), int(panel.max()) + 1):
            if (inside := panel == index).any():
                values[inside] = terms[inside] @ _table(self.count, self.sloping, index)[which]
        return values.reshape(*nu_h.shape, -1)


@lru_cache(maxsize=64)
def _rule(count: int, halvings: int) -> tuple[np.ndarray, np.ndarray]:
    """A rule in σ for products of the modes, graded toward the surface for deep water."""
    even = np.linspace(0, 1, count // 3 + 2)
    sigma, weights = panels(np.union1d(even, 0.5 ** np.arange(max(halvings - 1, 0))), 22)
    return sigma.ravel(), weights.ravel()


def _with_sloping(
    f: np.ndarray, slope: np.ndarray, sigma: np.ndarray, blend: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Append the mode that `blend` makes of the others and of σ² − σ³."""
    cubic = sigma * sigma * (1 - sigma), sigma * (2 - 3 * sigma)
    extra = [
        (a * blend[..., :-1]).sum(axis=-1) + b * blend[..., -1] for a, b in zip((f, slope), cubic)
    ]
    return np.append(f, extra[0][..., None], -1), np.append(slope, extra[1][..., None], -1)


@lru_cache(maxsize=256)
def _table(count: int, sloping: bool, panel: int) -> tuple[np.ndarray, np.ndarray]:
    """Chebyshev series of B, C and D side by side, and of the sloping mode's blend."""
    nodes, to_series = chebyshev_rule(_DEGREE)
    y = np.exp(panel + (nodes + 1) / 2)[:, None]
    sigma, weights = _rule(count, max(math.ceil(math.log2(y.max())), 0))
    flat = FlatModes.of(y, count)
    f, slope, D = flat.values(sigma), flat.slopes(sigma), flat.eigenvalues()
    blend, D = np.zeros((y.size, count + 1)), D[:, 0]
    if sloping:
        cubic = sigma * sigma * (1 - sigma)
        blend[:, :-1], blend[:, -1] = -(cubic * weights) @ f, 1
        square = _with_sloping(f, slope, sigma, blend[:, None])[0][..., -1] ** 2 @ weights
        blend /= np.sqrt(square)[:, None]
        f, slope = _with_sloping(f, slope, sigma, blend[:, None])
        top = (flat.values(np.zeros(1))[:, 0] * blend[:, :-1]).sum(axis=1)
        D = np.column_stack([D, slope[..., -1] ** 2 @ weights - y[:, 0] * top**2])
    derivative = 2 * chebyshev.chebvander(nodes, _DEGREE - 1) @ chebyshev.chebder(to_series)
    g = np.tensordot(derivative, f - f.mean(axis=0), 1) - sigma[:, None] * slope
    B, C = ((a.transpose(0, 2, 1) * weights @ g).reshape(y.size, -1) for a in (f, g))
    return to_series @ np.hstack([B, C, D]), to_series @ blend
