"""Curved Lagrange triangles of any order, on scikit-fem's topology and numbering.

Element matrices are products of the coefficients at the quadrature points with tables on the
reference triangle, so that a rough bed can be given many points at little cost.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
import skfem
from scipy.sparse import csr_array

from coastwaves.numerics.quadrature import gauss
from coastwaves.planview.fem.mesh import TriangleMesh, edge_keys
from coastwaves.planview.geometry.panels import Arcs, Panels, pairs

_SIDES = np.array([[0, 1], [1, 2], [0, 2]])  # scikit-fem's order


@cache
def lattice(order: int) -> np.ndarray:
    """The nodes' barycentric coordinates times `order`: corners, sides, then the interior."""
    corner = np.eye(3, dtype=int)
    sides = [(order - i) * corner[a] + i * corner[b] for a, b in _SIDES for i in range(1, order)]
    inner = [(order - i - j, i, j) for i in range(1, order) for j in range(1, order - i)]
    return np.array([*(order * corner), *sides, *inner])


def shapes(order: int, r: np.ndarray, s: np.ndarray) -> np.ndarray:
    """The shapes and their two derivatives at (r, s), by Silvester's product: (3, point, n)."""
    place = order * np.array([1 - r - s, r, s])
    value, slope = np.ones((3, order + 1, r.size)), np.zeros((3, order + 1, r.size))
    for i in range(order):
        slope[:, i + 1] = (slope[:, i] * (place - i) + order * value[:, i]) / (i + 1)
        value[:, i + 1] = value[:, i] * (place - i) / (i + 1)
    index = np.arange(3)[:, None], lattice(order).T
    (a, b, c), (da, db, dc) = value[index], slope[index]
    return np.array([a * b * c, (a * db - da * b) * c, (a * dc - da * c) * b]).swapaxes(1, 2)


@cache
def triangle_rule(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """r, s and the weights of Gauss's rule on a square, collapsed to the triangle."""
    t, w = gauss(count)
    return np.repeat(t, count), np.outer(1 - t, t).ravel(), np.outer((1 - t) * w, w).ravel()


@lru_cache(maxsize=6)
def _tables(order: int, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The shapes at the rule's points, their weighted products, and their places in a matrix."""
    r, s, weight = triangle_rule(count)
    basis = shapes(order, r, s)
    i, j = np.triu_indices(basis.shape[2])
    terms = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 1), (0, 2)]
    products = np.array([basis[a][:, i] * basis[b][:, j] for a, b in terms])
    products[3:] += [basis[b][:, i] * basis[a][:, j] for a, b in terms[3:]]
    unfold = np.empty((basis.shape[2],) * 2, int)
    unfold[i, j] = unfold[j, i] = np.arange(i.size)
    return basis, products * weight[:, None], unfold


class Edges:
    """Sides of elements with Gauss nodes on them, and the trace of the space there.

    The element lies to the left of its panel. `local` numbers the element's nodes along the side.
    """

    def __init__(self, space: "Space", element: np.ndarray, side: np.ndarray) -> None:
        order = space.order
        a, b = _SIDES[side].T
        inner = 3 + (order - 1) * side[:, None] + np.arange(order - 1)
        local = np.column_stack([a, inner, b])
        z = space.nodes[element[:, None], np.column_stack([a, b, 3 - a - b])]
        backward = ((z[:, 1] - z[:, 0]).conj() * (z[:, 2] - z[:, 0])).imag < 0
        self.element, self.local = element, np.where(backward[:, None], local[:, ::-1], local)
        self.dofs = space.dofs[element[:, None], self.local]
        t, weight = gauss(order + 1)
        along = np.r_[0, 3 : order + 2, 1]
        self.trace, slope, _ = shapes(order, t, 0 * t)[:, :, along]
        nodes = space.nodes[element[:, None], self.local]
        tangent = nodes @ slope.T
        self.z, self.weight = nodes @ self.trace.T, np.abs(tangent) * weight
        self.normal = -1j * tangent / np.abs(tangent)
        self.panels = Panels(
            Arcs.straight(nodes[:, 0], nodes[:, -1]), np.full(side.size, order + 1)
        )

    def mass(self, coefficient: Any) -> np.ndarray:
        """∫ coefficient u v along each side: (side, node, node)."""
        return (self.trace.T * (coefficient * self.weight)[:, None]) @ self.trace

    def spread(self, dofs: np.ndarray) -> Any:
        """The sparse map from the sorted `dofs` to the Gauss nodes."""
        count = len(self.trace)
        columns = np.repeat(np.searchsorted(dofs, self.dofs), count, axis=0).ravel()
        values = np.tile(self.trace.ravel(), len(self.dofs))
        return csr_array(
            (values, columns, np.arange(0, values.size + 1, count)), (self.z.size, dofs.size)
        )


class Space:
    """Continuous polynomials of one `order` on a mesh. The first 3 × order nodes are on sides."""

    def __init__(self, mesh: TriangleMesh, order: int) -> None:
        self.mesh, self.order = mesh, order
        self.topology = topology = skfem.MeshTri(
            np.ascontiguousarray(pairs(mesh.points).T), np.sort(mesh.triangles).T.copy()
        )
        element = skfem.ElementTriP1()
        element.facet_dofs, element.interior_dofs = order - 1, 0
        self.dofs = skfem.assembly.Dofs(topology, element).element_dofs.T.astype(np.int64)
        self.size = int(self.dofs.max()) + 1
        self.corners = mesh.points[topology.t.T]
        self.centres = self.corners.mean(1)
        self.nodes = self.corners @ (lattice(order).T / order)
        known, wanted = (edge_keys(e, mesh.points.size) for e in (topology.facets.T, mesh.edges))
        order_of = np.argsort(known)
        self.facet = order_of[np.searchsorted(known[order_of], wanted)]
        self._curve(np.flatnonzero(mesh.arcs.turn))

    def _side_of(self, element: np.ndarray, facet: np.ndarray) -> np.ndarray:
        return (self.topology.t2f[:, element] == facet).argmax(0)

    def edges(self, facet: np.ndarray, element: np.ndarray | None = None) -> Edges:
        """The given facets, seen from `element`, which on the boundary is the only one."""
        element = self.topology.f2t[0, facet] if element is None else element
        return Edges(self, element, self._side_of(element, facet))

    def _curve(self, edge: np.ndarray) -> None:
        """Move the nodes of elements on curved walls, unless that would fold them."""
        facet, arcs = self.facet[edge], self.mesh.arcs[edge]
        element = self.topology.f2t[0, facet]
        a, b = (lattice(self.order).T / self.order)[_SIDES[self._side_of(element, facet)].T]
        t = ((b - a) * np.where(np.diff(self.mesh.edges[edge]) > 0, 1, -1)).T
        chord = (arcs.point(-1.0) * (1 - t) + arcs.point(1.0) * (1 + t)) / 2
        shift = (arcs.point(t) - chord).T * 4 * a * b / np.maximum(1 - t.T**2, 1e-9)
        straight = self.nodes[element]
        np.add.at(self.nodes, element, shift)
        _, dr, ds = shapes(self.order, *lattice(self.order).T[1:] / self.order)
        area = ((self.nodes[element] @ dr.T).conj() * (self.nodes[element] @ ds.T)).imag
        folded = area.min(1, initial=np.inf) * area.max(1, initial=-np.inf) <= 0
        self.nodes[element[folded]] = straight[folded]
        self.is_curved = np.isin(np.arange(len(self.nodes)), element[~folded])

    def quadrature(self, elements: np.ndarray, count: int) -> np.ndarray:
        """The points of the `count` by `count` rule in the elements."""
        return self.nodes[elements] @ _tables(self.order, count)[0][0].T

    def sampled(self, values: np.ndarray, count: int) -> np.ndarray:
        """Nodal `values` (element, node) at the points of that rule."""
        return values @ _tables(self.order, count)[0][0].T

    def matrices(
        self,
        elements: np.ndarray,
        count: int,
        mass: np.ndarray,
        stiffness: np.ndarray | None = None,
        drift: np.ndarray | None = None,
    ) -> np.ndarray:
        """∫ mass u v + stiffness ∇u·∇v + drift·∇(u v), with `drift` a vector as x + iy."""
        basis, products, unfold = _tables(self.order, count)
        nodes = self.nodes[elements] - self.centres[elements, None]
        dr, ds = nodes @ basis[1].T, nodes @ basis[2].T
        signed = (dr.conj() * ds).imag
        area = np.abs(signed)
        factors = [mass.real * area]
        if stiffness is not None:
            scale = stiffness / area
            factors += [
                scale * np.abs(ds) ** 2,
                scale * np.abs(dr) ** 2,
                -scale * (dr.conj() * ds).real,
            ]
        if drift is not None:
            turned = drift.conj() * np.sign(signed)
            factors += [(turned * ds).imag, -(turned * dr).imag]
        packed = np.hstack(factors) @ products[: len(factors)].reshape(-1, products.shape[2])
        if np.iscomplexobj(mass):
            packed = packed + 1j * (mass.imag * area @ products[0])
        return packed[:, unfold]

    def evaluate(self, values: np.ndarray, z: np.ndarray) -> np.ndarray:
        """`values` (element, node, column) and their gradient at points: (3, point, column)."""
        result = np.empty((3, z.size, values.shape[2]), complex)
        every = self.mesh.locate(z)
        for first in range(0, z.size, block := 4000 // values.shape[2] + 200):
            element, at = every[first : first + block], z[first : first + block]
            origin = self.corners[element, 0]
            dr, ds = (self.corners[element, 1:] - origin[:, None]).T
            nodes, miss = self.nodes[element] - origin[:, None], at - origin
            r, s = np.zeros((2, at.size))
            for _ in range(4 if self.is_curved[element].any() else 1):
                area = (dr.conj() * ds).imag
                r, s = r + (miss.conj() * ds).imag / area, s + (dr.conj() * miss).imag / area
                basis = shapes(self.order, r, s)
                here, dr, ds = (basis * nodes).sum(2)
                miss = at - origin - here
            value, ur, us = np.matmul(basis.swapaxes(0, 1) + 0j, values[element]).swapaxes(0, 1)
            dr, ds = np.array([dr, ds])[:, :, None] / (dr.conj() * ds).imag[:, None]
            along_x, along_y = ur * ds.imag - us * dr.imag, us * dr.real - ur * ds.real
            result[:, first : first + block] = value, along_x, along_y
        return result
