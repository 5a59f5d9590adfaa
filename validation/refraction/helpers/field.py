"""The public surveys, read with no more options than each file needs."""

import numpy as np

import coastwaves as cw
from validation.harness import measured

PLAN_BEDS = {
    "duck-2015-soundings": ("FRF_20151030_subset.csv", {}),
    "duck-delilah-xbeach": ("zneumann.grd", {}),
    "duck-depth-down": ("duck-ext2.dep", {"spacing": (5, 10)}),
    "new-jersey-crm": ("crm.asc", {}),
    "oresund-gebco": ("*.nc", {}),
    "western-australia-geotiff": ("bathy.tif", {}),
    "okushiri-monai-xyz": ("MO01.xyz", {}),
}
PROFILES = {
    "duck-1994-survey": ("*.csv", {"x": 8, "z": 10, "select": {2: 860}}),
    "egmond-profile": ("prof1018.txt", {}),
    "ocean-city-nj-bmap": ("*.DAT", {"units": "ft"}),
    "mantoloking-bmap": ("*.ASC", {"units": "ft", "select": "233+00"}),
    "beachfx-reach1": ("*.txt", {"units": "ft"}),
    "delfland-xbeach": ("bed.dep", {}),
    "ocean-city-xbeach": ("bathyext.txt", {"spacing": 3}),
    "agate-beach-cshore": ("*.infile", {}),
}


def survey(name, **more):
    read = cw.read_bathymetry if name in PLAN_BEDS else cw.read_profile
    pattern, options = (PLAN_BEDS | PROFILES)[name]
    return read(next(measured(f"field/{name}").glob(pattern)), **options | more)


def arrivals(bed, waves, result, count=5000):
    """How many rays reach each point of the result's grid, traced by the midpoint rule."""
    length, x, rows = float(result.smoothing), result.x.values, result.y.values

    def rates(x, y, p):
        at = np.nan_to_num(y)
        depth = bed.depth_at(x, at, smoothing=length)
        h, slope = np.maximum(depth, 0.05), bed.slope_at(x, at, smoothing=length)[1]
        k = cw.wavenumber(waves.period, h)
        q = np.sqrt(np.where((depth > 0.05) & (np.abs(p) < 0.98 * k), k * k - p * p, np.nan))
        return np.array([p, -2 * k**3 * slope / (2 * k * h + np.sinh(2 * k * h))]) / q

    y = np.linspace(rows[0] - 0.3 * np.ptp(x), rows[-1], count)
    k = cw.wavenumber(waves.period, np.maximum(bed.depth_at(x[0], y, smoothing=length), 0.05))
    ray, found = np.array([y, k * np.sin(np.radians(waves.angle))]), []
    steps = max(int(2 * (x[1] - x[0]) / length), 1)
    dx = (x[1] - x[0]) / steps
    for start in x:
        ends = np.sort([ray[0, 1:], ray[0, :-1]], axis=0)
        low, high = np.sort(ends[:, np.isfinite(ends).all(axis=0)])
        found.append(low.searchsorted(rows, "right") - high.searchsorted(rows, "right"))
        for at in start + dx * np.arange(steps):
            ray = ray + dx * rates(at + dx / 2, *(ray + dx / 2 * rates(at, *ray)))
    return np.transpose(found)


def thinning_change(bed, waves, seed):
    """The relative change in unflagged heights when a random tenth of the soundings is left out."""
    kept = np.random.default_rng(seed).random(bed.x.size) > 0.1
    whole = cw.solve(bed, waves, "mq_refraction")
    thinned = cw.Bathymetry(bed.x[kept], bed.y[kept], bed.depth[kept])
    part = cw.solve(thinned, waves, "mq_refraction", x=whole.x, y=whole.y)
    return (part.wave_height / whole.wave_height - 1).where(part.caustic + whole.caustic == 0)
