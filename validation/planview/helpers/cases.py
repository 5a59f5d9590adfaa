"""The beds, structures and exact solutions that the plan-view benchmarks share."""

import numpy as np
from scipy import special

import coastwaves as cw
from validation.harness import reference

CASES = {case["name"]: case for case in reference("plan-view")["cases"]}


def cubic(x0: float, x1: float, deep: float, shallow: float) -> cw.Profile:
    """Cerrato et al.'s (2016) equation 60: a cubic that is level at both ends."""

    def depth(x):
        t = (x - x0) / (x1 - x0)
        return deep + (shallow - deep) * t * t * (3 - 2 * t)

    return cw.Profile.from_function(depth, x0, x1)


def level(depth: float, end: float = 0.0) -> cw.Profile:
    """A flat bed that starts and ends at x = `end`, where the incident phase is zero."""
    return cw.Profile([end, end], [depth, depth])


def bed_of(case: dict):
    entry = case["bed"]
    if entry["type"] == "flat":
        profile = level(entry["depth"])
    elif entry["type"] == "cubic":
        profile = cubic(*entry["x"], *entry["depth"])
    else:
        profile = cw.Profile(entry["x"], entry["depth"])
    if "shoal" not in case:
        return profile
    shoal = case["shoal"]
    (x0, y0), (a, b) = shoal["centre"], shoal["semi_axes"]

    def depth(x, y):
        square = np.minimum(((x - x0) / a) ** 2 + ((y - y0) / b) ** 2, 1)
        if shoal["type"] == "berkhoff":
            return profile.depth_at(x) + 0.3 - 0.5 * np.sqrt(1 - 0.64 * square)
        return profile.depth_at(x) - shoal["height"] * (1 - square)

    return cw.Bathymetry.from_function(depth, (x0 - a, x0 + a), (y0 - b, y0 + b), profile)


def options_of(case: dict) -> dict:
    structures = [
        cw.Cylinder(*entry["centre"], entry["radius"], entry["reflection"])
        if entry["type"] == "circle"
        else cw.Polygon(entry["vertices"], entry["reflection"])
        for entry in case.get("structures", [])
    ]
    if "basin" in case:
        length, half = case["basin"]["length"], case["basin"]["width"] / 2
        structures.append(cw.Basin([(0, -half), (length, -half), (length, half), (0, half)]))
    return {"structures": structures, "wall": case.get("coast", {}).get("reflection")}


def values_of(case: dict) -> np.ndarray:
    return np.array(case["value"]) @ [1, 1j]


def eta(result) -> np.ndarray:
    """The complex elevation over the incident amplitude."""
    return result.amplification.values * np.exp(1j * result.phase.values)


def solved(case: dict, bed=None, **options):
    """The result at a reference case's points."""
    waves = cw.Waves(case["period"], angle=case["angle"])
    options = {"points": case["points"]} | options_of(case) | options
    return cw.solve(bed or bed_of(case), waves, "mse_2d", **options)


def computed(case: dict) -> np.ndarray:
    """Our values for a reference case, at the default tolerance."""
    if "point_source" in case:
        return cw.GreensFunction(bed_of(case), case["period"])(case["points"], case["point_source"])
    return eta(solved(case))


def maccamy_fuchs(k: float, radius: float, z: np.ndarray) -> np.ndarray:
    """η at points x + iy around a rigid cylinder at the origin, for the wave exp(ikx)."""
    m = np.arange(int(k * radius) + 25)[:, None]
    weight = np.where(m, 2, 1) * 1j**m * special.jvp(m, k * radius) / special.h1vp(m, k * radius)
    scattered = weight * special.hankel1(m, k * np.abs(z)) * np.cos(m * np.angle(z))
    return np.exp(1j * k * z.real) - scattered.sum(0)


def period_of(k, depth: float):
    return 2 * np.pi / np.sqrt(9.81 * k * np.tanh(k * depth))


def harbour() -> tuple[cw.Profile, dict]:
    """The bed of the paper's section 5.4, with a harbour drawn for this project.

    The paper gives no outline. As there, the quays reflect fully and the shore absorbs.
    """
    mole = [(1150, 260), (900, 260), (760, 120), (760, -120), (775, -120), (775, 114), (906, 245)]
    inner = [(1150, -200), (860, -200), (860, -60), (872, -60), (872, -188), (1150, -188)]
    structures = [
        cw.Polygon([*mole, (1150, 245)], name="outer mole"),
        cw.Polygon(inner, name="inner mole"),
        cw.Polygon([(1150, 20), (1000, 20), (1000, 50), (1150, 50)], name="pier"),
    ]
    slope = cubic(0, 840, 100, 4)
    bed = cw.Profile.from_function(slope.depth_at, 0, 1150, breaks=[840])
    return bed, {"structures": structures, "wall": 0.0}


HARBOUR_GRID = {"x": np.linspace(500, 1150, 251), "y": np.linspace(-375, 375, 289)}  # 72,539 points
