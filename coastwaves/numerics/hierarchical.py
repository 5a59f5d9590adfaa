"""The hierarchical element basis: two straight lines, and integrals of Legendre polynomials."""

import numpy as np
from numpy.polynomial import legendre


def hierarchical(order: int, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Values and derivatives at t on [0, 1], along a new last axis of `order` + 1 functions.

    The first is 1 − t and the last is t. Those between vanish at both ends, and their derivatives
    are orthonormal.
    """
    P = legendre.legvander(2 * t - 1, order)
    root = np.sqrt(2 * np.arange(1, order) + 1.0)
    values, slopes = np.empty_like(P), np.empty_like(P)
    values[..., 0], values[..., -1], slopes[..., 0], slopes[..., -1] = 1 - t, t, -1, 1
    values[..., 1:-1] = (P[..., 2:] - P[..., :-2]) / (2 * root)
    slopes[..., 1:-1] = P[..., 1:-1] * root
    return values, slopes
