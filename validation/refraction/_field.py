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


def thinning_change(bed, waves, seed):
    """The relative change in unflagged heights when a random tenth of the soundings is left out."""
    kept = np.random.default_rng(seed).random(bed.x.size) > 0.1
    whole = cw.solve(bed, waves, "mq_refraction")
    thinned = cw.Bathymetry(bed.x[kept], bed.y[kept], bed.depth[kept])
    part = cw.solve(thinned, waves, "mq_refraction", x=whole.x, y=whole.y)
    return (part.wave_height / whole.wave_height - 1).where(part.caustic + whole.caustic == 0)
