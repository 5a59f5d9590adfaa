"""The factors into which the transform of a kernel separates, for each point and each ξ."""

import math

import numpy as np

from coastwaves.numerics.jit import kernel

_UNDERFLOW = -150.0  # exponent at which a factor stops falling, before it becomes subnormal
_SERIES = np.array([1 / math.factorial(m) for m in range(20)])


@kernel(inline="always")
def _exp(x: float) -> float:
    """exp x to about 1e-13, by a series and squares, because the library's does not vectorise."""
    t, value = min(max(x, 2 * _UNDERFLOW), -2 * _UNDERFLOW) / 1024, 0.0
    for m in range(13):
        value = value * t + _SERIES[12 - m]
    for _ in range(10):
        value *= value
    return value


def rescaled(
    factors: np.ndarray, scale: np.ndarray, row: np.ndarray, middle: np.ndarray, sign: float
) -> np.ndarray:
    """Factors of shape (point, 2ξ) times exp(sign (scale[row] − middle))."""
    out = np.empty_like(factors)
    _rescale(factors, scale, row, middle, sign, np.empty(middle.size), out)
    return out


@kernel
def _rescale(
    factors: np.ndarray,
    scale: np.ndarray,
    row: np.ndarray,
    middle: np.ndarray,
    sign: float,
    size: np.ndarray,
    out: np.ndarray,
) -> None:
    count = size.size
    for i in range(row.size):
        own = scale[row[i]]
        for j in range(count):
            size[j] = _exp(max(sign * (own[j] - middle[j]), _UNDERFLOW))
        for half in range(2):
            given, result = factors[i, half * count :], out[i, half * count :]
            for j in range(count):
                result[j] = complex(given[j].real * size[j], given[j].imag * size[j])


@kernel(no_cpython_wrapper=True)
def _exponential(x: float, rate: np.ndarray, out: np.ndarray) -> None:
    """The size of exp(x rate), its inverse, its cosine and its sine; `rate` has two real rows."""
    size, inverse, cosine, sine = out[0], out[1], out[2], out[3]
    real, imaginary = rate[0], rate[1]
    for j in range(real.size):
        grown = _exp(real[j] * x)
        size[j], inverse[j] = grown, 1 / grown
    for j in range(real.size):
        angle = imaginary[j] * x
        t = (angle - 2 * math.pi * np.floor(angle * (0.5 / math.pi) + 0.5)) / 2
        cos = sin = 0.0
        for m in range(10):
            cos = cos * (-t * t) + _SERIES[18 - 2 * m]
            sin = sin * (-t * t) + _SERIES[19 - 2 * m]
        cosine[j], sine[j] = 2 * cos * cos - 1, 2 * t * sin * cos


def cos_sin(y: np.ndarray, xi: np.ndarray) -> np.ndarray:
    """cos ξy and sin ξy for complex ξ: (y, 2, ξ)."""
    out = np.empty((y.size, 2, xi.size), complex)
    _cos_sin(y, np.array([xi.imag, xi.real]), np.empty((4, xi.size)), out)
    return out


@kernel
def _cos_sin(y: np.ndarray, rate: np.ndarray, work: np.ndarray, out: np.ndarray) -> None:
    for i in range(y.size):
        _exponential(y[i], rate, work)
        for j in range(rate.shape[1]):
            cosh, sinh = 0.5 * (work[0, j] + work[1, j]), 0.5 * (work[0, j] - work[1, j])
            out[i, 0, j] = complex(work[2, j] * cosh, -work[3, j] * sinh)
            out[i, 1, j] = complex(work[3, j] * cosh, work[2, j] * sinh)


def exponentials(
    x: np.ndarray,
    gamma: np.ndarray,
    reflection: np.ndarray,
    weight: np.ndarray,
    envelope: np.ndarray,
) -> np.ndarray:
    """exp(γx), and exp(−γx) + reflection exp(γx), each with its slope: (2, 2, x, γ).

    Both are multiplied by a `weight` for each γ, and by g(x), whose `envelope` is g and g′/g.
    """
    out, work = np.empty((2, 2, x.size, gamma.size), complex), np.empty((4, gamma.size))
    _exponentials(x, np.array([gamma.real, gamma.imag]), reflection, weight, envelope, work, *out)
    return out


@kernel
def _exponentials(
    x: np.ndarray,
    rate: np.ndarray,
    reflection: np.ndarray,
    weight: np.ndarray,
    envelope: np.ndarray,
    work: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
) -> None:
    for i in range(x.size):
        _exponential(x[i], rate, work)
        g, drift = envelope[0, i], envelope[1, i]
        for j in range(reflection.size):
            up = complex(drift + rate[0, j], rate[1, j])
            down = complex(drift - rate[0, j], -rate[1, j])
            cos, sin = g * work[2, j], g * work[3, j]
            rising = weight[j] * complex(cos * work[0, j], sin * work[0, j])
            falling = weight[j] * complex(cos * work[1, j], -sin * work[1, j])
            left[0, i, j], left[1, i, j] = rising, up * rising
            right[0, i, j] = reflection[j] * rising + falling
            right[1, i, j] = reflection[j] * (up * rising) + down * falling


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
        first, second = out[i, : xi.size], out[i, xi.size :]
        for j in range(xi.size):
            across, along = a * value[j] + b * slope[j], c * xi[j] * value[j]
            first[j] = across * cos[j] - along * sin[j]
            second[j] = across * sin[j] + along * cos[j]


@kernel
def accumulate(
    u: np.ndarray,
    factors: np.ndarray,
    density: np.ndarray,
    passed: np.ndarray,
    way: int,
    totals: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add to `out` each position's `u` times the sum of density × factors on one side of it.

    Position i has `passed[i]` sources behind it. They are walked along `way`, from the `totals`
    at the first. `u` must be contiguous for the loops to vectorise.
    """
    size = u.shape[2]
    for column in range(len(totals)):
        total, here = totals[column], passed[0 if way > 0 else -1]
        for count in range(passed.size):
            i = count if way > 0 else passed.size - 1 - count
            for source in range(min(here, passed[i]), max(here, passed[i])):
                strength, row = density[source, column], factors[source]
                for j in range(total.size):
                    total[j] += strength * row[j]
            here = passed[i]
            for part in range(4):
                first = part % 2 * size
                own, given = u[part // 2, i], total[first:]
                result = out[part // 2, i, column, first:]
                for j in range(size):
                    result[j] += own[j] * given[j]
