"""A solitary wave over a composite beach against a wall, case A"""

import matplotlib.pyplot as plt
import numpy as np

import coastwaves as cw
from validation.harness import Check, measured, save_figure
from validation.tank.helpers.cases import record, rms, time_origin

QUICK = False
SOURCE, DEPTH, HEIGHT = "US Army Corps of Engineers, Vicksburg", 0.218, 0.039 * 0.218
GAUGES = (12.64, 15.04, 17.22, 19.40, 20.86, 22.33, 22.80)


def run(figures):
    folder = measured("lab/composite-beach")
    table = np.loadtxt(folder / "ts3a.txt", skiprows=7)
    stroke = np.loadtxt(folder / "fdbk3abc.txt", skiprows=7)
    t, levels = table[:, 0], table[:, 1:] - table[:40, 1:].mean(axis=0)  # zero on still water
    rises = np.cumsum([0, 0, 4.36 / 53, 2.93 / 150, 0.90 / 13])
    bed = cw.Profile([0, 15.04, 19.40, 22.33, 23.23], DEPTH - rises)
    makers = {
        "recorded paddle": {"wavemaker": cw.tank.RecordedPaddle(stroke[:, 0], stroke[:, 1] / 100)},
        "exact wave": {"initial": cw.tank.SolitaryWave(HEIGHT, DEPTH, 6.5)},
    }
    figure, panels = plt.subplots(7, figsize=(8, 10), sharex=True, layout="constrained")
    for ax, x, level in zip(panels, GAUGES, levels.T):
        ax.plot(t, 1000 * level, ".", color="0.4", ms=3, label="measured")
        ax.set_ylabel(f"η (mm)\nx = {x:g} m")
    rows, incoming = [], t < 275
    for name, maker in makers.items():
        result = cw.tank.run(bed, 38.0 if "wavemaker" in maker else 29.0, gauges=GAUGES, **maker)

        def ours(i, at, result=result):
            return record(result, i)(np.clip(at, 0, result.time.values[-1]))

        shifts = np.arange(-270, -255, 0.005)
        shift = time_origin(lambda at: ours(0, at), t[incoming], levels[incoming, 0], shifts)
        for i, ax in enumerate(panels):
            error = rms(ours(i, t + shift) - levels[:, i]) / HEIGHT
            case = f"Composite beach, {name}, gauge {i + 4}: rms error over the incident height"
            rows.append(Check(case, "measured", SOURCE, 0.0, error, None))
            ax.plot(t, 1000 * ours(i, t + shift), lw=1.1, label=name)
        case = f"Composite beach, {name}: run-up on the wall in m"
        rows.append(Check(case, "measured", SOURCE, 0.0274, float(result.runup.max()), None))
    panels[0].legend(ncols=3)
    panels[-1].set_xlabel("time (s)")
    save_figure(figure, figures, "tank-composite-beach")
    return rows
