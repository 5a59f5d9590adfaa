"""The nodes on the solid boundary, which follow the paddle and the waterlines."""

import numpy as np
from scipy.special import erfc

from coastwaves.numerics.jit import kernel
from coastwaves.tank.potential import curves
from coastwaves.tank.potential.cauchy import SOLID, SURFACE, WATERLINE
from coastwaves.tank.potential.geometry import FlumeGeometry
from coastwaves.tank.potential.surface import Surface
from coastwaves.tank.wavemakers.forcing import OffshoreEnd

_GROWTH = 0.2
_NEAR_CORNER = np.geomspace(1e-3, 6, 24)  # where size is tabled, in spacings from a corner


def _side(knots: np.ndarray, size: np.ndarray, first: float, last: float) -> np.ndarray:
    """Nodes from the first knot to the last, whose spacing starts at `first` and ends at `last`."""
    a, b = knots[0], knots[-1]
    fine = np.concatenate((knots, a + size[0] * _NEAR_CORNER, b - size[-1] * _NEAR_CORNER))
    fine = np.sort(fine[(fine >= a) & (fine <= b)])
    ends = np.minimum(first + _GROWTH * (fine - a), last + _GROWTH * (b - fine))
    return curves.graded_nodes(fine, np.minimum(np.interp(fine, knots, size), ends))


def _bed_table(geometry: FlumeGeometry, a: float, b: float) -> tuple[np.ndarray, np.ndarray]:
    low, high = geometry.s.searchsorted((a, b))
    knots = np.concatenate(((a,), geometry.s[low + 1 : high - 1 : 4], (b,)))
    return knots, np.interp(knots, geometry.s, geometry.size)


@kernel
def _place(
    z: np.ndarray,
    motion: np.ndarray,
    copied: np.ndarray,
    shift: float,
    shore: float,
    table_s: np.ndarray,
    table_z: np.ndarray,
    s: np.ndarray,
    bed: np.ndarray,
) -> float:
    """Fill the arclengths `s` and positions `bed` of the bed's nodes, under the surface `z`.

    The rows of `motion` are their arclengths when laid out, and the shares by which they follow
    the paddle and the shoreline. Returns how far, in spacings, the last fully copied node moved.
    """
    n, back, lag = s.size, 0.0, 0.0
    for i in range(n):
        s[i] = motion[0, i] + shift * motion[1, i] + (shore - motion[0, n - 1]) * motion[2, i]
    for j in range(1, copied.size):
        step = abs(z[z.size - j] - z[z.size - 1 - j])
        back += step
        move = shore - back - s[n - 1 - j]
        s[n - 1 - j] += copied[j] * move
        if copied[j] > 0.4:
            lag = move / step
    k = 1
    for i in range(n):
        while k < table_s.size - 1 and table_s[k] < s[i]:
            k += 1
        share = (s[i] - table_s[k - 1]) / (table_s[k] - table_s[k - 1])
        bed[i] = table_z[k - 1] + share * (table_z[k] - table_z[k - 1])
    return lag


class SolidNodes:
    """Nodes anticlockwise round the water, from the offshore waterline, fitted to one surface.

    The contour runs down the offshore `wall`, along the `bed` up to the shore, and back along the
    surface. `corners` numbers the corners between its start and its return there.
    """

    def __init__(self, geometry: FlumeGeometry, surface: Surface, end: OffshoreEnd) -> None:
        self._geometry, self.fitted_to = geometry, surface
        z = surface.z
        self._start, self._shore = end.foot.real - geometry.x0, surface.shore
        height, first_step = abs(z[0] - end.foot), abs(z[1] - z[0])
        knots, size = np.array((0.0, height)), min(geometry.size[0], max(height / 7, first_step))
        down = _side(knots, np.full(2, size), min(first_step, size), geometry.corner_sizes[0])
        self._height, self._wall = height, 1 - down / height

        count = max(int(geometry.corners.searchsorted(self._shore)), 1)
        edges = np.concatenate(((self._start,), geometry.corners[1:count], (self._shore,)))
        sizes = np.append(geometry.corner_sizes[:count], abs(z[-1] - z[-2]))
        sides = []
        for i in range(count):
            knots, size = _bed_table(geometry, edges[i], edges[i + 1])
            if i == count - 1:
                size = self._matched(knots, size, z)
            sides.append(_side(knots, size, sizes[i], sizes[i + 1]))
        self._s = np.concatenate([sides[0][:1], *(side[1:] for side in sides)])

        counts = [down.size, *(side.size for side in sides), z.size]
        ends = np.cumsum(np.array(counts) - 1)
        self.corners = ends[:-1]
        self.wall = slice(0, down.size)
        self.bed = slice(down.size - 1, int(ends[-2]) + 1)
        self.last_side = int(ends[-3]) - self.bed.start
        self.kind = np.full(ends[-1], SOLID)
        self.kind[self.bed.stop :] = SURFACE
        self.kind[[0, self.bed.stop - 1]] = WATERLINE
        self.top = np.append(0, np.arange(self.kind.size - 1, self.bed.stop - 2, -1))
        self._follow(sides[0], sides[-1], z)
        self._lag = self.nodes(surface, end)[3]

    def _matched(self, knots: np.ndarray, size: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Spacing along the last side: the surface's own where the water is thinner than that."""
        back = curves.arclength(z[::-1])
        middle, distance = (back[1:] + back[:-1]) / 2, knots[-1] - knots
        above = np.interp(distance, middle, np.diff(back))
        gap = np.abs(np.interp(distance, back, z[::-1]) - self._geometry.points(knots))
        size = np.maximum(above, np.minimum(size, 0.5 * gap))
        return size if self._geometry.beach else np.minimum(size, self._geometry.size[-1])

    def _follow(self, first: np.ndarray, last: np.ndarray, z: np.ndarray) -> None:
        """How far each node moves with the paddle and with the shoreline.

        In a wedge thinner than the spacing, the equations are well conditioned only if each bed
        node lies opposite a surface node, so there the bed's nodes copy the surface's.
        """
        h = self._geometry.offshore_depth
        self._motion = np.zeros((3, self._s.size))
        self._motion[0], with_paddle, with_shore = self._s, *self._motion[1:]
        d = first - first[0]
        with_paddle[: d.size] = (1 - d / d[-1]) * np.exp(-((d / (4 * h)) ** 2))
        self._paddle_range = 0.2 * min(d[-1], 3 * h)
        d = last[-1] - last
        reach = 25 * d[-2]
        with_shore[-d.size :] = (1 - d / d[0]) * np.exp(-((d / reach) ** 2))
        self._shore_range = min(0.12 * d[0], 2 * d[-2])
        count = min(d.size, z.size)
        above, below = z[: -count - 1 : -1], self._geometry.points(last[: -count - 1 : -1])
        thick = np.abs(above - below)[1:] > 0.9 * np.abs(np.diff(above))
        thin = int(thick.argmax()) if thick.any() else count
        middle = min(thin + 3, count - 8)
        self._copied = np.empty(0)
        if thin >= 2 and middle >= 2:
            self._copied = erfc((np.arange(min(middle + 10, count - 1)) - middle) / 3.0) / 2

    def fits(self, surface: Surface, end: OffshoreEnd) -> bool:
        """Whether the nodes can still be stretched to fit `surface`."""
        return (
            abs(surface.shore - self._shore) < self._shore_range
            and abs(end.foot.real - self._geometry.x0 - self._start) < self._paddle_range
            and abs(abs(surface.z[0] - end.foot) / self._height - 1) < 0.15
            and not (self._copied.size and abs(self.nodes(surface, end)[3] - self._lag) > 0.7)
        )

    def nodes(
        self, surface: Surface, end: OffshoreEnd
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """The closed contour, distances up the wall and along the bed, and the copy's lag."""
        geometry, z, contour = self._geometry, surface.z, np.empty(self.kind.size + 1, complex)
        up, s = self._wall * abs(z[0] - end.foot), np.empty(self._s.size)
        contour[self.wall] = end.foot + up * end.direction
        ends = end.foot.real - geometry.x0 - self._start, surface.shore
        lag = _place(z, self._motion, self._copied, *ends, *geometry.table, s, contour[self.bed])
        contour[self.bed.stop - 1 :] = z[::-1]
        return contour, up, s, lag


def periodic_bed(geometry: FlumeGeometry) -> tuple[np.ndarray, np.ndarray]:
    """One period of the bed's nodes in a periodic tank, and their quadrature weights."""
    if geometry.seamless:
        z = geometry.points(curves.graded_nodes(geometry.s, geometry.size, periodic=True))[:-1]
        return z, curves.differentiate(z, curves.PERIODIC, curves.PERIODIC, geometry.length)
    edges, sizes = geometry.corners, geometry.corner_sizes
    sides = [
        _side(*_bed_table(geometry, edges[i], edges[i + 1]), sizes[i], sizes[i + 1])
        for i in range(edges.size - 1)
    ]
    z = geometry.points(np.concatenate([sides[0][:1], *(side[1:] for side in sides)]))
    dz = curves.increments(z, np.cumsum([side.size - 1 for side in sides])[:-1])
    dz[0] += dz[-1]
    return z[:-1], dz[:-1]
