"""Weights of local multiquadric interpolation: along a column, and among scattered nodes."""

import math
from functools import cache

import numpy as np

from coastwaves.numerics.jit import kernel

SHAPE = 0.1  # c of a scattered stencil, in its radii; near 1 the march is unstable


@cache
def column_weights() -> np.ndarray:
    """The stencil of six rows, for 257 places between its middle two and one spare.

    The basis is √(r² + 3²) with a quartic; with less, every step would amplify short ripples.
    """
    rows, places = np.arange(-2.0, 4), np.arange(258) / 256

    def basis(at: np.ndarray) -> np.ndarray:
        return np.hstack([np.hypot(at[:, None] - rows, 3.0), np.vander(at, 5)])

    system = np.vstack([basis(rows), np.hstack([np.vander(rows, 5).T, np.zeros((5, 5))])])
    return np.ascontiguousarray(np.linalg.solve(system, basis(places).T)[:6].T)


def scattered_weights(offsets: np.ndarray) -> np.ndarray:
    """Weights (stencil, node) that interpolate at the origin from `offsets` (stencil, node, 2).

    The basis is √(r² + c²) with a quadratic. A stencil that is singular gives NaN or huge weights.
    """
    count, size, _ = offsets.shape
    weights = np.empty((count, size + 6))
    _solve_stencils(offsets, np.empty((size + 6, size + 7)), weights)
    return weights[:, :size]


@kernel
def _solve_stencils(offsets: np.ndarray, A: np.ndarray, weights: np.ndarray) -> None:
    size, order = offsets.shape[1], len(A)
    for n in range(len(offsets)):
        for i in range(size, order):
            for j in range(size, order + 1):
                A[i, j] = 0.0
        A[size, order] = 1.0
        for i in range(size):
            x, y = offsets[n, i, 0], offsets[n, i, 1]
            for j in range(i + 1):
                r2 = (x - offsets[n, j, 0]) ** 2 + (y - offsets[n, j, 1]) ** 2
                A[i, j] = A[j, i] = math.sqrt(r2 + SHAPE**2)
            for j, term in enumerate((1.0, x, y, x * x, x * y, y * y)):
                A[i, size + j] = A[size + j, i] = term
            A[i, order] = math.sqrt(x * x + y * y + SHAPE**2)
        # A multiquadric matrix has one positive eigenvalue and the rest negative, and so has each
        # leading block: no pivot is zero, and symmetry halves the work.
        for i in range(order):
            over = 1 / A[i, i]
            for j in range(i + 1, order):
                factor = A[i, j] * over
                for m in range(np.uintp(j), np.uintp(order + 1)):
                    A[j, m] -= factor * A[i, m]
        for i in range(order - 1, -1, -1):
            total = A[i, order]
            for j in range(i + 1, order):
                total -= A[i, j] * weights[n, j]
            weights[n, i] = total / A[i, i]
