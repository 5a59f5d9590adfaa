"""The public field files, the options that each cannot tell, and what each is known to hold."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import coastwaves as cw
from validation.harness import measured

FEET = {"units": "ft"}


@dataclass(frozen=True)
class FieldFile:
    """`z` is the range of elevations and `length` the cross-shore extent, in the file's units."""

    folder: str
    pattern: str
    count: int
    z: tuple[float, float]
    length: float | None
    options: dict[str, Any] = field(default_factory=dict)
    sea: float | None = None  # the bearing on which the sea lies

    @property
    def title(self) -> str:
        line = self.options.get("select")
        return self.folder + (f" {line}" if isinstance(line, str) else "")

    @property
    def metres(self) -> float:
        return 0.3048 if self.options.get("units") == "ft" else 1.0

    def read(self) -> Any:
        reader = cw.read_profile if self in PROFILES else cw.read_bathymetry
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cw.ValidityWarning)
            return reader(path_of(self.folder, self.pattern), **self.options)


def path_of(folder: str, pattern: str) -> Any:
    return next(measured(f"field/{folder}").glob(pattern))


def _mantoloking(line: str, count: int, z: tuple[float, float], length: float) -> FieldFile:
    return FieldFile("mantoloking-bmap", "*.ASC", count, z, length, FEET | {"select": line})


_DUCK_LINE = {"x": 8, "z": 10, "select": "860"}
PROFILES = [
    FieldFile("duck-1994-survey", "*.csv", 373, (-4.661, 3.191), 358.031, _DUCK_LINE),
    FieldFile("egmond-profile", "prof*", 2520, (-15.897, 1.554), 5038),
    FieldFile("ocean-city-nj-bmap", "*.DAT", 802, (-45.57, 13.01), 4999.37, FEET),
    _mantoloking("232+00", 2776, (-38.78, 22.27), 1982.34),
    _mantoloking("233+00", 3597, (-34.66, 22.53), 1663.02),
    _mantoloking("234+00", 1971, (-34.75, 22.30), 1681.25),
    _mantoloking("235+00", 2608, (-35.48, 22.26), 1712.29),
    FieldFile("beachfx-reach1", "*.txt", 414, (-30.503, -0.033), 4137.075, FEET),
    FieldFile("delfland-xbeach", "bed.dep", 259, (-20, 9.270), 1421.562),
    FieldFile("ocean-city-xbeach", "*.txt", 305, (-12.6472, 5.4149), 912, {"spacing": 3}),
    FieldFile("agate-beach-cshore", "*.infile", 1213, (-10, 4.9681), 1212),
]
_DUCK_LINES = {"x": 8, "y": 9, "z": 10}
BEDS = [
    FieldFile("duck-1994-survey", "*.csv", 2974, (-7.906, 3.730), 804.484, _DUCK_LINES, 90),
    FieldFile("duck-2015-soundings", "*.csv", 8454, (-7.200, 2.418), 595.086, sea=90),
    FieldFile("duck-delilah-xbeach", "zneumann.grd", 71 * 178, (-8, 8.504), 885, sea=270),
    FieldFile(
        "duck-depth-down", "*.dep", 241 * 141, (-7.202, 3.31), 700, {"spacing": (5, 10)}, 270
    ),
    FieldFile("new-jersey-crm", "*.asc", 681 * 343, (-64, 46), None, sea=90),
    FieldFile("oresund-gebco", "*.nc", 264 * 216, (-43, 185), None),
    FieldFile(
        "western-australia-geotiff", "*.tif", 176 * 180 - 2275, (-17.054, 40.47), None, sea=270
    ),
    FieldFile("okushiri-monai-xyz", "*.xyz", 24840, (-34.47, 50), None, sea=270),
]
