"""The depth-averaged equations, integrated from shore to sea by sixth-order Magnus steps.

With the flux q = A η′ + B h′ η of `core.mild_slope`, the state (η, q) obeys a linear system
with the real, traceless matrix [[−b, 1/A], [c, b]], where b = h′ B / A and
c = h′² (C − B²/A) + A (k_y² − k²). The steps conserve the energy flux. Each is taken whole
and in two halves, and the two solutions give the error estimate.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from coastwaves.numerics import magnus
from coastwaves.numerics.jit import inlined, kernel
from coastwaves.numerics.piecewise import chebyshev_rule
from coastwaves.scattering.depth_averaged.theories import coefficients

# The table has eight panels to an octave of νh, so that the bits of νh are its index.
_LOWEST, _OCTAVES = -90, 130
_FIRST_PANEL = (1023 + _LOWEST) * 8
_LAST_PANEL = _OCTAVES * 8 - 1
_HUGE = 1e100
_STEP = 1e-12  # a piece this narrow, over its depth, is a step whose x was rounded
OPEN, BEACH = -1.0, -2.0


@cache
def table(theory: str) -> np.ndarray:
    """Polynomials for A/h, A k² h, B and C h, of shape (panel, falling power, 4)."""
    nodes = (chebyshev_rule(7)[0] + 1) / 2
    panel = np.arange(_OCTAVES * 8)[:, None]
    y = np.ldexp(1 + (panel % 8 + nodes) / 8, panel // 8 + _LOWEST)
    k, A, B, C = coefficients("mmse" if theory == "mse" else theory, y, 1.0)
    values = np.stack([A, A * k * k, B, C], axis=-1)
    return np.ascontiguousarray(np.linalg.solve(np.vander(nodes), values))


@inlined
def _lookup(table: np.ndarray, y: float) -> tuple[float, float, float, float]:
    bits: Any = np.float64(y).view(np.int64)
    panel = min(max((bits >> 49) - _FIRST_PANEL, 0), _LAST_PANEL)
    t = (bits & (2**49 - 1)) * 2.0**-49
    A = Akk = B = C = 0.0
    for power in range(8):
        A = A * t + table[panel, power, 0]
        Akk = Akk * t + table[panel, power, 1]
        B = B * t + table[panel, power, 2]
        C = C * t + table[panel, power, 3]
    return A, Akk, B, C


@inlined
def _bed(series: np.ndarray, piece: int, t: float) -> tuple[float, float]:
    """A piece's Chebyshev series and its derivative at t."""
    a = b = da = db = 0.0
    for n in range(series.shape[1] - 1, 0, -1):
        da, db = 2 * a + 2 * t * da - db, da
        a, b = series[piece, n] + 2 * t * a - b, a
    return series[piece, 0] + t * a - b, a + t * da - db


@inlined
def _system(
    table: np.ndarray, series: np.ndarray, piece: int, t: float, case: tuple
) -> tuple[float, float, float]:
    """The matrix at t as its entries (1, 1), (1, 2) and (2, 1)."""
    nu, ky2, slope_terms, per_metre = case
    h, slope = _bed(series, piece, t)
    A, Akk, B, C = _lookup(table, nu * h)
    slope *= per_metre * slope_terms
    inverse = 1 / (A * h)
    c = (slope * slope * (C * A - B * B) - Akk * A) * inverse + A * h * ky2
    return -slope * B * inverse, inverse, c


@inlined
def _step(
    table: np.ndarray, series: np.ndarray, piece: int, t: float, dt: float, case: tuple, u: tuple
) -> tuple[complex, complex]:
    """Carry the state u from t to t + dt."""
    M1 = _system(table, series, piece, t + dt * magnus.SIXTH[0], case)
    M2 = _system(table, series, piece, t + dt * magnus.SIXTH[1], case)
    M3 = _system(table, series, piece, t + dt * magnus.SIXTH[2], case)
    return magnus.step(magnus.sixth_order(M1, M2, M3, dt / case[3]), u)


@inlined
def _projection(table: np.ndarray, nu: float, shallow: float, deep: float) -> float:
    """The share of the shallow side's mode in the deep side's, at a step."""
    A, Akk, _, _ = _lookup(table, nu * deep)
    m = math.sqrt(Akk / A) / deep
    A, Akk, _, _ = _lookup(table, nu * shallow)
    k = math.sqrt(Akk / A) / shallow
    total = -math.expm1(-(k + m) * shallow) / (k + m)
    gap = max(abs(k - m), 1e-300)
    difference = -math.expm1(-gap * shallow) / gap
    near, far = math.exp(-(k + m) * shallow), math.exp(-2 * m * (deep - shallow))
    overlap = total * (1 + near * far) + difference * (near + math.exp(-2 * m * deep))
    return overlap / (1 + math.exp(-2 * k * shallow)) / (1 + math.exp(-2 * m * deep)) / A / shallow


@kernel(_nrt=False)
def march(
    table: np.ndarray,
    edges: np.ndarray,
    series: np.ndarray,
    x: np.ndarray,
    span: tuple[int, int],
    waves: np.ndarray,
    rows: np.ndarray,
    wall: float,
    admittance: np.ndarray,
    theory: tuple[float, float],
    density: float,
    ends: np.ndarray,
    fields: np.ndarray,
    work: np.ndarray,
) -> None:
    """Solve the given `rows` (ν, sin θ, first piece, last piece) of `waves`.

    There are `density` steps to a radian, and `work` has two rows as long as `x`.
    `wall` is the wall factor, OPEN, or BEACH, where q/η at the end is `admittance`. `theory` is
    (1 to keep B and C, 1 for conservative matching). Each row of `ends` receives R, T, the error,
    k_y and the cross-shore wavenumbers of both ends. Each row of `fields` receives η and η′ over
    the `span` of the sorted `x` that lies on the bed.
    """
    slope_terms, conservative = theory
    jump = conservative - slope_terms  # the matched flux is q + jump B h′ η
    for row in rows:
        nu, first, last = waves[row, 0], int(waves[row, 2]), int(waves[row, 3])
        h0, h1 = _bed(series, first, -1.0)[0], _bed(series, last, 1.0)[0]
        A0, Akk, _, _ = _lookup(table, nu * h0)
        k0 = math.sqrt(Akk / A0) / h0
        ky = k0 * waves[row, 1]
        kx0 = k0 * math.sqrt(1 - waves[row, 1] ** 2)
        A1, Akk, _, _ = _lookup(table, nu * h1)
        k1 = math.sqrt(Akk / A1) / h1
        square = (k1 - k0) * (k1 + k0) + kx0 * kx0
        kx1 = complex(math.sqrt(max(square, 0.0)), math.sqrt(max(-square, 0.0)))
        q = 1j * A1 * h1 * (kx1 if wall == OPEN else complex(k1 * wall, 0.0))
        fine = coarse = (1.0 + 0j, admittance[row] if wall == BEACH else q)
        point, scale, steps = span[1] - 1, 0, 0
        for piece in range(last, first - 1, -1):
            width = edges[piece + 1] - edges[piece]
            h, slope = _bed(series, piece, 1.0)
            if width <= _STEP * h:
                if conservative:
                    other = _bed(series, piece, -1.0)[0]
                    P = _projection(table, nu, min(h, other), max(h, other))
                    P = max(P, 1e-30) if h > other else 1 / max(P, 1e-30)
                    fine, coarse = (fine[0] * P, fine[1] / P), (coarse[0] * P, coarse[1] / P)
                continue
            case = (nu, ky * ky, slope_terms, 2 / width)
            A, Akk, B, _ = _lookup(table, nu * h)
            kink = jump * B * slope * case[3]
            fine = (fine[0], fine[1] - kink * fine[0])
            coarse = (coarse[0], coarse[1] - kink * coarse[0])
            t, bends = 1.0, 0.0
            for n in range(2, series.shape[1]):
                bends += abs(series[piece, n])
            while t > -1:
                rate = max(math.sqrt(Akk / A) / h, abs(ky)) * width / 2 + 3 * abs(slope) / h
                rate += 2.0 if bends > 0 else 1e-9
                dt = -(t + 1) / math.ceil((t + 1) * rate * density)
                target = -1.0 if t + dt < -1 + 1e-14 else t + dt
                while point >= span[0] and x[point] >= edges[piece] + (target + 1) * width / 2:
                    at = (x[point] - edges[piece]) * case[3] - 1
                    u = _step(table, series, piece, t, (at - t) / 2, case, fine)
                    u = _step(table, series, piece, (at + t) / 2, (at - t) / 2, case, u)
                    M = _system(table, series, piece, at, case)
                    fields[row, 0, point], fields[row, 1, point] = u[0], M[0] * u[0] + M[1] * u[1]
                    work[0, point] = _step(table, series, piece, t, at - t, case, coarse)[0]
                    work[1, point] = scale
                    point -= 1
                coarse = _step(table, series, piece, t, dt, case, coarse)
                fine = _step(table, series, piece, t, dt / 2, case, fine)
                fine = _step(table, series, piece, t + dt / 2, dt / 2, case, fine)
                t = target
                steps += 1
                if abs(fine[0].real) + abs(fine[0].imag) > _HUGE:  # the wave tunnels here
                    fine = (fine[0] * (1 / _HUGE), fine[1] * (1 / _HUGE))
                    coarse = (coarse[0] * (1 / _HUGE), coarse[1] * (1 / _HUGE))
                    scale += 1
                h, slope = _bed(series, piece, t)
                A, Akk, B, _ = _lookup(table, nu * h)
            kink = jump * B * slope * case[3]
            fine = (fine[0], fine[1] + kink * fine[0])
            coarse = (coarse[0], coarse[1] + kink * coarse[0])
        impedance = -1j / (A0 * h0 * kx0)
        T, T_coarse = 2 / (fine[0] + impedance * fine[1]), 2 / (coarse[0] + impedance * coarse[1])
        R, shrink = T * fine[0] - 1, _HUGE ** float(-scale)
        error = abs(T_coarse * coarse[0] - 1 - R)
        if wall == OPEN:
            error = max(error, abs(T - T_coarse) * shrink)
        for i in range(span[0], span[1]):
            factor = _HUGE ** (work[1, i].real - scale)
            error = max(error, abs(fields[row, 0, i] * T - work[0, i] * T_coarse) * factor)
            fields[row, 0, i] *= T * factor
            fields[row, 1, i] *= T * factor
        ends[row, 0], ends[row, 1], ends[row, 2] = R, T * shrink, error + 2e-12 + 1e-14 * steps
        ends[row, 3], ends[row, 4], ends[row, 5] = ky, kx0, kx1
