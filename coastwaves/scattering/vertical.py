"""How the flow varies over the depth: in the depth-averaged theories, and mode by mode."""

from typing import Any, NamedTuple

import numpy as np

from coastwaves.core.dispersion import (
    evanescent_roots,
    group_ratio,
    progressive_mode,
    progressive_root,
)
from coastwaves.core.mild_slope import coefficients
from coastwaves.scattering.problem import ProfileProblem


def depth_averaged_flow(
    theory: str, problem: ProfileProblem, eta: np.ndarray, gradient: np.ndarray
) -> np.ndarray:
    """The `flow` of an answer, from η and η′ at the problem's x.

    It is η times the progressive mode at the theory's own wavenumber. Shallow-water flow is
    uniform over the depth, and continuity gives its upward velocity.
    """
    assert problem.z is not None
    z, h, nu = problem.z, problem.depth, problem.incident.nu[:, None, None, None]
    slope = problem.reach.curve(problem.x, 1)
    if problem.reach.wall is not None:
        slope[problem.x == problem.reach.curve.edges[-1]] = problem.reach.curve.ends(1)[1][-1]
    eta, gradient = eta[:, :, None], gradient[:, :, None]
    if theory == "shallow_water":
        upward = nu * eta + z / h * (nu * eta + slope * gradient)
        return np.stack(np.broadcast_arrays(eta, gradient, upward))

    def mode(depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        k = coefficients(theory, nu, depth).k
        w, rising = progressive_mode(k * depth, -z / depth)
        return w, k * rising

    w, w_z = mode(h)
    w_h = (mode(h * (1 + 1e-5))[0] - mode(h * (1 - 1e-5))[0]) / (2e-5 * h)
    return np.stack([eta * w, gradient * w + eta * slope * w_h, eta * w_z])


class FlatModes(NamedTuple):
    """The vertical modes of flat beds, orthonormal in σ = −z/h, along a last axis.

    `roots` holds kh, β₁h, β₂h, ... for each bed, and `norms` the modes' factors.
    """

    roots: np.ndarray
    norms: np.ndarray

    @classmethod
    def of(cls, nu_h: np.ndarray, count: int) -> "FlatModes":
        kh, bh = progressive_root(nu_h), evanescent_roots(nu_h, count - 1)
        first = kh / np.sqrt(group_ratio(kh) * nu_h)
        rest = (0.5 + np.sin(2 * bh) / (4 * bh)) ** -0.5
        return cls(
            *(np.concatenate([a[..., None], b], axis=-1) for a, b in ((kh, bh), (first, rest)))
        )

    def select(self, index: Any) -> "FlatModes":
        return FlatModes(self.roots[index], self.norms[index])

    def eigenvalues(self) -> np.ndarray:
        """−(kh)², (β₁h)², ..."""
        squares = self.roots**2
        squares[..., 0] *= -1
        return squares

    def values(self, sigma: np.ndarray) -> np.ndarray:
        """The modes at σ, which broadcasts against the beds."""
        f = np.cos(self.roots * (1 - sigma[..., None]))
        f[..., 0] = progressive_mode(self.roots[..., 0], sigma)[0]
        return f * self.norms

    def slopes(self, sigma: np.ndarray) -> np.ndarray:
        """Their derivatives in σ."""
        f = np.sin(self.roots * (1 - sigma[..., None]))
        f[..., 0] = -progressive_mode(self.roots[..., 0], sigma)[1]
        return f * (self.norms * self.roots)
