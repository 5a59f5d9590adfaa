"""The coupled-mode equations on a chain of elements in x."""

from functools import cache

import numpy as np

from coastwaves.core import checks
from coastwaves.numerics.hierarchical import hierarchical
from coastwaves.numerics.quadrature import gauss
from coastwaves.numerics.skyline import Skyline, condense, recover
from coastwaves.scattering.elements.grading import Level, divide
from coastwaves.scattering.elements.outline import BedOutline
from coastwaves.scattering.modes.basis import ModeBasis

_CHUNK = 2_000_000  # matrix entries built at a time


@cache
def _weights(order: int) -> np.ndarray:
    """From the coefficients of u′u′, u′u, u u′ and u u at Gauss points, to pairs of functions."""
    t, w = gauss(order + 3)
    v, d = (part[:, _ends_first(order)] for part in hierarchical(order, t))
    pairs = [np.einsum("q,qa,qb->abq", w, a, b) for a, b in ((d, d), (d, v), (v, d), (v, v))]
    return np.concatenate(pairs, axis=2).reshape((order + 1) ** 2, -1)


def _ends_first(order: int) -> list[int]:
    return [0, order, *range(1, order)]


class Chain:
    """The elements of one level. The unknowns are the amplitudes at the joints.

    At a step they are the deep side's, and the shallow side's are their projection.
    """

    def __init__(self, outline: BedOutline, level: Level, modes: ModeBasis) -> None:
        nodes = divide(outline, level, modes.size)
        self.modes, self.order, self._curve = modes, level.order, outline.curve
        x, depth = np.array(nodes.x), np.array(nodes.depth)
        kept = np.flatnonzero(x[1:] > x[:-1])
        self.edges = np.append(x[kept], x[-1])
        self._piece, start, end = (np.array(a)[kept] for a in (nodes.piece, nodes.start, nodes.end))
        self._width = self._curve.widths[self._piece] * (end - start) / 2
        self._t = start[:, None] + (end - start)[:, None] * gauss(self.order + 3)[0]
        if outline.is_curved:
            self._h, self._slope = (
                self._curve.local(self._piece[:, None], self._t, n) for n in (0, 1)
            )
        else:
            series = self._curve.coefficients[self._piece]
            self._h = series[:, :1] + series[:, 1:2] * self._t
            self._slope = 2 * series[:, 1:2] / self._curve.widths[self._piece, None]
        # Each step: the element on its shallow side, which of its ends, and both depths.
        self._steps = []
        for joint in np.flatnonzero(np.diff(kept) > 1).tolist():
            left, right = depth[kept[joint] + 1], depth[kept[joint + 1]]
            self._steps.append(
                (joint, 1, left, right) if left < right else (joint + 1, 0, right, left)
            )
        n = modes.size
        checks.require_memory(
            32.0 * kept.size * n * n,
            f"coupled_mode with {n} modes on {kept.size:,} elements",
            "Use fewer modes, or thin the survey.",
        )
        self.unknowns = np.arange(kept.size)[:, None] * n + np.arange(2 * n)
        self.skyline = Skyline((kept.size + 1) * n, self.unknowns)
        self._chunk = max(_CHUNK // ((self.order + 1) * n) ** 2, 1)

    def assemble(self, nu: float, ky: float) -> np.ndarray:
        values, count = np.zeros(self.skyline.entries), len(self.unknowns)
        for first in range(0, count, self._chunk):
            some = np.arange(first, min(first + self._chunk, count))
            self.skyline.add(values, self.unknowns[some], self._matrices(some, nu, ky)[0])
        return values

    def amplitudes(self, u: np.ndarray, nu: float, ky: float, x: np.ndarray) -> np.ndarray:
        """The amplitudes and their derivatives at sorted x, of shape (2, x, mode)."""
        n, out = self.modes.size, np.empty((2, x.size, self.modes.size), dtype=complex)
        element = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, self._width.size - 1)
        width = self._width[element]
        values, slopes = hierarchical(self.order, (x - self.edges[element]) / width)
        basis = np.stack([values, slopes / width[:, None]])[..., _ends_first(self.order)]
        needed, which = np.unique(element, return_inverse=True)
        for first in range(0, needed.size, self._chunk):
            some = needed[first : first + self._chunk]
            K, projections = self._matrices(some, nu, ky)
            inner = recover(K, u[self.unknowns[some]]).reshape(some.size, -1, n)
            for place, side, P in projections:
                inner[place, side] = P @ inner[place, side]
            points = slice(*np.searchsorted(which, [first, first + self._chunk]))
            out[:, points] = np.einsum(
                "sxa,xan->sxn", basis[:, points], inner[which[points] - first]
            )
        return out

    def _matrices(
        self, some: np.ndarray, nu: float, ky: float
    ) -> tuple[np.ndarray, list[tuple[int, int, np.ndarray]]]:
        """Condensed matrices of `some` elements, and (place, end, projection) of their steps."""
        n, size = self.modes.size, self.order + 1
        h, slope, width = self._h[some], self._slope[some], self._width[some, None]
        B, C, D = self.modes.matrices(nu * h)
        terms = np.zeros((some.size, 4, h.shape[1], n, n))
        terms[:, 1] = slope[..., None, None] * B
        terms[:, 2] = terms[:, 1].swapaxes(-1, -2)
        terms[:, 3] = (slope * slope * width / h)[..., None, None] * C
        diagonal = terms.reshape(some.size, 4, -1, n * n)[..., :: n + 1]
        diagonal[:, 0] = (h / width)[..., None]
        diagonal[:, 3] += (width / h)[..., None] * D + (ky * ky * h * width)[..., None]
        blocks = _weights(self.order) @ terms.reshape(some.size, -1, n * n)
        K = np.ascontiguousarray(blocks.reshape(-1, size, size, n, n).swapaxes(2, 3))
        K = K.reshape(-1, size * n, size * n)
        projections = []
        for element, side, shallow, deep in self._steps:
            place = min(int(some.searchsorted(element)), some.size - 1)
            if some[place] == element:
                P, end = self.modes.projection(nu, shallow, deep), slice(side * n, (side + 1) * n)
                K[place, end] = P.T @ K[place, end]
                K[place, :, end] = K[place, :, end] @ P
                projections.append((place, side, P))
        condense(K, 2 * n)
        return K, projections
