"""Piecewise polynomials that may jump, and their adaptive fit to a function."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

DEGREE = 15
_ENDS = np.array([[-1.0], [1.0]])


@dataclass(frozen=True)
class Piecewise:
    """Chebyshev series on consecutive intervals, constant beyond the ends.

    `coefficients[i]` describes the piece from `edges[i]` to `edges[i + 1]`, in a variable that
    runs from −1 to 1. A piece of zero width is a jump from its first value to its last.
    `is_break[i]` is false where `edges[i]` only divides one smooth stretch.
    """

    edges: np.ndarray
    coefficients: np.ndarray
    is_break: np.ndarray

    @classmethod
    def polyline(cls, x: np.ndarray, y: np.ndarray) -> "Piecewise":
        """Straight pieces through the points."""
        coefficients = np.empty((x.size - 1, 2))
        coefficients[:, 0] = y[1:] + y[:-1]
        coefficients[:, 1] = y[1:] - y[:-1]
        return cls(x, coefficients / 2, np.ones(x.size, dtype=bool))

    @property
    def widths(self) -> np.ndarray:
        return self.edges[1:] - self.edges[:-1]

    @cached_property
    def _scale(self) -> np.ndarray:
        """The rate of each piece's variable in x; zero on a jump."""
        return 2 / np.where(self.widths > 0, self.widths, np.inf)

    @cached_property
    def _beyond(self) -> tuple[float, float]:
        """The values before the start and after the end."""
        return chebyshev.chebval(-1.0, self.coefficients[0]), self.coefficients[-1].sum()

    def locate(self, x: np.ndarray, side: str = "right") -> np.ndarray:
        """The piece that holds each x; at an edge, the one on that `side` of it."""
        index = np.searchsorted(self.edges, x, side=side) - 1  # type: ignore[call-overload]
        return np.minimum(np.maximum(index, 0), len(self.coefficients) - 1)

    def on_piece(self, piece: np.ndarray, x: np.ndarray, derivative: int = 0) -> np.ndarray:
        """The value, or a derivative, of the given pieces at x. `piece` broadcasts against x."""
        return self.local(piece, (x - self.edges[piece]) * self._scale[piece] - 1, derivative)

    def local(self, piece: np.ndarray, t: np.ndarray | float, derivative: int = 0) -> np.ndarray:
        """As `on_piece`, in the piece's own variable t. Derivatives are in x, and 0 on a jump."""
        series = self.coefficients.T
        if derivative:
            series = _derivative(len(series), derivative) @ series * self._scale**derivative
        return _clenshaw(series, piece, t)

    def ends(self, derivative: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """The value, or a derivative, at the start and at the end of every piece."""
        first, last = self.local(np.arange(len(self.coefficients)), _ENDS, derivative)
        return first, last

    def __call__(self, x: ArrayLike, derivative: int = 0, side: str = "right") -> np.ndarray:
        x = np.asarray(x, dtype=float)
        first, last = self.edges[0], self.edges[-1]
        before = x < first if side == "right" else x <= first
        after = x >= last if side == "right" else x > last
        inside = np.minimum(np.maximum(x, first), last)
        values = self.on_piece(self.locate(x, side), inside, derivative)
        if derivative:
            return np.where(before | after, 0.0, values)
        return np.where(before, self._beyond[0], np.where(after, self._beyond[1], values))

    def mirrored(self) -> "Piecewise":
        """The same curve from its other end, over the same interval."""
        edges = self.edges[0] + (self.edges[-1] - self.edges[::-1])
        signs = (-1.0) ** np.arange(self.coefficients.shape[1])
        return Piecewise(edges, self.coefficients[::-1] * signs, self.is_break[::-1].copy())

    def cut(self, end: float) -> "Piecewise":
        """The curve up to `end`, without any jump that stands there. `end` is past the start."""
        last = int(self.locate(np.asarray(end), "left"))
        nodes, to_series = chebyshev_rule(self.coefficients.shape[1] - 1)
        x = self.edges[last] + (end - self.edges[last]) * (nodes + 1) / 2
        piece = to_series @ self.on_piece(np.asarray(last), x)
        return Piecewise(
            np.append(self.edges[: last + 1], end),
            np.vstack([self.coefficients[:last], piece]),
            np.append(self.is_break[: last + 1], True),
        )

    def extended(self, end: float, value: float) -> "Piecewise":
        """The curve with one more straight piece, to `value` at `end`."""
        start = self.coefficients[-1].sum()
        piece = np.zeros(self.coefficients.shape[1])
        piece[:2] = (value + start) / 2, (value - start) / 2
        return Piecewise(
            np.append(self.edges, end),
            np.vstack([self.coefficients, piece]),
            np.append(self.is_break, True),
        )

    def sample(self, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
        """A polyline through every edge that stays within about `tolerance` of the curve."""
        order = np.arange(self.coefficients.shape[1])
        bending = np.abs(self.coefficients) @ (order**2 * (order**2 - 1) / 3)
        counts = np.clip(np.ceil(np.sqrt(bending / (2 * tolerance))), 1, 256).astype(int)
        piece, t = subdivide(counts)
        x = np.append(self.edges[piece] + t * self.widths[piece], self.edges[-1])
        return x, np.append(self.local(piece, 2 * t - 1), self.coefficients[-1].sum())


def _clenshaw(series: np.ndarray, piece: np.ndarray, t: np.ndarray | float) -> np.ndarray:
    """The sums of the given columns of `series` at t."""
    ahead = behind = 0.0
    twice = 2 * t
    for row in series[:0:-1]:
        ahead, behind = row[piece] + twice * ahead - behind, ahead
    return series[0][piece] + t * ahead - behind


def subdivide(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split interval i into `counts[i]` equal parts: each part's interval and starting fraction."""
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, (np.arange(owner.size) - (np.cumsum(counts) - counts)[owner]) / counts[owner]


@cache
def _derivative(terms: int, order: int) -> np.ndarray:
    """The matrix from a Chebyshev series to that of its derivative."""
    return chebyshev.chebder(np.eye(terms), order)


@cache
def chebyshev_rule(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Interior Chebyshev nodes on (−1, 1), and the matrix from values there to the series."""
    nodes = chebyshev.chebpts1(degree + 1)
    return nodes, np.linalg.inv(chebyshev.chebvander(nodes, degree))


def fit(function: Callable[[np.ndarray], np.ndarray], breaks: np.ndarray) -> Piecewise | None:
    """Fit `function` between sorted `breaks`, or return None where it is too rough.

    The fit is to 1e-13 of the largest value, or as near as the function's own noise allows
    down to 1e-7. Corners and jumps that `breaks` leaves out are found and become breaks.
    """
    span = breaks[-1] - breaks[0]
    for tolerance, most in ((1e-13, 2000), (1e-11, 2000), (1e-9, 4000), (1e-7, 20000)):
        most += 4 * breaks.size
        curve = _bisect(function, breaks, tolerance, most)
        if curve is None:
            continue
        found = _hidden_breaks(curve, 1e-8 * span)
        if found.size:
            found = _sharpened(function, found, 1e-7 * span, breaks)
            curve = _bisect(function, np.union1d(breaks, found), tolerance, most) or curve
        return _with_jumps(curve)
    return None


def _bisect(
    function: Callable[[np.ndarray], np.ndarray], breaks: np.ndarray, tolerance: float, most: int
) -> Piecewise | None:
    nodes, to_series = chebyshev_rule(DEGREE)
    span, reach = breaks[-1] - breaks[0], np.abs(breaks).max()
    smallest = max(1e-13 * span, 64 * np.spacing(reach))
    # A fine, even sample catches narrow features that fall between one piece's nodes, and probes
    # beside each piece's ends catch a corner there.
    probe_x = breaks[0] + span * (np.arange(4096) + 0.382) / 4096
    probe_y = function(probe_x)
    scale = np.abs(probe_y).max()
    start, end = breaks[:-1], breaks[1:]
    starts: list[np.ndarray] = []
    series = []
    while start.size:
        if start.size + sum(some.size for some in starts) > most:
            return None
        half = (end - start)[:, None] / 2
        inset = np.minimum(np.maximum(1e-11 * span, smallest) / half, 0.004)
        edges = np.array([start, end]).T
        rim = (1 - inset * (breaks[breaks.searchsorted(edges)] == edges)) * [-1, 1]
        t = np.empty((start.size, nodes.size + 2))
        t[:, :-2], t[:, -2:] = nodes, rim
        values = function((start[:, None] + half * (t + 1)).ravel()).reshape(t.shape)
        trial = values[:, :-2] @ to_series.T
        pieces = np.arange(start.size)
        miss = np.abs(_clenshaw(trial.T, pieces, rim.T) - values[:, -2:].T).max(axis=0)
        miss = np.maximum(miss / 4, np.abs(trial[:, -2:]).max(axis=1))
        slope = np.minimum(np.ptp(values, axis=1) / half[:, 0], 100 * scale / span + 10)
        limit = tolerance * scale + 2 * slope * np.spacing(reach)
        first = probe_x.searchsorted(start, "right")
        counts = np.maximum(probe_x.searchsorted(end) - first, 0) * (miss <= limit)
        if counts.any():
            owner = pieces.repeat(counts)
            inside = np.arange(owner.size) + (first + counts - counts.cumsum())[owner]
            at = (probe_x[inside] - start[owner]) / half[owner, 0] - 1
            gap = np.abs(_clenshaw(trial.T, owner, at) - probe_y[inside])
            np.maximum.at(miss, owner, gap / 4)
        done = (miss <= limit) | (end - start <= smallest)
        starts.append(start[done])
        series.append(trial[done])
        middle = (start + end)[~done] / 2
        start, end = (
            np.sort(np.append(start[~done], middle)),
            np.sort(np.append(middle, end[~done])),
        )
    order = np.argsort(np.concatenate(starts))
    edges = np.append(np.concatenate(starts)[order], breaks[-1])
    coefficients = np.concatenate(series)[order]
    coefficients[np.abs(coefficients) < 2e-15 * scale] = 0
    return Piecewise(edges, coefficients, np.isin(edges, breaks))


def _hidden_breaks(curve: Piecewise, narrow: float) -> np.ndarray:
    """Where bisection closed in on a point that is no break, or a corner fell on an edge."""
    widths, edges = curve.widths, curve.edges
    tiny = np.flatnonzero(widths < narrow)
    found = []
    for run in np.split(tiny, np.flatnonzero(np.diff(tiny) > 1) + 1) if tiny.size else []:
        if not curve.is_break[run[0] : run[-1] + 2].any():
            piece = run[np.argmin(widths[run])]
            found.append(edges[piece] + widths[piece] / 2)
    (first, last), wide = curve.ends(1), np.minimum(widths[1:], widths[:-1]) > 1e3 * narrow
    turned = np.abs(first[1:] - last[:-1]) > 1e-4 * (1 + np.abs(first[1:]))
    return np.append(found, edges[1:-1][turned & wide & ~curve.is_break[1:-1]])


def _sharpened(
    function: Callable[[np.ndarray], np.ndarray], found: np.ndarray, step: float, ends: np.ndarray
) -> np.ndarray:
    """Move each corner to where the tangents a `step` to either side of it meet; jumps stay."""
    x = np.clip(found + step * np.array([[-2], [-1], [1], [2]]), ends[0], ends[-1])
    far_left, left, right, far_right = function(x.ravel()).reshape(x.shape)
    gap, turn = (2 * right - far_right) - (2 * left - far_left), left - far_left - far_right + right
    is_corner = np.abs(gap) < 0.5 * np.abs(turn)
    return found + step * is_corner * gap / np.where(is_corner, turn, 1.0)


def _with_jumps(curve: Piecewise) -> Piecewise:
    """Put a piece of zero width wherever the two sides of a break disagree."""
    first, last = curve.ends()
    gap = first[1:] - last[:-1]
    at = np.flatnonzero(curve.is_break[1:-1] & (np.abs(gap) > 1e-6 * np.abs(first).max())) + 1
    if not at.size:
        return curve
    jumps = np.zeros((at.size, DEGREE + 1))
    jumps[:, 0], jumps[:, 1] = (first[at] + last[at - 1]) / 2, gap[at - 1] / 2
    return Piecewise(
        np.insert(curve.edges, at, curve.edges[at]),
        np.insert(curve.coefficients, at, jumps, axis=0),
        np.insert(curve.is_break, at, True),
    )
