"""Bragg resonance on a patch of ten ripples."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure, theory_style
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import ROWS, bed

QUICK = True
PATCH = {"count": 10, "wavelength": 1.0, "amplitude": 0.05, "depth": 0.313}


def period_at(ratio: np.ndarray | float) -> np.ndarray:
    """The period whose wavenumber is `ratio` times the resonant one."""
    k = np.pi * ratio / PATCH["wavelength"]
    return 2 * np.pi / np.sqrt(9.81 * k * np.tanh(k * PATCH["depth"]))


def run(figures: Path) -> list[Check]:
    ratio = np.linspace(0.6, 1.4, 161)
    fig, ax = figure()
    waves = cw.Waves(period_at(ratio))
    for model in ("full_linear", "mmse", "mse"):
        result = cw.solve(bed("ripples10"), waves, model, tolerance=1e-3)
        ax.plot(ratio, result.reflection, label=model, **theory_style(model))
    mei = cw.bragg_reflection(waves.period, **PATCH)
    ax.plot(ratio, mei, ".", ms=4, color="#009E73", label="Mei's (1985) formula")
    ax.set(xlabel="twice the wavenumber over that of the ripples", ylabel="|R|", ylim=(0, 0.8))
    ax.set_title("Ten ripples, 0.05 m in amplitude, in 0.313 m of water")
    ax.legend()
    save_figure(fig, figures, "bragg")

    checks, resonant = [], cw.Waves(period_at(1.0))
    for row in (row for row in ROWS if row["bed"] == "ripples10"):
        options = row["options"] | {"tolerance": 0.5 * row["tolerance"]}
        ours = cw.as_complex(
            cw.solve(bed("ripples10"), resonant, row["model"], **options), "reflection"
        )
        values = complex(*row["R"]), ours.item(), row["tolerance"]
        checks.append(Check(f"{row['name']}: R", "published", row["source"], *values))
    peak = float(cw.bragg_reflection(resonant.period, **PATCH))
    for model, limit in (("full_linear", 0.01), ("mmse", 0.01), ("mse", None)):
        ours = cw.solve(bed("ripples10"), resonant, model).reflection.item()
        checks.append(
            Check(f"Ripples at resonance, {model}", "published", "Mei (1985)", peak, ours, limit)
        )
    return checks
