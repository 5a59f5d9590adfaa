"""How the theories of a profile converge."""

from pathlib import Path

import numpy as np

from coastwaves.plot.style import PALETTE, figure
from validation.harness import Check, save_figure
from validation.scattering.helpers import orders

QUICK = True
COUNTS = [2, 3, 4, 6, 8, 12, 16, 24, 30]


def run(figures: Path) -> list[Check]:
    order = orders.magnus_order()
    checks = [Check("Magnus steps: order", "exact", "Blanes, Casas and Ros (2000)", 6, order, 0.3)]
    for model in ("coupled_mode", "full_linear"):
        case = f"{model}: digits gained by each level of the elements"
        digits = orders.digits_per_order(model)
        checks.append(Check(case, "exact", "the levels' own aim", 1.2, digits, None))
    fig, ax = figure()
    for length, dashes in ((0.4, "--"), (2.0, "-")):
        for sloping, colour in zip((False, True), PALETTE):
            errors = orders.mode_errors(length, COUNTS, sloping)
            rate = -orders.slope(COUNTS[4:], errors[4:])
            name = f"{length:g} m ramp, {'with the sloping mode' if sloping else 'plain series'}"
            label = f"{name}: order {rate:.1f}"
            ax.loglog(COUNTS, errors, marker="o", linestyle=dashes, color=colour, label=label)
            case = f"coupled_mode, {name}: distance from full_linear at 30 modes (order {rate:.1f})"
            checks.append(Check(case, "exact", "full_linear to 1e-8", 0.0, errors[-1], None))
    ax.set(xlabel="modes", ylabel="distance from full_linear in complex R")
    ax.set_xticks(COUNTS, np.array(COUNTS).astype(str))
    ax.minorticks_off()
    ax.set_title("The mode series on Booij's talud")
    ax.legend(fontsize="small")
    save_figure(fig, figures, "modes")
    return checks
