"""An irregular sea at berths. Variances add point by point, before any mean or maximum."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core.beds.profile import Profile
from coastwaves.core.beds.shore import SHORE_FRACTION
from coastwaves.core.dispersion import wavenumber
from coastwaves.core.errors import InputError
from coastwaves.core.result import Report, to_json
from coastwaves.core.sampling import Sampling
from coastwaves.planview.geometry.probes import berth_outlines, berth_points
from coastwaves.study.solve import Case

_PER_WAVELENGTH = 24  # at the sea's peak


def sea_at_berths(case: Case, solve_sea: Callable[[Case], xr.Dataset]) -> xr.Dataset:
    """`solve_sea` at the case's own points and at points over its berths."""
    outlines, where = berth_outlines(case.options["berths"]), case.where
    plain = replace(case, options={**case.options, "berths": None})
    if not outlines:
        return solve_sea(plain)
    samples = [berth_points(z, _spacing(case.bed, case.waves, z)) for z in outlines.values()]
    z = np.concatenate([where.px + 1j * where.py, *(points for points, _ in samples)])
    flat = solve_sea(replace(plain, where=Sampling(points=np.column_stack([z.real, z.imag]))))

    out = Report(case.model, None, None, where)
    for name, field in flat.data_vars.items():
        if where.size and "point" in field.dims:
            out.field(str(name), field.values[: where.size])
    ends = np.cumsum([where.size, *(weight.size for _, weight in samples)])
    means, largest = [], []
    for name, (_, weight), size in zip(
        outlines, samples, np.split(flat["amplification"].values, ends)[1:]
    ):
        wet = np.isfinite(size)
        if not weight[wet].any():
            raise InputError(f"berths has {name!r} on land; give vertices in the water.")
        means.append(np.average(size[wet], weights=weight[wet]))
        largest.append(size[wet].max())
    out.coordinate("berth", list(outlines))
    out.add("berth_mean", ("berth",), means)
    out.add("berth_max", ("berth",), largest)
    drawn = {name: np.column_stack([z.real, z.imag]) for name, z in outlines.items()}
    options = to_json(json.loads(flat.attrs["options"]) | {"berths": drawn})
    variables, coordinates, _ = out.parts()
    result = flat.drop_dims("point").assign_coords(coordinates).assign(variables)
    return result.assign_attrs(options=options)


def _spacing(bed: Any, sea: Any, outline: np.ndarray) -> float:
    at = (outline.real,) if isinstance(bed, Profile) else (outline.real, outline.imag)
    depth = np.fmax.reduce([*bed.depth_at(*at), SHORE_FRACTION * np.nanmax(bed.depth)])
    return 2 * np.pi / float(wavenumber(sea.peak_period, depth, sea.gravity)) / _PER_WAVELENGTH
