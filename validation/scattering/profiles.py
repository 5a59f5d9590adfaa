"""Ramps, steps and trenches, at normal and oblique incidence."""

from pathlib import Path

import coastwaves as cw
from validation.harness import Check
from validation.scattering.helpers.reference import ROWS, bed, waves

QUICK = True
BEDS = ("booij", "roseau", "step", "trench", "downslope", "example4.2")  # others have own scripts


def run(figures: Path) -> list[Check]:
    checks = []
    for row in ROWS:
        if row["bed"].startswith(BEDS) and row["R"] and not row["model"].startswith("hump"):
            tolerance = 1e-6 if row["model"] == "full_linear" else 1e-7
            result = cw.solve(
                bed(row["bed"]), waves(row), row["model"], tolerance=tolerance, **row["options"]
            )
            values = complex(*row["R"]), cw.as_complex(result, "reflection").item()
            checks.append(
                Check(f"{row['name']}: R", "published", row["source"], *values, row["tolerance"])
            )
    return checks
