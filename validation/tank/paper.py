"""The figures of Grilli and Subramanya (1993)"""

import matplotlib.pyplot as plt
import numpy as np

import coastwaves as cw
from validation.harness import Check, save_figure
from validation.tank.helpers.cases import INDEPENDENT, PAPER, REFERENCE, RUNS, run_case

QUICK = False
PROFILES = np.arange(24.0, 69.0, 4.0)


def plunging(figures):
    """Figure 1."""
    wave = cw.tank.SineWave(0.333, 1.0, 1.85, gravity=1.0)
    result = cw.tank.run(cw.Profile([0, 1.85], [1, 1]), 3.0, initial=wave, periodic=True)
    figure = cw.plot.surfaces(result)
    figure.axes[0].set(aspect="equal", ylim=(-0.3, 0.3), title="Figure 1: a plunging sine wave")
    save_figure(figure, figures, "tank-paper-1")
    energy = result.energy.sel(time=slice(0, 1.2 * float(result.breaking_time)))
    drift = float(abs(energy / energy[0] - 1).max())
    period = wave.period / np.sqrt(1.85)
    return [
        Check(
            "Figure 1: energy's drift until past vertical",
            "exact",
            "conservation",
            0.0,
            drift,
            1e-3,
        ),
        Check("Figure 1: period T √(g/L)", "published", PAPER, 2.50, float(period), 0.01),
    ]


def cnoidal_paddle(figures):
    """Figure 3."""
    maker = cw.tank.CnoidalPiston(0.2, 25.0)
    result = cw.tank.run(
        cw.Profile([0, 12], [1, 1]), 50.0, wavemaker=maker, absorber=True, gravity=1.0
    )
    t, X = result.time.values, result.paddle_position.values
    U = np.gradient(X, t, edge_order=2)
    A = np.gradient(U, t, edge_order=2)
    figure, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
    ax.plot(result.snapshot, result.surface_z[:, 0], label="elevation at the paddle")
    for values, label in ((X / 5, "position / 5"), (U, "velocity"), (A, "acceleration")):
        ax.plot(t, values, "--", label=label)
    ax.set(xlabel="time", title="Figure 3: the cnoidal piston")
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    save_figure(figure, figures, "tank-paper-3")
    crest = result.paddle_position.differentiate("time").max()
    case = "Figure 3: the piston's first acceleration, printed as about 0.03"
    # Equation 54 at the crest, with the printed celerity and K = 5.035 (so E/K = 0.1988).
    printed = 1.040 * 0.1603 / 1.1603
    return [
        Check(case, "published", PAPER, 0.03, float(A[0]), None),
        Check("Figure 3: the piston's top speed", "published", PAPER, printed, float(crest), 1e-3),
    ]


def steep_slopes(figures):
    """Figures 10 to 12."""
    rows = []
    errors, panels = plt.subplots(2, figsize=(7.5, 5), sharex=True, layout="constrained")
    for number, angle, ax in zip((10, 11), (20, 45), panels):
        case = RUNS[f"section 6.2, {angle} degrees"]
        result = run_case(case, 68.0, snapshots=PROFILES)
        figure = cw.plot.surfaces(result, times=PROFILES)
        figure.axes[0].set(ylim=(-0.15, 0.4), title=f"Figure {number}: run-up on {angle}°")
        save_figure(figure, figures, f"tank-paper-{number}")
        made = result.sel(time=slice(26, None))
        ax.plot(made.time, made.energy / made.energy[0] - 1, label="energy")
        ax.plot(made.time, made.volume / made.paddle_position - 1, label="volume")
        ax.set(ylabel="relative error", title=f"Figure 12: {angle}°")
        ax.legend()
        printed, name = case["printed"], f"Section 6.2, {angle}°"
        rows += [
            Check(
                f"{name}: run-up",
                "published",
                PAPER,
                printed["max_runup"],
                float(result.runup.max()),
                0.002,
            ),
            Check(
                f"{name}: its time",
                "published",
                PAPER,
                printed["time_of_max_runup"],
                float(result.runup.idxmax()),
                0.15,
            ),
            Check(
                f"{name}: energy error to t = 68",
                "exact",
                "conservation",
                0.0,
                result.energy_error,
                1e-3,
            ),
        ]
    panels[1].set_xlabel("time")
    save_figure(errors, figures, "tank-paper-12")
    return rows


def cnoidal_runup(figures):
    """Figures 13 and 14."""
    result = run_case(RUNS["section 6.3, two cnoidal crests"], 80.0, snapshots=PROFILES)
    figure = cw.plot.surfaces(result, times=PROFILES)
    figure.axes[0].set(ylim=(-0.25, 0.25), title="Figure 13: cnoidal waves on 20°")
    save_figure(figure, figures, "tank-paper-13")
    figure, (paddle, shore, lost) = plt.subplots(3, figsize=(7.5, 7), layout="constrained")
    paddle.plot(result.time, result.paddle_position)
    paddle.set(ylabel="paddle position", title="Figure 14")
    cw.plot.runup(result, ax=shore)
    lost.plot(result.time, (result.volume - result.paddle_position) / 28.626)
    lost.set(xlabel="time", ylabel="relative error of volume")
    save_figure(figure, figures, "tank-paper-14")
    rows = []
    for crest, time, ratio in (("first", 36.0, 2.0), ("second", 56.0, 2.4)):
        level, name = (
            result.runup.sel(time=slice(time - 8, time + 8)),
            f"Section 6.3, {crest} crest",
        )
        rows += [
            Check(f"{name}: time", "published", PAPER, time, float(level.idxmax()), 1.0),
            Check(
                f"{name}: run-up over height",
                "published",
                PAPER,
                ratio,
                float(level.max()) / 0.1,
                None,
            ),
        ]
    return rows


def breaking(figures):
    """Figure 15, a and b."""
    case = REFERENCE["breaking"]
    times = [37.17, 40.73, 43.48, 44.29, 44.53, 44.94]
    result = run_case(case, 46.0, snapshots=times)
    figure, (whole, close) = plt.subplots(2, figsize=(8, 6.5), layout="constrained")
    cw.plot.surfaces(result, ax=whole)
    whole.set(xlim=(20, 45), title="Figure 15: breaking on a 1:35 slope")
    cw.plot.surfaces(result, times=[*times[3:], 46.0], ax=close)
    close.set(xlim=(35.5, 37.5), ylim=(-0.05, 0.45), aspect="equal")
    save_figure(figure, figures, "tank-paper-15")
    rows = []
    for key, name in (("time", "time"), ("crest_x", "x"), ("crest_height", "height")):
        ours, title = float(result[f"breaking_{name}"]), f"Section 6.4: breaking {name}"
        rows += [
            Check(title, "published", INDEPENDENT, case[key], ours, case["tolerance"][key]),
            Check(title, "published", PAPER, case["printed"][key], ours, None),
        ]
    return rows


def run(figures):
    parts = (plunging, cnoidal_paddle, steep_slopes, cnoidal_runup, breaking)
    return [row for part in parts for row in part(figures)]
