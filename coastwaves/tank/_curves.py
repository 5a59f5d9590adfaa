"""Calculus on values sampled along a smooth curve, with the node number as the parameter.

Values are complex, so that one compiled version serves positions and data alike.
"""

import numpy as np

from coastwaves.numerics.jit import kernel

FEWEST_INTERVALS = 5
HALO = 6
# Gregory's sixth-order corrections to unit weights, from the end of a side inward.
_GREGORY = np.array([95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160]) - 1.0
_SIXTH = np.array([1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0])
_BELL = np.exp(-(np.arange(-7, 8) ** 2) / 5.0)
_BELL /= _BELL.sum()


def _stencils() -> np.ndarray:
    """Weights of the first derivative on offsets -4 to 4, by a node's distance from the end."""
    table = np.zeros((5, 9))
    for room in range(5):
        offsets = np.arange(-room, max(room, 4 - room) + 1)
        powers = np.vander(offsets.astype(float), increasing=True).T
        table[room, offsets + 4] = np.linalg.solve(powers, np.arange(offsets.size) == 1)
    return table


_STENCILS = _stencils()


@kernel
def _differentiate(f: np.ndarray, corners: np.ndarray, weighted: bool, out: np.ndarray) -> None:
    for side in range(corners.size - 1):
        first, last = corners[side], corners[side + 1]
        for i in range(first, last + 1):
            room = min(i - first, last - i)
            if room > 4:
                inner = 0.8 * (f[i + 1] - f[i - 1]) - 0.2 * (f[i + 2] - f[i - 2])
                out[i] = inner + 4 / 105 * (f[i + 3] - f[i - 3]) - 1 / 280 * (f[i + 4] - f[i - 4])
                continue
            way = 1 if room == i - first else -1
            row = min(room, 4)
            real, imaginary = 0.0, 0.0
            for k in range(-row, max(row, 4 - row) + 1):
                change = f[i + way * k] - f[i]
                real += _STENCILS[row, k + 4] * change.real
                imaginary += _STENCILS[row, k + 4] * change.imag
            weight = 1.0
            if weighted and i - first < 5:
                weight += _GREGORY[i - first]
            if weighted and last - i < 5:
                weight += _GREGORY[last - i]
            out[i] += complex(way * weight * real, way * weight * imaginary)


def differentiate(f: np.ndarray, jump: complex | None = None) -> np.ndarray:
    """Derivative with respect to the node number: nine points inside, five at the ends.

    Wider one-sided stencils make a free surface unstable where it meets a wall. With a `jump`,
    `f` is one period of values that gain so much per period.
    """
    if jump is not None:
        return differentiate(with_halo(f, jump))[HALO:-HALO]
    out = np.zeros(f.size, complex)
    _differentiate(np.ascontiguousarray(f, complex), np.array((0, f.size - 1)), False, out)
    return out


def increments(f: np.ndarray, corners: np.ndarray | None = None) -> np.ndarray:
    """Each node's share of the integral of df along sides that meet at the nodes `corners`."""
    out = np.zeros(f.size, complex)
    corners = np.array((0, f.size - 1)) if corners is None else corners
    _differentiate(np.ascontiguousarray(f, complex), corners, True, out)
    return out


def with_halo(f: np.ndarray, jump: complex, width: int = HALO) -> np.ndarray:
    """One period of `f`, which gains `jump` per period, continued `width` nodes each way."""
    return np.concatenate((f[-width:] - jump, f, f[:width] + jump))


def mirrored(f: np.ndarray, walls: tuple[bool, bool], sign: int) -> tuple[np.ndarray, slice]:
    """`f` continued by reflection beyond each end that is a vertical wall, and where `f` lies.

    `sign` is −1 for positions, whose real part is odd about a wall, and 1 for a potential.
    """
    parts = [f]
    if walls[0]:
        parts.insert(0, f[0] + sign * (f[HALO:0:-1] - f[0]).conj())
    if walls[1]:
        parts.append(f[-1] + sign * (f[-2 : -HALO - 2 : -1] - f[-1]).conj())
    first = HALO * walls[0]
    return np.concatenate(parts) if len(parts) > 1 else f, slice(first, first + f.size)


def sawtooth(f: np.ndarray, jump: complex | None = None) -> np.ndarray:
    """The part of `f` at the scale of the grid: the sixth difference and its transpose."""
    if jump is not None:
        return sawtooth(with_halo(f, jump))[HALO:-HALO]
    return np.correlate(np.correlate(f, _SIXTH), _SIXTH / 4096, "full")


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


def spread(knots: np.ndarray, size: np.ndarray, periodic: bool = False) -> np.ndarray:
    """Smoothly graded positions from the first knot to the last, about `size` apart."""
    count = running_integral(knots, 1 / size)
    intervals = max(int(count[-1] + 0.8), 2 * HALO if periodic else FEWEST_INTERVALS)
    nodes = np.interp(np.arange(intervals + 1) * (count[-1] / intervals), count, knots)
    steps = np.diff(nodes)
    around = np.arange(-7, intervals + 7) % (intervals if periodic else 2 * intervals)
    steps = np.convolve(steps[np.minimum(around, 2 * intervals - 1 - around)], _BELL, "valid")
    nodes[1:-1] = knots[0] + np.cumsum(steps[:-1])
    return nodes


def lower_envelope(s: np.ndarray, values: np.ndarray, slope: float) -> np.ndarray:
    """The largest function below `values` whose slope along `s` is at most `slope`."""
    ramp = slope * (s - s[0])
    forward = np.minimum.accumulate(values - ramp) + ramp
    return np.minimum.accumulate((forward + ramp)[::-1])[::-1] - ramp


def periodic_envelope(s: np.ndarray, values: np.ndarray, slope: float, period: float) -> np.ndarray:
    """`lower_envelope` of values that repeat after `period`."""
    thrice = np.concatenate((s - period, s, s + period))
    return lower_envelope(thrice, np.tile(values, 3), slope)[s.size : -s.size]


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
