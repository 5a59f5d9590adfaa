"""Shoaling, breaking and set-up in three flumes."""

import numpy as np

import coastwaves as cw
from coastwaves.plot import style
from validation.harness import Check, measured, save_figure
from validation.refraction.helpers import flume_data
from validation.refraction.helpers.snell import rms

QUICK = True


def run(figures):
    return [*_hansen_svendsen(figures), *_irregular(figures)]


def _hansen_svendsen(figures):
    folder, source = measured("lab/hansen-svendsen-1979"), "Hansen and Svendsen (1979)"
    bed = cw.Profile([0, 0.42 * 34.26], [0.36, -0.06])
    figure, ax = style.figure(2, 2, (11, 6.5), sharex=True)
    cases = ("plunging", "031041", 3.33), ("spilling", "061071", 1.67)
    for (top, bottom), (name, number, period) in zip(ax.T, cases):
        x, height, level = np.loadtxt(folder / f"ht_setup_{number}.txt").T
        line = cw.solve(bed, cw.Waves(period, height[0]), "mq_refraction", setup=True)
        ours = line[["wave_height", "setup"]].interp(x=np.maximum(x, 0))
        top.plot(x, height, "ko", line.x, line.wave_height, markersize=3)
        top.set(title=f"{name}, {period} s", ylabel="height (m)")
        top.legend(["measured", "mq_refraction"])
        bottom.plot(x, 1e3 * level, "ko", line.x, 1e3 * line.setup, markersize=3)
        bottom.set(xlabel="x from the toe (m)", ylabel="mean level (mm)")
        for words, theirs, mine in (
            ("rms relative misfit in height", 0, rms(ours.wave_height / height - 1)),
            ("breaker height (m)", height.max(), float(line.breaker_height)),
            ("x of the highest wave (m)", x[height.argmax()], float(line.breaker_x)),
            ("rms misfit in mean level (mm)", 0, 1e3 * rms(ours.setup - level)),
        ):
            yield Check(f"{name.capitalize()}: {words}", "measured", source, theirs, mine, None)
    save_figure(figure, figures, "refraction_hansen_svendsen")


def _irregular(figures):
    figure, ax = style.figure(1, 3, (14, 4))
    flumes = (
        (flume_data.boers, "Boers (1996), test 1C"),
        (flume_data.mase_kirby, "Mase and Kirby (1992)"),
    )
    x, level = np.loadtxt(measured("lab/boers-1996-1c") / "meaneta.asc", comments="%").T
    ax[2].plot(x, 1e3 * level, "ko", markersize=3)
    ax[2].set(title=flumes[0][1], xlabel="x (m)", ylabel="mean level (mm)")
    for axes, (flume, source) in zip(ax, flumes):
        bed, sea, gauges, hm0 = flume()
        axes.plot(gauges, hm0, "ko", markersize=3, label="measured")
        for law in ("baldock", "battjes_janssen"):
            line = cw.solve(bed, sea, "mq_refraction", dissipation=law, setup=True)
            axes.plot(line.x, line.hm0, label=law)
            misfit = rms(line.hm0.interp(x=gauges) / hm0 - 1)
            yield Check(f"{law}: rms relative misfit in Hm0", "measured", source, 0, misfit, 0.1)
            if flume is flume_data.boers:
                ax[2].plot(line.x, 1e3 * line.setup)
                misfit = 1e3 * rms(line.setup.interp(x=x) - level)
                yield Check(
                    f"{law}: rms misfit in mean level (mm)", "measured", source, 0, misfit, None
                )
        axes.set(title=source, xlabel="x (m)", ylabel="Hm0 (m)")
        axes.legend()
    save_figure(figure, figures, "refraction_irregular_flumes")
