"""The one builder of result datasets, and the helpers that read them back."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError, warn
from coastwaves.core.sampling import Sampling
from coastwaves.core.schema import VARIABLES
from coastwaves.core.version import FORMAT_VERSION, __version__
from coastwaves.core.waves.regular import Waves

WAVE_DIMS = ("period", "angle")
CONVENTIONS = (
    "SI units. x is shoreward, y alongshore, z up from still water; depth is positive in water. "
    "Angles are degrees from +x toward +y, the way the wave travels. "
    "Elevation is wave_height/2 cos(phase - omega t), with the incident phase zero at (x0, 0). "
    "Reflection is referred to the bed's first x and transmission to its last."
)


class Report:
    """Collects a solver's arrays and turns them into the common dataset.

    Arrays come with both wave axes, (period, angle), and with the field's points flat. The
    report folds the points to the shape that was asked for, and drops the axis of a period or
    angle that was given as a number. Every name must be declared in `core.schema`.

    `options` are the model's options with their defaults filled in. Without `waves`, as in a
    tank run or an irregular sea, give `gravity`.
    """

    def __init__(
        self,
        model: str,
        bed: Any,
        waves: Waves | None = None,
        where: Sampling | None = None,
        options: Mapping[str, Any] | None = None,
        *,
        gravity: float | None = None,
    ) -> None:
        self._where = where or Sampling()
        self._variables: dict[str, Any] = {}
        self._coordinates: dict[str, Any] = {}
        self._scalar_dims: set[str] = set()
        self._warnings: list[str] = []
        self.attrs: dict[str, Any] = {
            "title": f"coastwaves result: {model}",
            "model": model,
            "options": to_json(options or {}),
            "gravity": waves.gravity if waves else gravity,
            "Conventions": "CF-1.11",
            "wave_conventions": CONVENTIONS,
            "history": f"computed by coastwaves {__version__}",
            "coastwaves_version": __version__,
            "format_version": FORMAT_VERSION,
            **({} if bed is None else bed._attributes()),
        }
        if waves is not None:
            self.attrs |= {"incident_height": waves.height, "deep_water": int(waves.deep_water)}
            for name, values in zip(WAVE_DIMS, (waves.period, waves.angle)):
                self.coordinate(name, values)
                if np.ndim(values) == 0:
                    self._scalar_dims.add(name)
        for name, (dims, values) in self._where.coordinates().items():
            self.coordinate(name, values, dims)

    def coordinate(self, name: str, values: Any, dims: Sequence[str] | None = None) -> None:
        """Add a coordinate: by default its own dimension, or a scalar."""
        values = np.array(values)
        dims = (name,) * values.ndim if dims is None else tuple(dims)
        self._coordinates[name] = (dims, values, VARIABLES[name].attributes())

    def add(self, name: str, dims: Sequence[str], values: Any) -> None:
        """Add a variable. The dimension "field" stands for the flat points of the sampling.

        Complex values become two variables: the modulus `name` and the argument `name_phase`.
        """
        values = np.asarray(values)
        if values.dtype.kind == "c":
            self.add(name, dims, np.abs(values))
            self.add(f"{name}_phase", dims, np.angle(values))
            return
        final: list[str] = []
        shape: list[int] = []
        for dim, size in zip(dims, values.shape, strict=True):
            if dim == "field":
                final += self._where.dims
                shape += self._where.shape
            elif dim not in self._scalar_dims:
                final.append(dim)
                shape.append(size)
        self._variables[name] = (tuple(final), values.reshape(shape), VARIABLES[name].attributes())

    def per_wave(self, name: str, values: Any) -> None:
        """Add a variable of shape (period, angle)."""
        self.add(name, WAVE_DIMS, values)

    def field(self, name: str, values: Any) -> None:
        """Add a field of shape (points,) or (period, angle, points)."""
        self.add(name, ("field",) if np.ndim(values) == 1 else (*WAVE_DIMS, "field"), values)

    def coefficients(self, R: Any, T: Any) -> None:
        """Add complex R and T, each of shape (period, angle)."""
        self.per_wave("reflection", np.asarray(R, dtype=complex))
        self.per_wave("transmission", np.asarray(T, dtype=complex))

    def elevation(self, eta: np.ndarray, height: np.ndarray) -> None:
        """Add the field from complex η (period, angle, points) of a wave of unit amplitude.

        `height` is the incident height at the offshore edge, of shape (period, angle).
        """
        amplification = np.abs(eta)
        self.field("wave_height", amplification * height[..., None])
        self.field("amplification", amplification)
        self.field("phase", np.angle(eta))

    def warn(self, text: str) -> None:
        """Record a validity warning, with the measured figure and the limit."""
        if text and text not in self._warnings:
            self._warnings.append(text)

    def parts(self) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
        """The variables, coordinates and attributes, for a sweep that builds one dataset of all."""
        attrs = self.attrs | {"warnings": "\n".join(self._warnings)}
        return self._variables, self._coordinates, attrs

    def dataset(self) -> xr.Dataset:
        return xr.Dataset(*self.parts())


_ENCODER = json.JSONEncoder(
    default=lambda item: item.tolist() if isinstance(item, np.ndarray | np.generic) else repr(item)
)


def to_json(value: Any) -> str:
    """JSON text for an attribute. Arrays become lists, and other objects their repr."""
    return _ENCODER.encode(value)


def announce(result: xr.Dataset) -> xr.Dataset:
    """Raise the result's recorded warnings as one ValidityWarning, at the user's own line."""
    if text := result.attrs.get("warnings"):
        warn(text)
    return result


def as_complex(result: xr.Dataset, name: str) -> xr.DataArray:
    """A complex amplitude from the modulus and phase that a result stores.

    Parameters
    ----------
    result : Dataset
        Any result.
    name : str
        "reflection", "transmission", "elevation" (in m), or another variable that has a
        partner `<name>_phase`, such as "velocity_x". The quantity at time t is the real part of
        the amplitude times exp(−iωt).
    """
    pairs = {str(n): f"{n}_phase" for n in result.data_vars if f"{n}_phase" in result}
    if "wave_height" in result and "phase" in result:
        pairs["elevation"] = "phase"
    if not pairs:
        raise InputError("This result holds no phases, so it has no complex amplitudes.")
    if name == "elevation" and name not in pairs:
        raise InputError("This result has no elevation with a phase; solve with x or points.")
    checks.choice("name", name, pairs)
    source = result["wave_height" if name == "elevation" else name]
    values = source * (0.5 if name == "elevation" else 1) * np.exp(1j * result[pairs[name]])
    values.attrs = {"units": source.attrs.get("units", "1"), "long_name": f"complex {name}"}
    return values.rename(name)


def stack_beds(beds: Sequence[Any]) -> dict[str, Any]:
    """Attributes that hold all the beds of a sweep: an index in JSON, and their arrays joined."""
    index, arrays, end = [], [], 0
    for bed in beds:
        entry = bed._attributes()
        for name, value in entry.items():
            if isinstance(value, np.ndarray):
                arrays.append(value)
                entry[name], end = [end, end + value.size], end + value.size
        index.append(entry)
    return {"bed_kind": "sweep", "bed_index": to_json(index), "bed_arrays": np.concatenate(arrays)}


def bed_of(result: xr.Dataset) -> Any:
    """The Profile or Bathymetry that a result was computed on.

    From a sweep over beds, select one case first, as in `bed_of(result.sel(length=1.2))`.
    """
    stored = result.attrs
    if stored.get("bed_kind") == "sweep":
        numbers = np.unique(result.coords.get("bed_number", []))
        if len(numbers) != 1:
            raise InputError("This sweep has several beds; select one case with .sel or .isel.")
        stored = {
            name: stored["bed_arrays"][slice(*value)] if isinstance(value, list) else value
            for name, value in json.loads(stored["bed_index"])[int(numbers[0])].items()
        }
    kind = stored.get("bed_kind")
    if kind == "profile":
        return Profile._from_attributes(stored)
    if kind == "bathymetry":
        from coastwaves.core.beds.bathymetry import Bathymetry

        return Bathymetry._from_attributes(stored)
    raise InputError("This dataset carries no bed; give a result of solve, compare or tank.run.")
