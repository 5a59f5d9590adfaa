"""Boundary panels: straight or circular pieces that carry a polynomial on Gauss nodes.

Points of the plane are complex numbers x + iy. Water lies to the left of a panel, and its normal
points to the right, out of the water.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from coastwaves.numerics.quadrature import centred_gauss, interpolation

Array = NDArray[Any]

MAX_NODES = 20


def pairs(z: Array) -> Array:
    """Points x + iy as rows (x, y)."""
    return np.column_stack([z.real, z.imag])


@dataclass(frozen=True)
class Arcs:
    """Curves z(t) = centre + half (exp(i turn t) - 1) / (i turn), for t from -1 to 1."""

    centre: Array
    half: Array
    turn: Array

    @classmethod
    def straight(cls, start: Array, end: Array) -> Arcs:
        """Return the segments between two sets of points."""
        return cls((start + end) / 2, (end - start) / 2, np.zeros(len(start)))

    @classmethod
    def join(cls, parts: list[Arcs]) -> Arcs:
        """Return several sets of arcs as one."""
        return cls(
            np.concatenate([part.centre for part in parts]),
            np.concatenate([part.half for part in parts]),
            np.concatenate([part.turn for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.centre)

    def __getitem__(self, which: Any) -> Arcs:
        return Arcs(self.centre[which], self.half[which], self.turn[which])

    @property
    def length(self) -> Array:
        """Length along each arc."""
        return 2 * np.abs(self.half)

    def point(self, t: Any) -> Array:
        """Return the position at parameter `t` of each arc."""
        angle = self.turn * t / 2
        chord = np.sin(angle + 1e-300) / (angle + 1e-300)
        return self.centre + self.half * (t * chord) * np.exp(1j * angle)

    def across(self, count: int) -> Array:
        """Return the x of `count` evenly spaced points on each arc, with shape (count, arc)."""
        return self.point(np.arange(1 - count, count, 2)[:, None] / (count - 1)).real

    def tangent(self, t: Any) -> Array:
        """Return the unit tangent at parameter `t` of each arc."""
        return self.half / np.abs(self.half) * np.exp(1j * self.turn * t)

    def part(self, first: Any, last: Any) -> Arcs:
        """Return the piece of each arc between two parameters; it may run backwards."""
        middle, span = (first + last) / 2, (last - first) / 2
        half = self.half * np.exp(1j * self.turn * middle) * span
        return Arcs(self.point(middle), half, self.turn * span)

    def nearest(self, z: Array) -> Array:
        """Return the parameter at which each arc comes closest to `z`."""
        local = (z - self.centre) / self.half
        turn = np.where(self.turn == 0, 1.0, self.turn)
        t = np.where(self.turn == 0, local.real, np.angle(1 + 1j * turn * local) / turn)
        return np.clip(t, -1, 1)

    def distance(self, z: Array) -> Array:
        """Return the distance of each arc from `z`."""
        return np.abs(z - self.point(self.nearest(z)))

    def closest(self, z: Array) -> Array:
        """Return the point of any of these straight arcs that is nearest to each `z`."""
        ends = np.array([self.point(-1.0), self.point(1.0)]).T
        tree = shapely.STRtree(shapely.linestrings(ends.real, ends.imag))
        arcs = self[tree.nearest(shapely.points(z.real, z.imag))]
        return arcs.point(arcs.nearest(z))

    def circle(self) -> tuple[Array, Array]:
        """Return the centre and the radius of each arc that turns."""
        arm = 1j * self.half / np.where(self.turn == 0, 1.0, self.turn)
        return self.centre + arm, np.abs(arm)

    def hulls(self, margin: float) -> Array:
        """Return shapely boxes that hold the arcs, with a margin."""
        centre, radius = self.circle()
        whole = (self.turn != 0) & (radius < np.abs(self.half))
        bent = np.minimum(radius, np.abs(self.half)) * (1 + 1j)
        flat = np.abs(self.half.real) + 1j * np.abs(self.half.imag)
        reach = np.where(self.turn == 0, flat, bent) + margin * (1 + 1j)
        middle = np.where(whole, centre, self.centre)
        low, high = middle - reach, middle + reach
        return shapely.box(low.real, low.imag, high.real, high.imag)

    def within(self, z: Array, reach: float) -> tuple[Array, Array, Array]:
        """Return the pairs of a point and an arc at most `reach` apart, and their distances."""
        if z.size * len(self) < 20_000:
            point, arc = np.indices((z.size, len(self))).reshape(2, -1)
        else:
            point, arc = shapely.STRtree(self.hulls(reach)).query(shapely.points(z.real, z.imag))
        distance = self[arc].distance(z[point])
        close = distance <= reach
        return point[close], arc[close], distance[close]


@dataclass(frozen=True)
class Panels:
    """Arcs with a number of Gauss nodes on each. Nodes are numbered panel by panel."""

    arcs: Arcs
    count: Array

    @classmethod
    def join(cls, parts: list[Panels]) -> Panels:
        """Return several sets of panels as one."""
        arcs = Arcs.join([part.arcs for part in parts])
        return cls(arcs, np.concatenate([part.count for part in parts]))

    def __getitem__(self, which: Any) -> Panels:
        return Panels(self.arcs[which], self.count[which])

    @cached_property
    def first(self) -> Array:
        """Number of each panel's first node, and then the number of nodes."""
        return np.concatenate([[0], np.cumsum(self.count)]).astype(np.int64)

    @property
    def size(self) -> int:
        """Number of nodes."""
        return int(self.first[-1])

    @cached_property
    def panel(self) -> Array:
        """The panel of each node."""
        return np.repeat(np.arange(len(self.count)), self.count)

    @cached_property
    def _rule(self) -> Array:
        return np.hstack([np.empty((2, 0)), *(centred_gauss(int(count)) for count in self.count)])

    @property
    def t(self) -> Array:
        """Parameter of each node on its panel."""
        return self._rule[0]

    @cached_property
    def z(self) -> Array:
        """Position of each node."""
        return self.arcs[self.panel].point(self.t)

    @cached_property
    def normal(self) -> Array:
        """Unit normal at each node, out of the water."""
        return -1j * self.arcs[self.panel].tangent(self.t)

    @cached_property
    def weight(self) -> Array:
        """Length of wall that each node stands for."""
        return self._rule[1] * np.abs(self.arcs.half)[self.panel]

    def interpolate(self, values: Array, panel: Array, t: Array) -> Array:
        """Return nodal `values`, of shape (nodes, columns), at parameters `t` of given panels."""
        result = np.empty((len(panel), values.shape[1]), values.dtype)
        for count in np.unique(self.count[panel]).tolist():
            chosen = np.flatnonzero(self.count[panel] == count)
            nodes = self.first[panel[chosen], None] + np.arange(count)
            weights = interpolation(count, t[chosen])
            result[chosen] = np.matmul(weights[:, None], values[nodes])[:, 0]
        return result
