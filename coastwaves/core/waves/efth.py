"""The layout of the wavespectra package: `efth(freq, dir)`, with compass directions."""

from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.errors import InputError

_ALIASES = {"freq": ("freq", "frequency"), "dir": ("dir", "direction")}


def unpack_efth(
    efth: Any, shoreward: Any, angle: Any
) -> tuple[np.ndarray, np.ndarray, Any, dict[str, str]]:
    """Frequency, density and angle as `Spectrum` takes them, and how they were understood."""
    efth, freq, compass = _one_spectrum(efth)
    # wavespectra gives a frequency spectrum the lone direction 0.
    if compass and shoreward is None and efth[compass].values.tolist() == [0]:
        efth, compass = efth.squeeze(compass, drop=True), None
    if compass is None:
        if shoreward is not None:
            raise InputError("This spectrum has no directions; give angle, not shoreward.")
        angle = 0.0 if angle is None else checks.number("angle", angle)
        source = {"directions": f"none given, so the sea travels at {angle:g}° from +x"}
        return efth[freq].values, checks.array("efth", efth.values), angle, source
    if angle is not None:
        raise InputError(
            "This spectrum has directions of its own; give shoreward, the compass bearing of +x, "
            "not angle."
        )
    bearing = 90.0 if shoreward is None else checks.number("shoreward", shoreward)
    density = checks.array("efth", efth.transpose(freq, compass).values, ndim=2)
    labels = efth[compass].attrs
    direction = checks.array("dir", efth[compass].values)
    if str(labels.get("units", "")).lower().startswith("rad"):
        direction = np.degrees(direction)
    toward = "to_direction" in str(labels.get("standard_name", ""))
    per_radian = "rad" in str(efth.attrs.get("units", "")).lower()
    source = {
        "directions": f"compass, {'going to' if toward else 'coming from'}",
        "shoreward": f"bearing {bearing:g}°{' (the default: east)' if shoreward is None else ''}",
        "density": f"m²/Hz per {'radian' if per_radian else 'degree'}",
    }
    travel = bearing - direction - (0 if toward else 180)
    return efth[freq].values, density * (np.pi / 180 if per_radian else 1), travel, source


def _one_spectrum(efth: Any) -> tuple[Any, str, str | None]:
    """The array without its other dimensions, and the names of frequency and direction."""
    if "efth" in getattr(efth, "data_vars", ()):
        efth = efth["efth"]
    if hasattr(efth, "data_vars") or not hasattr(efth, "dims"):
        raise InputError(
            f"efth is a {type(efth).__name__} with no variable 'efth'. Give an xarray DataArray "
            "with dimensions freq and dir, or use Spectrum(frequency, density, angle) for arrays."
        )
    for name in _ALIASES["dir"]:
        if name in efth.coords and efth[name].ndim == 0:
            efth = efth.expand_dims(name)
    freq, compass = (
        next((n for n in names if n in efth.dims), None) for names in _ALIASES.values()
    )
    if freq is None or freq not in efth.coords or (compass and compass not in efth.coords):
        raise InputError(
            f"efth has dimensions {efth.dims} and coordinates {tuple(efth.coords)}. Name them "
            "freq (Hz) and dir (degrees), and give both their values."
        )
    others = [name for name in efth.dims if name not in (freq, compass)]
    for name in others:
        if efth.sizes[name] > 1:
            raise InputError(
                f"efth holds {efth.sizes[name]} spectra along {name!r}. Choose one, as in "
                f"efth.isel({name}=0)."
            )
    return efth.squeeze(others, drop=True), freq, compass
