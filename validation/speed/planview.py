"""The plan-view model."""

from collections.abc import Callable
from typing import Any

import numpy as np

from validation.harness import MissingData
from validation.planview._cases import CASES, bed_of, eta, options_of, solved, values_of
from validation.speed.harness import Ratio, best_time

CYLINDER, SHOAL = CASES["section 5.2, slope, 60 degrees"], CASES["section 5.3, Berkhoff's shoal"]


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    work()
    return best_time(work, repeats)


def against_ngsolve() -> list[Ratio]:
    """Both from the bed to η at the reference's points. Our time includes the error estimate."""
    try:
        from validation.speed import _ngsolve
    except ImportError:
        raise MissingData("the peer is absent; pip install ngsolve") from None
    pile = options_of(CYLINDER)["structures"][0]
    rows = []
    for name, case, box, extra, target in (
        (
            "the cylinder on the slope at 60°",
            CYLINDER,
            ((-31, 86), (-41, 41)),
            {"cylinder": pile},
            10,
        ),
        ("Berkhoff's shoal", SHOAL, ((-4, 14.2), (-5, 6)), {"shoal": (3, 4)}, 1),
    ):
        bed, exact = bed_of(case), values_of(case)
        given = bed, case["period"], case["angle"], case["points"], box
        ours, result = timed(lambda case=case, bed=bed: solved(case, bed), 7)
        peer, (values, size) = timed(lambda a=given, b=extra: _ngsolve.solve(*a, **b), 2)
        detail = (
            f"{ours:.2g} s, error {np.abs(eta(result) - exact).max():.0e}; "
            f"{peer:.2g} s, error {np.abs(values - exact).max():.0e}, {size:,} unknowns"
        )
        rows.append(
            Ratio(
                f"mse_2d, {name}", "times faster than NGSolve", peer / ours, target, detail=detail
            )
        )
    return rows
