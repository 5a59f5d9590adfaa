"""Grilli's solitary wave shoaling on a 1:34.7 slope"""

import matplotlib.pyplot as plt
import numpy as np

import coastwaves as cw
from validation.harness import Check, measured, save_figure
from validation.tank.helpers.cases import record, rms, time_origin

QUICK = True
SOURCE = "Grilli and others (1994)"
# Each gauge's number, its x over the depth, and the time from which its record is valid.
GAUGES = (
    (1, 20.96, 37.0),
    (3, 22.55, 37.5),
    (5, 23.68, 39.35),
    (7, 24.68, 41.34),
    (9, 25.91, 41.7),
)


def run(figures):
    folder = measured("lab/grilli-1994")
    toe = np.loadtxt(folder / "g0_fig.csv", delimiter=",", skiprows=1)
    table = np.loadtxt(folder / "g1_to_g9.csv", delimiter=",", skiprows=1)
    result = cw.tank.run(
        cw.Profile([-30, 0, 0.9 * 34.7, 35], [1, 1, 0.1, 0.1]),
        50.0,
        initial=cw.tank.SolitaryWave(0.2, 1.0, -16.0, 1.0),
        gauges=[-5, *(x for _, x, _ in GAUGES)],
    )
    early = toe[:, 0] < 20
    shift = time_origin(record(result, 0), *toe[early].T, np.arange(-5, 0, 0.005))
    figure, ax = plt.subplots(figsize=(8, 4.2), layout="constrained")
    rows = []
    for i, (number, _, start) in enumerate(GAUGES, 1):
        valid = (table[:, 0] > start) & (table[:, 0] + shift < result.time.values[-1])
        t, level = table[valid, 0], table[valid, i]
        crest, ours = float(level.max()), float(result.elevation[:, i].max())
        # Gauge 9 stands at the breaking point, where the real crest has begun to spill.
        limit = 0.06 * crest if number < 9 else None
        error = rms(record(result, i)(t + shift) - level) / crest
        rows += [
            Check(f"Shoaling, gauge {number}: crest", "measured", SOURCE, crest, ours, limit),
            Check(
                f"Shoaling, gauge {number}: rms over crest", "measured", SOURCE, 0.0, error, None
            ),
        ]
        ax.plot(t, level, ".", ms=3, color=f"C{i - 1}")
        ax.plot(
            result.time - shift, result.elevation[:, i], color=f"C{i - 1}", label=f"gauge {number}"
        )
    ax.set(xlim=(35, 46), xlabel="t √(g/h)", ylabel="η/h", title="Tank (lines) and flume (dots)")
    ax.legend()
    save_figure(figure, figures, "tank-shoaling")
    return rows
