"""Plan-view beds from soundings, rasters and models' matrices."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.errors import InputError
from coastwaves.io.conventions import Array, Conventions, Units
from coastwaves.io.formats import rasters
from coastwaves.io.formats.matrices import Matrix, Spacing, is_matrix, read_matrix
from coastwaves.io.formats.outline_formats import refuse_outline
from coastwaves.io.formats.rasters import Extent
from coastwaves.io.geo import georeference as geo
from coastwaves.io.geo import orientation
from coastwaves.io.nodata import mask_nodata, record_gaps, warn_of_outlier
from coastwaves.io.sources import InputFile, open_file
from coastwaves.io.tables import columns, soundings
from coastwaves.io.tables.table import Column
from coastwaves.io.text import PathLike

# How far, in degrees, the bed may shoal from the file's axes and still keep them. Turning a grid
# makes soundings of it, and turning a site's own axes loses the names of its points.
_TOLERANCE_MODEL, _TOLERANCE_GRID, _TOLERANCE_SOUNDINGS = 45.0, 15.0, 2.0
_FAR = 1e4  # metres from the origin beyond which coordinates are a map's, not a site's


def read_bathymetry(
    path: PathLike,
    x: Column | None = None,
    z: Column | None = None,
    positive: str | None = None,
    units: Units = "m",
    water_level: float = 0.0,
    offshore: str | float | None = None,
    select: Mapping[Column, object] | None = None,
    spacing: Spacing | None = None,
    *,
    y: Column | None = None,
    crs: Any = None,
    crop: Sequence[float] | None = None,
    box: Sequence[float] | None = None,
    shape: Sequence[int] | None = None,
    nodata: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Bathymetry:
    """Read a plan-view bed, and turn it so that x is shoreward.

    The file is a table of soundings (XYZ, CSV, Excel), an ESRI or Surfer ASCII grid, a GeoTIFF,
    netCDF, or a matrix of XBeach, Delft3D or SWAN.

    Parameters
    ----------
    path
        The file. Its format is found from its content.
    x, y, z
        A table's columns of easting or longitude, northing or latitude, and the bed. `z` also
        names a netCDF variable or a GeoTIFF's band.
    positive, units, water_level, nodata, sheet, decimal, encoding
        As in `read_profile`. Degrees, and a coordinate system's lengths, need no `units`.
    offshore
        The side on which the sea lies: ``"west"``, ``"northeast"`` and so on, a bearing in
        degrees clockwise from north, or a matrix's ``"first"`` or ``"last"`` column. By default
        x points the way the bed shoals.
    select
        ``{column: value}``: the rows of a table to keep.
    spacing
        For a matrix without positions, the step along a row, then that between rows.
    crs
        The coordinate system, such as ``"EPSG:32631"``; ``"local"`` for plain lengths.
    crop
        (west, east, south, north) in the file's own coordinates: the part to read.
    box
        (x0, x1, y0, y1) in metres: the part of the turned bed to keep.
    shape
        (rows, columns) of a matrix whose lines do not show it.

    Returns
    -------
    Bathymetry
        In metres, with the file's own points. ``source`` records every choice made, and
        ``georeference`` lets `to_map` put results back on the map.
    """
    window, kept = _box("crop", crop), _box("box", box)
    opened = open_file(path, sheet, decimal, encoding)
    conventions = opened.conventions
    points, is_model = _read(opened, (x, y, z), select, spacing, shape, crs, window)
    masked = mask_nodata(points.values, nodata)
    crs = _system(opened, crs, points, is_model)
    if window is not None:
        points = _cropped(points, window, crs, conventions)
    points = _tidied(points, masked, conventions)
    assert points.east is not None and points.north is not None
    warn_of_outlier(points.values, conventions)
    frame = geo.georeference_for(crs, points.east, points.north, conventions)
    across, up = conventions.scales(units)
    frame["unit"] *= across
    values = np.multiply(points.values, up, out=points.values)
    if positive is None and conventions.positive is None and crs is not None:
        conventions.infer_sign_from_roughness(values)
    depth = conventions.to_depth(values, positive, water_level)
    east, north = geo.project(frame, points.east, points.north)
    del points, values
    bed_x, bed_y = _turned(east, north, depth, frame, offshore, is_model, conventions)
    bed_x, bed_y, depth = _arranged(bed_x, bed_y, depth, kept, conventions)
    bed = Bathymetry(bed_x, bed_y, depth, name=opened.path.stem, georeference=frame)
    if not bed.is_grid:
        soundings.note_coverage(bed.x, bed.y, conventions)
    bed.source.update(conventions.source)
    return bed


def _box(name: str, given: Sequence[float] | None) -> Extent | None:
    if given is None:
        return None
    edges = checks.array(name, given).tolist()
    if len(edges) != 4 or edges[0] >= edges[1] or edges[2] >= edges[3]:
        order = "west, east, south, north" if name == "crop" else "x0, x1, y0, y1"
        raise InputError(f"{name}={tuple(edges)} is not a box. Give four numbers: {order}.")
    return edges[0], edges[1], edges[2], edges[3]


def _read(
    opened: InputFile,
    named: tuple[Column | None, Column | None, Column | None],
    select: object,
    spacing: Spacing | None,
    shape: Sequence[int] | None,
    crs: Any,
    crop: Extent | None,
) -> tuple[Matrix, bool]:
    """Return the values and positions as the file has them, and whether it is a model's matrix."""
    x, y, z = named
    conventions = opened.conventions
    if kind := rasters.raster_format(opened):
        opened.refuse_unused(kind, x=x, y=y, select=select, spacing=spacing, shape=shape)
        return rasters.read_raster(opened, kind, z, crop), False
    refuse_outline(opened)
    bare = shape is not None or spacing is not None
    if opened.data and named == (None,) * 3 and (bare or is_matrix(opened.path, opened.data, None)):
        opened.refuse_unused("a matrix", select=select)
        matrix = read_matrix(opened.path, opened.data, conventions, spacing, shape)
        rows, length = matrix.values.shape
        if min(rows, length) < 2:
            raise InputError(
                f"{conventions.name} is a single row or column of values. Give shape=(rows, "
                "columns), or read it as a profile."
            )
        if matrix.east is None:
            raise InputError(
                f"{conventions.name} is a matrix of {rows} rows of {length} values with no "
                "positions, and no grid of that size is beside it. Give spacing=, the step along a "
                "row and then that between rows."
            )
        return matrix, True
    opened.refuse_unused("a table of soundings", spacing=spacing, shape=shape)
    table = opened.table()
    if select is not None:
        columns.apply_select(table, select)
    return soundings.table_soundings(table, x, y, z, crs, conventions), False


def _system(opened: InputFile, crs: Any, points: Matrix, is_model: bool) -> Any:
    """Return the coordinate system that the user, the file, its .prj or its numbers give."""
    assert points.east is not None and points.north is not None
    reason = "as asked"
    if crs is None and (points.crs is None or points.values.ndim == 1):
        crs, reason = rasters.prj_crs(opened.path), "as its .prj file says"
    if crs is None:
        crs, reason = points.crs, "as the file says"
    unstated = crs is None and points.values.ndim == 2 and not opened.conventions.horizontal
    if unstated and geo.looks_like_degrees(points.east, points.north, points.values):
        crs = geo.DEGREES
    if crs is None or crs == geo.LOCAL:
        opened.conventions.source["coordinates"] = "lengths, with the file's x taken as east"
        return None
    if crs == geo.DEGREES and reason != "as asked":
        opened.conventions.source["coordinates"] = "degrees, taken as WGS 84"
    else:
        opened.conventions.source["coordinates"] = f"{geo.coordinate_system(crs).name} ({reason})"
    return crs


def _cropped(points: Matrix, crop: Extent, crs: Any, conventions: Conventions) -> Matrix:
    assert points.east is not None and points.north is not None
    degrees = crs is not None and geo.coordinate_system(crs).is_geographic
    inside = (
        rasters.within(points.east, *crop[:2], degrees),
        rasters.within(points.north, *crop[2:]),
    )
    part = _part(points.east, points.north, points.values, *inside)
    if part is None:
        raise rasters.outside_error(conventions.name, crop, points.east, points.north)
    conventions.source["crop"] = "{:.9g} to {:.9g} eastward, {:.9g} to {:.9g} northward".format(
        *crop
    )
    return Matrix(part[2], part[0], part[1])


def _part(
    x: Array, y: Array, values: Array, in_x: np.ndarray, in_y: np.ndarray
) -> tuple[Array, Array, Array] | None:
    """Return the points inside both ranges, a grid's as a grid; None if too few are."""
    if x.shape != y.shape:
        x, y, values = x[:, in_x[0]], y[in_y[:, 0]], values[np.ix_(in_y[:, 0], in_x[0])]
        return (x, y, values) if min(values.shape) > 1 else None
    inside = in_x & in_y
    return (x[inside], y[inside], values[inside]) if inside.sum() > 2 else None


def _tidied(points: Matrix, masked: list[float], conventions: Conventions) -> Matrix:
    """Return a grid with its axes where the points lie on one, and otherwise sound points."""
    values, east, north = points.values, points.east, points.north
    assert east is not None and north is not None
    gaps = np.isnan(values) | np.isnan(east) | np.isnan(north)
    if values.size - gaps.sum() < 3:
        raise InputError(
            f"{conventions.name} has fewer than three points with a value. Check the file."
        )
    conventions.source["points"] = f"{values.size} read"
    record_gaps(gaps, masked, conventions)
    if values.ndim == 1:
        if gaps.any():
            points = Matrix(values[~gaps], east[~gaps], north[~gaps])
        return soundings.merged(points, conventions)
    if (east == east[:1]).all() and (north == north[:, :1]).all():
        return Matrix(values, east[:1], north[:, :1])
    values[gaps] = np.nan
    return points


def _turned(
    east: Array,
    north: Array,
    depth: Array,
    frame: dict[str, Any],
    offshore: str | float | None,
    is_model: bool,
    conventions: Conventions,
) -> tuple[Array, Array]:
    """Settle the frame's rotation and origin, and return the positions in it."""
    row = _row_direction(east, north) if depth.ndim == 2 else None
    reach = max(max(np.nanmax(v), -np.nanmin(v)) for v in (east, north)) * frame["unit"]
    on_map = bool(frame["crs"]) or reach > _FAR
    if offshore is not None:
        rotation, reason = orientation.rotation_for_offshore(offshore, row), "as asked"
    else:
        tolerance = _TOLERANCE_SOUNDINGS if on_map and row is None else _TOLERANCE_GRID
        tolerance = _TOLERANCE_MODEL if is_model else tolerance
        rotation, reason = orientation.infer_rotation(
            east, north, depth, row or 0.0, tolerance, conventions
        )
    frame["rotation"] = rotation = float(rotation)
    conventions.source["offshore"] = orientation.describe_rotation(rotation, reason)
    x, y = geo.map_to_bed(frame, east, north)
    if on_map:
        corner = np.nanmin(x), np.nanmin(y)
        frame["origin"] = [float(v) / frame["unit"] for v in geo.rotate(*corner, rotation)]
        x, y = x - corner[0], y - corner[1]
        at = geo.bed_to_map(frame, np.zeros(()), np.zeros(()))
        conventions.source["origin"] = f"x = y = 0 at {at[0]:.9g}, {at[1]:.9g} on the map"
    elif rotation:
        conventions.source["origin"] = f"the file's own, with its axes turned by {rotation:g}°"
    return x, y


def _row_direction(east: Array, north: Array) -> float:
    along = [np.nanmean(np.diff(v, axis=1)) if v.shape[1] > 1 else 0.0 for v in (east, north)]
    return round(float(np.degrees(np.arctan2(along[1], along[0]))), 6)


def _arranged(
    x: Array, y: Array, depth: Array, box: Extent | None, conventions: Conventions
) -> tuple[Array, Array, Array]:
    """Return a grid with ascending axes if the turned points make one, and else soundings."""
    if depth.ndim == 2:
        if 45 < abs(_row_direction(x, y)) < 135:
            x, y, depth = x.T, y.T, depth.T
        x, y, depth = _as_grid(x, y, depth) or _as_soundings(x, y, depth)
    if box is not None:
        part = _part(x, y, depth, rasters.within(x, *box[:2]), rasters.within(y, *box[2:]))
        if part is None or not (part[2] > 0).any():
            raise InputError(
                f"box={box} leaves no water of {conventions.name}, where x is {x.min():g} to "
                f"{x.max():g} and y is {y.min():g} to {y.max():g} m. Give (x0, x1, y0, y1) within "
                "those."
            )
        x, y, depth = part
        conventions.source["box"] = "x {:g} to {:g} m, y {:g} to {:g} m".format(*box)
    return x.ravel(), y.ravel(), depth


def _as_grid(x: Array, y: Array, depth: Array) -> tuple[Array, Array, Array] | None:
    """Return axes for points that lie on lines of x and y to a hundredth of their spacing."""
    axes = []
    for values, along in ((x, 0), (y, 1)):
        axis = (
            values.mean(axis=along) if np.ptp(values, axis=along).any() else values.take(0, along)
        )
        steps = np.diff(np.sort(axis))
        if axis.size < 2 or not np.ptp(values, axis=along).max() < 0.01 * steps.min():
            return None
        axes.append(axis)
    order = [np.argsort(axis) for axis in axes]
    return axes[0][None, order[0]], axes[1][order[1], None], depth[np.ix_(order[1], order[0])]


def _as_soundings(x: Array, y: Array, depth: Array) -> tuple[Array, Array, Array]:
    known = ~np.isnan(depth)
    x, y = (np.broadcast_to(values, depth.shape)[known] for values in (x, y))
    return x, y, depth[known]
