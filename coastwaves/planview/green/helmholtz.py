"""Single and double layers of H = (i/4) H0(kr) on panels, accurate at any distance."""

import cmath
import math
from functools import cache

import numpy as np
from scipy import special

from coastwaves.numerics.jit import kernel
from coastwaves.numerics.quadrature import centred_gauss, to_legendre
from coastwaves.planview.geometry.panels import MAX_NODES, Array, Panels

SERIES_LIMIT = 3.0  # kr below which the power series replace the modulus and phase
TERMS = 12
ON_PANEL = 1e-8  # in half-lengths: a target this close is taken just behind the panel
NEAR_POINTS = 800  # enough for the longest rule that `_graded_rule` makes


def _hankel_table() -> Array:
    """Return polynomial coefficients, highest first, of the pieces of H0 and H1.

    Rows 0 to 3 fit sqrt(z) exp(-iz) H(z) in SERIES_LIMIT / z. Rows 4 to 7 are the series in
    z**2 / 4 of J0, J1 and the regular parts of Y0 and Y1. Rows 8 and 9 are cos(z), sin(z) / z.
    """
    w = (1 + np.cos(np.pi * (np.arange(40) + 0.5) / 40)) / 2
    rows = []
    for order in (0, 1):
        envelope = special.hankel1e(order, SERIES_LIMIT / w) * np.sqrt(SERIES_LIMIT / w)
        rows += [np.polyfit(w, part, TERMS - 1) for part in (envelope.real, envelope.imag)]
    m = np.arange(TERMS)[::-1]
    j0 = (-1.0) ** m / special.factorial(m) ** 2
    j1 = j0 / (m + 1)
    digamma = special.digamma(m + 1)
    rows += [j0, j1, -2 / np.pi * j0 * digamma, -j1 * (2 * digamma + 1 / (m + 1)) / np.pi]
    rows += [(-1.0) ** m / special.factorial(2 * m + odd) for odd in (0, 1)]
    return np.array(rows)


_TABLE = _hankel_table()  # to numba a global is a constant, which no store can alias


@cache
def _panel_tables() -> tuple[Array, Array]:
    """Return the Gauss rules and Legendre transforms of every panel order, padded with zeros."""
    rules = np.zeros((MAX_NODES + 1, 2, MAX_NODES))
    transforms = np.zeros((MAX_NODES + 1, MAX_NODES, MAX_NODES))
    for count in range(1, MAX_NODES + 1):
        rules[count, :, :count] = centred_gauss(count)
        transforms[count, :count, :count] = to_legendre(count)
    return rules, transforms


@kernel(inline="always")
def _series(row: int, x: float) -> float:
    """A row's polynomial. One short loop is unrolled, and so lets the caller's loop vectorise."""
    total = 0.0
    for m in range(TERMS):
        total = total * x + _TABLE[row, m]
    return total


@kernel(no_cpython_wrapper=True)
def _hankel(ks: Array, shares: Array, r2: Array, count: int, out: Array) -> None:
    """Mix H, H'(r) / r and k² H over the wavenumbers, at the first `count` squared distances.

    Each of the three has a real and an imaginary row of `out`; five more are scratch. `ks` rise.
    """
    h_re, h_im, f_re, f_im, logs = out[6], out[7], out[8], out[9], out[10]
    limit, first, last = (SERIES_LIMIT / ks[0]) ** 2, count, 0
    for i in range(count):
        if r2[i] < limit:
            logs[i], first, last = math.log(r2[i]), min(first, i), i + 1
    for row in range(6):
        for i in range(count):
            out[row, i] = 0.0
    for n in range(len(ks)):
        k = ks[n]
        for i in range(count):
            z = max(k * math.sqrt(r2[i]), SERIES_LIMIT)
            inverse = 1.0 / z
            w = SERIES_LIMIT * inverse
            angle = z - 2 * math.pi * np.floor(z * (0.5 / math.pi) + 0.5)
            square = angle * angle
            a, b, c, d = _series(0, w), _series(1, w), _series(2, w), _series(3, w)
            cos, sin = _series(8, square), _series(9, square)
            size = 0.25 * math.sqrt(inverse)
            cos *= size
            sin *= size * angle
            h_re[i] = -(a * sin + b * cos)
            h_im[i] = a * cos - b * sin
            f_re[i] = (c * sin + d * cos) * k * k * inverse
            f_im[i] = (d * sin - c * cos) * k * k * inverse
        shift, edge = math.log(0.25 * k * k), (SERIES_LIMIT / k) ** 2
        for step in range(last - first):
            # An index that cannot be negative lets the loop vectorise.
            i = np.uint64(first + step)  # type: ignore[assignment]
            quarter, log = 0.25 * k * k * r2[i], (logs[i] + shift) / math.pi
            a, b = _series(4, quarter), _series(5, quarter)
            c, d = _series(6, quarter), _series(7, quarter)
            pole, is_close = 0.5 / (math.pi * r2[i]), r2[i] < edge
            old = h_re[i], h_im[i], f_re[i], f_im[i]
            new = -0.25 * (log * a + c), 0.25 * a, k * k / 8 * (log * b + d) - pole, -k * k / 8 * b
            h_re[i], h_im[i], f_re[i], f_im[i] = new if is_close else old
        for row in range(6):
            share, total, part = shares[n] * (k * k if row > 3 else 1.0), out[row], out[6 + row % 4]
            for i in range(count):
                total[i] += share * part[i]


@kernel(inline="always")
def _graded_rule(middle: float, gap: float, rule: Array, order: int, t: Array, w: Array) -> int:
    """Fill a composite rule on [-1, 1] that shrinks toward a point `gap` away from `middle`."""
    count = 0
    for side in (-1.0, 1.0):
        near, length = 0.0, 1.0 - side * middle
        while near < length:
            far = min(length, max(1.5 * gap, 4.0 * near), near + 1.2)
            for i in range(order):
                t[count] = middle + side * 0.5 * (near + far + (far - near) * rule[0, i])
                w[count] = 0.5 * (far - near) * rule[1, i]
                count += 1
            near = far
    return count


@kernel(inline="always")
def _near_moments(
    ks: Array,
    shares: Array,
    local: complex,
    half: complex,
    turn: float,
    nodes: int,
    end_gap: float,
    behind: float,
    order: int,
    rules: Array,
    work: Array,
    values: Array,
    moments: Array,
) -> None:
    """Integrate both layers and their gradients against Legendre polynomials on one panel.

    `local` is the target in the frame where the panel runs from -1 to 1. Rows of `moments` are the
    real and imaginary parts of S, dS/dx, dS/dy, D, dD/dx and dD/dy. The gradient of D is
    integrated by parts (Maue, 1949), which leaves only a Cauchy singularity.
    """
    tau = local if turn == 0 else cmath.log(1 + 1j * turn * local + 1e-300) / (1j * turn)
    if abs(tau.imag) < ON_PANEL and abs(tau.real) < 1:
        tau = complex(tau.real, -behind)
        local = tau if turn == 0 else (cmath.exp(1j * turn * tau) - 1) / (1j * turn)
    middle = min(1.0, max(-1.0, tau.real))
    t, w, dx, dy, nx, ny, r2 = work[0], work[1], work[2], work[3], work[4], work[5], work[6]
    count = _graded_rule(middle, max(abs(tau - middle), ON_PANEL), rules[order], order, t, w)
    t[count], t[count + 1] = -1.0, 1.0
    size = abs(half)
    tx, ty = half.real / size, half.imag / size
    for i in range(count + 2):
        angle = 0.5 * turn * t[i]
        cos = sin = 0.0
        for m in range(TERMS - 7, TERMS):
            cos = cos * angle * angle + _TABLE[8, m]
            sin = sin * angle * angle + _TABLE[9, m]
        ex, ey = local.real - t[i] * sin * cos, local.imag - t[i] * sin * sin * angle
        dx[i], dy[i] = size * (ex * tx - ey * ty), size * (ex * ty + ey * tx)
        r2[i] = dx[i] * dx[i] + dy[i] * dy[i]
        ex, ey = 2 * sin * angle * cos, 1 - 2 * cos * cos
        nx[i], ny[i] = ex * tx - ey * ty, ex * ty + ey * tx
    _hankel(ks, shares, r2, count + 2, values)
    older, value, slope = work[7], work[8], work[9]
    for i in range(count + 2):
        older[i], value[i], slope[i] = 0.0, 1.0, 0.0
    for degree in range(nodes):
        for part in range(2):
            h, f, q = values[part], values[2 + part], values[4 + part]
            s = sx = sy = d = hx = hy = gx = gy = 0.0
            for i in range(count):
                qv, fv, fs = q[i] * w[i] * value[i], f[i] * w[i] * value[i], f[i] * w[i] * slope[i]
                s += h[i] * w[i] * value[i]
                sx += fv * dx[i]
                sy += fv * dy[i]
                d -= fv * (dx[i] * nx[i] + dy[i] * ny[i])
                hx += qv * nx[i]
                hy += qv * ny[i]
                gx += fs * dy[i]
                gy -= fs * dx[i]
            for i in range(count, count + 2):
                if r2[i] > end_gap * end_gap:
                    gx -= t[i] * value[i] * f[i] * dy[i]
                    gy += t[i] * value[i] * f[i] * dx[i]
            moments[0, part, degree] = size * s
            moments[1, part, degree] = size * sx
            moments[2, part, degree] = size * sy
            moments[3, part, degree] = size * d
            moments[4, part, degree] = size * hx + gx
            moments[5, part, degree] = size * hy + gy
        rise, fall = (2 * degree + 1) / (degree + 1), degree / (degree + 1)
        for i in range(count + 2):
            slope[i] = t[i] * slope[i] + (degree + 1) * value[i]
            older[i], value[i] = value[i], rise * t[i] * value[i] - fall * older[i]


@kernel(inline="always")
def _far_row(ks: Array, shares: Array, z: complex, node: Array, values: Array, out: Array) -> None:
    """Write one target's value and gradient by each panel's own Gauss rule."""
    size = node.shape[1]
    x, y, r2 = z.real, z.imag, values[11]
    for j in range(size):
        r2[j] = (x - node[0, j]) ** 2 + (y - node[1, j]) ** 2 + 1e-100
    _hankel(ks, shares, r2, size, values)
    for j in range(size):
        dx, dy, nx, ny = x - node[0, j], y - node[1, j], node[2, j], node[3, j]
        single, double = complex(node[4, j], node[5, j]), node[6, j]
        h, f = complex(values[0, j], values[1, j]), complex(values[2, j], values[3, j])
        along = double * (dx * nx + dy * ny)
        bend = along / r2[j]
        radial = single * f - complex(
            bend * (values[4, j] + 2 * f.real), bend * (values[5, j] + 2 * f.imag)
        )
        nx, ny = double * nx, double * ny
        out[0, j] = single * h + complex(along * f.real, along * f.imag)
        out[1, j] = complex(radial.real * dx + f.real * nx, radial.imag * dx + f.imag * nx)
        out[2, j] = complex(radial.real * dy + f.real * ny, radial.imag * dy + f.imag * ny)


@kernel
def _layers(
    ks: Array,
    shares: Array,
    targets: Array,
    node: Array,
    panels: tuple[Array, ...],
    end_gap: Array,
    behind: float,
    tables: tuple[Array, Array],
    work: tuple[Array, Array, Array, Array],
    out: Array,
) -> None:
    centre, half, turn, first, reach, order = panels
    rules, transforms = tables
    far, near, values, moments = work
    for i in range(len(targets)):
        _far_row(ks, shares[i], targets[i], node, far, out[i])
        for panel in range(len(centre)):
            offset = targets[i] - centre[panel]
            if offset.real**2 + offset.imag**2 > (reach[panel] + end_gap[i]) ** 2:
                continue
            start, nodes = first[panel], first[panel + 1] - first[panel]
            local = offset / half[panel]
            _near_moments(
                ks, shares[i], local, half[panel], turn[panel], nodes, end_gap[i], behind,
                order[panel], rules, near, values, moments,
            )  # fmt: skip
            for j in range(start, start + nodes):
                single = complex(node[4, j], node[5, j]) / node[7, j]
                double = node[6, j] / node[7, j]
                for row in range(3):
                    a = b = c = d = 0.0
                    for degree in range(nodes):
                        share = transforms[nodes, degree, j - start]
                        a += moments[row, 0, degree] * share
                        b += moments[row, 1, degree] * share
                        c += moments[row + 3, 0, degree] * share
                        d += moments[row + 3, 1, degree] * share
                    out[i, row, j] = single * complex(a, b) - double * complex(c, d)


class HankelLayers:
    """The potential S[single u] - D[double u] of a density u at the nodes of some panels.

    `single` (complex) and `double` (real) are given at the nodes. `digits` is the number of correct
    decimals to aim for. `chosen` marks the panels to keep; `nodes` are then their nodes.
    """

    def __init__(
        self, panels: Panels, single: Array, double: Array, digits: float, chosen: Array
    ) -> None:
        self.nodes = nodes = np.flatnonzero(chosen[panels.panel])
        z, normal, weight = panels.z[nodes], panels.normal[nodes], panels.weight[nodes]
        single, double = single[nodes] * weight, double[nodes] * weight
        self._node = np.array(
            [z.real, z.imag, normal.real, normal.imag, single.real, single.imag, double, weight]
        )
        arcs, count = panels.arcs[chosen], panels.count[chosen]
        first = np.append(0, np.cumsum(count)).astype(np.int64)
        # A Gauss rule of n nodes errs by ellipse**(-2 n) on a smooth density.
        ellipse = np.maximum(10 ** ((digits + 2) / (2 * count - 2)), 3.0)
        reach = np.abs(arcs.half) * (ellipse + 1 / ellipse) / 2
        order = np.minimum(np.maximum(count, math.ceil(digits + 4)), MAX_NODES).astype(np.int64)
        self._panels = arcs.centre, arcs.half, arcs.turn, first, reach, order
        self._behind = max(10 ** -(digits + 3.5), ON_PANEL)

    def matrix(self, k: Array, shares: Array, targets: Array, end_gap: Array) -> Array:
        """Return the value and gradient at `targets`, with shape (targets, 3, nodes).

        The kernel is a mixture of the wavenumbers `k`, in `shares` of shape (target, k).
        A target on a panel is taken just behind it. Within its `end_gap` of a panel's end, the
        gradient leaves out the small jump of the density there.
        """
        size = self.nodes.size
        out = np.empty((len(targets), 3, size), complex)
        near, values = np.zeros((2, 11, NEAR_POINTS + 8))
        work = np.zeros((12, size)), near, values, np.empty((6, 2, MAX_NODES))
        _layers(
            k,
            np.ascontiguousarray(shares),
            np.ascontiguousarray(targets, complex),
            self._node,
            self._panels,
            np.ascontiguousarray(end_gap, float),
            self._behind,
            _panel_tables(),
            work,
            out,
        )
        return out
