"""Kernels that carry a regular wave shoreward along its rays.

With x as the ray's parameter, p = k sin θ, q = k cos θ and w = k²/2,

    y′ = p/q,   p′ = w_y/q.

The tube's width J = ∂y/∂y₀ and Q = ∂p/∂y₀ obey the same equations, linearised. The flux
F = H² cg J cos θ is constant but for breaking (Adak 2011, eq. 1.26, written along the ray).
Positions alongshore, u, count rows of the lattice.
"""

import math

import numpy as np

from coastwaves.core.dispersion import newton_root
from coastwaves.numerics.jit import inlined, kernel

# A node's state. FLUX is F without breaking, and LEFT the share of it that breaking has left.
# The last three are flags that are carried as numbers, so that their edges move with the rays.
P, J, Q, FLUX, LEFT, BREAKING, INVALID, SIDE = range(8)
# The medium. DEPTH is zero on land, where the others hold their values for a small depth.
K2, WY, WYY, CG, DEPTH = range(5)
NARROWEST, WIDEST = 0.1, 20.0  # tube widths, over the launch width, between which rays are trusted
FLAG_LEVEL = 0.1  # of INVALID or SIDE, above which a node is flagged

inlined(newton_root)  # so that kernels can call it


@kernel(_nrt=False)
def fill_medium(
    depth: np.ndarray,
    kh: np.ndarray,
    hy: np.ndarray,
    hyy: np.ndarray,
    floor: float,
    nu: float,
    gravity: float,
    table: np.ndarray,
) -> None:
    """Fill `table` (point, quantity). The dispersion relation gives w's derivatives in depth."""
    for n in range(len(depth)):
        h = max(depth[n], floor)
        k = kh[n] / h
        excess = k * k - nu * nu
        over = 1 / (nu + h * excess)
        w_h = -k * k * excess * over
        w_hh = -w_h * over * (2 * k * k + 3 * excess + 2 * h * w_h)
        table[n, K2], table[n, DEPTH] = k * k, depth[n]
        table[n, WY], table[n, WYY] = w_h * hy[n], w_h * hyy[n] + w_hh * hy[n] ** 2
        table[n, CG] = math.sqrt(gravity / nu) * (nu + h * excess) / (2 * k)


@kernel(no_cpython_wrapper=True)
def dally_step(
    F: float,
    on: bool,
    d0: float,
    d1: float,
    a0: float,
    a1: float,
    path: float,
    rule: tuple[float, float, float],
) -> tuple[float, bool, float]:
    """Break over one step of a ray, where H² = F/a (Dally, Dean and Dalrymple 1985).

    Returns F, whether the wave is then breaking, and the share of the step before onset, or −1.
    """
    onset, decay, stable = rule
    start = -1.0
    if not on:
        above0, above1 = onset * d0 * math.sqrt(a0), onset * d1 * math.sqrt(a1)
        root = math.sqrt(F)
        if root < above1:
            return F, False, start
        start = (above0 - root) / (above0 - above1) if above0 > root else 0.0
        d0, a0, path = d0 + start * (d1 - d0), a0 + start * (a1 - a0), (1 - start) * path
    S0, S1 = (stable * d0) ** 2 * a0, (stable * d1) ** 2 * a1
    z = 2 * decay * path / (d0 + d1) + 1e-300
    gone = -math.expm1(-z)
    before = F - S0
    after = before * (1 - gone) - (S1 - S0) * gone / z
    if after >= 0:
        return S1 + after, True, start
    return (S0 + (S1 - S0) * before / (before - after) if before > 0 else F), False, start


@kernel(_nrt=False)
def step(
    state: np.ndarray,
    foot: np.ndarray,
    head: np.ndarray,
    dx: np.ndarray,
    steepest: float,
    rule: tuple[float, float, float],
) -> None:
    """Advance each `state` over dx, from the medium `foot` to `head`, by the trapezoidal rule."""
    least = 1 - steepest**2
    for n in range(len(state)):
        h, p0, J0, Q0 = dx[n] / 2, state[n, P], state[n, J], state[n, Q]
        k0, k1, wy0, wy1 = foot[n, K2], head[n, K2], foot[n, WY], head[n, WY]
        r0 = 1 / math.sqrt(max(k0 - p0 * p0, least * k0))  # 1/q
        p1 = p0 + 2 * h * wy0 * r0
        p1 = p0 + h * (wy0 * r0 + wy1 / math.sqrt(max(k1 - p1 * p1, least * k1)))
        r1 = 1 / math.sqrt(max(k1 - p1 * p1, least * k1))
        c0, c1 = h * r0**3, h * r1**3
        u = J0 + c0 * (k0 * Q0 - p0 * wy0 * J0)
        v = Q0 + c0 * (p0 * wy0 * Q0 - wy0 * wy0 * J0) + h * r0 * foot[n, WYY] * J0
        a, b, c = c1 * p1 * wy1, c1 * k1, h * r1 * head[n, WYY] - c1 * wy1 * wy1
        scale = 1 / max(1 - a * a - b * c, 0.01)
        J1, Q1 = ((1 - a) * u + b * v) * scale, (c * u + (1 + a) * v) * scale
        d0, d1 = foot[n, DEPTH], head[n, DEPTH]
        if not (NARROWEST < J1 < WIDEST and p1 * p1 < (1 - least) * k1 and d1 > 0):
            most = steepest * math.sqrt(k1)
            p1, J1, Q1 = min(max(p1, -most), most), min(max(J1, NARROWEST), WIDEST), 0.0
            state[n, INVALID] = 1.0
        state[n, P], state[n, J], state[n, Q] = p1, J1, Q1
        secant0, secant1 = r0 * math.sqrt(k0), r1 * math.sqrt(k1)
        a0, a1 = foot[n, CG] * max(J0, NARROWEST) / secant0, head[n, CG] * J1 / secant1
        F, was = state[n, FLUX] * state[n, LEFT], state[n, BREAKING] > 0.5
        if d1 <= 0:
            state[n, LEFT] = 0.0
        elif F > 0 and (was or (rule[0] * d1) ** 2 * a1 <= F):
            on, d0 = was, max(d0, 0.1 * d1)
            rise, growth, path = (d1 - d0) / 4, (a1 - a0) / 4, h * (secant0 + secant1) / 4
            for _ in range(4):
                F, on, _start = dally_step(F, on, d0, d0 + rise, a0, a0 + growth, path, rule)
                d0, a0 = d0 + rise, a0 + growth
            state[n, LEFT] = F / state[n, FLUX]
            if on != was or (rule[0] * d1) ** 2 * a1 <= F:
                state[n, BREAKING] = 1.0 if on else 0.0


@kernel(no_cpython_wrapper=True)
def rows_beside(u: float, count: int, periodic: bool) -> tuple[np.uintp, np.uintp, float]:
    """The rows on either side of u, and the share of the way between them.

    Unsigned indices spare every look-up the test for a negative one.
    """
    if not 0 <= u < count - 1:
        u = u - count * math.floor(u / count) if periodic else min(max(u, 0.0), count - 1.0)
    j, last = np.uintp(u), np.uintp(count - 1)
    if j < last:
        return j, j + np.uintp(1), u - j
    return last, np.uintp(0), u - last


@kernel(_nrt=False)
def trace_back(
    states: np.ndarray,
    media: np.ndarray,
    column: np.ndarray,
    u: np.ndarray,
    dx: np.ndarray,
    head: np.ndarray,
    dy: float,
    periodic: bool,
    steepest: float,
    weights: np.ndarray,
    state: np.ndarray,
    foot: np.ndarray,
) -> None:
    """Fill `state` and `foot` where the ray through each u left its `column`, dx earlier.

    `weights` tabulates the six-point multiquadric stencil over the way between its middle rows.
    """
    count, least = states.shape[1], 1 - steepest**2
    # Short loops let the processor overlap the square roots of neighbouring rays. Until the last
    # one, state[:, 0] holds the foot's row.
    for again in range(2):
        for n in range(len(u)):
            i, k1 = np.uintp(column[n]), head[n, K2]
            j, above, t = rows_beside(state[n, 0] if again else u[n], count, periodic)
            p0 = states[i, j, P] + t * (states[i, above, P] - states[i, j, P])
            k0 = media[i, j, K2] + t * (media[i, above, K2] - media[i, j, K2])
            r0 = 1 / math.sqrt(max(k0 - p0 * p0, least * k0))
            p1 = p0 + dx[n] * head[n, WY] * r0
            slope = p0 * r0 + p1 / math.sqrt(max(k1 - p1 * p1, least * k1))
            state[n, 0] = u[n] - slope * dx[n] / (2 * dy)
    for n in range(len(u)):
        i, at = np.uintp(column[n]), state[n, 0]
        j, above, t = rows_beside(at, count, periodic)
        for c in range(8):
            state[n, c] = states[i, j, c] + t * (states[i, above, c] - states[i, j, c])
        for c in range(5):
            foot[n, c] = media[i, j, c] + t * (media[i, above, c] - media[i, j, c])
        if not periodic and not 2 <= at < count - 3:
            if at < -1e-6 or at > count - 1 + 1e-6:
                state[n, SIDE] = 1.0
            continue
        place = t * (len(weights) - 2)
        entry = np.uintp(place)
        after = entry + np.uintp(1)
        place -= entry
        p = width = turn = flux = left = k2 = wy = wyy = cg = depth = invalid = high = 0.0
        low = 1.0
        for m in range(6):
            near = np.intp(j) + m - 2
            row = np.uintp(near + (count if near < 0 else -count if near >= count else 0))
            w = weights[entry, m] + place * (weights[after, m] - weights[entry, m])
            p += w * states[i, row, P]
            width += w * states[i, row, J]
            turn += w * states[i, row, Q]
            flux += w * states[i, row, FLUX]
            left += w * states[i, row, LEFT]
            k2 += w * media[i, row, K2]
            wy += w * media[i, row, WY]
            wyy += w * media[i, row, WYY]
            cg += w * media[i, row, CG]
            depth += w * media[i, row, DEPTH]
            low, high = min(low, states[i, row, LEFT]), max(high, states[i, row, LEFT])
            invalid = max(invalid, states[i, row, INVALID])
        # Beside a flagged node, linear interpolation is safer.
        if invalid <= FLAG_LEVEL and min(k2, cg, flux) > 0:
            state[n, P], state[n, J], state[n, Q], state[n, FLUX] = p, width, turn, flux
            state[n, LEFT] = min(max(left, low), high)
            foot[n, K2], foot[n, WY], foot[n, WYY] = k2, wy, wyy
            foot[n, CG], foot[n, DEPTH] = cg, depth


@kernel(_nrt=False)
def march(
    states: np.ndarray,
    media: np.ndarray,
    dx: float,
    dy: float,
    periodic: bool,
    steepest: float,
    weights: np.ndarray,
    rule: tuple[float, float, float],
    column: np.ndarray,
    u: np.ndarray,
    steps: np.ndarray,
    foot: np.ndarray,
) -> None:
    """Fill `states` from its first column. The last four arrays are work space for one column."""
    for i in range(len(states) - 1):
        for j in range(len(u)):
            column[j], u[j], steps[j] = i, j, dx
        new, head = states[i + 1], media[i + 1]
        trace_back(
            states, media, column, u, steps, head, dy, periodic, steepest, weights, new, foot
        )
        step(new, foot, head, steps, steepest, rule)


@kernel(_nrt=False)
def look_up(
    table: np.ndarray, s: np.ndarray, u: np.ndarray, periodic: bool, values: np.ndarray
) -> None:
    """Fill `values` with table[column, row, :], bilinear at the columns s and rows u."""
    for n in range(len(s)):
        i = min(max(int(s[n]), 0), len(table) - 2)
        r = min(max(s[n] - i, 0.0), 1.0)
        j, above, t = rows_beside(u[n], table.shape[1], periodic)
        for c in range(table.shape[2]):
            near = table[i, j, c] + t * (table[i, above, c] - table[i, j, c])
            far = table[i + 1, j, c] + t * (table[i + 1, above, c] - table[i + 1, j, c])
            values[n, c] = near + r * (far - near)


@kernel(_nrt=False)
def cross_beach(
    x: np.ndarray,
    still: np.ndarray,
    nu: float,
    p: float,
    height: float,
    rule: tuple[float, float, float],
    setup: bool,
    highest: float,
    out: np.ndarray,
) -> tuple[int, float]:
    """Carry a wave over straight contours. A row of `out` is (level, k, H, breaking).

    The mean level obeys d η′ = −Sxx′/ρg, and starts from the set-down of Longuet-Higgins and
    Stewart (1962). That equation is singular at H ≈ 3.3 d, so with `setup` the height is held
    to `highest` depths. Returns how many points the wave reaches, and where, in points, it first
    breaks, or −1.
    """
    level = F = a0 = d0 = secant0 = stress0 = 0.0
    k, first, on = nu, -1.0, height >= rule[0] * still[0]
    for i in range(len(x)):
        new, F1, on1, start = level, F, on, -1.0
        d = a = secant = stress = 0.0
        for attempt in range(60):
            d = still[i] + new
            if d <= 0 or attempt == 59:
                return i, first
            k = newton_root(nu * d, min(nu * d, 50.0), math) / d
            if abs(p) >= k:
                return i, first
            n = 0.5 + d * (k * k - nu * nu) / (2 * nu)
            secant = k / math.sqrt(k * k - p * p)
            a = n / (k * secant)
            if i == 0:
                F1, start = height**2 * a, 1.0 if on else -1.0
            else:
                path = (x[i] - x[i - 1]) * (secant0 + secant) / 2
                F1, on1, start = dally_step(F, on, d0, d, a0, a, path, rule)
            if not setup:
                break
            held = (highest * d) ** 2 * a < F1
            if held:
                F1 = (highest * d) ** 2 * a
            stress, guess = F1 / (8 * a) * (n * (1 + 1 / secant**2) - 0.5), new
            if i == 0:
                new = -(height**2) * (n - 0.5) / (8 * d)
            else:
                new = level - 2 * (stress - stress0) / (d0 + d)
            if held:  # Newton's rule, since the plain iteration would diverge
                new = guess + (new - guess) / (1 + 4 * stress / (d * (d0 + d)))
            if abs(new - guess) < 1e-10 * height:
                break
        if first < 0 <= start:
            first = i - 1 + start
        level, F, on, d0, a0, secant0, stress0 = new, F1, on1, d, a, secant, stress
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = level, k, math.sqrt(F / a), 1.0 if on else 0.0
    return len(x), first
