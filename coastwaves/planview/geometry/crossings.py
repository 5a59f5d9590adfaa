"""Cutting segments and circles wherever they cross or touch."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from coastwaves.planview.geometry.panels import Arcs, pairs


def cut_at_crossings(
    arcs: Arcs, tolerance: float, coast: float
) -> tuple[np.ndarray, Arcs, np.ndarray, np.ndarray]:
    """Each piece's parent, the pieces, the numbers of their two ends, and those vertices.

    Points within `tolerance` of each other are one vertex, and of x = `coast` are on that line.
    """
    if not len(arcs):
        return np.empty(0, int), arcs, np.empty((0, 2), int), np.empty(0, complex)
    every = np.arange(len(arcs))
    points = np.concatenate([arcs.point(-1.0), arcs.point(1.0), _crossings(arcs, tolerance)])
    point, arc, _ = arcs.within(points, tolerance)
    parent = np.concatenate([every, every, arc])
    t = np.concatenate([np.repeat([-1.0, 1.0], every.size), arcs[arc].nearest(points[point])])
    point = np.concatenate([every, every + every.size, point])
    close = KDTree(pairs(points)).query_pairs(2 * tolerance, output_type="ndarray")
    label = component_labels(close[:, 0], close[:, 1], points.size)
    vertices = points[np.unique(label, return_index=True)[1]]
    vertices.real[np.abs(vertices.real - coast) < 2 * tolerance] = coast
    order = np.lexsort((t, parent))
    parent, t, vertex = parent[order], t[order], label[point[order]]
    distinct = (vertex[1:] != vertex[:-1]) | (np.diff(t) > 1.9) & (arcs.turn[parent[1:]] != 0)
    first = np.flatnonzero((parent[1:] == parent[:-1]) & distinct)
    ends = np.column_stack([vertex[first], vertex[first + 1]])
    curved = arcs[parent[first]].part(t[first], t[first + 1])
    straight = Arcs.straight(*vertices[ends.T])
    is_straight = curved.turn == 0
    pieces = Arcs(
        np.where(is_straight, straight.centre, curved.centre),
        np.where(is_straight, straight.half, curved.half),
        curved.turn,
    )
    return parent[first], pieces, ends, vertices


def component_labels(first: np.ndarray, second: np.ndarray, size: int) -> np.ndarray:
    """The connected component of each of `size` items, where each `first` touches its `second`."""
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(first.size), (first, second)), (size, size))
    return connected_components(links, directed=False)[1]


def _crossings(arcs: Arcs, tolerance: float) -> np.ndarray:
    """Every point that two arcs have in common, other than along a shared stretch."""
    hulls = arcs.hulls(tolerance)
    one, other = shapely.STRtree(hulls).query(hulls)
    swap = (arcs.turn[one] != 0) & (arcs.turn[other] == 0)
    keep = ~swap & ((one < other) | ((arcs.turn[one] == 0) & (arcs.turn[other] != 0)))
    a, b = arcs[one[keep]], arcs[other[keep]]
    with np.errstate(all="ignore"):
        sine = (a.half.conj() * b.half).imag
        crossing = a.centre + a.half * ((b.centre - a.centre).conj() * b.half).imag / sine
        crossing[np.abs(sine) < 1e-9 * np.abs(a.half * b.half)] = np.nan
        # A line, or the line through the two points that two circles share, against b's circle.
        (hub, size), (centre, radius) = a.circle(), b.circle()
        gap = np.abs(hub - centre)
        way = np.where(a.turn == 0, a.half / np.abs(a.half), 1j * (hub - centre) / gap)
        shared = centre + (hub - centre) * (gap**2 + radius**2 - size**2) / (2 * gap**2)
        foot = np.where(a.turn == 0, a.centre + way * ((centre - a.centre) / way).real, shared)
        depth = radius - np.abs(foot - centre)
        chord = np.sqrt(np.where(depth > tolerance, depth * (2 * radius - depth), 0.0))
        found = np.where(b.turn == 0, crossing, foot + way * chord * np.array([[-1], [1]]))
        on_both = np.maximum(a.distance(found), b.distance(found)) <= tolerance
    return found[on_both]
