"""Values that mark a missing point, such as -999."""

import numpy as np

from coastwaves.core import checks
from coastwaves.io.conventions import Array, Conventions
from coastwaves.io.options import option

_USUAL = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999, 32767, 32768)
_SMALL = (-99, -99.9, -99.99, -99.999, 99.9, 99.99)
_IMPOSSIBLE = 1e6  # no depth or height is this large, even in millimetres near a coast


def mask_nodata(values: Array, nodata: float | None) -> list[float]:
    """Turn no-data values such as -999 into NaN, in place, and return those that were found.

    A usual no-data value counts only if it stands apart from the other values, so that a real
    depth of 999 m in an ocean grid stays.
    """
    if nodata is not None:
        value = checks.number("nodata", nodata)
        hits = np.isclose(values, value, rtol=1e-7, atol=0)
        values[hits] = np.nan
        return [value] if hits.any() else []
    large = np.abs(values) > 50
    suspects = values[large]
    candidates = np.array([*_USUAL, *np.negative(_USUAL), *_SMALL])
    is_nodata = np.isin(suspects, [candidates, candidates.astype(np.float32)])
    is_nodata |= np.abs(suspects) >= _IMPOSSIBLE
    real, found = suspects[~is_nodata], []
    for value in np.unique(suspects[is_nodata])[:100]:
        if abs(value) < 100:
            apart = real.size == 0 and values.size - suspects.size >= 5
        else:
            apart = not (np.abs(real - value) < 0.25 * abs(value)).any()
        if apart:
            values[values == value] = np.nan
            found.append(float(value))
    return found


def mask_nodata_positions(position: Array) -> None:
    """Blank a no-data position, which unlike a real one at -999 has no neighbours."""
    position[np.abs(position) > 1e9] = np.nan
    if not (position <= -999).any():
        return
    for value in -np.array(_USUAL, float):
        if (hits := position == value).any():
            rest = position[~hits & ~np.isnan(position)]
            if rest.size > 3 and rest.min() - value > -value / 2:
                position[hits] = np.nan


def warn_of_outlier(values: Array, conventions: Conventions) -> None:
    """Warn of an extreme value that stands so far from the others that it may mean no data."""
    for extreme in (np.nanmin(values), np.nanmax(values)):
        others = (values != extreme) & ~np.isnan(values)
        if abs(extreme) < 50 or others.sum() < 6:
            continue
        low = values.min(where=others, initial=np.inf)
        high = values.max(where=others, initial=-np.inf)
        if max(low - extreme, extreme - high) > 3 * (high - low) > 0:
            nodata = option("nodata", f"{extreme:g}", quote=False)
            conventions.caution(
                f"The value {extreme:g} is far from the others, which are {low:g} to {high:g}. "
                f"If it marks a missing point, give {nodata}."
            )


def record_gaps(gaps: Array, masked: list[float], conventions: Conventions) -> None:
    """Record how many points had no value, if any, and the no-data values that marked them."""
    if count := np.count_nonzero(gaps):
        listed = ", ".join(f"{value:g}" for value in masked[:4])
        marked = f" (empty, or marked {listed})" if masked else ""
        points = "1 point" if count == 1 else f"{count} points"
        conventions.source["left out"] = f"{points} without a value{marked}"
