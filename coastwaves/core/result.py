"""What is read back from a result: complex amplitudes, and the bed."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError
from coastwaves.core.report import to_json


def as_complex(result: xr.Dataset, name: str) -> xr.DataArray:
    """A complex amplitude from the modulus and phase that a result stores.

    Args:
        result: Any result.
        name: "reflection", "transmission", "elevation" (in m), or another variable that has a
            partner `<name>_phase`, such as "velocity_x". The quantity at time t is the real part of
            the amplitude times exp(−iωt).

    >>> import coastwaves as cw
    >>> result = cw.solve(cw.beds.booij(), cw.Waves(2.0), "mmse")
    >>> cw.as_complex(result, "reflection").round(2).item()
    (-0.06+0.12j)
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


def bed_of(result: xr.Dataset) -> Profile | Bathymetry:
    """The Profile or Bathymetry that a result was computed on.

    From a sweep over beds, select one case first, as in `bed_of(result.sel(length=1.2))`.

    >>> import coastwaves as cw
    >>> cw.bed_of(cw.solve(cw.beds.booij(2.0), cw.Waves(2.0), "mmse")).x.tolist()
    [0.0, 2.0]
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
        return Bathymetry._from_attributes(stored)
    raise InputError("This dataset carries no bed; give a result of solve, compare or tank.run.")
