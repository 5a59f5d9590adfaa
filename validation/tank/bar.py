"""Harmonics behind a submerged bar: Dingemans's and Luth's flumes

A paddle makes the waves, because a closed flume has a return current and an open inflow has none.
"""

import matplotlib.pyplot as plt
import numpy as np

import coastwaves as cw
from validation.harness import Check, measured, save_figure
from validation.tank.helpers.cases import amplitudes, record, rms, time_origin

QUICK = False
LUTH = ("22", "24", "30.5", "32.5", "33.5", "34.5", "35.7", "37.3", "39.0", "41")


def compare(figures, name, source, bed, wave, duration, records):
    """Compare with `records`, a mapping from x to times and levels; the first fixes the clock."""
    result = cw.tank.run(bed, duration, wavemaker=wave, absorber=True, gauges=list(records))
    latest = duration - max(t[-1] for t, _ in records.values())
    shifts = latest - wave.period * np.linspace(0, 1, 800)
    shift = time_origin(record(result, 0), *next(iter(records.values())), shifts)
    figure, panels = plt.subplots(
        len(records) // 2, 2, figsize=(10, len(records)), layout="constrained"
    )
    rows, pairs = [], []
    for i, ((x, (t, level)), ax) in enumerate(zip(records.items(), panels.flat)):
        ours = record(result, i)(t + shift)
        pairs.append([amplitudes(t, values, wave.period) for values in (level, ours)])
        case = f"{name}, x = {x:g} m: rms error over the incident height"
        rows.append(Check(case, "measured", source, 0.0, rms(ours - level) / wave.height, None))
        fine = np.linspace(max(t[0], t[-1] - 2.2 * wave.period), t[-1], 300)
        ax.plot(t, 1000 * level, ".", color="0.4", ms=4)
        ax.plot(fine, 1000 * record(result, i)(fine + shift))
        ax.set(xlim=fine[[0, -1]], title=f"x = {x:g} m", ylabel="η (mm)")
    figure.suptitle(f"{name}: tank (lines) and flume (dots)")
    figure.supxlabel("time (s)")
    save_figure(figure, figures, "tank-" + name.lower().replace(", case ", "-"))
    flume, tank = np.transpose(pairs, (1, 0, 2))
    for n in range(3):
        case = f"{name}: rms error of harmonic {n + 1} at all gauges, over the incident amplitude"
        error = rms(tank[:, n] - flume[:, n]) / (wave.height / 2)
        rows.append(Check(case, "measured", source, 0.0, error, 0.1))
    return rows, flume, tank


def dingemans(figures):
    table = np.loadtxt(measured("lab/dingemans-1994-bar/Dingemans.csv"), delimiter=",", skiprows=1)
    table, source = table[table[:, 0] > 55], "Dingemans (1994)"
    gauges = (3.04, 9.44, 20.04, 26.04, 30.44, 37.04)
    records = {x: (table[:, 0], table[:, i] - 0.8) for i, x in enumerate(gauges, 1)}
    bed = cw.Profile([0, 11.01, 23.04, 27.04, 33.07, 39], [0.8, 0.8, 0.2, 0.2, 0.8, 0.8])
    wave = cw.tank.SinePaddle(0.04, 2.02 * np.sqrt(2))
    rows, flume, tank = compare(figures, "Dingemans", source, bed, wave, 62.0, records)
    for (i, n), value in np.ndenumerate(flume):
        case = f"Dingemans, x = {gauges[i]:g} m: harmonic {n + 1} in mm"
        rows.append(Check(case, "measured", source, 1000 * value, 1000 * tank[i, n], None))
    return rows


def luth(figures, case, height, period):
    folder = measured(f"lab/luth-1994-bar/Case{case}")
    records = {float(x): np.loadtxt(folder / f"Exp_{x}m.txt").T for x in LUTH}
    bed = cw.Profile([21, 26, 32, 34, 37, 42], [0.4, 0.4, 0.1, 0.1, 0.4, 0.4])
    wave = cw.tank.SinePaddle(height, period)
    return compare(
        figures, f"Luth, case {case}", "Luth and others (1994)", bed, wave, 48.0, records
    )[0]


def run(figures):
    return dingemans(figures) + luth(figures, "A", 0.02, 2.02) + luth(figures, "C", 0.041, 1.01)
