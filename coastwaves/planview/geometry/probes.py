"""The points along the walls at which run-up and forces are evaluated."""

import numpy as np

from coastwaves.numerics.piecewise import subdivide
from coastwaves.numerics.quadrature import gauss
from coastwaves.planview.geometry.walls import Kind, WallLayout

_FORCE_NODES = 10


class WallPoints:
    """Points at parameter `t` on the left (`side` 1) or right of pieces, with weights in `t`."""

    def __init__(
        self,
        layout: WallLayout,
        piece: np.ndarray,
        t: np.ndarray,
        side: np.ndarray,
        weight: np.ndarray,
    ) -> None:
        arcs = layout.pieces.arcs[piece]
        self.piece, self.t, self.side = piece, t, side
        self.z, self.normal = arcs.point(t), -1j * side * arcs.tangent(t)
        self.weight, self.owner = weight * np.abs(arcs.half), layout.pieces.owner[piece]

    def in_water(self, layout: WallLayout) -> np.ndarray:
        """The points, moved just off their walls by the tolerance of the layout that is solved."""
        return self.z - 12 * layout.tolerance * self.normal


def runup_points(layout: WallLayout, spacing: float) -> WallPoints:
    """Points about `spacing` apart along every wetted face of the structures."""
    piece, side = _faces(layout)
    arcs = layout.pieces.arcs[piece]
    is_ring = np.abs(arcs.turn) > 3.14159
    count = np.ceil(np.maximum(arcs.length / spacing, np.abs(arcs.turn) * 72 / np.pi) - 1e-6)
    count = np.where(is_ring, 4 * np.ceil(count / 4), count // 2 * 2 + 1).astype(int)
    face, share = subdivide(count)
    t = 2 * share - 1 + ~is_ring[face] / count[face]
    return WallPoints(layout, piece[face], side[face] * t, side[face], 2 / count[face])


def force_points(layout: WallLayout, wavelength: float) -> WallPoints:
    """Gauss's rule in an angle whose cosine is the position, which suits singular ends."""
    piece, side = _faces(layout)
    arcs = layout.pieces.arcs[piece]
    count = np.ceil(np.maximum(2 * arcs.length / wavelength, np.abs(arcs.turn))).astype(int)
    face, share = subdivide(count)
    nodes, weights = gauss(_FORCE_NODES)
    angle = np.pi * (share[:, None] + nodes / count[face, None]).ravel()
    weight = np.pi * np.sin(angle) * (weights / count[face, None]).ravel()
    face = np.repeat(face, _FORCE_NODES)
    return WallPoints(layout, piece[face], -np.cos(angle), side[face], weight)


def _faces(layout: WallLayout) -> tuple[np.ndarray, np.ndarray]:
    """The piece and side of each face, structure by structure."""
    kind = layout.pieces.kind
    walls = np.flatnonzero(np.isin(kind, [Kind.WALL, Kind.THIN]))
    thin = np.flatnonzero(kind == Kind.THIN)
    piece, side = np.append(walls, thin[::-1]), np.repeat([1.0, -1.0], [walls.size, thin.size])
    order = np.argsort(layout.pieces.owner[piece], kind="stable")
    return piece[order], side[order]
