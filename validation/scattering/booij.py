"""Booij's talud in every theory."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from validation.harness import Check, save_figure
from validation.scattering.helpers.reference import BOOIJ_MODELS, TABLES

QUICK = True
SOURCE = "independently computed; not Booij's own results"


def run(figures: Path) -> list[Check]:
    checks = []
    for name in ("booij_modulus_period_2s", "booij_modulus_thesis_scaling"):
        table = TABLES[name]
        waves, lengths = cw.Waves(table["period"]), table["length"]
        result = cw.sweep(cw.beds.booij, waves, BOOIJ_MODELS, length=lengths, tolerance=1e-6)
        for label in BOOIJ_MODELS:
            ours = result.reflection.sel(model=label).values
            worst = np.abs(ours - table[label]).argmax()
            case = f"Booij's talud at {waves.period:g} s, {label}: |R|, the worst of ten lengths"
            checks.append(Check(case, "published", SOURCE, table[label][worst], ours[worst], 1e-6))
    lengths = np.geomspace(0.1, 6, 120)
    figure = cw.plot.reflection(cw.sweep(cw.beds.booij, cw.Waves(2), BOOIJ_MODELS, length=lengths))
    figure.axes[0].set(xscale="log", yscale="log", ylim=(1e-3, 0.4))
    figure.axes[0].set(
        xlabel="length of the ramp (m)", title="Booij's talud at 2 s, as computed here"
    )
    save_figure(figure, figures, "booij")
    return checks
