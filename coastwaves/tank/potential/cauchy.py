"""Laplace's equation from Cauchy's theorem, at a cost linear in the length of the tank.

For the complex potential w and each node z_i, the integral of (w - w_i) K(z - z_i) dz round the
water vanishes, with K(d) = (1 - d²/R²)¹⁶ / d. The integrand is analytic, so the nodes serve as
quadrature points, and K is negligible beyond `REACH` R along the tank, so the matrix is banded.
The real part is kept on the surface, where the stream function is unknown, and the imaginary part
on solids, where the potential is: an equation of the second kind, which needs no pivoting.
"""

import numpy as np

from coastwaves.numerics.jit import kernel

REACH = 0.9
RADIUS = 6.5  # R over the thickness of the water
SOLID, SURFACE, WATERLINE = 0, 1, 2


@kernel
def _kernel_row(
    columns: np.ndarray,
    first: int,
    own: int,
    radius: float,
    unknown: np.ndarray,
    known: np.ndarray,
) -> None:
    """One equation's coefficients of the unknown and the known part of w at each column."""
    stop = first + unknown.size
    x, y, free = columns[0, first:stop], columns[1, first:stop], columns[4, first:stop]
    wx, wy = columns[2, first:stop], columns[3, first:stop]
    x0, y0, on_surface = columns[0, own], columns[1, own], columns[4, own] > 0
    scale = 1.0 / (radius * radius)
    real_sum, imaginary_sum = 0.0, 0.0
    for j in range(unknown.size):
        dx, dy = x[j] - x0, y[j] - y0
        a, b = 1.0 - (dx * dx - dy * dy) * scale, -2.0 * dx * dy * scale
        for _ in range(4):
            a, b = a * a - b * b, 2.0 * a * b
        inverse = 1.0 / (dx * dx + dy * dy + 1e-200)
        c, d = (wx[j] * dx + wy[j] * dy) * inverse, (wy[j] * dx - wx[j] * dy) * inverse
        p, q = a * c - b * d, a * d + b * c
        real, imaginary = (p, -q) if on_surface else (q, p)
        real_sum += real
        imaginary_sum += imaginary
        unknown[j] = imaginary if free[j] > 0 else real
        known[j] = real if free[j] > 0 else imaginary
    unknown[own - first] = -imaginary_sum if on_surface else -real_sum
    known[own - first] = -real_sum if on_surface else -imaginary_sum


@kernel
def _arrange(
    z: np.ndarray,
    dz: np.ndarray,
    kind: np.ndarray,
    radius: np.ndarray,
    order: np.ndarray,
    columns: np.ndarray,
    windows: np.ndarray,
) -> None:
    """Sort the nodes into `columns`, and find the first and the end column that each reaches."""
    for i in range(order.size):
        j = order[i]
        columns[0, i], columns[1, i], columns[2, i] = z[j].real, z[j].imag, dz[j].real
        columns[3, i], columns[4, i], columns[5, i] = dz[j].imag, kind[j], radius[j]
    first, stop = 0, 0
    for i in range(order.size):
        while first < i and columns[0, first] < columns[0, i] - REACH * columns[5, i]:
            first += 1
        stop = max(stop, i + 1)
        while stop < order.size and columns[0, stop] < columns[0, i] + REACH * columns[5, i]:
            stop += 1
        windows[0, i], windows[1, i] = first, stop


@kernel
def _assemble(
    columns: np.ndarray, windows: np.ndarray, rows: np.ndarray, a: np.ndarray, b: np.ndarray
) -> None:
    """Fill the skyline matrices of a tank with ends, whose columns are its nodes in order."""
    for i in range(rows.shape[1]):
        low, high = rows[2, i] + windows[0, i], rows[2, i] + windows[1, i]
        if columns[4, i] == WATERLINE:
            a[rows[2, i] + i] = 1.0
        else:
            _kernel_row(columns, windows[0, i], i, columns[5, i], a[low:high], b[low:high])


@kernel
def _assemble_images(
    columns: np.ndarray,
    images: np.ndarray,
    windows: np.ndarray,
    base: np.ndarray,
    radius: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    per_jump: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Fill the matrices of a periodic tank, adding each image's column to its node's."""
    for i in range(radius.size):
        first, stop, own = windows[0, i], windows[1, i], windows[2, i]
        unknown, known = scratch[0, : stop - first], scratch[1, : stop - first]
        _kernel_row(columns, first, own, radius[i], unknown, known)
        for j in range(first, stop):
            a[base[i] + images[0, j]] += unknown[j - first]
            b[base[i] + images[0, j]] += known[j - first]
            potential = known[j - first] if columns[4, j] > 0 else unknown[j - first]
            per_jump[i] += images[1, j] * potential


@kernel
def _factorise(a: np.ndarray, rows: np.ndarray) -> None:
    """LU in place, a row at a time, four pivots per pass; the diagonal is left inverted."""
    for i in range(rows.shape[1]):
        k, row = rows[0, i], rows[2, i]
        while k + 4 <= i:
            u0, u1, u2, u3 = rows[2, k], rows[2, k + 1], rows[2, k + 2], rows[2, k + 3]
            l0 = a[row + k] * a[u0 + k]
            l1 = (a[row + k + 1] - l0 * a[u0 + k + 1]) * a[u1 + k + 1]
            l2 = (a[row + k + 2] - l0 * a[u0 + k + 2] - l1 * a[u1 + k + 2]) * a[u2 + k + 2]
            l3 = a[row + k + 3] - l0 * a[u0 + k + 3] - l1 * a[u1 + k + 3] - l2 * a[u2 + k + 3]
            l3 *= a[u3 + k + 3]
            a[row + k], a[row + k + 1], a[row + k + 2], a[row + k + 3] = l0, l1, l2, l3
            stop = rows[1, k]
            k += 4
            target = a[row + k : row + stop]
            p0, p1 = a[u0 + k : u0 + stop], a[u1 + k : u1 + stop]
            p2, p3 = a[u2 + k : u2 + stop], a[u3 + k : u3 + stop]
            for j in range(target.size):
                target[j] -= l0 * p0[j] + l1 * p1[j] + l2 * p2[j] + l3 * p3[j]
        for m in range(k, i):
            u0, stop = rows[2, m], rows[1, m]
            l0 = a[row + m] * a[u0 + m]
            a[row + m] = l0
            target, p0 = a[row + m + 1 : row + stop], a[u0 + m + 1 : u0 + stop]
            for j in range(target.size):
                target[j] -= l0 * p0[j]
        a[row + i] = 1.0 / a[row + i]


@kernel
def _dot(a: np.ndarray, base: int, v: np.ndarray, first: int, stop: int) -> float:
    row, part = a[base + first : base + stop], v[first:stop]
    total = 0.0
    for j in range(row.size):
        total += row[j] * part[j]
    return total


@kernel
def _substitute(
    a: np.ndarray,
    b: np.ndarray,
    rows: np.ndarray,
    order: np.ndarray,
    kind: np.ndarray,
    w: np.ndarray,
    shares: np.ndarray,
    work: np.ndarray,
) -> None:
    """Complete `w`, of which one part is known at each node. `work`[0] is a further right side."""
    u, known = work[0], work[1]
    for i in range(u.size):
        j = order[i]
        known[i] = w[j].imag if kind[j] == SOLID else w[j].real
        if kind[j] == WATERLINE:
            u[i] = w[j].imag
        else:
            u[i] -= shares[j].imag if kind[j] == SOLID else shares[j].real
    for i in range(u.size):
        first, stop, base = rows[0, i], rows[1, i], rows[2, i]
        u[i] -= _dot(b, base, known, first, stop) + _dot(a, base, u, first, i)
    for i in range(u.size - 1, -1, -1):
        u[i] = (u[i] - _dot(a, rows[2, i], u, i + 1, rows[1, i])) * a[rows[2, i] + i]
        j = order[i]
        w[j] = complex(u[i], known[i]) if kind[j] == SOLID else complex(known[i], u[i])


@kernel
def _skyline(first: np.ndarray, stop: np.ndarray, rows: np.ndarray) -> int:
    """Fill each row's first column, end and offset, with room for the fill of `_factorise`."""
    n = first.size
    end, size = 0, 0
    for block in range(0, n, 4):
        top = min(block + 4, n)
        for i in range(block, top):
            end = max(end, stop[i], top)
        for i in range(block, top):
            rows[0, i], rows[1, i] = first[i] // 4 * 4, end
            rows[2, i] = size - rows[0, i]
            size += end - rows[0, i]
    return size


class Cauchy:
    """The factorised boundary equations of one shape of the water.

    `z` holds the nodes, `dz` their anticlockwise quadrature weights, `kind` what is known at each,
    and `radius` each one's R. `length` is that of a periodic tank, and zero for any other.
    """

    def __init__(
        self, z: np.ndarray, dz: np.ndarray, kind: np.ndarray, radius: np.ndarray, length: float
    ) -> None:
        self._kind = kind
        self._per_jump: np.ndarray | None = None
        if length:
            columns = np.array((z.real, z.imag, dz.real, dz.imag, kind))
            self._assemble_periodic(columns, radius, length)
        else:
            self._order = z.real.argsort(kind="stable")
            columns, windows = np.empty((6, z.size)), np.empty((2, z.size), np.int64)
            _arrange(z, dz, kind, radius, self._order, columns, windows)
            self._allocate(windows[0], windows[1])
            _assemble(columns, windows, self._rows, self._a, self._b)
        _factorise(self._a, self._rows)

    def _allocate(self, first: np.ndarray, stop: np.ndarray) -> None:
        self._rows = np.empty((3, first.size), np.int64)
        size = _skyline(first, stop, self._rows)
        self._a, self._b = np.zeros(size), np.zeros(size)

    def _assemble_periodic(self, columns: np.ndarray, radius: np.ndarray, length: float) -> None:
        """Number the nodes outward from the middle of the period, which keeps a band."""
        n = radius.size
        self._order = np.abs(columns[0] % length - length / 2).argsort(kind="stable")
        columns, radius = columns.take(self._order, axis=1), radius[self._order]
        x, reach = columns[0], REACH * radius
        turns = int(reach.max() / length) + 2
        shift = np.repeat(np.arange(-turns, turns + 1), n)
        copies = np.tile(columns, 2 * turns + 1)
        copies[0] += shift * length
        along = copies[0].argsort(kind="stable")
        copies, images = copies.take(along, axis=1), np.array((along % n, shift[along]))
        own = np.empty(n, np.int64)
        own[images[0, images[1] == 0]] = np.flatnonzero(images[1] == 0)
        windows = np.array((*copies[0].searchsorted((x - reach, x + reach)), own))
        bounds = windows[:2].T.ravel()
        self._allocate(
            np.minimum.reduceat(images[0], bounds)[::2].copy(),
            np.maximum.reduceat(images[0], bounds)[::2] + 1,
        )
        self._per_jump = np.zeros(n)
        matrices = self._a, self._b, self._per_jump, np.empty((2, along.size))
        _assemble_images(copies, images, windows, self._rows[2], radius, *matrices)

    def complete(self, w: np.ndarray, shares: np.ndarray, jump: float = 0.0) -> None:
        """Fill in the unknown part of the complex potential `w` at every node.

        The potential is known on the surface, the stream function on solids, and both at a
        waterline. `shares` holds each node's share of the integral of dw, for the known part: it
        is the integrand's term at z_i. The potential gains `jump` per period.
        """
        work = np.zeros((2, self._order.size))
        if self._per_jump is not None:
            work[0] = -jump * self._per_jump
        _substitute(self._a, self._b, self._rows, self._order, self._kind, w, shares, work)


def inside(
    z: np.ndarray, dz: np.ndarray, w: np.ndarray, points: np.ndarray, radius: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Analytic functions and their derivatives at `points`, from boundary values `w` (node, m).

    Dividing by the same sum for w = 1 keeps the result accurate close to the boundary.
    """
    d = z - points[:, None]
    far = np.abs(d.real) > REACH * radius[:, None]
    d[far] = 1.0
    weights = np.where(far, 0, (1 - (d / radius[:, None]) ** 2) ** 16 / d * dz)
    weights /= weights.sum(axis=1, keepdims=True)
    value = weights @ w
    weights /= d
    return value, weights @ w - weights.sum(axis=1, keepdims=True) * value
