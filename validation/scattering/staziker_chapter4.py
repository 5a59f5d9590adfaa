"""Staziker (1995), chapter 4: decaying modes and the matching conditions."""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

import coastwaves as cw
from coastwaves.numerics.quadrature import gauss
from coastwaves.plot.style import BED_LINE, DIVERGING, SAND, figure
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import bed
from validation.scattering.helpers.staziker import (
    PRINTED,
    SOURCE,
    WAVES,
    coefficient,
    curve,
    draw,
    gap,
    printed,
    solve,
    stated,
    style,
)

QUICK = False
MATCHINGS = ["mse", "mmse", "mse, classical", "mmse, classical"]
MODES = ["mmse", "2 modes", "3 modes", "4 modes"]


def example_4_1() -> list[Check]:
    talud, where, checks = bed("example4.1"), "Example 4.1", []
    for label, value in PRINTED["example4.1"]["one_mode"].items():
        checks.append(
            printed(f"{where}, {label}: R", value, coefficient(solve(talud, label)), 6, where)
        )
    for row in PRINTED["example4.1"]["modes"]:
        name, decimals = f"{where}, {row['modes']} modes", row["decimals"]
        result = cw.solve(talud, WAVES, "coupled_mode", x=[0.0], modes=row["modes"], tolerance=1e-8)
        amplitudes = cw.as_complex(result, "mode_amplitude").values[:, 0]
        checks.append(printed(f"{name}: R", row["R"], coefficient(result), decimals, where))
        for mode, value in row["decaying"].items():
            ours = complex(amplitudes[int(mode)])
            checks.append(printed(f"{name}: mode {mode} at x = 0", value, ours, decimals, where))
        if row["modes"] == 2:
            moduli = result.reflection.item(), float(abs(amplitudes[1]))
            for words, value, ours in zip(("R", "mode 1"), PRINTED["table4.2"], moduli):
                checks.append(printed(f"{name}: modulus of {words}", value, ours, 6, "Table 4.2"))
    return checks


def table_4_1() -> list[Check]:
    """Shoot across Example 4.1 with two modes, as he does, in the weak form's variables."""
    talud, (nodes, weights) = bed("example4.1"), gauss(16)

    def matrices(x: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        h, slope = talud.depth_at(x), talud.slope_at(min(x, 2 - 1e-12))
        below, w, above = (
            cw.vertical_modes(WAVES.period, h + step, -h * nodes, 2) for step in (-1e-5, 0, 1e-5)
        )
        w_x, test = slope * (above - below) / 2e-5, h * weights
        k, beta = cw.wavenumber(WAVES.period, h), cw.evanescent_wavenumbers(WAVES.period, h, 1)
        A = w.T * test @ w
        return A, w.T * test @ w_x, w_x.T * test @ w_x + A * [-(k**2), beta[0] ** 2]

    def rates(x: float, state: np.ndarray) -> np.ndarray:
        (A, B, C), (phi, flux) = matrices(x), state.reshape(2, 2, 4)
        gradient = np.linalg.solve(A, flux - B @ phi)
        return np.ravel([gradient, B.T @ gradient + C @ phi])

    start = np.ravel([np.eye(2, 4), matrices(0.0)[0] @ np.eye(2, 4, 2) / 2])
    end = solve_ivp(rates, (0, 2), start, "DOP853", rtol=1e-9, atol=1e-11).y[:8, -1].reshape(2, 4)
    return [
        printed(
            f"Shooting solution {j + 1}, mode {i}", value, float(end[i, j] / scale), 5, "Table 4.1"
        )
        for j, (scale, *column) in enumerate(PRINTED["table4.1"])
        for i, value in enumerate(column)
    ]


def surfaces(figures: Path) -> list[Check]:
    hump, x = bed("example4.2"), np.linspace(-4, 6.5, 300)
    fig, axes = figure(2, 1, size=(7.5, 7), sharex=True)
    eta = {
        label: cw.as_complex(solve(hump, label, x=x), "elevation").values
        for label in ["mse", *MODES, "hump_integral"]
    }
    titles = f"Figure 4.1 of {SOURCE}, recomputed", "Figure 4.2: a sixth of a period later"
    for ax, phase, title in zip(axes, (0, np.pi / 3), titles):
        for label, values in eta.items():
            ax.plot(x, 0.3 * (values * np.exp(-1j * phase)).real, **style(label))
        ax.fill_between(x, -1.1, -hump.depth_at(x), color=SAND, edgecolor=BED_LINE)
        ax.set(
            title=title,
            ylabel="z (m), for an amplitude of 0.3 m",
            xlim=x[[0, -1]],
            ylim=(-1.1, 0.5),
        )
    axes[1].set_xlabel("x (m)")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    save_figure(fig, figures, "figures-4-1-and-4-2")

    y, oblique = np.linspace(0, 10, 100), cw.Waves(WAVES.period, height=2.0, angle=30.0)
    plan = cw.as_complex(solve(hump, "2 modes", oblique, x=x, y=y), "elevation").real
    fig, ax = figure(size=(6.5, 5.2))
    limit = float(abs(plan).max())
    fig.colorbar(
        ax.pcolormesh(x, y, plan, cmap=DIVERGING, vmin=-limit, vmax=limit),
        label="elevation over incident amplitude",
    )
    ax.vlines(hump.x[[0, -1]], 0, 10, color=BED_LINE, linestyle=":")
    ax.set(
        xlabel="x (m)", ylabel="y (m)", aspect="equal", title=f"Figure 4.8 of {SOURCE}, recomputed"
    )
    save_figure(fig, figures, "figure-4-8")
    change = float(abs(eta["4 modes"] - eta["3 modes"]).max())
    return [stated("Example 4.2: surface with 3 and 4 modes", "alike by eye", change, "Figure 4.1")]


def steepness(figures: Path) -> list[Check]:
    draw(figures, "4.3", "talud", [*MATCHINGS, "full_linear"])
    draw(figures, "4.4", "talud", [*MODES, "full_linear"])
    draw(figures, "4.5", "parabola", MATCHINGS, top=0.4)
    draw(figures, "4.6", "parabola", MODES)
    claims = (
        ("talud", "mmse", "full_linear", 0.0, "4.3"),
        ("talud", "mse", "full_linear", 0.4, "4.3"),
        ("talud", "2 modes", "mmse", 1.6, "4.4"),
        ("talud", "3 modes", "2 modes", 1.4, "4.4"),
        ("talud", "4 modes", "3 modes", 0.8, "4.4"),
        ("parabola", "mmse", "mse", 9.0, "4.5"),
        ("parabola", "2 modes", "mmse", 7.0, "4.6"),
        ("parabola", "3 modes", "2 modes", 3.7, "4.6"),
        ("parabola", "4 modes", "3 modes", 2.4, "4.6"),
    )
    checks = [
        stated(
            f"{family.title()}s over {beyond:g} m: {a} against {b}",
            "close",
            gap(family, a, b, beyond),
            f"Figure {number}",
        )
        for family, a, b, beyond, number in claims
    ]
    case, ours = "Talud of 0.1 m, mmse: modulus of R (misprinted)", float(curve("talud", "mmse")[0])
    return [*checks, Check(case, "published", f"{SOURCE}, Example 4.3", 0.236, ours, None)]


def run(figures: Path) -> list[Check]:
    return example_4_1() + table_4_1() + surfaces(figures) + steepness(figures)
