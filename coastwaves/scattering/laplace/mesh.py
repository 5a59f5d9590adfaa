"""A mesh of columns: vertical lines at the bed's nodes, cut by level rays.

Rays leave each corner at heights that grow geometrically, and leave each node of a steep face,
and they reach about as far as they stand from their source. Between two lines the cuts are
joined into quadrilaterals, and into triangles where a ray ends. So a corner is graded only
nearby, a long survey costs a cell or two for each point, and however thin a column is, its
cells are level and do not lock.
"""

import math
from bisect import bisect_left, bisect_right
from functools import cache
from typing import NamedTuple

import numpy as np

from coastwaves.scattering.elements.grading import GROWTH, Level, Nodes

_PINNED = 1e-4  # the leeway of a ray from a node of the bed, over the element size there


class Side(NamedTuple):
    """A line as one column sees it: the depths of its cuts, and their unknowns' numbers."""

    cuts: list[float]
    vertices: list[int]
    edges: list[int]


class ColumnMesh:
    """Cells in order of column, and downward within it.

    `corners[cell]` holds the depths of its top left, top right, bottom left and bottom right.
    `unknowns[cell]` numbers its left side and its right side from the top down, then the inner
    functions of its top and of its bottom; −1 marks those of a side that has no length.
    `tops[column]` is a column's first cell, and `element[column]` the bed's element under it.
    """

    def __init__(self, nodes: Nodes, level: Level, shoreline: bool) -> None:
        p = self.order = level.order
        x, thinnest = nodes.x, max(1e-7, 0.01 * level.error)
        deep = 1 / level.nu
        for i in range(1, len(x)):  # a thinner column would lose more digits than it changes
            if x[i] - x[i - 1] < thinnest * min(nodes.depth[i], deep):
                x[i] = x[i - 1]
        element = [i for i in range(len(x) - 1) if x[i + 1] > x[i]]
        lines = [x[i] for i in element] + [x[-1]]
        rays = _rays(nodes, lines, level, shoreline)
        self.sides: list[tuple[Side, Side]] = []
        cells: list[float] = []  # twelve numbers to a cell
        tops: list[int] = []
        count, right = 0, None
        for line, (first, last) in enumerate(
            zip([0, *(i + 1 for i in element)], [*element, len(x) - 1])
        ):
            before = right
            if before is not None:  # the unknowns across a column come before its second line's
                face = nodes.depth[first : last + 1]
                cuts = _cuts(rays[line], face)
                path = _join(before.cuts, cuts[: _count(cuts, face[0])])
                across, count = count, count + len(path) * (p - 1)
            else:
                face = nodes.depth[:1]
                cuts = _cuts(rays[line], face)
            left, right, count = _number(cuts, face, count, p)
            if before is not None:
                tops.append(len(cells) // 12)
                self.sides.append((before, left))
                for (i, j), (m, n) in zip(path, path[1:]):
                    cells.extend((
                        before.cuts[i], left.cuts[j], before.cuts[m], left.cuts[n],
                        before.vertices[i], before.edges[i] if m > i else -p, before.vertices[m],
                        left.vertices[j], left.edges[j] if n > j else -p, left.vertices[n],
                        across, across := across + p - 1,
                    ))  # fmt: skip
        table = np.array(cells, dtype=float).reshape(-1, 12)
        self.size, self.corners = count, table[:, :4]
        source, offset = _layout(p)
        self.unknowns = table.take(source, axis=1).astype(np.int64) + offset
        self.lines = np.array(lines)
        self.element = np.array(element)
        self.tops = np.array([*tops, len(table)])
        self.column = np.arange(len(tops)).repeat(self.tops[1:] - self.tops[:-1])


@cache
def _layout(p: int) -> tuple[np.ndarray, np.ndarray]:
    inner = list(range(p - 1))
    source = [4, *[5] * (p - 1), 6, 7, *[8] * (p - 1), 9, *[10] * (p - 1), *[11] * (p - 1)]
    return np.array(source), np.array([0, *inner, 0, 0, *inner, 0, *inner, *inner])


def _rays(
    nodes: Nodes, lines: list[float], level: Level, shoreline: bool
) -> list[dict[float, float]]:
    """For each line, the depths of the rays that cross it, and how far each may be moved."""
    crossing: list[dict[float, float]] = [{} for _ in lines]
    drawn: dict[float, tuple[int, int, float]] = {}

    def draw(depth: float, centre: float, reach: float, leeway: float) -> None:
        low, high = bisect_left(lines, centre - reach), bisect_right(lines, centre + reach)
        was_low, was_high, was_leeway = drawn.get(depth, (0, 0, math.inf))
        if was_leeway <= 2 * leeway and was_low <= low <= was_high:
            drawn[depth], low = (was_low, max(high, was_high), was_leeway), was_high
        else:
            drawn[depth] = low, high, leeway
        for line in crossing[low:high]:
            line[depth] = min(leeway, line.get(depth, leeway))

    x, h, size = nodes.x, nodes.depth, nodes.size
    depth, deepest = nodes.radians / level.nu, max(h)
    while depth < deepest:
        draw(depth, 0.0, math.inf, depth)
        depth *= 2.4
    for node, height in nodes.corners:
        while height < 0.7 * h[node]:
            grid = 2.0 ** math.floor(math.log2(height / 4))  # so that neighbours share their rays
            draw(round((h[node] - height) / grid) * grid, x[node], 1.3 * height, height)
            height *= 1 + GROWTH
        if any(
            abs(h[i] - h[node]) > 0.7 * abs(x[i] - x[node])
            for i in (node - 1, min(node + 1, len(x) - 1))
        ):
            draw(h[node], x[node], 0.7 * h[node], _PINNED * size[node])
    travelled = math.inf
    for i in range(len(x) - 1):
        run, rise = x[i + 1] - x[i], abs(h[i + 1] - h[i])
        if rise > 1.2 * run:
            travelled += rise
            if travelled > 0.6 * size[i]:
                draw(h[i], x[i], 0.7 * max(size[i], rise), _PINNED * size[i])
                travelled = rise
        elif travelled < math.inf:
            draw(h[i], x[i], 0.7 * size[i], _PINNED * size[i])
            travelled = math.inf
    if travelled < math.inf:
        draw(h[-1], x[-1], size[-1], _PINNED * size[-1])
    depth = -x[-1] if shoreline else math.inf
    while depth < 0.6 * h[-1]:
        draw(depth, 0.0, 2 * depth, depth)
        depth *= 1 + GROWTH
    return crossing


def _cuts(rays: dict[float, float], face: list[float]) -> list[float]:
    """The depths at which a line is cut. `face` holds those of the bed's nodes on the line."""
    bed = max(face[0], face[-1])
    if not rays and len(face) == 1:
        return [0.0, bed]
    rays = rays | dict.fromkeys((face[0], min(face), face[-1]), -1.0)
    cuts, slack = [0.0], -1.0
    for depth in sorted(rays):
        leeway = rays[depth]
        if (depth + 0.25 * leeway > bed and leeway > 0) or depth > bed:
            continue
        if depth - cuts[-1] > max(0.12 * leeway, 0.12 * slack, 3e-8 * depth):
            cuts.append(depth)
            slack = leeway
        elif leeway < slack and len(cuts) > 1:
            cuts[-1], slack = depth, leeway
    return cuts


def _count(cuts: list[float], depth: float) -> int:
    """How many cuts there are down to the bed's node at `depth`, which is one of them."""
    return bisect_right(cuts, depth * (1 + 1e-12))


def _number(cuts: list[float], face: list[float], count: int, p: int) -> tuple[Side, Side, int]:
    """Number a line's unknowns. Its two sides share those above the top of any step or barrier."""
    if len(face) == 1:
        end = count + p * (len(cuts) - 1)
        side = Side(cuts, list(range(count, end + 1, p)), list(range(count + 1, end, p)))
        return side, side, end + 1
    left, shared, right = (_count(cuts, depth) for depth in (face[0], min(face), face[-1]))
    vertices = [count + p * i for i in range(left)]
    edges = [vertex + 1 for vertex in vertices[:-1]]
    own = [vertices[-1] + p * (i + 1) for i in range(right - shared)]
    other = Side(
        cuts[:right], vertices[:shared] + own, edges[: shared - 1] + [v - p + 1 for v in own]
    )
    return Side(cuts[:left], vertices, edges), other, (own or vertices)[-1] + 1


def _join(left: list[float], right: list[float]) -> list[tuple[int, int]]:
    """The pairs of cuts to join across a column, each as nearly level as can be."""
    i = j = 0
    path, m, n = [(0, 0)], len(left) - 1, len(right) - 1
    while i < m or j < n:
        if i == m or j == n or (i + 1, j + 1) == (m, n):
            i, j = min(i + 1, m), min(j + 1, n)
        else:
            both = abs(left[i + 1] - right[j + 1])
            down_left, down_right = abs(left[i + 1] - right[j]), abs(left[i] - right[j + 1])
            if both <= min(down_left, down_right):
                i, j = i + 1, j + 1
            elif down_left < down_right:
                i += 1
            else:
                j += 1
        path.append((i, j))
    return path


def unknowns_of(side: Side, p: int) -> np.ndarray:
    """A side's unknowns, from the top down."""
    inner = [
        n
        for vertex, edge in zip(side.vertices, side.edges)
        for n in (vertex, *range(edge, edge + p - 1))
    ]
    return np.array([*inner, side.vertices[-1]])
