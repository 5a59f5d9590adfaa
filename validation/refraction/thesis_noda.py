"""Adak (2011): Noda's three beds, with the surf zone."""

import numpy as np

import coastwaves as cw
from coastwaves.plot import style
from validation.harness import Check, save_figure
from validation.refraction.helpers.cases import CASES, bed_of, errors, solved, waves_of

QUICK = True
FIGURES = {"sinusoidal": "4.14 to 4.18", "channel": "4.20, 4.22", "skewed_channel": "4.24, 4.26"}


def run(figures):
    figure, ax = style.figure(3, 3, (17, 9))
    for row, (name, numbers) in zip(ax, FIGURES.items()):
        for axes, angle in zip(row[1:], (60, 0)):
            case = CASES[f"noda_{name}_{angle}"]
            where = {"x": np.linspace(0, 470, 236), "y": np.linspace(0, 200, 101)}
            result = cw.solve(
                bed_of(case), waves_of(case), "mq_refraction", sides="periodic", **where
            )
            cw.plot.rays(result, ax=axes, count=14)
            axes.set_title(f"{angle}° in deep water (Figs. {numbers})", pad=24)
        cw.plot.bed(cw.Bathymetry(result.x, result.y, result.depth), ax=row[0])
        row[0].set_title(f"{name.replace('_', ' ')} (Fig. 2.3)")
    save_figure(figure, figures, "refraction_thesis_noda")

    case = CASES["noda_sinusoidal_60"]
    found = errors(case, solved(case, method="global", nodes=1000))
    source = "ray tracing"
    title = "Sinusoidal bed, global method on 1000 nodes: largest"
    rows = [Check(f"{title} error in angle (°)", "published", source, 0, found["angle_deg"], None)]
    for name, printed in ("sinusoidal", 223), ("channel", 248):
        case = CASES[f"noda_{name}_0"]
        result = cw.solve(bed_of(case), waves_of(case), "mq_refraction", sides="periodic")
        title = f"{name.capitalize()} bed at 0°: x at which focusing starts breaking (m)"
        rows.append(Check(title, "published", source, printed, float(result.breaker_x.min()), 2))
    return rows
