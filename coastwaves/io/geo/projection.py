"""Between a map's coordinates and a bed's own, in which x is shoreward and lengths are metres.

A georeference is a dictionary that results store as JSON, so its keys are a stored format:

``crs``
    The file's coordinate system, or None if it is unknown.
``projection``
    For a file in degrees, the plane onto which they were projected; otherwise None.
``unit``
    Metres on the ground in one unit of that plane, or of the file's coordinates.
``origin``
    Where x = y = 0 lies, in those units.
``rotation``
    Degrees anticlockwise from the map's east to +x.
"""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from coastwaves.core import InputError
from coastwaves.io.conventions import Array, Conventions
from coastwaves.io.nodata import mask_nodata
from coastwaves.io.options import CrsLike, option, reader_name
from coastwaves.io.tables.cells import METRES
from coastwaves.io.text import import_extra

Georeference = Mapping[str, Any]

DEGREES = "EPSG:4326"
LOCAL = "local"
_SCALE_TOLERANCE = 0.02  # the error in lengths above which a projection is reported


def positions_on_bed(frame: Georeference, points: Array, crs: CrsLike | None) -> Array:
    """Return a bed's (x, y) at map positions, which are in `crs` or else in the bed file's own."""
    east, north = points[..., 0], points[..., 1]
    if crs is not None:
        if not frame["crs"]:
            raise InputError(
                "The bed's coordinate system is unknown, so nothing can be converted to it. Read "
                f"the bed with {option('crs')}, such as {option('crs', 'EPSG:32631')}.",
                subject="crs",
            )
        east, north = convert(crs, frame["crs"], east, north)
    return np.stack(map_to_bed(frame, *project(frame, east, north)), axis=-1)


def georeference_of(bed: Any) -> Georeference:
    """Return a bed's georeference, or raise if it has none."""
    frame = getattr(bed, "georeference", None)
    if not frame or "origin" not in frame:
        raise InputError(
            f"This bed has no place on a map. Use one from {reader_name('bathymetry')}."
        )
    return frame


def import_pyproj(purpose: str = "Working with map coordinates") -> ModuleType:
    return import_extra("pyproj", purpose)


def coordinate_system(crs: CrsLike) -> Any:
    """Return the pyproj object for whatever names a coordinate system."""
    pyproj = import_pyproj()
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"{option('crs', str(crs)[:80])} is not a coordinate system. Give a code such as "
            f"'EPSG:32631', or {LOCAL!r} for plain lengths.",
            subject="crs",
        ) from None


def convert(source: CrsLike, target: CrsLike, east: Array, north: Array) -> tuple[Array, Array]:
    """Convert positions between coordinate systems."""
    pyproj = import_pyproj()
    systems = coordinate_system(source), coordinate_system(target)
    try:
        moved = pyproj.Transformer.from_crs(*systems, always_xy=True).transform(east, north)
    except pyproj.exceptions.ProjError:
        moved = np.inf, np.inf
    if np.isinf(moved[0]).any() or np.isinf(moved[1]).any():
        raise InputError(
            f"The positions cannot be converted from {systems[0].name} to {systems[1].name}. Check "
            f"{option('crs')}, and that x is the easting or longitude.",
            subject="crs",
        )
    return np.asarray(moved[0]), np.asarray(moved[1])


def looks_like_degrees(east: Array, north: Array, bed: Array | None = None) -> bool:
    """Tell degrees from lengths: they span little of their size, or less than the bed's relief."""
    low, high = np.array([(np.nanmin(v), np.nanmax(v)) for v in (east, north)]).T
    span, size = np.hypot(*(high - low)), np.maximum(high, -low)
    if low[0] < -170 and 170 < high[0] <= 180 and not (np.abs(east) < 170).any():
        span = np.hypot(np.nanmax(east % 360) - np.nanmin(east % 360), high[1] - low[1])
    if size.max() > 360 or size.min() > 90 or not low.any():
        return False
    if span < min(0.5, size.max() / 20):
        return True
    if bed is None:
        return False
    some = bed.ravel()[:: 1 + bed.size // 10_000].copy()
    mask_nodata(some, None)
    some = some[~np.isnan(some)]
    steepest = 1 if span < size.max() / 2 and low.all() else 30
    return bool(some.size and np.ptp(some) > steepest * span)


def georeference_for(
    crs: CrsLike | None, east: Array, north: Array, conventions: Conventions
) -> dict[str, Any]:
    """Return an unrotated georeference for a file's positions, and tell what unit they have."""
    frame: dict[str, Any] = {"crs": None, "projection": None, "unit": 1.0}
    frame |= {"origin": [0.0, 0.0], "rotation": 0.0}
    system = None if crs is None or crs == LOCAL else coordinate_system(crs)
    if system is None or not (system.is_geographic or system.is_projected):
        return frame
    if system.is_compound:
        conventions.vertical = conventions.vertical or _symbol(
            system.axis_info[-1].unit_conversion_factor
        )
    system = system.to_2d()
    code = system.to_authority(min_confidence=100)
    frame["crs"] = ":".join(code) if code else system.to_wkt()
    if system.is_geographic:
        conventions.has_lengths = False
        return frame | {"projection": _mercator(east, north, conventions)}
    conventions.horizontal = _symbol(system.axis_info[0].unit_conversion_factor)
    return frame | {"unit": 1 / _scale_factor(system, east, north, conventions)}


def project(frame: Georeference, east: Array, north: Array) -> tuple[Array, Array]:
    """Project a file's positions if they are degrees. The axes of a grid stay axes."""
    if not frame["projection"]:
        return east, north
    if np.nanmax(np.abs(north)) >= 90:
        raise InputError(
            f"A latitude is {np.nanmax(np.abs(north)):g}. Give the longitude as x and the latitude "
            f"as y, or the right {option('crs')} if these are not degrees.",
            subject="crs",
        )
    projection = import_pyproj("Working in degrees").Proj(frame["projection"])
    if east.shape == north.shape:
        return projection(east, north)
    return projection(east, np.zeros_like(east))[0], projection(np.zeros_like(north), north)[1]


def map_to_bed(frame: Georeference, east: Array, north: Array) -> tuple[Array, Array]:
    """Return the bed's x and y at projected positions. A quarter turn keeps a grid's axes."""
    east = (east - frame["origin"][0]) * frame["unit"]
    north = (north - frame["origin"][1]) * frame["unit"]
    return rotate(east, north, -frame["rotation"])


def bed_to_map(frame: Georeference, x: Array, y: Array) -> tuple[Array, Array]:
    """Return the file's coordinates at the bed's x and y."""
    east, north = rotate(x, y, frame["rotation"])
    east, north = (v / frame["unit"] + at for v, at in zip((east, north), frame["origin"]))
    if frame["projection"]:
        projection = import_pyproj("Working in degrees").Proj(frame["projection"])
        return projection(east, north, inverse=True)
    return east, north


def rotate(x: Array, y: Array, degrees: float) -> tuple[Array, Array]:
    """Rotate points anticlockwise; by quarter turns, exactly."""
    if degrees % 90 == 0:
        for _ in range(int(degrees // 90) % 4):
            x, y = 0.0 - y, x
        return x, y
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return cos * x - sin * y, sin * x + cos * y


def _mercator(longitude: Array, latitude: Array, conventions: Conventions) -> str:
    """Mercator's projection, true at the centre: it keeps angles, north, and a grid's lines."""
    south, north = np.nanmin(latitude), np.nanmax(latitude)
    west, east = np.nanmin(longitude), np.nanmax(longitude)
    if max(-south, north) >= 90 or max(-west, east) > 360:
        raise InputError(
            f"{conventions.name}: longitudes of {west:g} to {east:g} and latitudes of {south:g} to "
            f"{north:g} are not degrees. Check {option('crs')}, and that x is the longitude.",
            subject="crs",
        )
    if east - west > 180:  # the area straddles the meridian where longitudes start again
        around = longitude % 360 if west < 0 else (longitude + 180) % 360 - 180
        west, east = np.nanmin(around), np.nanmax(around)
    middle = (south + north) / 2
    error = np.abs(np.cos(np.radians(middle)) / np.cos(np.radians([south, north])) - 1).max()
    conventions.source["projection"] = f"Mercator about the centre; lengths true within {error:.2%}"
    if error > _SCALE_TOLERANCE:
        conventions.caution(
            f"So large an area distorts lengths by up to {error:.0%}. Give {option('crop')}."
        )
    return f"+proj=merc +lon_0={(west + east) / 2:.6f} +lat_ts={middle:.6f} +ellps=WGS84"


def _scale_factor(system: Any, east: Array, north: Array, conventions: Conventions) -> float:
    """Return the map's scale where it is far from 1, as that of web maps is."""
    centre = [np.array((np.nanmin(v) + np.nanmax(v)) / 2) for v in (east, north)]
    longitude, latitude = convert(system, system.geodetic_crs, *centre)
    factors = import_pyproj().Proj(system).get_factors(longitude, latitude)
    along, across = factors.meridional_scale, factors.parallel_scale
    if abs(along / across - 1) > _SCALE_TOLERANCE:
        conventions.caution(
            f"{system.name} distorts shapes here. Reproject the file, to UTM for one."
        )
    scale = float(np.sqrt(along * across))
    if not abs(scale - 1) > _SCALE_TOLERANCE / 2:
        return 1.0
    conventions.source["projection"] = (
        f"the map's lengths are {scale:.4f} times true, and were corrected"
    )
    return scale


def _symbol(metres: float) -> str | None:
    return next((unit for unit, size in METRES.items() if abs(size / metres - 1) < 1e-7), None)
