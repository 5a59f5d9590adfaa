"""Carrying the cross-shore solutions through Magnus steps, for many ξ at once."""

import math

import numpy as np

from coastwaves.numerics.jit import kernel

_LANES = 32  # values of ξ that are stepped together; neighbours need about as many doublings
_SERIES = np.array([1 / math.factorial(m) for m in range(18)])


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
                a0, a1, beta, c0, c1 = (
                    steps[i, 0],
                    steps[i, 1],
                    steps[i, 2],
                    steps[i, 3],
                    steps[i, 4],
                )
                bound = (abs(a0) + abs(a1) * largest) ** 2 + abs(beta) * (
                    abs(c0) + abs(c1) * largest
                )
                doublings, share = 0, 1.0
                while bound * share * share > 2 and doublings < 200:
                    doublings, share = doublings + 1, share / 2
                for j in range(n):
                    square = complex(v[4 * n + j], v[5 * n + j])
                    ar, ai = a0 + a1 * square.real, a1 * square.imag
                    sr = ar * ar - ai * ai + beta * (c0 + c1 * square.real)
                    si = 2 * ar * ai + beta * c1 * square.imag
                    tr, ti = sr * share * share, si * share * share
                    er = ei = dr = di = 0.0
                    for m in range(9):
                        er, ei = er * tr - ei * ti + _SERIES[16 - 2 * m], er * ti + ei * tr
                        dr, di = dr * tr - di * ti + _SERIES[17 - 2 * m], dr * ti + di * tr
                    work[j], work[n + j] = er, ei
                    work[2 * n + j], work[3 * n + j] = dr * share * way, di * share * way
                    work[4 * n + j], work[5 * n + j], work[6 * n + j] = sr, si, 0.0
                for doubling in range(doublings):
                    for j in range(n):
                        even = complex(work[j], work[n + j])
                        odd = complex(work[2 * n + j], work[3 * n + j])
                        s2 = complex(work[4 * n + j], work[5 * n + j])
                        even, odd = even * even + s2 * odd * odd, (even + even) * odd
                        work[j], work[n + j] = even.real, even.imag
                        work[2 * n + j], work[3 * n + j] = odd.real, odd.imag
                        work[6 * n + j] *= 2
                    if doubling % 5 == 4:
                        for j in range(n):
                            size = max(abs(work[j]) + abs(work[n + j]), 1.0)
                            work[6 * n + j] += math.log(size)
                            for part in range(4):
                                work[part * n + j] /= size
                stray = 0
                for j in range(n):
                    u, flux = complex(v[j], v[n + j]), complex(v[2 * n + j], v[3 * n + j])
                    alpha = complex(a0 + a1 * v[4 * n + j], a1 * v[5 * n + j])
                    c = complex(c0 + c1 * v[4 * n + j], c1 * v[5 * n + j])
                    even = complex(work[j], work[n + j])
                    odd = complex(work[2 * n + j], work[3 * n + j])
                    push = alpha * u + complex(beta * flux.real, beta * flux.imag)
                    u, flux = even * u + odd * push, even * flux + odd * (c * u - alpha * flux)
                    v[j], v[n + j], v[2 * n + j], v[3 * n + j] = (
                        u.real,
                        u.imag,
                        flux.real,
                        flux.imag,
                    )
                    v[7 * n + j] += work[6 * n + j]
                    norm = u.real * u.real + u.imag * u.imag
                    norm += v[6 * n + j] * (flux.real * flux.real + flux.imag * flux.imag)
                    work[7 * n + j] = norm
                    stray += (norm > 1e12) | (norm < 1e-12)
                for j in range(n if stray else 0):
                    size = math.sqrt(work[7 * n + j])
                    v[7 * n + j] += math.log(size)
                    for part in range(4):
                        v[part * n + j] /= size
            for j in range(min(n, scale.shape[1] - block * n)):
                out[0, row, block * n + j] = complex(v[j], v[n + j])
                out[1, row, block * n + j] = complex(v[2 * n + j], v[3 * n + j])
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
