"""What sets the depth-averaged theories apart: their coefficients, and their flow."""

from typing import Any

import numpy as np

from coastwaves.core import mild_slope
from coastwaves.core.dispersion import progressive_mode
from coastwaves.scattering.problem import ProfileProblem


def coefficients(theory: str, nu: Any, h: Any) -> mild_slope.Coefficients:
    """As in `core.mild_slope`, for the theories with explicit wavenumbers too."""
    if theory in ("mse", "mmse"):
        return mild_slope.coefficients(theory, nu, h)
    y = np.asarray(nu * h, dtype=float)
    kh, A, none = np.sqrt(y), np.ones(y.shape), np.zeros(y.shape)
    if theory != "shallow_water":
        kh, A = y / np.sqrt(np.tanh(y)), -np.expm1(-2 * y) / (2 * y)
    if theory == "eckart_improved":  # Staziker (1995), equation 3.23
        T = np.tanh(kh)
        kh = kh - (kh * T - y) / (T + kh * (1 - T * T))
    return mild_slope.Coefficients(kh / h, A * h, none, none)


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
