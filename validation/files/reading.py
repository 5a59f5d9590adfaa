"""Field files in the formats that users bring load to their known counts and ranges."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from validation.files.helpers.field import BEDS, PROFILES, FieldFile, path_of
from validation.harness import Check, save_figure

QUICK = True
SOURCE = "the file's description"
OUTLINES = [
    # folder, vertices, closed, (west, east), (south, north)
    ("narrabeen-shoreline", 3508, False, (151.299679, 151.307852), (-33.733077, -33.703696)),
    ("lyttelton-harbour", 98, True, (172.711040, 172.723685), (-43.613555, -43.603831)),
]


def bed_checks(file: FieldFile) -> list[Check]:
    bed = file.read()
    z = -bed.depth[~np.isnan(bed.depth)] / file.metres
    rows = [
        ("points", file.count, z.size, 0.0),
        ("lowest z", file.z[0], z.min(), 5e-4),
        ("highest z", file.z[1], z.max(), 5e-4),
    ]
    if file.length is not None:
        rows.append(("length", file.length, np.ptp(bed.x) / file.metres, 1e-3))
    if file.sea is not None:
        rows.append(("bearing of the sea", file.sea, (270 - bed.georeference["rotation"]) % 360, 0))
    kind = "profile" if file in PROFILES else "plan"
    return [Check(f"{file.title} {kind}: {what}", "measured", SOURCE, *row) for what, *row in rows]


def outline_checks() -> list[Check]:
    from pyproj import Geod

    checks = []
    for folder, count, closed, (west, east), (south, north) in OUTLINES:
        outline = cw.read_outline(path_of(folder, "*"))
        middle, geod = (south + north) / 2, Geod(ellps="WGS84")
        width, height = np.ptp(outline.vertices, axis=0)
        rows = [
            ("vertices", count, len(outline), 0.0),
            ("closed", int(closed), int(outline.closed), 0.0),
            ("width (m)", geod.inv(west, middle, east, middle)[2], width, 0.15),
            ("height (m)", geod.inv(west, south, west, north)[2], height, 0.15),
        ]
        checks += [Check(f"{folder}: {what}", "measured", SOURCE, *row) for what, *row in rows]
    return checks


def run(figures: Path) -> list[Check]:
    import matplotlib.pyplot as plt

    checks = [check for file in PROFILES + BEDS for check in bed_checks(file)]
    figure, axes = plt.subplots(2, 4, figsize=(19, 9), layout="constrained")
    for file, ax in zip(BEDS, axes.flat):
        ax.set_title(file.title)
        cw.plot.bed(file.read(), ax=ax)
    save_figure(figure, figures, "field_beds")
    return checks + outline_checks()
