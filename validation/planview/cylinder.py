"""A cylinder on a flat bed, against MacCamy and Fuchs's series."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure
from validation.harness import Check, save_figure
from validation.planview.helpers.cases import eta, level, maccamy_fuchs, period_of
from validation.planview.helpers.orders import boundary_order, element_order, magnus_order

QUICK = True
SOURCE = "MacCamy and Fuchs (1954)"
IRREGULAR = (2.404826, 3.831706)
DEPTH, RADIUS = 8.0, 10.0


def run(figures: Path) -> list[Check]:
    from scipy.special import h1vp

    ka = np.union1d(np.linspace(0.2, 5, 49), np.add.outer(IRREGULAR, [-1e-3, 0, 1e-3]))
    k, z = ka / RADIUS, np.outer([RADIUS, 2.5 * RADIUS], np.exp(0.25j * np.pi * np.arange(5)))
    exact = np.array([maccamy_fuchs(each, RADIUS, z.ravel()) for each in k])
    inertia = 2 * 1025 * 9.81 * np.tanh(k * DEPTH) / k**2
    fig, (top, bottom) = figure(2, 1, size=(7, 6), sharex=True)
    checks = []
    for tolerance in (1e-3, 1e-5):
        result = cw.solve(
            level(DEPTH),
            cw.Waves(period_of(k, DEPTH)),
            "mse_2d",
            points=np.column_stack([z.real.ravel(), z.imag.ravel()]),
            structures=[cw.Cylinder(0, 0, RADIUS)],
            tolerance=tolerance,
        )
        error = np.abs(eta(result) - exact).max(1)
        force = cw.as_complex(result, "force_x").values[:, 0] * h1vp(1, ka) / inertia
        bottom.semilogy(ka, error, ".-", label=f"tolerance {tolerance:g}")
        name = f"Cylinder, ka from 0.2 to 5, tolerance {tolerance:g}"
        checks += [
            Check(f"{name}: largest error of η", "exact", SOURCE, 0, error.max(), tolerance),
            Check(f"{name}: of the force", "exact", SOURCE, 0, np.abs(force - 1).max(), tolerance),
        ]
    top.plot(ka, np.abs(exact[:, [4, 0]]), "k-", linewidth=1, label=["series", None])
    top.plot(ka, result.amplification[:, [4, 0]], ".", label=["mse_2d, front", "mse_2d, back"])
    top.set(ylabel="amplification on the wall", title="Dotted lines are irregular frequencies")
    bottom.set(xlabel="ka", ylabel="largest error of η")
    for ax in (top, bottom):
        ax.legend()
        for at in IRREGULAR:
            ax.axvline(at, color="grey", linestyle=":")
    save_figure(fig, figures, "planview_irregular_frequencies")
    orders = (
        ("Magnus steps", 4, magnus_order()),
        ("panels of 5 nodes", 5, boundary_order(5)),
        ("triangles of degree 4", 5, element_order(4)),
    )
    return checks + [
        Check(
            f"Order of {name}, at least", "exact", "theory", least, ours, 0.3, max(least - ours, 0)
        )
        for name, least, ours in orders
    ]
