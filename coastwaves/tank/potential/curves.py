"""Calculus on values sampled along a smooth curve, with the node number as the parameter.

Values are complex, so that one compiled version serves positions and data alike.
"""

import numpy as np

from coastwaves.numerics.jit import kernel

FEWEST_INTERVALS = 5
HALO = 6
# Gregory's sixth-order corrections to unit weights, from the end of a side inward.
_GREGORY = np.array([95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160]) - 1.0
_CENTRAL = np.array([0.0, 4 / 5, -1 / 5, 4 / 105, -1 / 280])
_SIXTH = np.array([1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0])
_GAUSSIAN = np.exp(-(np.arange(-7, 8) ** 2) / 5.0)
_GAUSSIAN /= _GAUSSIAN.sum()


def _stencils() -> np.ndarray:
    """Weights of the first derivative on offsets -4 to 4, by a node's distance from the end."""
    table = np.zeros((5, 9))
    for room in range(5):
        offsets = np.arange(-room, max(room, 4 - room) + 1)
        powers = np.vander(offsets.astype(float), increasing=True).T
        table[room, offsets + 4] = np.linalg.solve(powers, np.arange(offsets.size) == 1)
    return table


_STENCILS = _stencils()
_NO_CORNERS = np.empty(0, np.int64)
# How values go on beyond an end: not at all, mirrored as positions or a potential are in a
# vertical wall, or periodically, gaining a jump per period.
OPEN, ODD, EVEN, PERIODIC = 0, -1, 1, 2


@kernel
def _beyond(f: np.ndarray, i: int, left: int, right: int, jump: float) -> complex:
    """f[i], where i may lie a little outside."""
    last = f.size - 1
    if 0 <= i <= last:
        return f[i]
    if left == PERIODIC:
        return f[i + f.size] - jump if i < 0 else f[i - f.size] + jump
    end, sign = (0, left) if i < 0 else (last, right)
    change = f[min(max(2 * end - i, 0), last)] - f[end]
    return f[end] + complex(sign * change.real, -sign * change.imag)


@kernel
def _differentiate(
    f: np.ndarray,
    corners: np.ndarray,
    weighted: bool,
    left: int,
    right: int,
    jump: float,
    out: np.ndarray,
) -> None:
    for side in range(corners.size + 1):
        first = corners[side - 1] if side else 0
        last = corners[side] if side < corners.size else f.size - 1
        for i in range(first, last + 1):
            before, after = i - first + 9 * (left != OPEN), last - i + 9 * (right != OPEN)
            room, real, imaginary = min(before, after), 0.0, 0.0
            if room > 4:
                for k in range(1, 5):
                    if 4 <= i < f.size - 4:
                        change = f[i + k] - f[i - k]
                    else:
                        change = _beyond(f, i + k, left, right, jump)
                        change -= _beyond(f, i - k, left, right, jump)
                    real += _CENTRAL[k] * change.real
                    imaginary += _CENTRAL[k] * change.imag
                out[i] = complex(real, imaginary)
                continue
            way = 1 if room == before else -1
            for k in range(-room, max(room, 4 - room) + 1):
                change = _beyond(f, i + way * k, left, right, jump) - f[i]
                real += _STENCILS[room, k + 4] * change.real
                imaginary += _STENCILS[room, k + 4] * change.imag
            weight = 1.0
            if weighted and before < 5:
                weight += _GREGORY[before]
            if weighted and after < 5:
                weight += _GREGORY[after]
            out[i] += complex(way * weight * real, way * weight * imaginary)


def differentiate(
    f: np.ndarray, left: int = OPEN, right: int = OPEN, jump: float = 0.0
) -> np.ndarray:
    """Derivative with respect to the node number: nine points inside, five at an open end.

    Wider one-sided stencils make a free surface unstable where it meets a wall.
    """
    out = np.zeros(f.size, complex)
    _differentiate(np.ascontiguousarray(f, complex), _NO_CORNERS, False, left, right, jump, out)
    return out


def increments(f: np.ndarray, corners: np.ndarray = _NO_CORNERS) -> np.ndarray:
    """Each node's share of the integral of df along sides that meet at the inner `corners`."""
    out = np.zeros(f.size, complex)
    _differentiate(np.ascontiguousarray(f, complex), corners, True, OPEN, OPEN, 0.0, out)
    return out


def with_halo(f: np.ndarray, jump: complex, width: int = HALO) -> np.ndarray:
    """One period of `f`, which gains `jump` per period, continued `width` nodes each way."""
    return np.concatenate((f[-width:] - jump, f, f[:width] + jump))


@kernel
def _sawtooth(f: np.ndarray, left: int, right: int, jump: float, out: np.ndarray) -> None:
    for middle in range(3 if left == OPEN else -3, f.size + (-3 if right == OPEN else 3)):
        real, imaginary = 0.0, 0.0
        for k in range(7):
            i = middle + k - 3
            value = f[i] if 0 <= i < f.size else _beyond(f, i, left, right, jump)
            real += _SIXTH[k] / 4096 * value.real
            imaginary += _SIXTH[k] / 4096 * value.imag
        for k in range(max(0, 3 - middle), min(7, f.size + 3 - middle)):
            out[middle + k - 3] += complex(_SIXTH[k] * real, _SIXTH[k] * imaginary)


def sawtooth(f: np.ndarray, left: int, right: int, jump: float) -> np.ndarray:
    """The part of `f` at the scale of the grid: the sixth difference and its transpose."""
    out = np.zeros(f.size, complex)
    _sawtooth(np.ascontiguousarray(f, complex), left, right, jump, out)
    return out


@kernel
def _interpolate(
    knots: np.ndarray, f: np.ndarray, at: np.ndarray, above: np.ndarray, out: np.ndarray
) -> None:
    n = knots.size
    for m in range(at.size):
        width = min(8 if 4 <= above[m] < n - 3 else 6, n)
        first = min(max(above[m] - width // 2, 0), n - width)
        for j in range(first, first + width):
            top, bottom = 1.0, 1.0
            for k in range(first, first + width):
                if k != j:
                    top *= at[m] - knots[k]
                    bottom *= knots[j] - knots[k]
            out[m] += (top / bottom) * f[j]


def interpolate(knots: np.ndarray, f: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Values at `at` of the polynomial through the eight nearest of the increasing `knots`.

    Six are used beside an end, where a wider stencil would amplify noise.
    """
    knots, at = np.ascontiguousarray(knots, float), np.array(at, float)
    out = np.zeros(at.size, complex)
    _interpolate(knots, np.ascontiguousarray(f, complex), at, knots.searchsorted(at), out)
    return out


def running_integral(x: np.ndarray, f: np.ndarray) -> np.ndarray:
    """The trapezoid rule from x[0] to each x."""
    total = np.zeros(f.size, f.dtype)
    np.cumsum((x[1:] - x[:-1]) * (f[1:] + f[:-1]) / 2, out=total[1:])
    return total


def graded_nodes(knots: np.ndarray, size: np.ndarray, periodic: bool = False) -> np.ndarray:
    """Smoothly graded positions from the first knot to the last, about `size` apart."""
    count = running_integral(knots, 1 / size)
    intervals = max(int(count[-1] + 0.8), 2 * HALO if periodic else FEWEST_INTERVALS)
    nodes = np.interp(np.arange(intervals + 1) * (count[-1] / intervals), count, knots)
    steps = np.diff(nodes)
    around = np.arange(-7, intervals + 7) % (intervals if periodic else 2 * intervals)
    steps = np.convolve(steps[np.minimum(around, 2 * intervals - 1 - around)], _GAUSSIAN, "valid")
    nodes[1:-1] = knots[0] + np.cumsum(steps[:-1])
    return nodes


def lower_envelope(s: np.ndarray, f: np.ndarray, slope: float, period: float = 0.0) -> np.ndarray:
    """The largest function below `f` whose slope along `s` is at most `slope`.

    If a `period` is given, `f` repeats after it.
    """
    if period:
        thrice = np.concatenate((s - period, s, s + period))
        return lower_envelope(thrice, np.tile(f, 3), slope)[s.size : -s.size]
    ramp = slope * (s - s[0])
    forward = np.minimum.accumulate(f - ramp) + ramp
    return np.minimum.accumulate((forward + ramp)[::-1])[::-1] - ramp


def arclength(z: np.ndarray) -> np.ndarray:
    """Distance along the polyline through the complex points `z`."""
    s = np.zeros(z.size)
    np.add.accumulate(np.abs(z[1:] - z[:-1]), out=s[1:])
    return s


def turns(z: np.ndarray) -> np.ndarray:
    """Anticlockwise turn of a polyline at each inner vertex."""
    d = z[1:] - z[:-1]
    d = d[1:] * d[:-1].conj()
    return np.arctan2(d.imag, d.real)
