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
    rule crowded toward its ends, which tests against close panels. On those the logarithms of the
    source and of its image in the flat bed are integrated exactly in the panel's own parameter.
    `weights` holds each node's weight times the Legendre polynomials there.
    """
    count = shape.shape[0]
    matrix = np.zeros((unknowns[count], unknowns[count]))
    sine, cosine, grow, fall = (
        np.empty(t.size),
        np.empty(t.size),
        np.empty(t.size),
        np.empty(t.size),
    )
    for rule in range(2 * count):
        for j in range(start[rule], start[rule + 1]):
            sine[j] = math.sin(0.5 * math.pi * point[j].imag)
            cosine[j] = math.cos(0.5 * math.pi * point[j].imag)
            grow[j] = math.exp(0.5 * math.pi * (point[j].real - shape[rule % count, 0].real))
            fall[j] = 1.0 / grow[j]
    half = np.empty(count)
    for a in range(count):
        half[a] = abs(shape[a, 1]) * (1.25 if degree[a] > 1 else 1.0)
    moments = np.empty(weights.shape[1])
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
                for j in range(start[b], start[b + 1]):
                    distance = (up * fall[j] - down * grow[j]) ** 2
                    distance += (sine[i] * cosine[j] - cosine[i] * sine[j]) ** 2
                    ratio = 1.0 + 4.0 * sine[i] * cosine[i] * sine[j] * cosine[j] / distance
                    if source.real == source.real:
                        ratio *= (t[j] - source.real) ** 2 + source.imag**2
                    if image.real == image.real:
                        ratio /= (t[j] - image.real) ** 2 + image.imag**2
                    value = -0.25 / math.pi * math.log(ratio)
                    for k in range(terms):
                        moments[k] += value * weights[j, k]
                for m in range(unknowns[a + 1] - unknowns[a]):
                    for k in range(terms):
                        matrix[unknowns[a] + m, unknowns[b] + k] += weights[i, m] * moments[k]
            if not close:
                for m in range(unknowns[a], unknowns[a + 1]):
                    for k in range(unknowns[b], unknowns[b + 1]):
                        matrix[k, m] = matrix[m, k]
    return matrix


@kernel
def wave_moments(
    wavenumbers: Real, unknowns: Index, start: Index, point: Complex, weights: Real
) -> Complex:
    """Return each trial function's integral against exp(i mu x) sinh(mu y) / sinh(mu)."""
    moments = np.zeros((wavenumbers.size, unknowns[-1]), np.complex128)
    for row in range(wavenumbers.size):
        mu = wavenumbers[row]
        norm = 1.0 / math.expm1(-2.0 * mu)
        for panel in range(unknowns.size - 1):
            for j in range(start[panel], start[panel + 1]):
                x, y = point[j].real, point[j].imag
                if mu * (1.0 - y) > 40.0:
                    continue
                size = math.exp(mu * (y - 1.0)) * math.expm1(-2.0 * mu * y) * norm
                wave = complex(size * math.cos(mu * x), size * math.sin(mu * x))
                for k in range(unknowns[panel + 1] - unknowns[panel]):
                    moments[row, unknowns[panel] + k] += wave * weights[j, k]
    return moments


@kernel
def _vortex(target: complex, source: complex) -> tuple[float, complex]:
    """Return the potential conjugate to the lid kernel, and its velocity as u - iw."""
    side = 1.0 if target.real >= source.real else -1.0
    decay = math.exp(-math.pi * abs(target.real - source.real))
    lift = complex(math.cos(math.pi * source.imag), side * math.sin(math.pi * source.imag))
    wave = decay * complex(math.cos(math.pi * target.imag), -side * math.sin(math.pi * target.imag))
    direct, mirrored = 1.0 - wave * lift, 1.0 - wave * lift.conjugate()
    turn = direct * mirrored.conjugate() * lift.conjugate()
    potential = -0.5 / math.pi * math.atan2(turn.imag, turn.real)
    return potential, -side * lift.imag * wave / (direct * mirrored)


@kernel
def lid_flow(
    targets: Complex, shape: Complex, degree: Index, unknowns: Index, t: Real, weight: Real
) -> Real:
    """Return the potential, u and w that each trial function induces under a rigid lid.

    A panel is bisected until each part is far enough from the target for the Gauss rule `t`.
    """
    flow = np.zeros((3, targets.size, unknowns[-1]))
    centres, widths = np.empty(64), np.empty(64)
    for row in range(targets.size):
        target = targets[row]
        for panel in range(shape.shape[0]):
            first, terms = unknowns[panel], unknowns[panel + 1] - unknowns[panel]
            centres[0], widths[0], waiting = 0.0, 1.0, 1
            while waiting:
                waiting -= 1
                centre, width = centres[waiting], widths[waiting]
                middle, tangent = _curve(shape[panel], degree[panel], centre + 0j)
                clearance = 2.0 + 0.25 * terms * width
                distance = abs(target - shape[panel, 0] - middle)
                if width > 1e-12 and distance < clearance * width * abs(tangent):
                    for side in (-0.5, 0.5):
                        centres[waiting], widths[waiting] = centre + side * width, 0.5 * width
                        waiting += 1
                    continue
                for j in range(t.size):
                    s = centre + width * t[j]
                    source = shape[panel, 0] + _curve(shape[panel], degree[panel], s + 0j)[0]
                    potential, velocity = _vortex(target, source)
                    before, now = 0.0, width * weight[j]
                    for k in range(terms):
                        flow[0, row, first + k] += potential * now
                        flow[1, row, first + k] += velocity.real * now
                        flow[2, row, first + k] -= velocity.imag * now
                        before, now = now, ((2 * k + 1) * s * now - k * before) / (k + 1)
    return flow
