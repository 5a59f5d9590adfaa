"""Weights of local multiquadric interpolation."""

from functools import cache

import numpy as np


def weights(offsets: np.ndarray, shape: float, degree: int) -> np.ndarray:
    """Weights (stencil, node) that interpolate at the origin from `offsets` (stencil, node, axis).

    The basis is √(r² + shape²), with polynomials up to `degree` in one axis or two.
    """
    count, size, axes = offsets.shape
    x, y = offsets[..., 0], offsets[..., -1]
    powers = [(a, b) for a in range(degree + 1) for b in range(degree + 1 - a if axes > 1 else 1)]
    system = np.zeros((count, size + len(powers), size + len(powers)))
    square = sum((o[:, :, None] - o[:, None]) ** 2 for o in np.moveaxis(offsets, 2, 0))
    system[:, :size, :size] = np.sqrt(square + shape**2)
    for m, (a, b) in enumerate(powers, start=size):
        system[:, m, :size] = system[:, :size, m] = x**a * y**b
        system[:, m, m] = 1e-11 * (m > size)  # nodes on a line or a conic leave it singular
    right = np.zeros((count, system.shape[1], 1))
    right[:, :size, 0], right[:, size] = np.sqrt((offsets**2).sum(axis=2) + shape**2), 1
    return np.linalg.solve(system, right)[:, :size, 0]


@cache
def column_weights() -> np.ndarray:
    """The stencil of six rows, for 257 places between its middle two and one spare."""
    offsets = np.arange(-2.0, 4) - np.arange(258)[:, None] / 256
    return np.ascontiguousarray(weights(offsets[..., None], 3.0, 3))
