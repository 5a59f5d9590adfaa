"""Roseau's bed, Lamb's step and Dean's barrier."""

from pathlib import Path

import numpy as np
from scipy.special import i0, k0

import coastwaves as cw
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import TABLES, roseau_modulus

QUICK = True


def roseau(figures: Path) -> list[Check]:
    checks, periods = [], np.geomspace(1.2, 20, 15)
    for shape in TABLES["roseau_parameters"].values():
        bed, exact = cw.beds.roseau(*shape.values()), roseau_modulus(periods, **shape)
        ours = cw.solve(bed, cw.Waves(periods), "full_linear", tolerance=1e-6).reflection.values
        worst = np.abs(ours - exact).argmax()
        case = f"Roseau's bed from 1 to {shape['h1']} m, full_linear: |R|, the worst of 15 periods"
        checks.append(Check(case, "exact", "Roseau (1976)", exact[worst], ours[worst], 1e-6))
    bed, fine = cw.beds.roseau(1.0, 0.25, 0.5), cw.Waves(np.geomspace(1.2, 20, 80))
    figure = cw.plot.reflection(
        cw.compare(bed, fine, ["shallow_water", "mse", "mmse", "full_linear"])
    )
    ax = figure.axes[0]
    ax.plot(periods, roseau_modulus(periods, 1.0, 0.25, 0.5), "ko", fillstyle="none", label="exact")
    ax.set(xscale="log", title="Roseau's bed from 1 to 0.25 m")
    ax.legend()
    save_figure(figure, figures, "roseau")
    return checks


def lamb() -> list[Check]:
    checks = []
    for model in ("shallow_water", "mse", "mmse", "coupled_mode", "full_linear"):
        result = cw.solve(cw.beds.step(1, 0.25), cw.Waves(2000), model)
        for name, exact in (("reflection", 1 / 3), ("transmission", 4 / 3)):
            case = f"Long waves at a step from 1 to 0.25 m, {model}: {name}"
            checks.append(Check(case, "exact", "Lamb (1932)", exact, result[name].item(), 1e-5))
    return checks


def dean() -> Check:
    """The floor's effect falls as the square of its depth, which carries two depths to none."""
    result = cw.sweep(
        lambda depth: cw.Profile([0, 0, 0], [depth, 0.5, depth]),
        cw.Waves(2 * np.pi, gravity=1),
        "full_linear",
        depth=[120, 240],
        tolerance=1e-6,
    )
    deep, deeper = result.reflection.values.ravel()
    exact = k0(0.5) / np.hypot(np.pi * i0(0.5), k0(0.5))
    case = "A thin barrier in deep water, full_linear: |R|"
    return Check(case, "exact", "Dean (1945)", exact, deeper + (deeper - deep) / 3, 1e-6)


def run(figures: Path) -> list[Check]:
    return [*roseau(figures), *lamb(), dean()]
