"""Many results as one dataset, with NaN where a case lacks a value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core.result import Report

Arrays = dict[str, tuple[tuple[str, ...], np.ndarray, dict[str, Any]]]
Parts = tuple[Arrays, Arrays, dict[str, Any]]


def parts_of(result: Report | xr.Dataset) -> Parts:
    """A result's variables, coordinates and attributes."""
    if isinstance(result, Report):
        return result.parts()

    def plain(names: Any) -> Any:
        found = {name: result.variables[name] for name in names}
        return {name: (v.dims, v.values, v.attrs) for name, v in found.items()}

    return plain(result.data_vars), plain(result.coords), result.attrs


def stack(
    cases: Sequence[Parts | None], dims: tuple[str, ...], shape: tuple[int, ...]
) -> tuple[Arrays, Arrays]:
    """The variables and coordinates of `cases`, which fill the new leading `dims` in C order.

    Where the cases differ in a coordinate of their own, such as `mode`, the result has every
    value of it. A dimension with no coordinate is padded to its longest.
    """
    coordinates: Arrays = {}
    uneven: set[str] = set()
    for case in filter(None, cases):
        for name, (on, values, attrs) in case[1].items():
            known = coordinates.setdefault(name, (on, values, attrs))[1]
            if known is values or (known.shape == values.shape and (known == values).all()):
                continue
            if on == (name,):
                coordinates[name] = (on, np.union1d(known, values), attrs)
            uneven.add(name)
    moved = {name for name in uneven if coordinates[name][0] != (name,)}
    holders: dict[str, list[int]] = {}
    for index, parts in enumerate(cases):
        for name in [*parts[0], *moved.intersection(parts[1])] if parts else ():
            holders.setdefault(name, []).append(index)
    variables: Arrays = {}
    for name, indices in holders.items():
        held: list[Any] = [cases[index] for index in indices]
        entries = [case[0].get(name) or case[1][name] for case in held]
        on, first, attrs = max(entries, key=lambda entry: len(entry[0]))
        arrays = [_with_dims(have, values, on, first.shape) for have, values, _ in entries]
        sizes = [
            coordinates[dim][1].size if dim in uneven else max(a.shape[axis] for a in arrays)
            for axis, dim in enumerate(on)
        ]
        is_text = first.dtype.kind in "OU"
        blank = np.array("", dtype=object) if is_text else np.array(np.nan)
        full = np.full((len(cases), *sizes), blank)
        if uneven.isdisjoint(on) and all(a.shape == full.shape[1:] for a in arrays):
            full[indices] = arrays
        else:
            for index, case, array in zip(indices, held, arrays):
                places = [
                    np.searchsorted(coordinates[dim][1], case[1][dim][1])
                    if dim in uneven
                    else np.arange(size)
                    for dim, size in zip(on, array.shape)
                ]
                full[index][np.ix_(*places)] = array
        full = full.astype(str) if is_text else full
        variables[name] = ((*dims, *on), full.reshape(*shape, *sizes), dict(attrs))
    return variables, {name: entry for name, entry in coordinates.items() if name not in moved}


def _with_dims(
    have: tuple[str, ...], values: np.ndarray, want: tuple[str, ...], shape: tuple[int, ...]
) -> np.ndarray:
    if have == want:
        return values
    sizes = dict(zip(want, shape)) | dict(zip(have, values.shape))
    return xr.Variable(have, values).set_dims(sizes).transpose(*want).values
