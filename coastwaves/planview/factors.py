"""The factors into which the transform of a kernel separates, for each point and each ξ."""

import math

import numpy as np

from coastwaves.numerics.jit import kernel

_LOST = -75.0  # exponent at which a factor stops falling, before it becomes subnormal


def rescaled(factors: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    """Factors of shape (point, 2ξ) times the exponential of `exponent`, of shape (point, ξ)."""
    size = np.exp(np.maximum(exponent, _LOST, out=exponent), out=exponent)
    out = np.empty_like(factors)
    _multiply(factors, size, out)
    return out


@kernel
def _multiply(factors: np.ndarray, size: np.ndarray, out: np.ndarray) -> None:
    count = size.shape[1]
    for i in range(len(size)):
        for first in (0, count):
            given, result = factors[i, first : first + count], out[i, first : first + count]
            for j in range(count):
                result[j] = complex(given[j].real * size[i, j], given[j].imag * size[i, j])


@kernel
def cos_sin(y: np.ndarray, xi: np.ndarray, out: np.ndarray) -> None:
    """cos ξy and sin ξy for complex ξ."""
    for i in range(y.size):
        for j in range(xi.size):
            cos, sin = math.cos(xi[j].real * y[i]), math.sin(xi[j].real * y[i])
            grow = math.exp(xi[j].imag * y[i]) if xi[j].imag else 1.0
            cosh, sinh = 0.5 * (grow + 1 / grow), 0.5 * (grow - 1 / grow)
            out[i, 0, j] = complex(cos * cosh, -sin * sinh)
            out[i, 1, j] = complex(sin * cosh, cos * sinh)


@kernel
def exponentials(
    x: np.ndarray, gamma: np.ndarray, echo: np.ndarray, left: np.ndarray, right: np.ndarray
) -> None:
    """exp(γx), and exp(−γx) + echo exp(γx), with their slopes."""
    for i in range(x.size):
        for j in range(gamma.size):
            size = math.exp(min(max(gamma[j].real * x[i], 2 * _LOST), -2 * _LOST))
            angle = gamma[j].imag * x[i]
            turn = complex(math.cos(angle), math.sin(angle)) if angle else 1.0 + 0j
            rising, falling = turn * size, turn.conjugate() * (1 / size)
            left[0, i, j], left[1, i, j] = rising, gamma[j] * rising
            right[0, i, j] = echo[j] * rising + falling
            right[1, i, j] = gamma[j] * (echo[j] * rising - falling)


def combine(
    mix: np.ndarray,
    u: np.ndarray,
    row: np.ndarray,
    trig: np.ndarray,
    column: np.ndarray,
    xi: np.ndarray,
) -> np.ndarray:
    """mix · (1, ∂x, ∂y) of u[row] cos ξy[column] and of u[row] sin ξy[column]: (point, 2ξ)."""
    out = np.empty((row.size, 2 * xi.size), complex)
    _combine(np.ascontiguousarray(mix), np.ascontiguousarray(u), row, trig, column, xi, out)
    return out


@kernel
def _combine(
    mix: np.ndarray,
    u: np.ndarray,
    row: np.ndarray,
    trig: np.ndarray,
    column: np.ndarray,
    xi: np.ndarray,
    out: np.ndarray,
) -> None:
    for i in range(row.size):
        value, slope, cos, sin = u[0, row[i]], u[1, row[i]], trig[column[i], 0], trig[column[i], 1]
        a, b, c = mix[0, i], mix[1, i], mix[2, i]
        for j in range(xi.size):
            across, along = a * value[j] + b * slope[j], c * xi[j] * value[j]
            out[i, j] = across * cos[j] - along * sin[j]
            out[i, xi.size + j] = across * sin[j] + along * cos[j]
