"""Run-up, forces and crests on walls and steep beaches"""

from validation.harness import Check
from validation.tank.helpers.cases import INDEPENDENT, RUNS, peaks, run_case

QUICK = True


def run(figures):
    return [
        Check(
            f"Tank, {title}: {name}",
            "published",
            INDEPENDENT,
            expected,
            ours,
            case["relative_tolerance"] * expected,
        )
        for title, case in RUNS.items()
        for name, (expected, ours) in peaks(case, run_case(case)).items()
    ]
