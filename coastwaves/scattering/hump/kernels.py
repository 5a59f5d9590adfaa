"""Compiled integrals of the stream function's Green's function over panels of a hump.

Lengths are in units of the flat depth, and a point is ``x + iy`` with y up from the flat bed. A
panel is a polynomial curve on -1 <= t <= 1, and its trial functions are Legendre polynomials in t.

The terms of Staziker's (1995) kernel (5.26) tend to those of a strip with a rigid lid, whose sum is

    lid = -log(1 + sin Y sin Y0 / (sinh^2(X / 2) + sin^2((Y - Y0) / 2))) / (4 pi),

with X = pi (x - x0) and Y = pi y. It holds every singularity and no frequency.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from coastwaves.numerics.jit import kernel

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Index = NDArray[np.int64]

# Beyond this many depths the lid kernel, which falls as exp(-pi x), is below rounding.
_RANGE = 12.0


@kernel
def _curve(shape: Complex, degree: int, t: complex) -> tuple[complex, complex]:
    """Return a panel's point, relative to its centre, and its derivative at t."""
    point = shape[degree]
    tangent = 0j
    for power in range(degree - 1, 0, -1):
        tangent = tangent * t + point
        point = point * t + shape[power]
    return point * t, tangent * t + point


@kernel
def _preimage(shape: Complex, degree: int, target: complex, major: float) -> complex:
    """Return the complex t that a panel maps to a target, or NaN outside an ellipse.

    The ellipse has foci at t = -1 and 1 and the semi-major axis `major`.
    """
    offset = target - shape[0]
    t = offset / shape[1]
    if degree > 1:
        step = 1.0 + 0j
        for _ in range(16):
            if t.real**2 + t.imag**2 > 4.0 * major**2:
                break
            point, tangent = _curve(shape, degree, t)
            step = (point - offset) / tangent
            t -= step
            if step.real**2 + step.imag**2 < 1e-18:
                break
        if step.real**2 + step.imag**2 >= 1e-18:
            return complex(math.nan, 0.0)
    foci = math.sqrt((t.real - 1) ** 2 + t.imag**2) + math.sqrt((t.real + 1) ** 2 + t.imag**2)
    return t if foci < 2.0 * major else complex(math.nan, 0.0)


@kernel
def _add_log_moments(root: complex, factor: float, terms: int, moments: Real) -> None:
    """Add the integrals of factor P_k(t) log|t - root|, by Legendre's functions Q_k."""
    right, left = cmath.log(root + 1.0), cmath.log(root - 1.0)
    before = 0.5 * (right - left)
    now = root * before - 1.0
    moments[0] += factor * (2.0 * now.real + right.real + left.real)
    for k in range(1, terms):
        after = ((2 * k + 1) * root * now - k * before) * (1.0 / (k + 1))
        moments[k] += factor * 2.0 * (after.real - before.real) / (2 * k + 1)
        before, now = now, after


@kernel
def lid_matrix(
    shape: Complex,
    degree: Index,
    major: Real,
    unknowns: Index,
    start: Index,
    t: Real,
    point: Complex,
    weights: Real,
) -> Real:
    """Return the Galerkin matrix of the lid kernel.

    `start` delimits two rules for each panel: first every panel's Gauss rule, then every panel's
    rule clustered toward its ends, which tests against close panels. On those the logarithms of the
    source and of its image in the flat bed are integrated exactly in the panel's own parameter.
    `weights` holds each node's weight times the Legendre polynomials there.
    """
    count = shape.shape[0]
    matrix = np.zeros((unknowns[count], unknowns[count]))
    sine, cosine = np.empty(t.size), np.empty(t.size)
    grow, fall = np.empty(t.size), np.empty(t.size)
    for rule in range(2 * count):
        for j in range(start[rule], start[rule + 1]):
            sine[j] = math.sin(0.5 * math.pi * point[j].imag)
            cosine[j] = math.cos(0.5 * math.pi * point[j].imag)
            grow[j] = math.exp(0.5 * math.pi * (point[j].real - shape[rule % count, 0].real))
            fall[j] = 1.0 / grow[j]
    half = np.empty(count)
    for a in range(count):
        half[a] = abs(shape[a, 1]) * (1.25 if degree[a] > 1 else 1.0)
    moments, ratio, across = np.empty(weights.shape[1]), np.empty(t.size), weights.T.copy()
    for a in range(count):
        for b in range(count):
            apart = shape[a, 0] - shape[b, 0]
            reach = max(half[a] * major[a] + half[b], half[b] * major[b] + half[a])
            close = apart.real**2 + apart.imag**2 < reach**2
            if not close and (b > a or abs(apart.real) > _RANGE + half[a] + half[b]):
                continue
            rule = count + a if close else a
            terms = unknowns[b + 1] - unknowns[b]
            shift = math.exp(0.5 * math.pi * apart.real)
            # Unsigned indices need no check for wrapping, which lets the loops vectorise.
            first, size = np.uint64(start[b]), np.uint64(start[b + 1] - start[b])
            for i in range(start[rule], start[rule + 1]):
                for k in range(terms):
                    moments[k] = 0.0
                source = image = complex(math.nan, 0.0)
                if close:
                    source = _preimage(shape[b], degree[b], point[i], major[b])
                if source.real == source.real:
                    _add_log_moments(source, 0.5 / math.pi, terms, moments)
                    image = _preimage(shape[b], degree[b], point[i].conjugate(), 1.2 * major[b])
                if image.real == image.real:
                    _add_log_moments(image, -0.5 / math.pi, terms, moments)
                up, down = 0.5 * grow[i] * shift, 0.5 * fall[i] / shift
                sin, cos = sine[i], cosine[i]
                for n in range(size):
                    node = first + n
                    distance = (up * fall[node] - down * grow[node]) ** 2
                    distance += (sin * cosine[node] - cos * sine[node]) ** 2
                    ratio[n] = 1.0 + 4.0 * sin * cos * sine[node] * cosine[node] / distance
                if source.real == source.real:
                    for n in range(size):
                        ratio[n] *= (t[first + n] - source.real) ** 2 + source.imag**2
                if image.real == image.real:
                    for n in range(size):
                        ratio[n] /= (t[first + n] - image.real) ** 2 + image.imag**2
                for n in range(size):
                    ratio[n] = -0.25 / math.pi * math.log(ratio[n])
                for k in range(terms):
                    total = moments[k]
                    for n in range(size):
                        total += ratio[n] * across[k, first + n]
                    for m in range(unknowns[a + 1] - unknowns[a]):
                        matrix[unknowns[a] + m, unknowns[b] + k] += weights[i, m] * total
            if not close:
                for m in range(unknowns[a], unknowns[a + 1]):
                    for k in range(unknowns[b], unknowns[b + 1]):
                        matrix[k, m] = matrix[m, k]
    return matrix


@kernel
def wave_moments(
    k: Real, mu: Real, unknowns: Index, start: Index, point: Complex, weights: Real
) -> Real:
    """Return each trial function's integrals against sinh(m y) / sinh(m) times cos and sin(m x).

    The wavenumbers m are `k` and then `mu`. The latter are evenly spaced, so that each wave
    follows from the one before by a product. The shape is (unknown, 2, wavenumber).
    """
    count = k.size + mu.size
    moments = np.zeros((unknowns[-1], 2, count))
    cosine, sine, norm = np.empty(count), np.empty(count), np.empty(count)
    for n in range(count):
        norm[n] = 1.0 / math.expm1(-2.0 * (k[n] if n < k.size else mu[n - k.size]))
    step = (mu[-1] - mu[0]) / (mu.size - 1)
    for panel in range(unknowns.size - 1):
        for j in range(start[panel], start[panel + 1]):
            y, rate = point[j].imag, complex(point[j].imag - 1.0, point[j].real)
            ratio, growth = cmath.exp(step * rate), math.expm1(-2.0 * step * y)
            significant = min(count, k.size + 1 + int(40.0 / ((1.0 - y) * step)))
            wave, image = 0j, 0.0
            for n in range(significant):
                if n <= k.size:
                    m = k[n] if n < k.size else mu[0]
                    wave, image = cmath.exp(m * rate), math.expm1(-2.0 * m * y)
                else:
                    wave, image = wave * ratio, image + growth * (1.0 + image)
                cosine[n], sine[n] = wave.real * image * norm[n], wave.imag * image * norm[n]
            for row in range(unknowns[panel], unknowns[panel + 1]):
                weight = weights[j, row - unknowns[panel]]
                for n in range(significant):
                    moments[row, 0, n] += weight * cosine[n]
                for n in range(significant):
                    moments[row, 1, n] += weight * sine[n]
    return moments


@kernel
def _vortex(side: float, decay: float, target: complex, source: complex) -> tuple[float, complex]:
    """Return the potential conjugate to the lid kernel, and its velocity as u - iw.

    `side` is the sign of x - x0 and `decay` is exp(-pi |x - x0|). Each point is exp(i pi y).
    """
    lift = complex(source.real, side * source.imag)
    wave = complex(decay * target.real, -decay * side * target.imag)
    direct, mirrored = 1.0 - wave * lift, 1.0 - wave * lift.conjugate()
    turn, product = direct * mirrored.conjugate() * lift.conjugate(), direct * mirrored
    potential = -0.5 / math.pi * math.atan2(turn.imag, turn.real)
    size = -source.imag / (product.real**2 + product.imag**2)
    return potential, size * wave * product.conjugate()


@kernel
def _sample(
    shape: Complex, degree: int, centre: float, width: float, t: Real, weight: Real, part: Real
) -> None:
    """Lay a Gauss rule on a stretch of a panel.

    Each node's row of `part` receives its x from the panel's centre, exp(pi x), the cosine and
    sine of pi y, and then its weight times the Legendre polynomials.
    """
    for j in range(t.size):
        s = centre + width * t[j]
        source = _curve(shape, degree, s + 0j)[0]
        part[j, 0], part[j, 1] = source.real, math.exp(math.pi * source.real)
        height = math.pi * (shape[0].imag + source.imag)
        part[j, 2], part[j, 3] = math.cos(height), math.sin(height)
        before, now = 0.0, width * weight[j]
        for k in range(part.shape[1] - 4):
            part[j, 4 + k] = now
            before, now = now, ((2 * k + 1) * s * now - k * before) / (k + 1)


@kernel
def lid_flow(
    targets: Complex, shape: Complex, degree: Index, unknowns: Index, t: Real, weight: Real
) -> Real:
    """Return the potential, u and w that each trial function induces under a rigid lid.

    A panel is bisected until each part is far enough from the target for the Gauss rule `t`.
    """
    flow = np.zeros((3, targets.size, unknowns[-1]))
    centres, widths, turned = np.empty(64), np.empty(64), np.empty(targets.size, np.complex128)
    for row in range(targets.size):
        turned[row] = cmath.exp(1j * math.pi * targets[row].imag)
    for panel in range(shape.shape[0]):
        arc, first, terms = shape[panel], unknowns[panel], unknowns[panel + 1] - unknowns[panel]
        whole, stretch = np.empty((t.size, 4 + terms)), np.empty((t.size, 4 + terms))
        _sample(arc, degree[panel], 0.0, 1.0, t, weight, whole)
        for row in range(targets.size):
            target = targets[row] - arc[0]
            shift = math.exp(math.pi * min(max(target.real, -100.0), 100.0))
            centres[0], widths[0], waiting = 0.0, 1.0, 1
            while waiting:
                waiting -= 1
                centre, width = centres[waiting], widths[waiting]
                middle, tangent = _curve(arc, degree[panel], centre + 0j)
                clearance = (2.0 + 0.25 * terms * width) * width
                gap, speed = target - middle, tangent.real**2 + tangent.imag**2
                if width > 1e-12 and gap.real**2 + gap.imag**2 < clearance**2 * speed:
                    for side in (-0.5, 0.5):
                        centres[waiting], widths[waiting] = centre + side * width, 0.5 * width
                        waiting += 1
                    continue
                part = whole
                if width < 1.0:
                    part = stretch
                    _sample(arc, degree[panel], centre, width, t, weight, part)
                for j in range(t.size):
                    side = 1.0 if target.real >= part[j, 0] else -1.0
                    decay = part[j, 1] / shift if side > 0.0 else shift / part[j, 1]
                    source = complex(part[j, 2], part[j, 3])
                    potential, velocity = _vortex(side, decay, turned[row], source)
                    for k in range(terms):
                        flow[0, row, first + k] += potential * part[j, 4 + k]
                        flow[1, row, first + k] += velocity.real * part[j, 4 + k]
                        flow[2, row, first + k] -= velocity.imag * part[j, 4 + k]
    return flow
