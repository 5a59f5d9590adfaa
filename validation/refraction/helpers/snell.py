"""Closed forms and independent integrations over straight contours."""

import numpy as np
from scipy.integrate import solve_ivp

import coastwaves as cw


def snell(period, depth, height, angle):
    """Angle in degrees and unbroken height at each depth, from their values at the first."""
    sine = (
        np.sin(np.radians(angle)) * cw.phase_speed(period, depth) / cw.phase_speed(period, depth[0])
    )
    flux = cw.group_speed(period, depth) * np.sqrt(1 - sine**2)
    return np.degrees(np.arcsin(sine)), height * np.sqrt(flux[0] / flux)


def dally(depth, breaker_depth, slope, index=0.78, decay=0.15, stable=0.4):
    """Long waves breaking head-on up a plane slope (Adak 2011, eqs. 1.28 and 1.29)."""
    ratio, rate = np.asarray(depth) / breaker_depth, decay / slope
    if abs(rate - 2.5) < 1e-9:
        return breaker_depth * ratio * np.sqrt(index**2 - 2.5 * stable**2 * np.log(ratio))
    alpha = rate * (stable / index) ** 2 / (2.5 - rate)
    return index * breaker_depth * np.sqrt(ratio ** (rate - 0.5) * (1 + alpha) - alpha * ratio**2)


def surf_heights(bed, period, height, angle, x):
    """Heights at x by adaptive integration of Dally's equation, with its events located."""
    p = np.sin(np.radians(angle)) * cw.wavenumber(period, bed.depth[0])

    def carried(x):
        depth = bed.depth_at(x)
        cosine = np.sqrt(1 - (p / cw.wavenumber(period, depth)) ** 2)
        return depth, cosine, cw.group_speed(period, depth) * cosine

    def rate(x, flux, on):
        depth, cosine, speed = carried(x)
        return -on * 0.15 / (depth * cosine) * (flux - (0.4 * depth) ** 2 * speed)

    def switch(x, flux, on):
        depth, _, speed = carried(x)
        return flux[0] - ((0.4 if on else 0.78) * depth) ** 2 * speed

    switch.terminal = True
    start, flux, on, fluxes = bed.x[0], [height**2 * carried(bed.x[0])[2]], False, np.empty(len(x))
    options = {"rtol": 1e-10, "atol": 0, "max_step": np.ptp(bed.x) / 30, "dense_output": True}
    while start < x[-1]:
        path = solve_ivp(rate, (start, x[-1]), flux, "DOP853", events=switch, args=(on,), **options)
        here = (x >= start) & (x <= path.t[-1])
        fluxes[here] = path.sol(x[here])[0] if here.any() else 0
        start, flux, on = path.t[-1], path.y[:, -1], not on
    return np.sqrt(fluxes / carried(x)[2])


def rms(values):
    return float(np.sqrt(np.nanmean(np.square(values))))
