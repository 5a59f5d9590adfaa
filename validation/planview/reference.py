"""Structures, shoals and harbours, against independent series and finite elements."""

from pathlib import Path

import numpy as np

from validation.harness import Check
from validation.planview.helpers.cases import CASES, computed, values_of

QUICK = True


def run(figures: Path) -> list[Check]:
    checks = []
    for name, case in CASES.items():
        ours, theirs = computed(case), values_of(case)
        worst = np.abs(ours - theirs).argmax()
        kind = "exact" if case["source"].startswith("series") else "published"
        values = complex(theirs[worst]), complex(ours[worst]), case["tolerance"]
        checks.append(Check(f"{name}: the worst point", kind, case["source"], *values))
    return checks
