"""Grids that carry their own positions: ESRI and Surfer text, GeoTIFF and netCDF."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.errors import InputError
from coastwaves.io.conventions import Array, Conventions
from coastwaves.io.formats.matrices import Matrix, numbers_by_line
from coastwaves.io.formats.model_inputs import beside
from coastwaves.io.geo.georeference import DEGREES
from coastwaves.io.sources import InputFile
from coastwaves.io.tables import cells, headings, layout
from coastwaves.io.text import import_extra, limit_points, read_text

Extent = tuple[float, float, float, float]

_CROP = "Give crop=(west, east, south, north) to read a part."
_ESRI_KEY = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|nodata_value)[\s,;=]+(\S+)",
    re.IGNORECASE,
)
_SURFER_BLANK = 1.7e38


def raster_format(opened: InputFile) -> str | None:
    """Name the kind of grid in a file, if it is one that carries its positions."""
    if opened.binary in ("tiff", "netcdf"):
        return "GeoTIFF" if opened.binary == "tiff" else "netCDF"
    if re.search(rb"(?im)^\s*ncols\b", opened.data[:2000]):
        return "ESRI ASCII grid"
    return "Surfer ASCII grid" if opened.data[:20].lstrip().startswith(b"DSAA") else None


def read_raster(opened: InputFile, kind: str, z: Any, crop: Extent | None) -> Matrix:
    """Read a grid. Of a binary one, only the part that holds `crop` is loaded."""
    opened.conventions.source["format"] = kind
    if kind == "GeoTIFF":
        return _geotiff(opened.path, z, crop, opened.conventions)
    if kind == "netCDF":
        return _netcdf(opened.path, z, crop, opened.conventions)
    opened.refuse_unused(kind, z=z)
    return (_esri if kind.startswith("ESRI") else _surfer)(opened.data, opened.conventions)


def prj_crs(file: Path) -> str | None:
    """Return the coordinate system in the .prj file that goes with a file."""
    path = beside(file, f"{file.stem}.prj")
    text = read_text(path).strip() if path and path.stat().st_size else ""
    return text if "[" in text else None


def within(values: Array, low: float, high: float, degrees: bool = False) -> np.ndarray:
    """Mark the values from `low` to `high`; longitudes count in either convention."""
    return (values - low) % 360 <= high - low if degrees else (values >= low) & (values <= high)


def outside_error(name: str, crop: Extent, east: Array, north: Array) -> InputError:
    """Return the error for a crop that leaves too little."""
    spans = [f"{np.nanmin(v):.9g} to {np.nanmax(v):.9g}" for v in (east, north)]
    return InputError(
        f"crop={crop} leaves too little of {name}, which spans {spans[0]} eastward and "
        f"{spans[1]} northward. Give (west, east, south, north) in those coordinates."
    )


def _esri(data: bytes, conventions: Conventions) -> Matrix:
    keys: dict[str, float] = {}
    skip = 0
    for number, line in enumerate(layout.first_lines(data, 30), 1):
        if found := _ESRI_KEY.match(line):
            value = cells.value(found[2].lower().rstrip(",;").replace(",", "."), ".")
            if value is None or (not np.isfinite(value) and "nodata" not in found[1].lower()):
                raise InputError(
                    f"{conventions.name}, line {number}: {found[2]!r} is not a number."
                )
            keys[found[1].lower().replace("centre", "center")], skip = value, number
    axes = []
    for axis, count in (("x", "ncols"), ("y", "nrows")):
        step = keys.get("cellsize", keys.get(f"d{axis}"))
        start = keys.get(f"{axis}llcenter", keys.get(f"{axis}llcorner"))
        for key, entry in (
            (count, keys.get(count)),
            ("cellsize", step),
            (f"{axis}llcorner", start),
        ):
            if entry is None:
                raise InputError(f"The header of {conventions.name} has no {key}. Add that line.")
        size = checks.whole(f"{count} in {conventions.name}", keys[count])
        limit_points(size * keys.get("nrows", 1) if axis == "x" else size, conventions.name)
        centres = np.arange(size) + (0.0 if f"{axis}llcenter" in keys else 0.5)
        axes.append(start + centres * checks.positive(f"cellsize in {conventions.name}", step))
    values = _filled(
        numbers_by_line(data, conventions.name, skip)[0], axes[1].size, axes[0].size, conventions
    )
    values[values == keys.get("nodata_value")] = np.nan
    return Matrix(values, axes[0][None, :], axes[1][::-1, None])


def _surfer(data: bytes, conventions: Conventions) -> Matrix:
    numbers = numbers_by_line(data, conventions.name)[0]
    if numbers.size < 12:
        raise InputError(f"{conventions.name} ends within its header. Export it again.")
    columns, rows = (checks.whole(f"A size in {conventions.name}", size) for size in numbers[:2])
    values = _filled(numbers[8:], rows, columns, conventions)
    values[values >= _SURFER_BLANK] = np.nan
    east = np.linspace(numbers[2], numbers[3], columns)
    north = np.linspace(numbers[4], numbers[5], rows)
    return Matrix(values, east[None, :], north[:, None])


def _filled(values: Array, rows: int, columns: int, conventions: Conventions) -> Array:
    if values.size != rows * columns:
        raise InputError(
            f"{conventions.name} holds {values.size} values, but its header promises {rows} rows "
            f"of {columns}. It may be cut short; export it again."
        )
    return values.reshape(rows, columns)


def _geotiff(file: Path, band: Any, crop: Extent | None, conventions: Conventions) -> Matrix:
    rasterio = import_extra("rasterio", f"Reading the GeoTIFF {file.name}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(file.resolve(), driver="GTiff") as image:
                return _image(image, band, crop, conventions)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{file.name} is damaged ({error}). Export it again.") from error


def _image(image: Any, band: Any, crop: Extent | None, conventions: Conventions) -> Matrix:
    if image.transform.is_identity:
        raise InputError(
            f"{conventions.name} is an image with no place on a map. Export a GeoTIFF."
        )
    index = _band(image, band, conventions)
    t = image.transform
    rows, columns = np.arange(image.height) + 0.5, np.arange(image.width) + 0.5
    upright = t.b == 0 and t.d == 0
    window = [slice(0, rows.size), slice(0, columns.size)]
    if crop is not None and upright:
        degrees = bool(image.crs and image.crs.is_geographic)
        window = _window(t.c + t.a * columns, t.f + t.e * rows, crop, degrees, conventions.name)
    rows, columns = rows[window[0], None], columns[None, window[1]]
    limit_points(rows.size * columns.size, conventions.name, _CROP)
    stored = image.read(index + 1, window=tuple((s.start, s.stop) for s in window), masked=True)
    values = stored.astype(float).filled(np.nan)
    values[np.isinf(values)] = np.nan
    values *= image.scales[index]
    values += image.offsets[index]
    name = image.descriptions[index] or ""
    conventions.vertical = headings.unit_of(image.units[index] or name)
    conventions.positive, conventions.reason = (
        headings.direction_of(name),
        f"the band is called '{name}'",
    )
    east, north = t.c + t.a * columns, t.f + t.e * rows
    if not upright:
        east, north = east + t.b * rows, north + t.d * columns
    return Matrix(values, east, north, image.crs.to_wkt() if image.crs else None)


def _band(image: Any, band: Any, conventions: Conventions) -> int:
    names = [name or "" for name in image.descriptions]
    if band is None:
        found = [i for i, name in enumerate(names) if headings.direction_of(name)]
        found = [0] if image.count == 1 else found
    else:
        found = [
            i for i, name in enumerate(names) if str(band).lower() in (name.lower(), f"{i + 1}")
        ]
    if len(found) != 1:
        listed = "; ".join(f"{i} {name}".strip() for i, name in enumerate(names, 1))
        raise InputError(
            f"{conventions.name} has the bands {listed}. Choose the bed with z=, by name or "
            "number. A coloured picture of a bed holds no depths."
        )
    conventions.source["z"] = f"band {found[0] + 1} {names[found[0]]}".strip()
    return found[0]


def _window(east: Array, north: Array, crop: Extent, degrees: bool, name: str) -> list[slice]:
    """Return the rows and the columns of a grid that hold a box."""
    kept = [within(north, *crop[2:]), within(east, *crop[:2], degrees)]
    if min(mask.sum() for mask in kept) < 2:
        raise outside_error(name, crop, east, north)
    return [slice(int(mask.argmax()), mask.size - int(mask[::-1].argmax())) for mask in kept]


def _netcdf(file: Path, z: Any, crop: Extent | None, conventions: Conventions) -> Matrix:
    import xarray as xr

    try:
        with xr.open_dataset(
            file.resolve(), engine="netcdf4", decode_times=False, decode_timedelta=False
        ) as dataset:
            return _variable(dataset.squeeze(drop=True), z, crop, conventions)
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{file.name} is not readable netCDF ({error}). Fetch it again."
        ) from error


def _variable(dataset: Any, z: Any, crop: Extent | None, conventions: Conventions) -> Matrix:
    bed = dataset[_bed_name(dataset, z, conventions.name)]
    east, north, degrees = _position_variables(dataset, bed, conventions.name)
    if other := [str(dim) for dim in bed.dims if dim not in east.dims + north.dims]:
        raise InputError(
            f"{conventions.name}: {bed.name!r} holds {bed.sizes[other[0]]} beds along "
            f"{other[0]!r}. Save the one you want in a file of its own."
        )
    if east.ndim == 1 and east.dims != north.dims:
        bed = bed.transpose(*north.dims, *east.dims)
        positions = [
            east.to_numpy().astype(float)[None, :],
            north.to_numpy().astype(float)[:, None],
        ]
        if crop is not None:
            rows, columns = _window(
                positions[0][0], positions[1][:, 0], crop, degrees, conventions.name
            )
            bed, positions = bed[rows, columns], [positions[0][:, columns], positions[1][rows]]
        limit_points(bed.size, conventions.name, _CROP)
    else:
        limit_points(bed.size, conventions.name)
        positions = [v.broadcast_like(bed).transpose(*bed.dims).to_numpy() for v in (east, north)]
    conventions.source.update(x=f"'{east.name}'", y=f"'{north.name}'", z=f"variable '{bed.name}'")
    conventions.horizontal = None if degrees else headings.unit_of(str(east.attrs.get("units", "")))
    conventions.vertical = headings.unit_of(str(bed.attrs.get("units", "")))
    _read_sign(bed, conventions)
    crs = DEGREES if degrees else _grid_mapping(dataset, bed)
    values, east, north = (v.astype(float) for v in (bed.to_numpy(), *positions))
    values[np.isinf(values)] = np.nan
    return Matrix(values, east, north, crs)


def _titles(variable: Any) -> list[str]:
    attrs = variable.attrs
    return [
        str(attrs.get("standard_name", "")),
        str(variable.name),
        str(attrs.get("long_name", "")),
    ]


def _role(variable: Any) -> str | None:
    standard = _titles(variable)[0]
    if standard.startswith("projection_"):
        return standard.split("_")[1]
    if re.search("sea_floor|bedrock|altitude|height_above_(mean|ref|geo)", standard):
        return "other" if standard.startswith("sea_surface") else "elevation"
    units = str(variable.attrs.get("units", "")).lower()
    if found := re.fullmatch(r"degrees?_?([en])(ast|orth)?", units):
        return "longitude" if found[1] == "e" else "latitude"
    return headings.role_of(str(variable.name))


def _bed_name(dataset: Any, z: Any, name: str) -> str:
    numeric = [str(n) for n, v in dataset.variables.items() if v.ndim and v.dtype.kind in "fiu"]
    if z is not None:
        return checks.choice("z", z, numeric)
    numeric = [n for n in numeric if n not in dataset.dims]
    roles = {n: _role(dataset[n]) for n in numeric}
    found = [n for n in numeric if roles[n] in ("depth", "elevation", "vertical")]
    found = found or [n for n in numeric if roles[n] is None and dataset[n].ndim > 1]
    found = [n for n in found if dataset[n].ndim == 2] or found
    if len(found) != 1:
        raise InputError(
            f"{name}: no one variable is the bed. Choose with z= from: {', '.join(numeric)}."
        )
    return found[0]


def _position_variables(dataset: Any, bed: Any, name: str) -> tuple[Any, Any, bool]:
    fitting = [
        dataset[n]
        for n, v in dataset.variables.items()
        if n != bed.name and v.ndim and set(v.dims) <= set(bed.dims) and v.dtype.kind in "fiu"
    ]
    pairs = []
    for roles in (("easting", "northing"), ("x", "y"), ("longitude", "latitude")):
        found = [next((v for v in fitting if _role(v) == role), None) for role in roles]
        if found[0] is not None and found[1] is not None:
            # An axis with no unit that counts 0, 1, 2 is an index, if real positions exist.
            counts = "units" not in found[0].attrs and found[0].dtype.kind != "f"
            pairs.append((counts, (found[0], found[1], roles[0] == "longitude")))
    if not pairs:
        raise InputError(
            f"{name} gives no positions for {bed.name!r}. It needs variables x and y, or lon and "
            "lat; or choose another bed with z=."
        )
    return min(pairs, key=lambda pair: pair[0])[1]


def _read_sign(bed: Any, conventions: Conventions) -> None:
    stated = str(bed.attrs.get("positive", "")).lower()
    if stated in ("up", "down"):
        conventions.positive, conventions.reason = stated, "as its attribute 'positive' says"
        return
    # GMT calls every variable z, whichever way it points, so that name counts last.
    for title in sorted(_titles(bed), key=lambda title: title == "z"):
        if direction := headings.direction_of(title):
            conventions.positive, conventions.reason = (
                direction,
                f"the variable is called '{title}'",
            )
            return


def _grid_mapping(dataset: Any, bed: Any) -> Any:
    mapping = dataset.variables.get(bed.attrs.get("grid_mapping", "crs"))
    attrs = dataset.attrs | (mapping.attrs if mapping is not None else {})
    for key in ("crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "epsg"):
        if key in attrs:
            return str(attrs[key])
    if "grid_mapping_name" not in attrs:
        return None
    pyproj = import_extra("pyproj", "Working with map coordinates")
    try:
        return pyproj.CRS.from_cf(attrs).to_wkt()
    except (pyproj.exceptions.CRSError, KeyError):
        return None
