"""The Green's function and the four examples of Cerrato et al. (2016)."""

from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import hankel1

import coastwaves as cw
from coastwaves.plot.style import figure
from validation.harness import Check, save_figure
from validation.planview.helpers.cases import (
    CASES,
    HARBOUR_GRID,
    bed_of,
    cubic,
    eta,
    harbour,
    level,
    maccamy_fuchs,
)

QUICK = False
PAPER = "Cerrato et al. (2016)"
SLOPE, PERIOD = cubic(0, 70, 14, 0.5), 5.0


def speeds(depth):
    return cw.phase_speed(PERIOD, depth) * cw.group_speed(PERIOD, depth)


def greens_function(figures: Path) -> list[Check]:
    """Figures 4 to 6. The flat bed has a far wall, so that the transform is what is tested."""
    r, k = np.geomspace(0.05, 150, 200), cw.wavenumber(PERIOD, 14.0)
    green = cw.GreensFunction(cw.Profile([0, 200], [14, 14]), PERIOD, wall=1.0)
    fig, axes = figure(1, 3, size=(13, 4))
    error = 0.0
    for way, name in ((1, "along x"), (1j, "along y")):
        z = way * r + 0j
        points, arms = np.column_stack([z.real, z.imag]), np.array([z, z - 400])
        value = 0.25j * hankel1(0, k * np.abs(arms)).sum(0)
        slope = (-0.25j * k * hankel1(1, k * np.abs(arms)) * (arms / way).real / np.abs(arms)).sum(
            0
        )
        ours = green(points, (0, 0)), green.gradient(points, (0, 0)) @ [way.real, way.imag]
        for ax, mine, exact in zip(axes, speeds(14.0) * np.array(ours), (value, slope)):
            ax.plot(r, exact.real, "k-", linewidth=0.8)
            ax.plot(r, mine.real, ".", ms=3, label=name)
            error = max(error, np.abs(mine - exact).max())
    axes[0].set(
        xlabel="distance (m)", ylabel="Re ψ", title="Flat bed, wall at 200 m; lines are exact"
    )
    axes[1].set(xlabel="distance (m)", ylabel="Re ∂ψ/∂r (1/m)", ylim=(-0.1, 0.05))
    x = np.linspace(30.05, 89.95, 600)
    psi = cw.GreensFunction(SLOPE, PERIOD)(np.column_stack([x, 0 * x]), (60, 0))
    psi *= np.sqrt(speeds(SLOPE.depth_at(x)) * speeds(SLOPE.depth_at(60.0)))
    local = 0.25j * hankel1(0, cw.wavenumber(PERIOD, SLOPE.depth_at(60.0)) * np.abs(x - 60))
    labels = ["ψ", "the local Hankel function", "their difference"]
    axes[2].plot(x, np.real([psi, local, psi - local]).T, label=labels)
    axes[2].set(xlabel="x (m)", ylabel="real part", title="Slope, source at 60 m")
    axes[0].legend()
    axes[2].legend()
    save_figure(fig, figures, "cerrato_figures_4_to_6")
    return [
        Check("Figures 4 and 5: ψ and its gradient", "exact", "Hankel function", 0, error, 1e-7)
    ]


def rays(x: np.ndarray, angle: float) -> np.ndarray:
    """Equation 59, mended, on y = 0."""
    k, group = (f(PERIOD, SLOPE.depth_at(x)) for f in (cw.wavenumber, cw.group_speed))
    across = np.sqrt(k**2 - (k[0] * np.sin(np.radians(angle))) ** 2)
    flux = group * across / k
    return np.sqrt(flux[0] / flux) * np.exp(1j * cumulative_trapezoid(across, x, initial=0))


def channel(figures: Path) -> list[Check]:
    """Section 5.1. The paper gives no width."""
    x, walls = (
        np.linspace(0, 70, 1401),
        cw.Basin([(0, 0), (70, 0), (70, 10), (0, 10)], inlets=[1, 3]),
    )
    ours = eta(cw.solve(SLOPE, cw.Waves(PERIOD), "mse_2d", x=x, structures=[walls]))
    lines = eta(cw.solve(SLOPE, cw.Waves(PERIOD, angle=[0, 60]), "mse", x=x, matching="classical"))
    fig, ax = figure()
    for part, name in ((np.real, "real"), (np.imag, "imaginary")):
        ax.plot(x, part(rays(x, 0)), "k-", linewidth=0.8)
        ax.plot(x[::14], part(ours[::14]), ".", label=f"mse_2d, {name} part")
    ax.set(xlabel="x (m)", ylabel="η on the side wall", title="Lines are equation 59")
    ax.legend()
    save_figure(fig, figures, "cerrato_figure_8")
    error = np.abs(ours - lines[0]).max()
    checks = [
        Check("Section 5.1: the channel's wall", "exact", "the profile's mse", 0, error, 1e-3)
    ]
    for angle, line in zip((0, 60), lines):
        gap = np.abs(rays(x, angle) - line).max()
        checks.append(
            Check(f"Equation 59 at {angle}°: its error", "published", PAPER, 0, gap, None)
        )
    return checks


def cylinder(figures: Path) -> list[Check]:
    """Section 5.2. The centre is not in the text, and is taken at (35, 0)."""
    x, y = np.linspace(-40, 120, 241), np.linspace(-70, 70, 201)
    options = {"x": x, "y": y, "structures": [cw.Cylinder(35, 0, 25)]}
    flat = cw.solve(level(14), cw.Waves(PERIOD), "mse_2d", **options)
    slope = cw.solve(SLOPE, cw.Waves(PERIOD, angle=[0, 60]), "mse_2d", **options)
    fig, axes = figure(2, 2, size=(13, 9))
    cases = {"flat, 0°": flat, "slope, 0°": slope.sel(angle=0), "slope, 60°": slope.sel(angle=60)}
    for ax, (name, result) in zip(axes.flat, cases.items()):
        real = (result.amplification * np.cos(result.phase)).assign_attrs(long_name="Re η")
        colours = {"cmap": "RdBu_r", "vmin": -2, "vmax": 2}
        cw.plot.agitation(result.assign(real=real), variable="real", ax=ax, **colours)
        ax.set_title(name)
        axes[1, 1].plot(x, result.amplification[100], label=name)
    k, z = cw.wavenumber(PERIOD, 14.0), (x - 35 + 1j * y[:, None])[::4]
    wet = np.abs(z) > 25
    exact = np.full(z.shape, np.nan + 0j)
    exact[wet] = maccamy_fuchs(k, 25, z[wet]) * np.exp(35j * k)
    axes[1, 1].plot(x[::3], np.abs(exact[25, ::3]), "k.", ms=3, label="MacCamy and Fuchs")
    axes[1, 1].set(xlabel="x (m)", ylabel="amplification on y = 0")
    axes[1, 1].legend()
    save_figure(fig, figures, "cerrato_figures_10_to_14")
    error = np.abs(eta(flat)[::4] - exact)[wet].max()
    return [
        Check("Section 5.2: the flat bed's field", "exact", "MacCamy and Fuchs", 0, error, 1e-3),
        Check("Section 5.2: k, misprinted", "published", PAPER, 0.42, float(k), None),
    ]


def shoal(figures: Path) -> list[Check]:
    """Section 5.3. Its sections are in `shoals`, beside the measurements."""
    bed, waves = bed_of(CASES["section 5.3, Berkhoff's shoal"]), cw.Waves(1.0, angle=20)
    result = cw.solve(bed, waves, "mse_2d", x=np.linspace(-6, 12, 271), y=np.linspace(-6, 8, 211))
    fig, axes = figure(1, 2, size=(13, 4.6))
    for ax, variable in zip(axes, ("amplification", "phase")):
        cw.plot.agitation(result, variable=variable, ax=ax)
    save_figure(fig, figures, "cerrato_figure_15")
    name, peak = (
        "Section 5.3: the focus, which linear theory overshoots",
        result.amplification.max(),
    )
    return [Check(name, "measured", "Berkhoff, Booij and Radder (1982)", 2.19, peak.item(), None)]


def port(figures: Path) -> list[Check]:
    """Section 5.4, on an outline of our own, so it is checked by the other method instead."""
    from unittest import mock

    (bed, options), waves = harbour(), cw.Waves(10.0, 1.0, 30.0)
    result = cw.solve(bed, waves, "mse_2d", **HARBOUR_GRID, **options)
    fig = cw.plot.agitation(result)
    fig.axes[0].set_title("The bed and wave of section 5.4; the harbour is not the paper's")
    save_figure(fig, figures, "cerrato_figure_18")
    with mock.patch("coastwaves.planview.problem.PlanProblem.needs_mesh", lambda *_: True):
        meshed = cw.solve(bed, waves, "mse_2d", **HARBOUR_GRID, **options)
    gap = np.nanmax(np.abs(eta(result) - eta(meshed)))
    name = "Section 5.4, our outline: boundary against finite elements"
    return [Check(name, "exact", "the same equation, solved twice", 0, gap, 1e-3)]


def run(figures: Path) -> list[Check]:
    parts = (greens_function, channel, cylinder, shoal, port)
    return [check for part in parts for check in part(figures)]
