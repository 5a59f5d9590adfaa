"""Adak (2011): the plane beach by global collocation."""

import numpy as np

import coastwaves as cw
from coastwaves.plot import style
from validation.harness import Check, reference, save_figure
from validation.refraction.helpers import snell
from validation.refraction.helpers.cases import CASES, bed_of, column, scattered, waves_of

QUICK = True
CASE = CASES["thesis_plane_printed"]
BED, WAVES, GRID = bed_of(CASE), waves_of(CASE), np.linspace(0, 90, 10)


def collocate(bed=BED, waves=WAVES, **options):
    return cw.solve(bed, waves, "mq_refraction", method="global", **options)


def run(figures):
    return [*_regular(figures), *_closed_form(), *_random(figures), *_sensitivity(figures)]


def _regular(figures):
    ours = collocate(x=GRID, y=GRID, nodes=100, shape_parameter=90)
    fine = collocate(x=np.linspace(0, 90, 91), y=GRID, nodes=100, shape_parameter=90)
    exact = cw.solve(BED, WAVES, "mq_refraction", x=fine.x)
    error, surf = ours.wave_angle - column(CASE, "angle"), fine.sel(x=slice(66, None))
    figure, ax = style.figure(2, 3, (13, 7.5))
    ax[0, 0].plot(GRID, ours.wave_angle, "o-", markersize=3)
    ax[0, 0].set(title="Fig. 4.1: along each contour", xlabel="y (m)", ylabel="angle (°)")
    ax[0, 1].plot(GRID, np.sqrt((error**2).mean("x")), "o-")
    ax[0, 1].set(title="Fig. 4.2: error by row", xlabel="y (m)", ylabel="rms error in angle (°)")
    ax[0, 2].plot(exact.x, exact.wave_angle, "k", label="Snell's law")
    ax[0, 2].plot(GRID, ours.wave_angle[0], "o", label="collocation")
    ax[0, 2].set(title="Fig. 4.3", xlabel="x (m)", ylabel="angle (°)")
    turn, height = np.radians(ours.wave_angle), ours.wave_height
    ax[1, 0].quiver(GRID, GRID, height * np.cos(turn), height * np.sin(turn), height, pivot="mid")
    ax[1, 0].set(title="Figs. 4.4, 4.7: direction and height", xlabel="x (m)", ylabel="y (m)")
    ax[1, 1].plot(GRID, surf.wave_height[:, ::2], "o-", markersize=3)
    ax[1, 1].set(title="Fig. 4.5: contours in the surf zone", xlabel="y (m)", ylabel="height (m)")
    ax[1, 2].plot(exact.x, exact.wave_height, "k", label="eq. 1.26, integrated")
    ax[1, 2].plot(surf.x, snell.dally(surf.depth[0], 3.466, 0.1), "--", label="eq. 1.28")
    ax[1, 2].plot(fine.x[::3], fine.wave_height[0, ::3], "o", markersize=4, label="collocation")
    ax[1, 2].set(title="Figs. 4.6, 4.8", xlabel="x (m)", ylabel="height (m)")
    ax[0, 2].legend()
    ax[1, 2].legend()
    save_figure(figure, figures, "refraction_thesis_plane")
    for point, angle, height in zip(CASE["points"], ours.wave_angle[0], ours.wave_height[0]):
        where = f"at {point['depth']} m"
        source = "Adak (2011), Tables 4.1 and 4.7"
        yield Check(f"Angle {where} (°)", "published", source, point["angle"], float(angle), 0.15)
        if point["height"]:
            yield Check(
                f"Height {where} (m)", "published", source, point["height"], float(height), 0.003
            )
    yield Check("Largest error in angle (°)", "exact", "Snell", 0, float(abs(error).max()), 0.15)
    misfit = float(abs(surf.wave_height / exact.wave_height - 1).max())
    yield Check("Surf zone: relative error in height", "published", "eq. 1.26", 0, misfit, 1e-3)


def _closed_form():
    for table in reference("refraction")["equation_1_28"]:
        ours = snell.dally(table["depth"], table["breaker_depth"], table["slope"])
        error, source = np.abs(ours - table["height"]).max(), table["source"].partition(": ")[2]
        limit = table["tolerance"]["height_m"]
        yield Check(
            "Eq. 1.28 (m)", "published", source, table["height"][-1], ours[-1], limit, error
        )


def _random(figures):
    nodes = scattered(100, (0, 90), (0, 90), seed=0)
    ours = collocate(nodes=nodes, shape_parameter=90)
    line = cw.solve(BED, WAVES, "mq_refraction")
    exact = cw.solve(BED, WAVES, "mq_refraction", points=nodes)
    figure, ax = style.figure(1, 3, (13, 4))
    ax[0].scatter(*nodes.T, c=np.where(ours.breaking, style.PALETTE[1], style.PALETTE[0]))
    ax[0].set(title="Figs. 4.9, 4.11: nodes, red where breaking", ylabel="y (m)")
    for axes, name, title in (
        (ax[1], "wave_angle", "Fig. 4.10"),
        (ax[2], "wave_height", "Figs. 4.12, 4.13"),
    ):
        axes.plot(line.x, line[name], "k", ours.x, ours[name], ".")
        axes.set(title=f"{title}: exact line, collocated dots", ylabel=style.label(line[name]))
    figure.supxlabel("x (m)")
    save_figure(figure, figures, "refraction_thesis_random")
    angle = float(abs(ours.wave_angle / exact.wave_angle - 1).max())
    height = float(abs(ours.wave_height / exact.wave_height - 1)[exact.breaking == 1].mean())
    source = "the thesis's own error, as the limit"
    yield Check(
        "Random nodes: largest relative error in angle", "published", source, 0, angle, 0.018835
    )
    yield Check(
        "Random nodes: mean relative error in surf", "published", source, 0, height, 0.001392
    )


def _sensitivity(figures):
    """Tables 4.2 to 4.5, on the thesis's slope scaled with the deep-water wavelength."""
    figure, ax = style.figure(1, 2, (11, 4))
    angles, worst = [0, 10, 30, 50, 70, 89], np.zeros(2)
    for period, steepness in (2, 0.01), (12, 0.01), (12, 0.025):
        length = 9.81 * period**2 / (2 * np.pi)
        bed = cw.Profile([0, 0.576 * length], [0.064 * length, 0.0064 * length])
        waves = cw.Waves(period, steepness * length, angles, deep_water=True)
        x = np.linspace(*bed.x, 10)
        ours, exact = collocate(bed, waves, x=x), cw.solve(bed, waves, "mq_refraction", x=x)
        gaps = ours.wave_angle - exact.wave_angle, 100 * (ours.wave_height / exact.wave_height - 1)
        found = np.array([np.sqrt((gap**2).where(ours.caustic == 0).mean("x")) for gap in gaps])
        worst = np.maximum(worst, found.max(axis=1))
        for axes, values in zip(ax, found):
            axes.plot(
                angles,
                values,
                "o-" if period > 2 else "s:",
                label=f"{period} s, H₀/L₀ = {steepness}",
            )
    ax[0].set(title="After Tables 4.2, 4.4", ylabel="rms error in angle (°)")
    ax[1].set(title="After Tables 4.3, 4.5", ylabel="rms error in height (%)")
    ax[0].legend()
    figure.supxlabel("angle in deep water (°)")
    save_figure(figure, figures, "refraction_thesis_sensitivity")
    yield Check(
        "0 to 89° in deep water: rms error in angle (°)", "exact", "Snell", 0, worst[0], 0.15
    )
    yield Check(
        "The same: rms error in unflagged heights (%)", "published", "eq. 1.26", 0, worst[1], 0.1
    )
