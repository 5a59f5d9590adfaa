"""The model nonlinear at a small height, against full linear theory"""

import numpy as np

import coastwaves as cw
from validation.harness import Check

QUICK = False
# Each bed, with a period and a height.
CASES = {
    **{f"Booij's {L:g} m ramp": (cw.beds.booij(L), 2.0, 0.001) for L in (0.4, 1.0, 2.0)},
    "a step": (cw.Profile([0, 0], [0.6, 0.2]), 2.0, 0.001),
    "a trench": (cw.Profile([0, 0, 1.5, 1.5], [0.4, 1.2, 1.2, 0.4]), 1.6, 0.001),
    "a thin barrier": (cw.Profile([0, 0, 0.05, 0.05], [1, 0.15, 0.15, 1]), 1.8, 0.001),
    "a bar at full scale": (cw.Profile([1000, 1030, 1040, 1080], [10, 4, 4, 7]), 8.0, 0.02),
    "a shelf in deep water": (cw.Profile([0, 1], [3, 0.3]), 1.0, 0.002),
    "ripples": (cw.beds.ripples(count=4, wavelength=1.0, amplitude=0.05, depth=0.156), 1.68, 5e-4),
}


def run(figures):
    rows = []
    for name, (bed, period, height) in CASES.items():
        result = cw.compare(bed, cw.Waves(period, height), ["full_linear", "nonlinear"])
        for letter, variable in (("R", "reflection"), ("T", "transmission")):
            linear, ours = map(complex, cw.as_complex(result, variable).values)
            case = f"nonlinear on {name}: complex {letter}"
            rows.append(Check(case, "published", "full_linear", linear, ours, 0.005))
    slope, x = cw.Profile([0, 15], [0.7, 0.4]), np.linspace(0, 15, 31)
    result = cw.compare(slope, cw.Waves(1.5, 0.004), ["full_linear", "nonlinear"], x=x)
    linear, ours = result.wave_height.values
    case, gap = "nonlinear on a 1:50 slope: largest relative gap in height", abs(ours / linear - 1)
    return [*rows, Check(case, "published", "full_linear", 0.0, float(gap.max()), 0.02)]
