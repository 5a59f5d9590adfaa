"""The matrices of the cells, and the flow inside them.

A cell is x = x₀ + w ξ and depth = t(ξ) + η H(ξ) on the unit square. Its energy is a polynomial
in η, so its matrix is a fixed tensor applied to seven functions of ξ. Under a curved bed a
column's depths are stretched so that its floor is the bed itself.
"""

from functools import cache

import numpy as np

from coastwaves.core import checks
from coastwaves.numerics.hierarchical import hierarchical
from coastwaves.numerics.quadrature import gauss
from coastwaves.numerics.skyline import Skyline, condense, recover
from coastwaves.scattering.elements.grading import Level, divide
from coastwaves.scattering.elements.outline import BedOutline
from coastwaves.scattering.laplace.mesh import ColumnMesh, unknowns_of

_CHUNK = 500_000  # matrix entries built at a time


@cache
def _functions(p: int) -> tuple[np.ndarray, np.ndarray]:
    """The ξ and η factors of a cell's functions: the mesh's order, and then the inner ones."""
    inner = range(1, p)
    pairs = [(a, b) for a in (0, p) for b in range(p + 1)] + [(a, b) for b in (0, p) for a in inner]
    across, down = np.array(pairs + [(a, b) for a in inner for b in inner]).T
    return across, down


@cache
def _tensor(p: int) -> np.ndarray:
    (t, w), (across, down) = gauss(p + 2), _functions(p)
    values, slopes = hierarchical(p, t)
    v, d, V, D = values[:, across], slopes[:, across], values[:, down], slopes[:, down]

    def term(a: np.ndarray, b: np.ndarray, A: np.ndarray, B: np.ndarray, power: int) -> np.ndarray:
        product = (w[:, None] * a)[:, :, None] * b[:, None, :] * ((A.T * w * t**power) @ B)
        return product if a is b else product + product.swapaxes(1, 2)

    terms = [term(d, d, V, V, 0), term(d, v, V, D, 0), term(d, v, V, D, 1)]
    terms += [term(v, v, D, D, power) for power in range(3)] + [term(v, v, V, V, 0)]
    return np.reshape(terms, (-1, across.size**2))


@cache
def line_mass(p: int) -> np.ndarray:
    """∫ ψᵢ ψⱼ over a side of length 1."""
    t, w = gauss(p + 1)
    values = hierarchical(p, t)[0]
    return (values.T * w) @ values


class Cells:
    """The mesh of one level, with its matrices."""

    def __init__(self, outline: BedOutline, level: Level, shoreline: bool) -> None:
        self._outline, self._nodes = outline, divide(outline, level)
        mesh = self.mesh = ColumnMesh(self._nodes, level, shoreline)
        p = self.order = level.order
        self._widths = mesh.lines[1:] - mesh.lines[:-1]
        top = [0, *range(2 * p + 2, 3 * p + 1), p + 1]
        self._surface = mesh.unknowns[mesh.tops[:-1]].take(top, axis=1)
        self._surface_mass = self._widths[:, None, None] * line_mass(p)
        highest = mesh.unknowns.take([p - 1, 2 * p, 3 * p, 4 * p - 1], axis=1)
        self._highest = highest[highest >= 0]
        self._chunk = max(_CHUNK // (p + 1) ** 4, 1)
        ends = (unknowns_of(side, p)[None] for side in (mesh.sides[0][0], mesh.sides[-1][1]))
        self.skyline = Skyline(mesh.size, mesh.unknowns, *ends)
        checks.require_memory(
            17.0 * self.skyline.entries,
            f"full_linear with {mesh.size:,} unknowns",
            "Loosen the tolerance, thin or smooth the survey, or use coupled_mode.",
        )
        self._body: tuple[float, np.ndarray] | None = None

    def assemble(self, nu: float, ky: float, is_coarse: bool) -> np.ndarray:
        """The matrix without its ends. Only the surface depends on ν, so the rest is kept.

        The coarse matrix holds the function of highest order on every side of a cell at zero.
        """
        if self._body is None or self._body[0] != ky * ky:
            self._body = ky * ky, np.zeros(self.skyline.entries)
            for first in range(0, len(self.mesh.unknowns), self._chunk):
                some = slice(first, first + self._chunk)
                self.skyline.add(self._body[1], self.mesh.unknowns[some], self._matrices(some, ky))
        values = self._body[1].copy()
        self.skyline.add(values, self._surface, self._surface_mass, -nu)
        if is_coarse:
            self.skyline.pin(values, self._highest)
        return values

    def rounding(self, nu: float) -> float:
        """The error that rounding in the thinnest columns may bring."""
        depth = float(self._outline.depth[0])
        stiffness = self.mesh.corners[self.mesh.tops[1:] - 1, 2] / self._widths
        return 2e-16 * float(stiffness.max()) / min(nu * depth, 1.0) ** 0.5

    def surface(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The unknowns and weights, each of shape (x, order + 1), that give η at x."""
        column, xi = self._locate(x)
        return self._surface[column], hierarchical(self.order, xi)[0]

    def flow(self, u: np.ndarray, ky: float, x: np.ndarray, depth: np.ndarray) -> np.ndarray:
        """φ, ∂φ/∂x and ∂φ/∂z at points in the water."""
        mesh, (across, down) = self.mesh, _functions(self.order)
        column, xi = self._locate(x)
        xi = np.clip(xi, 1e-9, 1 - 1e-9)[:, None]  # a triangle's tip has no gradient of its own
        cell, last = mesh.tops[column], mesh.tops[column + 1] - 1
        while True:
            t, H, t_xi, H_xi = (part[:, 0] for part in self._shape(cell, xi))
            if not (lower := (depth > t + H) & (cell < last)).any():
                break
            cell = cell + lower
        eta = np.clip((depth - t) / H, 0, 1)
        out, step = np.empty((3, x.size), dtype=complex), 40 * self._chunk
        for first in range(0, x.size, step):
            some = slice(first, first + step)
            needed, which = np.unique(cell[some], return_inverse=True)
            inner = []
            for cells in np.array_split(needed, -(-needed.size // self._chunk)):
                known = np.where(mesh.unknowns[cells] >= 0, u[mesh.unknowns[cells]], 0)
                inner.append(recover(self._matrices(cells, ky), known))
            weights = np.concatenate(inner)[which]
            v, d = hierarchical(self.order, xi[some, 0])
            V, D = hierarchical(self.order, eta[some])
            for i, (a, b) in enumerate(((v, V), (d, V), (v, D))):
                out[i, some] = np.einsum("xn,xn->x", a[:, across] * b[:, down], weights)
        downward = out[2] / H
        along = (out[1] - (t_xi + eta * H_xi) * downward) / self._widths[column]
        return np.stack([out[0], along, -downward])

    def _locate(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        column = np.clip(
            np.searchsorted(self.mesh.lines, x, side="right") - 1, 0, self._widths.size - 1
        )
        return column, (x - self.mesh.lines[column]) / self._widths[column]

    def _shape(self, cells: np.ndarray | slice, xi: np.ndarray) -> tuple[np.ndarray, ...]:
        """t and H, and their derivatives in ξ."""
        top_left, top_right, low_left, low_right = self.mesh.corners[cells].T[..., None]
        t_xi, H_xi = top_right - top_left, (low_right - top_right) - (low_left - top_left)
        t, H = top_left + t_xi * xi, (low_left - top_left) * (1 - xi) + (low_right - top_right) * xi
        if not self._outline.is_curved:
            return t, H, t_xi, H_xi
        column = self.mesh.column[cells]
        element, nodes, curve = self.mesh.element[column, None], self._nodes, self._outline.curve
        piece, start, end, depth = (
            np.array(a) for a in (nodes.piece, nodes.start, nodes.end, nodes.depth)
        )
        at = start[element] + (end - start)[element] * xi
        rise = depth[element + 1] - depth[element]
        chord = depth[element] + rise * xi
        stretch = curve.local(piece[element], at) / chord
        width = (curve.widths[piece] * (end - start) / 2)[element]
        rate = (curve.local(piece[element], at, 1) * width - stretch * rise) / chord
        return stretch * t, stretch * H, stretch * t_xi + rate * t, stretch * H_xi + rate * H

    def _matrices(self, cells: np.ndarray | slice, ky: float) -> np.ndarray:
        p = self.order
        t, H, t_xi, H_xi = self._shape(cells, gauss(p + 2)[0])
        w = self._widths[self.mesh.column[cells], None]
        terms, H_w, a, b = np.empty((len(t), 7, p + 2)), H / w, t_xi / w, H_xi / w
        terms[:, 0], terms[:, 1], terms[:, 2] = H_w, -a, -b
        terms[:, 3], terms[:, 4], terms[:, 5] = a * a + 1, 2 * a * b, b * b
        terms[:, 3:6] /= H_w[:, None]
        terms[:, 6] = ky * ky * w * H
        K = (terms.reshape(len(t), -1) @ _tensor(p)).reshape(-1, (p + 1) ** 2, (p + 1) ** 2)
        condense(K, 4 * p)
        return K
