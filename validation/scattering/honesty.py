"""The error estimates on random beds."""

from pathlib import Path

import numpy as np

from coastwaves.plot.style import figure, theory_style
from validation.harness import Check, save_figure
from validation.scattering.helpers.random_beds import errors

QUICK = False
BEDS = 350
TOLERANCES = {
    "shallow_water": 1e-6,
    "eckart_improved": 1e-6,
    "mse": 1e-6,
    "mmse": 1e-6,
    "coupled_mode": 1e-6,
    "full_linear": 1e-4,
}
SOURCE = f"{BEDS} seeded beds, each solved again at a thousandth of the tolerance"


def run(figures: Path) -> list[Check]:
    fig, ax = figure()
    checks = []
    for model, tolerance in TOLERANCES.items():
        error, estimate = np.array([errors(seed, model, tolerance) for seed in range(BEDS)]).T
        ratio = np.sort(error / estimate)
        ax.semilogx(ratio, np.linspace(0, 1, BEDS), label=model, **theory_style(model))
        for name, value, limit in (
            ("true error over the estimate, 95th percentile", np.quantile(ratio, 0.95), 1),
            ("true error over the estimate, at worst", ratio[-1], 3),
            ("true error, at worst", error.max(), tolerance),
        ):
            checks.append(Check(f"{model}: {name}", "exact", SOURCE, 0.0, float(value), limit))
    ax.axvline(1, color="0.5", linewidth=0.8)
    ax.set(xlabel="true error over error_estimate", ylabel="share of the beds", xlim=(1e-4, 3))
    ax.legend()
    save_figure(fig, figures, "honesty")
    return checks
