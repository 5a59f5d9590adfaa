"""Staziker (1995), chapter 5: reflection against the length of a hump."""

from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.scattering.hump.shape import Hump
from coastwaves.scattering.hump.truncated import SineSeries
from validation.harness import Check
from validation.scattering.helpers.staziker import (
    PRINTED,
    SOURCE,
    WAVES,
    beds,
    curve,
    draw,
    gap,
    printed,
    stated,
)

QUICK = False
EXACT = "hump_integral"


def truncated(family: str, where: str) -> list[Check]:
    k = float(cw.wavenumber(WAVES.period, 1.0))
    solved = [SineSeries(Hump(bed, EXACT), k, 40, 10).solve(k) for bed in beds(family)]
    error = float(np.abs(np.abs([each[1] for each in solved]) - curve(family, EXACT)).max())
    residual = float(max(each[3] for each in solved))
    name = f"{family.title()}s, 40 terms and 10 sines"
    return [
        printed(
            f"{name}: largest residual", PRINTED["largest_residual"][family], residual, 4, where
        ),
        stated(f"{name}: error in the modulus of R", "3 decimals", error, "section 5.8"),
    ]


def run(figures: Path) -> list[Check]:
    modes = ["mmse", "2 modes", "3 modes", "4 modes", EXACT]
    draw(figures, "5.4", "parabola", ["mse", "mmse", "hump_progressive"], top=0.6)
    draw(
        figures,
        "5.7",
        "parabola",
        ["mse", "mmse", "mse, classical", "mmse, classical", EXACT],
        top=0.4,
    )
    draw(figures, "5.8", "parabola", modes)
    draw(figures, "5.9", "cosine", ["mse", *modes])
    claims = (
        ("parabola", "mmse", 4.5, "5.7"),
        ("parabola", "mse", 8.0, "5.7"),
        ("parabola", "2 modes", 4.0, "5.8"),
        ("parabola", "3 modes", 2.5, "5.8"),
        ("parabola", "4 modes", 1.0, "5.8"),
        ("cosine", "mmse", 6.5, "5.9"),
    )
    checks = [
        stated(
            f"{family.title()}s over {beyond:g} m: {label} against {EXACT}",
            "close",
            gap(family, label, EXACT, beyond),
            f"Figure {number}",
        )
        for family, label, beyond, number in claims
    ]
    ratio = float(curve("parabola", "hump_progressive").max() / curve("parabola", EXACT).max())
    case = f"Parabolas: peak of hump_progressive over that of {EXACT}"
    checks.append(
        Check(case, "published", f"{SOURCE}, Figure 5.4", "nearly 2", ratio, None, abs(ratio - 2))
    )
    return checks + truncated("parabola", "Example 5.4") + truncated("cosine", "Example 5.5")
