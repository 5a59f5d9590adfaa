"""The plan-view model on every public bed in plan."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure
from validation.files.helpers.field import BEDS
from validation.harness import Check, save_figure

QUICK = False
TOLERANCE = 0.03
LONG_WAVES = {  # periods in s, for beds that are hundreds of swell wavelengths across
    "new-jersey-crm": 600.0,
    "oresund-gebco": 900.0,
    "western-australia-geotiff": 30.0,
    "okushiri-monai-xyz": 20.0,
}


def run(figures: Path) -> list[Check]:
    fig, axes = figure(2, 4, size=(20, 10))
    checks = []
    for file, ax in zip(BEDS, axes.flat):
        bed, waves = file.read(), cw.Waves(LONG_WAVES.get(file.folder, 12.0), angle=10)
        x, y = (np.linspace(*ends, 120) for ends in bed.bounds)
        result = cw.solve(bed, waves, "mse_2d", x=x, y=y, tolerance=TOLERANCE)
        cw.plot.agitation(result, ax=ax, vmax=2.5)
        ax.set_title(f"{file.title}, {waves.period:g} s")
        missing = int(((result.depth > 0) & ~np.isfinite(result.wave_height)).sum())
        name, source = f"{file.title}, mse_2d", "the dataset's contract"
        checks += [
            Check(f"{name}: wet points without a height", "exact", source, 0, missing, 0),
            Check(
                f"{name}: error_estimate", "exact", source, 0, result.error_estimate.item(), None
            ),
        ]
    save_figure(fig, figures, "planview_surveys")
    return checks
