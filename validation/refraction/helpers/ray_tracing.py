"""Rays over Noda's sinusoidal bed by scipy's integrator: the check, and the peer for speed."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import griddata

LENGTH, WIDTH, NU, DEEP_ANGLE = 470.0, 100.0, (2 * np.pi / 10) ** 2 / 9.81, np.radians(60)


def _turning(xp):
    """d(y, p)/dx, with the functions of `xp`: math for one ray, numpy for many at once."""

    def wavenumber(x, y):
        h = 0.03 * (500 - x - 10 * xp.sin(2 * np.pi * y / WIDTH))
        k = NU / xp.sqrt(xp.tanh(NU * h))
        for _ in range(3):
            t = xp.tanh(k * h)
            k = k - (k * t - NU) / (t + k * h * (1 - t * t))
        return h, k

    def rates(x, y, p):
        h, k = wavenumber(x, y)
        h_y = -0.6 * np.pi / WIDTH * xp.cos(2 * np.pi * y / WIDTH)
        q = xp.sqrt(k * k - p * p)
        return p / q, -2 * k**3 / (2 * k * h + xp.sinh(2 * k * h)) * h_y / q

    return wavenumber, rates


def trace(count, stations, rtol, together):
    """x, and y and the angle in degrees (ray, x), of rays launched evenly over one period."""
    x, y0 = np.linspace(0, LENGTH, stations), np.arange(count) * WIDTH / count
    p0 = NU * np.sin(DEEP_ANGLE)
    wavenumber, rates = _turning(np)
    options = {"t_eval": x, "rtol": rtol, "atol": 1e-12}
    if together:
        start = np.r_[y0 + WIDTH, np.full(count, p0)]
        path = solve_ivp(
            lambda x, s: np.concatenate(rates(x, s[:count], s[count:])),
            x[[0, -1]],
            start,
            **options,
        )
        y, p = path.y.reshape(2, count, -1)
    else:
        one = _turning(math)[1]
        paths = [
            solve_ivp(lambda x, s: one(x, *s.tolist()), x[[0, -1]], [y + WIDTH, p0], **options).y
            for y in y0
        ]
        y, p = np.array(paths).swapaxes(0, 1)
    return x, y, np.degrees(np.arcsin(p / wavenumber(x, y)[1]))


def to_nodes(x, y, angle, nodes):
    """Angles at `nodes` by linear interpolation between the points of periodic rays."""
    x, y, angle = np.broadcast_to(x, y.shape).ravel(), y.ravel() % WIDTH, angle.ravel()
    x, y, angle = np.tile(x, 3), np.r_[y - WIDTH, y, y + WIDTH], np.tile(angle, 3)
    near = np.abs(y - WIDTH / 2) < 0.7 * WIDTH
    return griddata((x[near], y[near]), angle[near], nodes)


def exact(nodes):
    """Angles at `nodes`, good to 1e-5 degrees."""
    from scipy.interpolate import CubicSpline

    x, y, angle = trace(400, 471, 1e-10, together=True)
    y, angle = (
        CubicSpline(x, y, axis=1)(nodes[:, 0]).T,
        CubicSpline(x, angle, axis=1)(nodes[:, 0]).T,
    )
    return np.array(
        [
            CubicSpline(np.r_[at, at[0] + WIDTH], np.r_[a, a[0]], bc_type="periodic")(wanted)
            for at, a, wanted in zip(y, angle, nodes[:, 1])
        ]
    )
