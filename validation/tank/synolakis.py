"""Synolakis's solitary waves on a 1:19.85 beach"""

import matplotlib.pyplot as plt
import numpy as np

import coastwaves as cw
from validation.harness import Check, measured, save_figure
from validation.tank.helpers.cases import rms

QUICK = False
SOURCE, COTANGENT = "Synolakis (1987)", 19.85


def beach_run(height, duration, **options):
    """The benchmark's wave, with the shoreline at x = 0 and its own origin of time."""
    width = np.sqrt(4 / (3 * height))
    crest = -COTANGENT - width * np.arccosh(np.sqrt(20))
    bed = cw.Profile([crest - 5 * width, -COTANGENT, COTANGENT], [1, 1, -1])
    wave = cw.tank.SolitaryWave(height, 1.0, crest, 1.0)
    return cw.tank.run(bed, duration or 42 - crest / 1.5, initial=wave, **options)


def run(figures):
    folder = measured("lab/synolakis-1987")
    times = [30, 40, 50, 60, 70]
    result = beach_run(0.0185, 70.0, snapshots=times)
    figure, panels = plt.subplots(3, 2, figsize=(10, 8), layout="constrained")
    rows = []
    for time, ax in zip(times, panels.flat):
        seaward, level = np.loadtxt(folder / "profiles" / f"Case0_0185.t={time}").T
        surface = result.sel(snapshot=time)
        x, z = surface.surface_x.values, surface.surface_z.values
        ours = np.maximum(np.interp(-seaward, x, z, right=-1), -seaward / COTANGENT)
        case = f"Beach, H/d = 0.0185: rms error of the profile at t = {time}, over H"
        rows.append(Check(case, "measured", SOURCE, 0.0, rms(ours - level) / 0.0185, None))
        ax.plot(-seaward, level, ".", color="0.4", ms=4, label="measured")
        ax.plot(x, z, label="tank")
        ax.plot([-1, 2], np.array([-1, 2]) / COTANGENT, color="saddlebrown")
        ax.set(xlim=(-20, 2), ylim=(-0.04, 0.09), xlabel="x/d", ylabel="η/d", title=f"t = {time}")
        ax.set_xticks(range(-20, 1, 5))
    panels[0, 0].legend()

    height, runup = np.loadtxt(folder / "Lab_runup.txt", usecols=(0, 1)).T
    height, runup = height[height <= 0.045], runup[height <= 0.045]
    heights = np.array([0.005, 0.009, 0.014, 0.02, 0.028, 0.036, 0.045])
    found = {h: beach_run(h, None, snapshots=0).runup for h in heights}
    # A run that stops while the water still climbs has no run-up.
    found = {h: float(level.max()) for h, level in found.items() if level[-1] < 0.95 * level.max()}
    heights, ours = np.array(list(found.items())).T
    covered = height <= heights[-1]
    at_flume = np.exp(np.interp(np.log(height), np.log(heights), np.log(ours)))
    case = f"Beach: rms relative error of {covered.sum()} run-ups to H/d = {heights[-1]:g}"
    rows.append(Check(case, "measured", SOURCE, 0.0, rms((at_flume / runup - 1)[covered]), None))
    law = 2.831 * np.sqrt(COTANGENT) * heights**1.25
    case = "Beach, H/d = 0.0185: run-up against the asymptotic law"
    expected = float(2.831 * np.sqrt(COTANGENT) * 0.0185**1.25)
    rows.append(
        Check(case, "published", SOURCE, expected, float(result.runup.max()), 0.05 * expected)
    )
    ax = panels[2, 1]
    ax.loglog(height, runup, ".", color="0.4", label="measured")
    ax.loglog(heights, ours, "o-", label="tank")
    ax.loglog(heights, law, "--", label="run-up law")
    ax.set(xlabel="H/d", ylabel="R/d")
    ax.set_xticks([0.005, 0.01, 0.02, 0.04], ["0.005", "0.01", "0.02", "0.04"])
    ax.set_xticks([], minor=True)
    ax.legend()
    save_figure(figure, figures, "tank-synolakis")
    return rows
