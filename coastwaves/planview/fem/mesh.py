"""Triangles that follow a layout's pieces, by Delaunay refinement (Ruppert 1995) in batches."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree

from coastwaves.core import SolverError
from coastwaves.numerics.piecewise import subdivide
from coastwaves.planview.geometry.crossings import component_labels
from coastwaves.planview.geometry.panels import Arcs, pairs
from coastwaves.planview.geometry.seabed import Box
from coastwaves.planview.geometry.walls import Kind, WallLayout

_TURN = np.pi / 20  # half the largest angle of a curved edge
_ROUNDS = 80

Size = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class TriangleMesh:
    """`triangles` on `points`, in the water, and the `edges` along the layout's pieces.

    An edge has the number of its `piece` and its own `arcs`; a thin wall has one on each face, on
    points of its own. `number` takes the simplices of `search` to triangles, or to −1.
    """

    points: np.ndarray
    triangles: np.ndarray
    edges: np.ndarray
    piece: np.ndarray
    arcs: Arcs
    search: Delaunay
    number: np.ndarray

    def locate(self, z: np.ndarray) -> np.ndarray:
        """The triangle that holds each point, or else the nearest one."""
        found = self.search.find_simplex(pairs(z))
        triangle = np.where(found < 0, -1, self.number[found])
        if (lost := triangle < 0).any():
            centres = KDTree(pairs(self.points[self.triangles].mean(1)))
            triangle[lost] = centres.query(pairs(z[lost]))[1]
        return triangle


class _BoundarySegments:
    """The points of a growing mesh, and the segments into which the pieces have been cut."""

    def __init__(self, layout: WallLayout) -> None:
        used, ends = np.unique(layout.ends, return_inverse=True)
        self.whole, self.points = layout.pieces.arcs, layout.vertices[used]
        self.ends = ends.reshape(-1, 2)
        self.piece = np.arange(len(self.whole))
        self.span = np.tile([-1.0, 1.0], (self.piece.size, 1))

    @property
    def arcs(self) -> Arcs:
        return self.whole[self.piece].part(*self.span.T)

    def divide(self, count: np.ndarray, middle: np.ndarray | None = None) -> None:
        """Cut each segment into `count` equal parts, or in two at the share `middle`."""
        parent, share = subdivide(count)
        new = share > 0
        if middle is not None:
            share = np.where(new, middle[parent], 0.0)
        piece, span, ends = self.piece[parent], self.span[parent], self.ends[parent]
        span[:, 0] += share * (span[:, 1] - span[:, 0])
        ends[new, 0] = self.points.size + np.arange(new.sum())
        before = np.flatnonzero(new) - 1
        span[before, 1], ends[before, 1] = span[new, 0], ends[new, 0]
        self.points = np.append(self.points, self.whole[piece[new]].point(span[new, 0]))
        self.piece, self.span, self.ends = piece, span, ends

    def halve(self, chosen: np.ndarray) -> None:
        """Cut at a power of two from a vertex, so that the sides of a sharp angle match."""
        length = self.arcs.length
        shell = 2 ** np.round(np.log2(length / 2)) / length
        first, last = np.abs(self.span.T) == 1
        self.divide(chosen + 1, np.where(first == last, 0.5, np.where(first, shell, 1 - shell)))

    def encroached(self, z: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
        """Which points lie in the circle on some segment as diameter, and which segments."""
        a, b = self.points[self.ends.T]
        hits = KDTree(pairs(z)).query_ball_point(pairs((a + b) / 2), margin * np.abs(b - a) / 2)
        points = np.zeros(z.size, bool)
        points[np.concatenate([*hits, []]).astype(int)] = True
        return points, np.array([bool(hit) for hit in hits])


def triangulate(
    layout: WallLayout, size: Size, is_rough: Callable[[np.ndarray], np.ndarray]
) -> TriangleMesh:
    """Mesh the water with edges of about `size` at each point.

    `is_rough` says which triangles, given by their corners, must be cut whatever their size.
    """
    outline = _BoundarySegments(layout)
    for _ in range(_ROUNDS):
        arcs = outline.arcs
        wanted = size(arcs.point(np.array([[-0.9], [0.0], [0.9]])).ravel()).reshape(3, -1)
        count = np.ceil(np.maximum(arcs.length / wanted.min(0), np.abs(arcs.turn) / _TURN) - 0.05)
        count = np.where(wanted.max(0) > 1.5 * wanted.min(0), np.minimum(count, 2), count)
        if (count <= 1).all():
            break
        outline.divide(np.maximum(count, 1).astype(int))
    low, high = Box.around(outline.points)
    seeds = _lattice(layout, low, high, size)
    seeds = seeds[~outline.encroached(seeds, 1.3)[0]]
    frame = (low + high) / 2 + abs(high - low) * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    outline.points = np.concatenate([outline.points, seeds, frame])
    accepted = np.empty(0, complex)
    for attempt in range(_ROUNDS):
        search = Delaunay(pairs(outline.points))
        total, simplices = outline.points.size, search.simplices
        missing = ~np.isin(edge_keys(outline.ends, total), edge_keys(_sides(simplices), total))
        if missing.any():
            if outline.arcs.length[missing].min() < layout.tolerance:
                break
            outline.halve(missing)
            continue
        corners = outline.points[simplices]
        centres = corners.mean(1)
        wet = _water(layout, outline, search)
        fresh = wet & ~np.isin(centres, accepted)
        bad, new, radius = _improvements(corners[fresh], size, is_rough)
        accepted = np.append(accepted, centres[fresh][~bad])
        if not new.size or attempt > _ROUNDS - 20:
            return _finished(layout, outline, search, wet)
        blocked, segments = outline.encroached(new, 1.0)
        on_land = ~blocked & ~layout.is_water(new)
        accepted = np.append(accepted, centres[fresh][bad][on_land])
        free = ~blocked & ~on_land
        outline.halve(segments)
        outline.points = np.append(outline.points, _spaced(new[free], radius[free]))
    where = outline.points[outline.ends[missing][0, 0]] + layout.origin
    raise SolverError(
        f"No mesh could follow the walls near ({where.real:.9g}, {where.imag:.9g}), where they "
        "almost touch. Join them there, or move them apart."
    )


def _lattice(layout: WallLayout, low: complex, high: complex, size: Size) -> np.ndarray:
    """Rows of points along y, each as far from the last as the coarsest size on it allows."""
    x = np.linspace(low.real, high.real, 200)
    sample = x[:, None] + 1j * np.linspace(low.imag, high.imag, 15)
    wanted = np.where(layout.is_water(sample), size(sample.ravel()).reshape(sample.shape), 0).max(1)
    wanted = np.where(wanted > 0, wanted, wanted.max() or abs(high - low))
    rows, at = [np.empty(0, complex)], low.real
    while (at := at + 0.866 * (step := float(np.interp(at, x, wanted)))) < high.real:
        rows.append(at + 1j * np.arange(low.imag + step * (1 + len(rows) % 2) / 2, high.imag, step))
    points = np.concatenate(rows)
    return points[layout.is_water(points)]


def _water(layout: WallLayout, outline: _BoundarySegments, search: Delaunay) -> np.ndarray:
    """Which triangles are water: each part between the segments is judged by its widest."""
    simplices, total = search.simplices, outline.points.size
    across = np.roll(search.neighbors, 1, axis=1).ravel()
    is_wall = np.isin(edge_keys(_sides(simplices), total), edge_keys(outline.ends, total))
    side = np.flatnonzero(~is_wall & (across >= 0))
    part = component_labels(side // 3, across[side], len(simplices))
    a, b, c = outline.points[simplices.T]
    width = np.abs(((b - a).conj() * (c - a)).imag) / (
        np.abs(b - a) + np.abs(c - a) + np.abs(c - b)
    )
    order = np.argsort(-width)
    widest = order[np.unique(part[order], return_index=True)[1]]
    return layout.is_water((a + b + c)[widest] / 3)[part]


def _improvements(
    corners: np.ndarray, size: Size, is_rough: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which triangles are too large, thin or rough, and their circumcentres and radii."""
    a, b = (corners[:, 1:] - corners[:, :1]).T
    offset = 1j * (a * np.abs(b) ** 2 - b * np.abs(a) ** 2) / (2 * (a.conj() * b).imag)
    radius, wanted = np.abs(offset), size(corners.mean(1))
    sides = np.abs([a, b, a - b])
    bad = (sides.max(0) > 1.45 * wanted) | (radius > 0.8 * wanted) & (sides.min(0) > wanted / 30)
    bad |= (radius > 1.7 * sides.min(0)) & (sides.min(0) > wanted / 30)
    bad[~bad] = is_rough(corners[~bad])
    return bad, (corners[:, 0] + offset)[bad], radius[bad]


def _spaced(z: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Some of the points, larger circles first, with none inside another's circle."""
    if z.size < 2:
        return z
    near = KDTree(pairs(z)).query_ball_point(pairs(z), 0.9 * radius)
    free, chosen = np.ones(z.size, bool), []
    for i in np.argsort(-radius).tolist():
        if free[i]:
            chosen.append(i)
            free[near[i]] = False
    return z[chosen]


def _sides(triangles: np.ndarray) -> np.ndarray:
    """The directed sides of each triangle: side i leaves corner i."""
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)


def edge_keys(ends: np.ndarray, total: int) -> np.ndarray:
    """One number for each pair of the `total` points, whichever way round it is given."""
    return ends.min(1).astype(np.int64) * total + ends.max(1)


def _finished(
    layout: WallLayout, outline: _BoundarySegments, search: Delaunay, wet: np.ndarray
) -> TriangleMesh:
    """Keep the water, and give each wedge of it around a point a point of its own."""
    triangles, total = search.simplices[wet], outline.points.size
    sides = _sides(triangles).astype(np.int64)
    kind = layout.pieces.kind[outline.piece]
    code = sides[:, 0] * total + sides[:, 1]
    order = np.argsort(code)

    def side_from(ends: np.ndarray) -> np.ndarray:
        """The side that runs between two points with its triangle on the left, or −1."""
        wanted = ends[:, 0] * total + ends[:, 1]
        found = order[np.minimum(np.searchsorted(code[order], wanted), code.size - 1)]
        return np.where(code[found] == wanted, found, -1)

    def head(side: np.ndarray) -> np.ndarray:
        return side - side % 3 + (side + 1) % 3

    opposite = side_from(sides[:, ::-1])
    is_cut = np.isin(edge_keys(sides, total), edge_keys(outline.ends[kind == Kind.THIN], total))
    joined = np.flatnonzero((opposite >= 0) & ~is_cut)
    label = component_labels(joined, head(opposite[joined]), code.size)
    points = np.empty(label.max() + 1, complex)
    points[label] = outline.points[sides[:, 0]]
    segment = np.append(np.flatnonzero(kind <= Kind.RIM), np.flatnonzero(kind == Kind.THIN))
    way = np.where(np.arange(segment.size) < (kind <= Kind.RIM).sum(), 1.0, -1.0)
    side = side_from(np.where(way[:, None] > 0, outline.ends[segment], outline.ends[segment, ::-1]))
    segment, way, side = segment[side >= 0], way[side >= 0], side[side >= 0]
    return TriangleMesh(
        points,
        label.reshape(-1, 3),
        np.column_stack([label[side], label[head(side)]]),
        outline.piece[segment],
        outline.arcs[segment].part(-way, way),
        search,
        np.where(wet, np.cumsum(wet) - 1, -1),
    )
