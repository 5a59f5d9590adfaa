"""Real symmetric element systems of narrow, varying band: condensation, assembly and solves.

Nothing pivots. That suits wave problems, whose pivots pass near zero only by rare chance, and
whose solvers would see the lost digits when they compare two resolutions.
"""

import numpy as np

from coastwaves.numerics.jit import kernel

_U = np.uint64  # unsigned indices spare the test for a negative one, so that the loops vectorise


@kernel
def condense(K: np.ndarray, kept: int) -> None:
    """Eliminate all but the first `kept` unknowns of each matrix, in its lower triangle."""
    for e in range(K.shape[0]):
        for pivot in range(K.shape[1] - 1, kept - 1, -1):
            inverse = 1 / K[e, pivot, pivot]
            for i in range(pivot):
                factor = K[e, pivot, i] * inverse
                for j in range(_U(i + 1)):
                    K[e, i, j] -= factor * K[e, pivot, j]


def recover(K: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Every unknown of the condensed matrices K, from the `kept` ones, of shape (matrix, kept)."""
    u = np.empty(K.shape[:2], dtype=kept.dtype)
    u[:, : kept.shape[1]] = kept
    for i in range(kept.shape[1], K.shape[1]):
        u[:, i] = -np.einsum("ej,ej->e", K[:, i, :i], u[:, :i]) / K[:, i, i]
    return u


class Skyline:
    """The layout of a matrix that couples the unknowns of each row of `unknowns`.

    A negative number there stands for no unknown. The matrix itself is a flat array of `entries`
    values, which holds each row from its first entry to the diagonal.
    """

    def __init__(self, size: int, *unknowns: np.ndarray) -> None:
        self.size = size
        self._first = np.arange(size)
        for group in unknowns:
            _widen(self._first, group)
        self._diagonal = (np.arange(1, size + 1) - self._first).cumsum() - 1
        self.entries = int(self._diagonal[-1]) + 1

    def add(
        self, values: np.ndarray, unknowns: np.ndarray, K: np.ndarray, scale: float = 1.0
    ) -> None:
        """Add to `values` the leading part of each matrix of K, read from its lower triangle."""
        _scatter(values, self._diagonal, unknowns, K, scale)

    def pin(self, values: np.ndarray, unknowns: np.ndarray) -> None:
        """Hold some unknowns at zero."""
        values[self._diagonal[unknowns]] = 1e40

    def solve(self, values: np.ndarray, sides: np.ndarray) -> None:
        """Replace each row of `sides` by its solution, and `values` by their factors."""
        _solve(values, self._first, self._diagonal, sides)


@kernel
def _widen(first: np.ndarray, unknowns: np.ndarray) -> None:
    for e in range(unknowns.shape[0]):
        least = first.size
        for a in range(unknowns.shape[1]):
            if 0 <= unknowns[e, a] < least:
                least = unknowns[e, a]
        for a in range(unknowns.shape[1]):
            if unknowns[e, a] >= 0 and least < first[unknowns[e, a]]:
                first[unknowns[e, a]] = least


@kernel
def _scatter(
    values: np.ndarray, diagonal: np.ndarray, unknowns: np.ndarray, K: np.ndarray, scale: float
) -> None:
    for e in range(unknowns.shape[0]):
        for a in range(unknowns.shape[1]):
            i = unknowns[e, a]
            for b in range(a + 1 if i >= 0 else 0):
                j = unknowns[e, b]
                if j >= 0:
                    entry = scale * K[e, a, b] * (2.0 if i == j and a != b else 1.0)
                    values[_U(diagonal[_U(i if i > j else j)] - abs(i - j))] += entry


@kernel(no_cpython_wrapper=True)
def _dot(a: np.ndarray, i: int, b: np.ndarray, j: int, count: int) -> float:
    total = 0.0
    for n in range(_U(count)):
        total += a[_U(i) + n] * b[_U(j) + n]
    return total


@kernel
def _solve(values: np.ndarray, first: np.ndarray, diagonal: np.ndarray, sides: np.ndarray) -> None:
    """L D Lᵀ by rows, with 1/D on the diagonal, and then both substitutions."""
    size = first.size
    inverse = np.empty(size)
    for i in range(size):
        start, row = first[i], diagonal[i] - i
        for j in range(start + 1, i):
            low = first[j] if first[j] > start else start
            values[row + j] -= _dot(values, row + low, values, diagonal[j] - j + low, j - low)
        pivot = values[row + i]
        for n in range(_U(i - start)):
            entry = values[_U(row + start) + n]
            factor = entry * inverse[_U(start) + n]
            pivot -= entry * factor
            values[_U(row + start) + n] = factor
        inverse[i] = 1 / pivot
    for side in range(sides.shape[0]):
        u = sides[side]
        for i in range(size):
            u[i] -= _dot(values, diagonal[i] - i + first[i], u, first[i], i - first[i])
        for i in range(size):
            u[i] *= inverse[i]
        for i in range(size - 1, 0, -1):
            known, start, row = u[i], _U(first[i]), _U(diagonal[i] - i + first[i])
            for n in range(_U(i - first[i])):
                u[start + n] -= known * values[row + n]
