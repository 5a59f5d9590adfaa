"""The arrays of many reports as one, with NaN where a case lacks a value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core.report import Arrays, Report


def stack(
    cases: Sequence[Report | None], dims: tuple[str, ...], shape: tuple[int, ...]
) -> tuple[Arrays, Arrays]:
    """The variables and coordinates of `cases`, which fill the new leading `dims` in C order.

    Where the cases differ in a coordinate of their own, such as `mode`, the result has every
    value of it. A dimension with no coordinate is padded to its longest.
    """
    coordinates: Arrays = {}
    uneven: set[str] = set()
    # The reports of a batch share one dict of coordinates.
    for own in {id(case.coordinates): case.coordinates for case in cases if case}.values():
        for name, (on, values, attrs) in own.items():
            known = coordinates.setdefault(name, (on, values, attrs))[1]
            if known is values or (known.shape == values.shape and (known == values).all()):
                continue
            if on == (name,):
                coordinates[name] = (on, np.union1d(known, values), attrs)
            uneven.add(name)
    moved = {name for name in uneven if coordinates[name][0] != (name,)}
    holders: dict[str, list[int]] = {}
    for index, one in enumerate(cases):
        for name in [*one.variables, *moved.intersection(one.coordinates)] if one else ():
            holders.setdefault(name, []).append(index)
    variables: Arrays = {}
    for name, indices in holders.items():
        held: list[Any] = [cases[index] for index in indices]
        entries = [case.variables.get(name) or case.coordinates[name] for case in held]
        on, first, attrs = max(entries, key=lambda entry: len(entry[0]))
        arrays = [v if own == on else _with_dims(own, v, on, first.shape) for own, v, _ in entries]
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
                    np.searchsorted(coordinates[dim][1], case.coordinates[dim][1])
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
    sizes = dict(zip(want, shape)) | dict(zip(have, values.shape))
    return xr.Variable(have, values).set_dims(sizes).transpose(*want).values
