"""The beds and waves of data/reference/refraction.json, and the errors against its points."""

import numpy as np

import coastwaves as cw
from validation.harness import reference

CASES = {case["name"]: case for case in reference("refraction")["cases"]}


def _channel(x, y, skew):
    s = 500 - x
    trough = 10 * np.exp(-np.cbrt(10 * s) / 3) * np.sin(np.pi / 200 * (y - s * skew)) ** 10
    return 0.025 * s * (1 + trough)


DEPTHS = {
    "noda_sinusoidal": lambda x, y: 0.03 * (500 - x - 10 * np.sin(2 * np.pi * y / 100)),
    "noda_channel": lambda x, y: _channel(x, y, 0.0),
    "noda_skewed_channel": lambda x, y: _channel(x, y, np.tan(np.pi / 6)),
    "rotated_plane": lambda x, y: (
        12 - 0.2 * np.logaddexp(0, ((x - 200) * np.cos(np.pi / 9) + y * np.sin(np.pi / 9)) / 10)
    ),
    "crescentic_bar": lambda x, y: (
        10 - 0.02 * x - 2.2 * np.exp(-(((x - 300 - 8 * np.sin(2 * np.pi * y / 400)) / 25) ** 2))
    ),
}


def bed_of(case):
    bed = case["bed"]
    if bed["kind"] == "profile":
        return cw.Profile(bed["x"], bed["depth"])
    (depth,) = (function for name, function in DEPTHS.items() if case["name"].startswith(name))
    return cw.Bathymetry.from_function(depth, bed["x"], bed["y"])


def waves_of(case):
    wave = case["wave"]
    deep = wave["given_at"] == "deep water"
    return cw.Waves(wave["period"], wave["height"], wave["angle"], deep_water=deep)


def column(case, name, default=0.0):
    return np.array([point.get(name, default) for point in case["points"]], dtype=float)


def scattered(count, x, y, seed=None):
    """Halton's evenly scattered nodes in a box, or random ones from a seed."""
    from scipy.stats import qmc

    unit = qmc.Halton(2, scramble=False).random(count)
    if seed is not None:
        unit = np.random.default_rng(seed).random((count, 2))
    return np.array([x[0], y[0]]) + unit * [x[-1] - x[0], y[-1] - y[0]]


def solved(case, bed=None, **options):
    """The result at the case's points, with its own sides and nodes unless `options` differ."""
    own = {"sides": case["bed"].get("sides", "open"), "nodes": case["tolerance"].get("nodes")}
    points = np.column_stack([column(case, "x"), column(case, "y")])
    bed = bed or bed_of(case)
    return cw.solve(bed, waves_of(case), "mq_refraction", points=points, **own | options)


def errors(case, result):
    """The largest errors, under the names of the tolerances, and the count of wrong flags."""
    height = np.nan_to_num(np.abs(result.wave_height.values / column(case, "height") - 1), nan=9)
    height[np.isnan(column(case, "height"))] = 0
    broken = column(case, "has_broken") > 0
    return {
        "angle_deg": np.abs(result.wave_angle.values - column(case, "angle")).max(),
        "height_rel": height[~broken].max(initial=0),
        "height_rel_after_breaking": height[broken].max(initial=0),
        "flags": int((result.breaking != column(case, "breaking")).sum() + result.caustic.sum()),
    }
