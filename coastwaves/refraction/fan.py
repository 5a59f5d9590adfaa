"""Kernels that trace a fan of ray tubes shoreward and sum their energy in the lattice's cells.

The sum stays finite where rays cross, so it finds the caustics and shadows that a single-valued
march passes through, and it carries all the components of an irregular sea at once. Energy is
counted as H², with H the root-mean-square height. Positions alongshore, u, count rows.
"""

import math

import numpy as np

from coastwaves.numerics.jit import kernel
from coastwaves.refraction.march import CG, DEPTH, K2, NARROWEST, WIDEST, WY, rows_beside

# A cell's sums. Stresses are over ρg/8. TAGGED is the energy of tubes that are breaking (a regular
# wave) or came through a side (a sea). CROSSED counts the tubes that have folded or are too wide,
# and REACHED those that are not too wide. SHARE is the share of the waves that break.
ENERGY, SINE, COSINE, SXX, SXY, SYY, TAGGED, CROSSED, REACHED, SHARE = range(10)
NONE, DALLY, BALDOCK, BATTJES_JANSSEN = range(4)
# A ray, and the tube between it and the next. SECANT is zero once the ray has ended.
_U, _P, _SLOPE, _P_RATE, _SINE, _SECANT, _SPEED, _FLUX, _WIDTH, _FOLDED, _TAG = range(11)
RAY_SIZE = 11
# Called from kernels only, and allocates nothing.
_inner = kernel(no_cpython_wrapper=True, _nrt=False)


@_inner
def _move(
    rays: np.ndarray, ends: np.ndarray, medium: np.ndarray, dx: float, dy: float, periodic: bool
) -> None:
    """Take one component's rays to the column of `medium` by Heun's rule.

    `ends` holds the first and last ray of the ring `rays`, and the square of the steepest sine.
    """
    count, mask = len(medium), len(rays) - 1
    for index in range(int(ends[0]), int(ends[1]) + 1):
        r = np.uintp(index & mask)
        if rays[r, _SECANT] == 0:
            continue
        j, above, t = rows_beside(rays[r, _U] + dx / dy * rays[r, _SLOPE], count, periodic)
        k2 = medium[j, K2] + t * (medium[above, K2] - medium[j, K2])
        wy = medium[j, WY] + t * (medium[above, WY] - medium[j, WY])
        p = rays[r, _P] + dx * rays[r, _P_RATE]
        if p * p > ends[2] * k2 or (medium[j, DEPTH] <= 0 and t < 0.501):
            rays[r, _SECANT] = rays[r, _SLOPE] = 0.0
            continue
        if medium[above, DEPTH] <= 0 and t > 0.499:
            rays[r, _SECANT] = rays[r, _SLOPE] = 0.0
            continue
        over_q, k = 1 / math.sqrt(k2 - p * p), math.sqrt(k2)
        rays[r, _U] += dx / (2 * dy) * (rays[r, _SLOPE] + p * over_q)
        rays[r, _P] += dx / 2 * (rays[r, _P_RATE] + wy * over_q)
        rays[r, _SLOPE], rays[r, _P_RATE] = p * over_q, wy * over_q
        rays[r, _SINE], rays[r, _SECANT] = p / k, k * over_q
        rays[r, _SPEED] = medium[j, CG] + t * (medium[above, CG] - medium[j, CG])


@_inner
def _add_inflow(
    rays: np.ndarray, ends: np.ndarray, count: int, reach: float, gap: float, tag: bool
) -> None:
    """At open sides, forget the rays that have left, and copy the outermost to keep rays coming."""
    mask = len(rays) - 1
    for side in range(2):
        inward, edge, end = 1 - 2 * side, side * (count - 1), int(ends[side])
        size = int(ends[1] - ends[0])
        while size > 1:
            gone = True
            for m in range(2):
                r = (end + m * inward) & mask
                out = (rays[r, _U] - edge) * inward < -2 and rays[r, _SLOPE] * inward < 0
                gone = gone and (out or rays[r, _SECANT] == 0)
            if not gone:
                break
            end, size = end + inward, size - 1
        drift = max(rays[end & mask, _SLOPE] * inward, 0.0) * reach
        while drift > 0 and size < mask and (rays[end & mask, _U] - edge) * inward + drift > -1:
            old, new, tube = end & mask, (end - inward) & mask, (end - side) & mask
            for c in range(RAY_SIZE):
                rays[new, c] = rays[old, c]
            rays[new, _U] -= inward * gap
            made = old if side else new
            rays[made, _FLUX], rays[made, _WIDTH] = rays[tube, _FLUX], gap
            rays[made, _FOLDED] = rays[tube, _FOLDED]
            rays[made, _TAG] = 1.0 if tag else rays[tube, _TAG]
            end, size = end - inward, size + 1
        ends[side] = end


@_inner
def _deposit(
    rays: np.ndarray,
    ends: np.ndarray,
    loss: np.ndarray,
    gap: float,
    periodic: bool,
    column: int,
    steps: np.ndarray,
    first: np.ndarray,
) -> None:
    """Lay each tube's energy evenly between its rays, as a rise and a fall in `steps`.

    `first` keeps the column and row at which a tube's width first passes through zero.
    """
    count, mask = len(loss), len(rays) - 1
    for index in range(int(ends[0]), int(ends[1])):
        r, s = np.uintp(index & mask), np.uintp((index + 1) & mask)
        if rays[r, _SECANT] == 0 or rays[s, _SECANT] == 0:
            continue
        width, middle = rays[s, _U] - rays[r, _U], (rays[s, _U] + rays[r, _U]) / 2
        if width < NARROWEST * gap:
            before, rays[r, _FOLDED] = rays[r, _WIDTH], 1.0
            if width <= 0 < before and (periodic or 0 <= middle <= count - 1):
                crossing = column - width / (width - before)
                if crossing < first[0]:
                    first[0], first[1] = crossing, middle
        rays[r, _WIDTH] = width
        width = max(abs(width), 0.01 * gap)
        sine, secant = (rays[r, _SINE] + rays[s, _SINE]) / 2, rays[r, _SECANT] + rays[s, _SECANT]
        flux = rays[r, _FLUX] * gap / width
        energy = flux * secant / 2
        reached = 1.0 if width < WIDEST * gap else 0.0
        tagged, folded = energy * rays[r, _TAG], max(rays[r, _FOLDED], 1 - reached)
        values = (
            energy,
            energy * sine,
            flux,
            energy * sine**2,
            flux * sine,
            tagged,
            folded,
            reached,
        )
        for sign in (1.0, -1.0):
            v = middle - sign * width / 2 + 0.5
            if periodic:
                turns = math.floor(v / count)
                if turns:
                    v -= turns * count
                    for c in range(8):
                        steps[0, c] -= sign * turns * values[c]
            v = min(max(v, 0.0), count + 0.0)
            j = np.uintp(v)
            above, upper = j + np.uintp(1), sign * (v - j)
            for c in range(8):
                steps[j, c] += (sign - upper) * values[c]
                steps[above, c] += upper * values[c]


@_inner
def _attenuate(
    rays: np.ndarray, ends: np.ndarray, loss: np.ndarray, periodic: bool, dally: bool
) -> None:
    """Take from each tube the loss of its cells: loss[:, 0] is per unit of its slowness."""
    count, mask = len(loss), len(rays) - 1
    for index in range(int(ends[0]), int(ends[1])):
        r, s = np.uintp(index & mask), np.uintp((index + 1) & mask)
        if rays[r, _SECANT] == 0 or rays[s, _SECANT] == 0:
            continue
        j, above, t = rows_beside((rays[r, _U] + rays[s, _U]) / 2, count, periodic)
        rate = loss[j, 0] + t * (loss[above, 0] - loss[j, 0])
        if rate > 1e-12:
            slowness = (rays[r, _SECANT] + rays[s, _SECANT]) / (rays[r, _SPEED] + rays[s, _SPEED])
            rays[r, _FLUX] *= math.exp(-rate * slowness)
        if dally:
            rays[r, _TAG] = loss[j, 1] + t * (loss[above, 1] - loss[j, 1])


@_inner
def _breaking_rate(ratio: float, law: int) -> tuple[float, float]:
    """The share of waves that break, and the loss of energy per period, at (Hrms/Hb)² = ratio.

    Baldock and others (1998), or Battjes and Janssen (1978), each with α = 1.
    """
    if ratio < 0.03:
        return 0.0, 0.0
    share = math.exp(-1 / ratio)
    if law == BALDOCK:
        return share, 2 * share * (1 + 1 / ratio)
    if ratio > 0.9999:
        return 1.0, 2.0
    for _ in range(30):  # Newton's rule climbs to the root of Q = exp((Q − 1)/ratio) below 1
        e = math.exp((share - 1) / ratio)
        change = (e - share) / (1 - e / ratio)
        share += change
        if change < 1e-6 * share:
            break
    return share, 2 * share / ratio


@_inner
def _dissipate(
    cells: np.ndarray,
    depth: np.ndarray,
    highest: np.ndarray,
    behind: float,
    ahead: float,
    law: int,
    rule: tuple[float, float, float],
    loss: np.ndarray,
) -> None:
    """Break each cell over half the step `behind`, keep that, and go on over half that `ahead`.

    On entry loss[:, 0] is the cell's flux. `rule` is Dally's, or starts with the peak frequency.
    """
    for j in range(len(cells)):
        start, flux = cells[j, ENERGY], loss[j, 0]
        loss[j, 0] = loss[j, 1] = 0.0
        if depth[j] <= 0 or min(start, flux, cells[j, COSINE]) <= 1e-14 * highest[j] ** 2:
            continue
        energy = kept = start
        top, on = highest[j] ** 2, cells[j, TAGGED] > start / 2
        for half in range(2):
            length = (ahead if half else behind) / 2
            if law == DALLY:
                stable = (rule[2] * depth[j]) ** 2
                on = energy > stable and (on or energy >= top)
                if on:
                    path = length * start / cells[j, COSINE]
                    energy = stable + (energy - stable) * math.exp(-rule[1] * path / depth[j])
                share = loss[j, 1] = 1.0 if on else 0.0
            else:
                energy = min(energy, top if law == BATTJES_JANSSEN else max(top, depth[j] ** 2))
                periods = rule[0] * length * start / flux
                while periods > 0:
                    rate = _breaking_rate(energy / top, law)[1]
                    lapse = min(periods, 0.1 / (rate + 1e-300))
                    rate = _breaking_rate(energy / top * (1 - rate * lapse / 2), law)[1]
                    energy, periods = energy * math.exp(-rate * lapse), periods - lapse
                share = _breaking_rate(energy / top, law)[0]
            if not half:
                kept, cells[j, SHARE] = energy, share
        for c in range(CROSSED):
            cells[j, c] *= kept / start
        loss[j, 0] = math.log(start / energy) * flux / start


@kernel(_nrt=False)
def sweep(
    x: np.ndarray,
    media: np.ndarray,
    omega: np.ndarray,
    highest: np.ndarray,
    depth: np.ndarray,
    dy: float,
    periodic: bool,
    rays: np.ndarray,
    ends: np.ndarray,
    band: np.ndarray,
    gap: float,
    law: int,
    rule: tuple[float, float, float],
    cells: np.ndarray,
    first: np.ndarray,
    steps: np.ndarray,
    loss: np.ndarray,
) -> None:
    """Fill `cells`, which start at zero. Components come in order of their `band` of `media`."""
    count = cells.shape[1]
    for i in range(len(x)):
        behind, ahead = x[i] - x[max(i - 1, 0)], x[min(i + 1, len(x) - 1)] - x[i]
        for j in range(count):
            loss[j, 0] = 0.0
        for n in range(len(band)):
            medium = media[band[n], i]
            if i and not periodic:
                _add_inflow(rays[n], ends[n], count, 2 * behind / dy, gap, law != DALLY)
            _move(rays[n], ends[n], medium, behind, dy, periodic)
            _deposit(rays[n], ends[n], loss, gap, periodic, i, steps, first)
            if n + 1 < len(band) and band[n + 1] == band[n]:
                continue
            for j in range(count):
                slow = 1 / medium[j, CG]
                over_c = math.sqrt(medium[j, K2]) / omega[band[n]]  # cg/c, over cg
                energy = max(steps[j, 0], 0.0)
                cells[i, j, ENERGY] += energy * slow
                cells[i, j, SINE] += steps[j, 1] * slow
                cells[i, j, COSINE] += steps[j, 2] * slow
                cells[i, j, SXX] += (2 * energy - steps[j, 3]) * over_c - energy * slow / 2
                cells[i, j, SXY] += steps[j, 4] * over_c
                cells[i, j, SYY] += (energy + steps[j, 3]) * over_c - energy * slow / 2
                cells[i, j, TAGGED] += steps[j, 5] * slow
                cells[i, j, CROSSED] += steps[j, 6]
                cells[i, j, REACHED] += steps[j, 7]
                loss[j, 0] += steps[j, 2]
                for c in range(8):
                    steps[j + 1, c] = steps[j + 1, c] + steps[j, c] if j + 1 < count else 0.0
                    steps[j, c] = 0.0
        if law != NONE:
            _dissipate(cells[i], depth[i], highest[i], behind, ahead, law, rule, loss)
            for n in range(len(band)):
                _attenuate(rays[n], ends[n], loss, periodic, law == DALLY)


def launch(
    medium: np.ndarray, p: np.ndarray, flux: np.ndarray, periodic: bool, gap: float, tag: bool
) -> tuple[np.ndarray, int]:
    """One component's ring of rays, `gap` rows apart on the edge, and the index of the last.

    `p`, `flux` = H² cg cos θ and `medium` are given on the edge's rows.
    """
    count = len(medium)
    low, high = (0, count) if periodic else (-2, count + 1)
    u = np.linspace(low, high, round((high - low) / gap) + 1)
    rows = np.arange(count + 1.0 if periodic else count)

    def at(values: np.ndarray, u: np.ndarray) -> np.ndarray:
        return np.interp(u, rows, np.append(values, values[0]) if periodic else values)

    rays = np.zeros((2 ** (u.size - 1 if periodic else 3 * u.size + 64).bit_length(), RAY_SIZE))
    used = rays[: u.size]
    used[:, _U], used[:, _P], used[:, _FLUX] = u, at(p, u), at(flux, u + gap / 2)
    used[:, _SECANT], used[:, _WIDTH] = 1.0, gap
    if tag and not periodic:
        used[:, _TAG] = (u + gap / 2 < -0.5) | (u + gap / 2 > count - 0.5)
    return rays, u.size - 1
