"""Refraction over real surveys, with default options."""

import coastwaves as cw
from coastwaves.plot import style
from validation.harness import Check, measured, save_figure
from validation.refraction.helpers import field
from validation.refraction.helpers.snell import rms

QUICK = False
WAVES = cw.Waves(9, 1.2, 15)


def run(figures):
    duck, delilah = field.survey("duck-2015-soundings"), field.survey("duck-delilah-xbeach")
    storm = cw.read_spectrum(measured("field/duck-delilah-xbeach") / "vardens.txt")
    flooded = field.survey("duck-delilah-xbeach", water_level=0.69)
    figure, ax = style.figure(2, 2, (15, 10))
    for axes, (title, bed, waves) in zip(
        ax.flat,
        (
            ("Duck soundings, 9 s and 1.2 m", duck, WAVES),
            (
                "Duck soundings, a spread sea",
                duck,
                cw.Spectrum.jonswap(1.5, 9, angle=15, spread=20),
            ),
            ("DELILAH, 9 s and 1.2 m", delilah, WAVES),
            ("DELILAH, the sea of 13 October 1990", flooded, storm),
        ),
    ):
        cw.plot.rays(cw.solve(bed, waves, "mq_refraction"), ax=axes)
        axes.set_title(title, pad=24)
    save_figure(figure, figures, "refraction_duck")

    change = max(rms(field.thinning_change(duck, WAVES, seed)) for seed in range(5))
    title = "Duck without a tenth of its soundings: rms relative change in height, worst of five"
    rows = [Check(title, "measured", "FRF survey of 30 October 2015", 0, change, 0.03)]
    for name in field.PLAN_BEDS | field.PROFILES:
        result = cw.solve(bed := field.survey(name), WAVES, "mq_refraction")
        wet = result.depth > 0
        gaps = int((result.wave_height.isnull() & wet).sum())
        rows.append(Check("Wet points without a height", "measured", name, 0, gaps, 0))
        if name in field.PLAN_BEDS:
            share = float(result.caustic.sum() / wet.sum())
            rows.append(
                Check("Share of the water that is flagged", "measured", name, 0, share, None)
            )
            if share > 0.1:
                rows += _flags(name, bed, result)
    return rows


def _flags(name, bed, result):
    """Where much is flagged, independent rays say whether it has to be."""
    wet, flagged = result.depth.values > 0, result.caustic.values == 1
    count, source = field.arrivals(bed, WAVES, result), f"{name}, traced rays"
    failing, missed = (count != 1)[wet].mean(), ((count > 1) & ~flagged)[wet].mean()
    words = "Share of the water that no ray or several reach, against that flagged"
    return [
        Check(words, "published", source, failing, flagged[wet].mean(), None),
        Check("Share that several rays reach, unflagged", "published", source, 0, missed, 0.01),
    ]
