"""One slope through all four families."""

from pathlib import Path

import numpy as np
import xarray as xr

import coastwaves as cw
from coastwaves.plot.profiles import draw_bed
from coastwaves.plot.style import figure, theory_style
from validation.harness import Check, save_figure

QUICK = True
MODELS = ["mse", "mse_2d", "mq_refraction", "nonlinear", "full_linear"]


def compared() -> xr.Dataset:
    bed, waves = cw.Profile([0, 15], [0.7, 0.4]), cw.Waves(period=1.5, height=0.004)
    return cw.compare(bed, waves, MODELS, x=np.linspace(0, 15, 151))


def run(figures: Path) -> list[Check]:
    result = compared()
    heights, exact = result.wave_height, result.wave_height.sel(model="full_linear")
    fig, (upper, lower) = figure(2, sharex=True, height_ratios=(3, 1))
    for model in MODELS[::-1]:
        upper.plot(result.x, 1000 * heights.sel(model=model), label=model, **theory_style(model))
    upper.set(ylabel="wave height (mm)", title="One bed through all four families: 1.5 s, 4 mm")
    upper.legend()
    draw_bed(lower, result, result.x.values)
    save_figure(fig, figures, "four-families")
    return [
        Check(
            f"A slope from 0.7 to 0.4 m, {model}: largest relative difference in height",
            "published",
            "full_linear",
            0.0,
            float(np.abs(heights.sel(model=model) / exact - 1).values.max()),
            0.02,
        )
        for model in MODELS[:-1]
    ]
