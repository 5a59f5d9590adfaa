"""Carrying the cross-shore solutions through Magnus steps, for many ξ at once."""

import math

import numpy as np

from coastwaves.numerics import magnus
from coastwaves.numerics.jit import inlined, kernel

_LANES = 32  # values of ξ that are stepped together; neighbours need about as many doublings


def sweep(
    steps: np.ndarray,
    square: np.ndarray,
    admittance: np.ndarray,
    unit: np.ndarray,
    at: np.ndarray,
    way: int,
    out: np.ndarray,
    scale: np.ndarray,
) -> None:
    """Carry (u, F) from one end to the mesh points `at`, keeping its size apart in `scale`.

    `square` is ξ², F/u starts as `admittance`, and `unit` F² compares with u².
    """
    count = -(-square.size // _LANES)
    state = np.zeros((8, count * _LANES))
    state[0] = 1
    state[2:7, : square.size] = admittance.real, admittance.imag, square.real, square.imag, unit
    blocks = np.ascontiguousarray(state.reshape(8, count, _LANES).swapaxes(0, 1))
    _sweep(steps, blocks.reshape(count, -1), at, way, np.empty(8 * _LANES), out, scale)


@inlined
def _get(rows: np.ndarray, row: int, lane: int) -> complex:
    """A complex value, whose real and imaginary parts lie in two rows so that loops vectorise."""
    return complex(rows[row * _LANES + lane], rows[(row + 1) * _LANES + lane])


@inlined
def _put(rows: np.ndarray, row: int, lane: int, value: complex) -> None:
    rows[row * _LANES + lane], rows[(row + 1) * _LANES + lane] = value.real, value.imag


@kernel
def _sweep(
    steps: np.ndarray,
    blocks: np.ndarray,
    at: np.ndarray,
    way: int,
    work: np.ndarray,
    out: np.ndarray,
    scale: np.ndarray,
) -> None:
    """A block holds rows of u, F and ξ², each real and imaginary, then the unit and the scale.

    A step's exponential is cosh s + (sinh s / s) Ω, from series at s / 2ᵐ and m doublings. `work`
    holds rows of those two factors and of s², each real and imaginary, and their own scale.
    """
    n = _LANES
    for block in range(len(blocks)):
        v, here, largest = blocks[block], 0 if way > 0 else len(steps), 0.0
        for j in range(n):
            largest = max(largest, abs(v[4 * n + j]) + abs(v[5 * n + j]))
        for count in range(at.size):
            row = count if way > 0 else at.size - 1 - count
            while here != at[row]:
                i = here if way > 0 else here - 1
                here += way
                a0, a1, beta = steps[i, 0], steps[i, 1], steps[i, 2]
                c0, c1 = steps[i, 3], steps[i, 4]
                bound = (abs(a0) + abs(a1) * largest) ** 2
                bound += abs(beta) * (abs(c0) + abs(c1) * largest)
                doublings, share = 0, 1.0
                while bound * share * share > 2 and doublings < 200:
                    doublings, share = doublings + 1, share / 2
                for j in range(n):
                    a, c = a0 + a1 * _get(v, 4, j), c0 + c1 * _get(v, 4, j)
                    s2 = a * a + beta * c
                    even, odd = magnus.series(s2 * (share * share), 9)
                    _put(work, 0, j, even)
                    _put(work, 2, j, odd * (share * way))
                    _put(work, 4, j, s2)
                    work[6 * n + j] = 0.0
                for doubling in range(doublings):
                    for j in range(n):
                        even, odd, s2 = _get(work, 0, j), _get(work, 2, j), _get(work, 4, j)
                        even, odd = magnus.squared(even, odd, s2)
                        _put(work, 0, j, even)
                        _put(work, 2, j, odd)
                        work[6 * n + j] *= 2
                    if doubling % 5 == 4:
                        for j in range(n):
                            size = max(abs(work[j]) + abs(work[n + j]), 1.0)
                            work[6 * n + j] += math.log(size)
                            for part in range(4):
                                work[part * n + j] /= size
                rescale = 0
                for j in range(n):
                    exponent = a0 + a1 * _get(v, 4, j), beta, c0 + c1 * _get(v, 4, j)
                    state = _get(v, 0, j), _get(v, 2, j)
                    u, flux = magnus.applied(_get(work, 0, j), _get(work, 2, j), exponent, state)
                    _put(v, 0, j, u)
                    _put(v, 2, j, flux)
                    v[7 * n + j] += work[6 * n + j]
                    norm = u.real * u.real + u.imag * u.imag
                    norm += v[6 * n + j] * (flux.real * flux.real + flux.imag * flux.imag)
                    work[7 * n + j] = norm
                    rescale += (norm > 1e12) | (norm < 1e-12)
                for j in range(n if rescale else 0):
                    size = math.sqrt(work[7 * n + j])
                    v[7 * n + j] += math.log(size)
                    for part in range(4):
                        v[part * n + j] /= size
            for j in range(min(n, scale.shape[1] - block * n)):
                out[0, row, block * n + j] = _get(v, 0, j)
                out[1, row, block * n + j] = _get(v, 2, j)
                scale[row, block * n + j] = v[7 * n + j]


@kernel
def normalise(left: np.ndarray, right: np.ndarray, A: np.ndarray, b: np.ndarray) -> None:
    """Give the pair a Wronskian of one, and turn the fluxes into slopes."""
    for i in range(A.size):
        for j in range(left.shape[2]):
            wronskian = left[1, i, j] * right[0, i, j] - left[0, i, j] * right[1, i, j]
            inverse = wronskian.conjugate() * (1 / (wronskian.real**2 + wronskian.imag**2))
            left[1, i, j] = (left[1, i, j] - b[i] * left[0, i, j]) * (1 / A[i])
            right[1, i, j] = (right[1, i, j] - b[i] * right[0, i, j]) * inverse * (1 / A[i])
            right[0, i, j] *= inverse
