"""Coefficients of the mild-slope equations, in section and in plan (Staziker 1995, ch. 2 and 4).

With φ = η w(z; h) and w = 1 at the surface, each theory makes stationary

    ∫ A |∇η|² + 2 B η ∇h·∇η + (C |∇h|² − A k²) η²,

where A, B and C are the depth integrals of w², w ∂w/∂h and (∂w/∂h)². Only `mmse` keeps B and
C. For the mild-slope equations A is c c_g / g. The flux A ∇η + B η ∇h is continuous across a
change of slope, and no curvature of the bed is needed.
"""

from typing import Any, NamedTuple

import numpy as np

from coastwaves.core.dispersion import group_ratio, progressive_root


class Coefficients(NamedTuple):
    """k in 1/m, A in m, B without dimension and C in 1/m."""

    k: np.ndarray
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray


def coefficients(equation: str, nu: Any, h: Any) -> Coefficients:
    """The coefficients of the equation "mse" or "mmse" at ν = ω²/g and depth h, which broadcast."""
    y = np.asarray(nu * h, dtype=float)
    kh = progressive_root(y)
    A = group_ratio(kh) * y / kh**2
    B, C = _slope_terms(kh) if equation == "mmse" else (np.zeros(y.shape),) * 2
    return Coefficients(kh / h, A * h, B, C / h)


def _slope_terms(m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """B and C h at m = kh, from ∂w/∂h = k [(a u + 1) sinh u − b cosh u] / cosh m, u = k(z + h)."""
    deep = m > 20  # both are under 1e-15 there
    m = np.minimum(m, 20.0)
    T, S = np.tanh(m), 1 / np.cosh(m) ** 2
    a = -S / (m * S + T)
    b = (a * m + 1) * T
    # Integrals over 0 < u < m, divided by cosh² m; s is sinh u and c is cosh u.
    ss, cc, sc = (T - m * S) / 2, (T + m * S) / 2, T * T / 2
    usc = (m * (2 - S) - T) / 4
    uss = (2 * m * T - T * T - m * m * S) / 4
    uuss = m * m * T / 2 - usc - m**3 * S / 6
    B = a * usc + sc - b * cc
    C = m * (a * a * uuss + 2 * a * uss + ss - 2 * b * (a * usc + sc) + b * b * cc)
    return np.where(deep, 0.0, B), np.where(deep, 0.0, C)
