"""Weights of local multiquadric interpolation: along a column, and among scattered nodes."""

import math
from functools import cache

import numpy as np

from coastwaves.numerics.jit import kernel

SHAPE = 0.1  # c of a scattered stencil, in its radii; near 1 the march is unstable
LANES = 32  # stencils that are solved side by side, so that the loops vectorise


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


def nearest(places: np.ndarray, at: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The `count` places nearest to each point, and how far the last is.

    `places` lie in a narrow strip, in order of y, and number `count` or more.
    """
    near, squares = np.zeros((len(at), count), dtype=np.intp), np.full((len(at), count), np.inf)
    _scan(places, at, places[:, 1].searchsorted(at[:, 1]), near, squares)
    return near, np.sqrt(squares[:, -1])


@kernel(_nrt=False)
def _scan(
    places: np.ndarray, at: np.ndarray, start: np.ndarray, near: np.ndarray, squares: np.ndarray
) -> None:
    """Look up and down from `start` in turns, until y alone is too far on both sides."""
    last = near.shape[1] - 1
    for n in range(len(at)):
        turn = misses = 0
        while misses < 2:
            i = start[n] + (turn // 2 if turn % 2 == 0 else -1 - turn // 2)
            turn, misses = turn + 1, misses + 1
            if i < 0 or i >= len(places) or (places[i, 1] - at[n, 1]) ** 2 >= squares[n, last]:
                continue
            misses, square = 0, (places[i, 0] - at[n, 0]) ** 2 + (places[i, 1] - at[n, 1]) ** 2
            if square < squares[n, last]:
                m = last
                while m and squares[n, m - 1] > square:
                    near[n, m], squares[n, m] = near[n, m - 1], squares[n, m - 1]
                    m -= 1
                near[n, m], squares[n, m] = i, square


def interpolate(
    places: np.ndarray, values: np.ndarray, at: np.ndarray, near: np.ndarray, radius: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`values` (node, quantity) at the points `at`, each from its nodes `near` within `radius`.

    The basis is √(r² + c²) with a quadratic. Also returns each stencil's sum of absolute weights,
    which is NaN or huge where it is singular.
    """
    order = near.shape[1] + 6
    found, sums = np.zeros((len(at), values.shape[1])), np.zeros(len(at))
    work = np.empty((order, order + 1, LANES)), np.empty(LANES)
    _solve_stencils(places, values, at, near, radius, *work, found, sums)
    return found, sums


@kernel(_nrt=False)
def _solve_stencils(
    places: np.ndarray,
    values: np.ndarray,
    at: np.ndarray,
    near: np.ndarray,
    radius: np.ndarray,
    A: np.ndarray,
    factor: np.ndarray,
    found: np.ndarray,
    sums: np.ndarray,
) -> None:
    """A holds the upper triangles, and in its last column the right sides and then the weights."""
    size, order, lanes = near.shape[1], len(A), len(factor)
    for first in range(0, len(at), lanes):
        for i in range(size):
            for v in range(lanes):
                n = first + v if first + v < len(at) else first
                x = (places[near[n, i], 0] - at[n, 0]) / radius[n]
                y = (places[near[n, i], 1] - at[n, 1]) / radius[n]
                A[i, size, v], A[i, size + 1, v], A[i, size + 2, v] = 1.0, x, y
                A[i, size + 3, v], A[i, size + 4, v], A[i, size + 5, v] = x * x, x * y, y * y
                A[i, order, v] = math.sqrt(x * x + y * y + SHAPE**2)
            for j in range(i + 1):
                for v in range(lanes):
                    x = A[i, size + 1, v] - A[j, size + 1, v]
                    y = A[i, size + 2, v] - A[j, size + 2, v]
                    A[j, i, v] = math.sqrt(x * x + y * y + SHAPE**2)
        for i in range(size, order):
            for j in range(i, order + 1):
                for v in range(lanes):
                    A[i, j, v] = 1.0 if i == size and j == order else 0.0
        # A multiquadric matrix has one positive eigenvalue and the rest negative, and so has each
        # leading block: no pivot is zero, and symmetry halves the work.
        for i in range(np.uintp(order)):
            for j in range(i + np.uintp(1), np.uintp(order)):
                for v in range(lanes):
                    factor[v] = A[i, j, v] / A[i, i, v]
                for m in range(j, np.uintp(order + 1)):
                    for v in range(lanes):
                        A[j, m, v] -= factor[v] * A[i, m, v]
        for row in range(order - 1, -1, -1):
            for v in range(lanes):
                factor[v] = A[row, order, v] = A[row, order, v] / A[row, row, v]
            for above in range(row):
                for v in range(lanes):
                    A[above, order, v] -= factor[v] * A[above, row, v]
        for n in range(first, min(first + lanes, len(at))):
            for i in range(size):
                weight = A[i, order, n - first]
                sums[n] += abs(weight)
                for c in range(values.shape[1]):
                    found[n, c] += weight * values[near[n, i], c]
