"""Where a solution is read: field points, berths, and points along the walls."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from coastwaves.core.errors import InputError
from coastwaves.core.structures.plan import vertex_array
from coastwaves.numerics.piecewise import subdivide
from coastwaves.numerics.quadrature import gauss
from coastwaves.planview.geometry.panels import Arcs
from coastwaves.planview.geometry.walls import Kind, WallLayout

_FORCE_NODES = 10


@dataclass(frozen=True)
class WallPoints:
    """Points at parameter `t` on the left (`side` 1) or right of pieces, with their weights."""

    piece: np.ndarray
    t: np.ndarray
    side: np.ndarray
    z: np.ndarray
    normal: np.ndarray
    weight: np.ndarray
    owner: np.ndarray

    @classmethod
    def evenly(cls, layout: WallLayout, spacing: float) -> "WallPoints":
        """Points about `spacing` apart along every wetted face of the structures."""
        piece, side = _faces(layout)
        arcs = layout.pieces.arcs[piece]
        is_ring = np.abs(arcs.turn) > 3.14159
        count = np.ceil(np.maximum(arcs.length / spacing, np.abs(arcs.turn) * 72 / np.pi) - 1e-6)
        count = np.where(is_ring, 4 * np.ceil(count / 4), count // 2 * 2 + 1).astype(int)
        face, share = subdivide(count)
        t = 2 * share - 1 + ~is_ring[face] / count[face]
        return cls._on(layout, piece[face], side[face] * t, side[face], 2 / count[face])

    @classmethod
    def for_integrals(cls, layout: WallLayout, wavelength: float) -> "WallPoints":
        """Gauss's rule in an angle whose cosine is the position, which suits singular ends."""
        piece, side = _faces(layout)
        arcs = layout.pieces.arcs[piece]
        count = np.ceil(np.maximum(2 * arcs.length / wavelength, np.abs(arcs.turn))).astype(int)
        face, share = subdivide(count)
        nodes, weights = gauss(_FORCE_NODES)
        angle = np.pi * (share[:, None] + nodes / count[face, None]).ravel()
        weight = np.pi * np.sin(angle) * (weights / count[face, None]).ravel()
        face = np.repeat(face, _FORCE_NODES)
        return cls._on(layout, piece[face], -np.cos(angle), side[face], weight)

    @classmethod
    def _on(
        cls,
        layout: WallLayout,
        piece: np.ndarray,
        t: np.ndarray,
        side: np.ndarray,
        weight: np.ndarray,
    ) -> "WallPoints":
        arcs = layout.pieces.arcs[piece]
        normal, owner = -1j * side * arcs.tangent(t), layout.pieces.owner[piece]
        return cls(piece, t, side, arcs.point(t), normal, weight * np.abs(arcs.half), owner)


def _faces(layout: WallLayout) -> tuple[np.ndarray, np.ndarray]:
    """The piece and side of each face, structure by structure."""
    kind = layout.pieces.kind
    walls, thin = (
        np.flatnonzero(np.isin(kind, [Kind.WALL, Kind.THIN])),
        np.flatnonzero(kind == Kind.THIN),
    )
    piece, side = np.append(walls, thin[::-1]), np.repeat([1.0, -1.0], [walls.size, thin.size])
    order = np.argsort(layout.pieces.owner[piece], kind="stable")
    return piece[order], side[order]


def berth_outlines(berths: Any) -> dict[str, np.ndarray]:
    """Each named berth's vertices as x + iy, checked."""
    if berths is None:
        return {}
    if not isinstance(berths, Mapping):
        raise InputError(
            f"berths is a {type(berths).__name__}; give a dict from each name to its vertices."
        )
    outlines = {}
    for name, vertices in berths.items():
        points = (
            [vertices]
            if np.shape(np.array(vertices, dtype=object)) == (2,) and np.ndim(vertices[0]) == 0
            else vertices
        )
        outlines[str(name)] = vertex_array(f"Berth {name!r}", points) @ [1, 1j]
    return outlines


def berth_points(outline: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Points over a berth and their weights in its mean; those on its edge have none.

    Three or more vertices are an area, two are a line and one is a point.
    """
    ring = np.append(outline, outline[0])
    sides = Arcs.straight(ring[:-1], ring[1:])
    if not sides.length.any():
        return outline[:1], np.ones(1)
    spacing = max(min(spacing, sides.length.sum() / 40), sides.length.sum() / 2000)
    side, share = subdivide(count := np.ceil(sides.length / spacing).astype(int))
    edge = ring[side] + 2 * sides.half[side] * share
    area = shapely.make_valid(
        shapely.polygons(np.column_stack([ring.real, ring.imag])[[*range(ring.size), 0, 0]])
    )
    if area.area <= 1e-9 * sides.length.sum() ** 2:
        middles = edge + sides.half[side] / count[side]
        return np.append(middles, edge), np.append(
            (sides.length / np.maximum(count, 1))[side], 0 * share
        )
    x0, y0, x1, y1 = area.bounds
    x, y = (np.linspace(a, b, math.ceil((b - a) / spacing) + 1) for a, b in ((x0, x1), (y0, y1)))
    cells = shapely.intersection(
        shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel(), area
    )
    cells = cells[shapely.area(cells) > 0]
    centres = shapely.get_coordinates(shapely.centroid(cells)) @ [1, 1j]
    return np.append(centres, edge), np.append(shapely.area(cells), 0 * share)
