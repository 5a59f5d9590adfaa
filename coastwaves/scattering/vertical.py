"""How the flow varies over the depth: in the depth-averaged theories, and mode by mode."""

import numpy as np

from coastwaves.core.dispersion import (
    evanescent_roots,
    group_ratio,
    progressive_mode,
    progressive_root,
)
from coastwaves.core.mild_slope import coefficients
from coastwaves.scattering.problem import Problem


def depth_averaged_flow(
    theory: str, problem: Problem, eta: np.ndarray, gradient: np.ndarray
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


def orthonormal_modes(
    nu_h: np.ndarray, count: int, sigma: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first `count` vertical modes, orthonormal in σ = −z/h, along a new last axis.

    Returns their values and their derivatives in σ, where `nu_h` and `sigma` broadcast, and the
    eigenvalues −(kh)², (β₁h)², ... for each `nu_h`.
    """
    kh, bh = progressive_root(nu_h), evanescent_roots(nu_h, count - 1)
    scale = kh / np.sqrt(group_ratio(kh) * nu_h)
    first, rising = progressive_mode(kh, sigma)
    turn, norm = bh * (1 - sigma[..., None]), 1 / np.sqrt(0.5 + np.sin(2 * bh) / (4 * bh))
    return (
        np.concatenate([(scale * first)[..., None], norm * np.cos(turn)], axis=-1),
        np.concatenate([(-kh * scale * rising)[..., None], norm * bh * np.sin(turn)], axis=-1),
        np.concatenate([-(kh[..., None] ** 2), bh**2], axis=-1),
    )
