"""Units, sign, water level and no-data values: from a file's numbers to depths in metres."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from coastwaves.core import checks
from coastwaves.core.errors import InputError, warn
from coastwaves.io.tables.cells import METRES, unit_named

Array = np.ndarray
Units = str | Sequence[str]

_FLAGS = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999, 32767, 32768)
_SMALL_FLAGS = (-99, -99.9, -99.99, -99.999, 99.9, 99.99)
_BEYOND_EARTH = 1e6  # no depth or height is this large, even in millimetres near a coast


@dataclass
class Statements:
    """What a file says about its own numbers, and the record of how it was understood."""

    name: str
    source: dict[str, str] = field(default_factory=dict)
    positive: str | None = None
    reason: str = ""
    horizontal: str | None = None
    vertical: str | None = None
    notes: list[str] = field(default_factory=list)
    #: False where positions are degrees or carry their own unit, so `units` is for depths alone.
    has_lengths: bool = True
    usual_unit: str = ""

    def caution(self, text: str) -> None:
        """Warn of a doubtful reading, and keep the warning with the bed."""
        self.source["caution"] = " ".join(filter(None, [self.source.get("caution"), text]))
        warn(f"{self.name}: {text}")


def scales(units: Units, told: Statements) -> tuple[float, float]:
    """Return the metres in a horizontal and a vertical unit of the file."""
    asked = _unit_symbols(units)
    stated = [told.horizontal, told.vertical] if told.has_lengths else [told.vertical]
    if len(asked) == 2:
        found, reason = asked, "as asked"
    elif asked != ["m"]:
        fills = None in stated or asked[0] in stated
        found = [unit if unit and fills else asked[0] for unit in stated]
        reason = "as asked" if set(found) == set(asked) else "as asked and as the file says"
    else:
        found, reason = _own_units(stated, told)
    horizontal, vertical = found[0] if told.has_lengths else "m", found[-1]
    both = f"{horizontal} across, {vertical} in the vertical"
    same = horizontal == vertical or not told.has_lengths
    told.source["units"] = f"{vertical if same else both} ({reason})"
    return METRES[horizontal], METRES[vertical]


def horizontal_scale(units: Units, told: Statements) -> float:
    """Return the metres in a unit of a file that has positions alone."""
    if not told.has_lengths:
        return 1.0
    told.vertical = told.horizontal
    return scales(units, told)[0]


def _unit_symbols(units: Units) -> list[str]:
    words = units.split(",") if isinstance(units, str) else units
    if isinstance(words, list | tuple) and len(words) in (1, 2):
        symbols = [symbol for word in words if (symbol := unit_named(str(word)))]
        if len(symbols) == len(words):
            return symbols
    raise InputError(
        f"units={units!r} is not a unit of length. Use one of {', '.join(METRES)}, or a "
        "horizontal and a vertical one such as 'm,ft'."
    )


def _own_units(stated: list[str | None], told: Statements) -> tuple[list[str], str]:
    known = [unit for unit in stated if unit]
    if len(known) == len(stated):
        return known, "as the file says"
    if known and known[0] in ("ft", "usft"):
        pair = ",".join(unit or "m" for unit in stated)
        raise InputError(
            f"{told.name} gives one of its columns in feet and no unit for the other. Give "
            f"units={known[0]!r} if both are in feet, or units={pair!r} if not."
        )
    notes = " ".join(told.notes).lower()
    if not known and re.search(
        r"\b(in|units?\W*) *(us survey )?(feet|ft)\b|[(\[](feet|ft)\b", notes
    ):
        if re.search(r"\bmet(er|re)s\b|[(\[]m[)\]]", notes):
            raise InputError(
                f"The title of {told.name} speaks of both feet and metres. Give the horizontal "
                "and the vertical unit, such as units='m,ft' or units='m,m'."
            )
        return ["ft"] * len(stated), "as the file's title says"
    if other := re.search(
        r"(\bin |\bunits?\W+|[(\[])(cm|mm|km|fathoms?|(centi|milli|kilo)met)", notes
    ):
        told.caution(
            f"Its title says {other[0].strip('([')!r}, but columns that state no unit were read as "
            "metres. Give the horizontal and the vertical unit, such as units='m,cm'."
        )
    return [unit or "m" for unit in stated], f"assumed where the file does not say{told.usual_unit}"


def blank_flags(values: Array, nodata: float | None) -> list[float]:
    """Turn no-data values such as -999 into NaN, in place, and return those that were found.

    A usual flag counts only if it stands apart from the other values, so that a real depth of
    999 m in an ocean grid stays.
    """
    if nodata is not None:
        flag = checks.number("nodata", nodata)
        hits = np.isclose(values, flag, rtol=1e-7, atol=0)
        values[hits] = np.nan
        return [flag] if hits.any() else []
    large = np.abs(values) > 50
    suspects = values[large]
    candidates = np.array([*_FLAGS, *np.negative(_FLAGS), *_SMALL_FLAGS])
    flagged = np.isin(suspects, [candidates, candidates.astype(np.float32)])
    flagged |= np.abs(suspects) >= _BEYOND_EARTH
    real, found = suspects[~flagged], []
    for flag in np.unique(suspects[flagged])[:100]:
        if abs(flag) < 100:
            apart = real.size == 0 and values.size - suspects.size >= 5
        else:
            apart = not (np.abs(real - flag) < 0.25 * abs(flag)).any()
        if apart:
            values[values == flag] = np.nan
            found.append(float(flag))
    return found


def blank_position_flags(position: Array) -> None:
    """Blank a no-data position, which unlike a real one at -999 has no neighbours."""
    position[np.abs(position) > 1e9] = np.nan
    if not (position <= -999).any():
        return
    for flag in -np.array(_FLAGS, float):
        if (hits := position == flag).any():
            rest = position[~hits & ~np.isnan(position)]
            if rest.size > 3 and rest.min() - flag > -flag / 2:
                position[hits] = np.nan


def hear_terrain(values: Array, told: Statements) -> None:
    """Take a map's grid as elevations if it is mostly land, known by being rougher than the sea."""
    if values.ndim != 2 or min(values.shape) < 5:
        return
    rows = values[:: 1 + values.size // 10**6]
    bends = np.abs(np.diff(rows, 2, axis=1))
    above, below = (side[:, :-2] & side[:, 1:-1] & side[:, 2:] for side in (rows > 0, rows < 0))
    mostly_above = above.sum() > below.sum() > 0.05 * above.sum()
    if mostly_above and bends[above].mean() > 1.5 * bends[below].mean() + 1e-3:
        told.positive = "up"
        told.reason = "the positive ones are the rougher, as land is beside the sea"


def doubt_outlier(values: Array, told: Statements) -> None:
    """Warn of an extreme value that stands so far from the others that it may mean no data."""
    for extreme in (np.nanmin(values), np.nanmax(values)):
        others = (values != extreme) & ~np.isnan(values)
        if abs(extreme) < 50 or others.sum() < 6:
            continue
        low, high = (
            values.min(where=others, initial=np.inf),
            values.max(where=others, initial=-np.inf),
        )
        if max(low - extreme, extreme - high) > 3 * (high - low) > 0:
            told.caution(
                f"The value {extreme:g} is far from the others, which are {low:g} to {high:g}. "
                f"If it marks a missing point, give nodata={extreme:g}."
            )


def describe_gaps(count: int, flags: list[float], noun: str) -> str:
    """Say how many points had no value."""
    marked = f" (empty, or marked {', '.join(f'{flag:g}' for flag in flags[:4])})" if flags else ""
    return f"{count} {noun}{'' if count == 1 else 's'} without a value{marked}"


def to_depth(
    metres: Array,
    positive: str | None,
    water_level: float,
    told: Statements,
    weights: Array | None = None,
) -> Array:
    """Return depths below still water. `weights` is the length that each value stands for."""
    level = checks.number("water_level", water_level)
    valid = metres[~np.isnan(metres)] if np.isnan(metres).any() else metres
    if positive is not None:
        positive, reason = checks.choice("positive", positive, ("up", "down")), "as asked"
    elif told.positive is not None:
        positive, reason = told.positive, told.reason
    else:
        positive, reason = _sign_from_values(valid, level, told, weights)
    meaning = "elevations" if positive == "up" else "depths"
    told.source["positive"] = f"{positive}: the values are {meaning} ({reason})"
    told.source["water_level"] = f"{level:g} m above the file's datum"
    depth = level - metres if positive == "up" else level + metres
    if not (depth > 0).any():
        raise InputError(
            f"{told.name} has no point under water: its values, {valid.min():g} to "
            f"{valid.max():g} m, were read as {meaning} ({reason}) with the water at {level:g} m. "
            f"Give positive={'down' if positive == 'up' else 'up'!r} or another water_level=."
        )
    if positive == "down" and reason == told.reason and np.mean(valid < 0) > 0.5:
        told.caution(
            f"The values were read as depths ({reason}), but most are negative and so dry. "
            "If they are elevations, give positive='up'."
        )
    return depth


def _sign_from_values(
    values: Array, level: float, told: Statements, weights: Array | None
) -> tuple[str, str]:
    below, above = np.count_nonzero(values < 0), np.count_nonzero(values > 0)
    notes = " ".join(told.notes).lower()
    says_up, says_down = "elevation" in notes, "depth" in notes
    doubt = ""
    if below > above:
        if not (says_down and not says_up and above > below / 4):
            return "up", "most are negative"
        doubt = "most are negative, but its title speaks of depth"
    elif says_up != says_down and above:
        return ("up" if says_up else "down"), "as the file's title says"
    elif below == above:
        doubt = "as many are negative as positive"
    elif -values.min() > values.max():
        doubt = "most are positive, but the largest in size is negative"
    elif weights is not None and weights[values < 0].sum() > weights[values > 0].sum():
        doubt = "most are positive, but they are negative over most of its length"
    elif level > np.median(values):
        doubt = f"most are positive, but also below water_level={level:g}"
    if doubt:
        raise InputError(
            f"{told.name} does not say whether its values are depths or elevations, and {doubt}. "
            "Give positive='up' for elevations or positive='down' for depths."
        )
    if below > above / 2:
        told.caution(
            f"The values were read as depths, but {below / values.size:.0%} are negative. "
            "If they are elevations, give positive='up'."
        )
    return "down", "most are positive"
