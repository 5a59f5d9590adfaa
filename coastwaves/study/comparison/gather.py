"""Runs every model on every bed of a comparison, and gathers the results in one dataset."""

import json
import re
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from coastwaves.core.errors import InputError, NotApplicableError, SolverError
from coastwaves.core.result import Report, announce, stack_beds, to_json
from coastwaves.core.sampling import Sampling
from coastwaves.core.schema import VARIABLES
from coastwaves.core.waves.regular import Waves
from coastwaves.study.comparison.lineup import Entry
from coastwaves.study.comparison.stack import Arrays, Parts, stack
from coastwaves.study.execution.batches import run_rows
from coastwaves.study.solve import Case, check_inputs

_LENGTHS = ("length", "depth", "height", "width", "amplitude", "distance", "radius", "smoothing")
_OWN_POINTS = (
    "The cases chose different points, so each has NaN at the others'. Give x or points to "
    "compare their fields."
)


class Grid(NamedTuple):
    """The swept values, and the bed and shared options of each of their combinations."""

    axes: dict[str, list[Any]]
    beds: list[Any]
    options: list[dict[str, Any]]


def tabulate(
    grid: Grid,
    waves: Any,
    entries: list[Entry],
    where: Sampling,
    executor: Any,
    store: Any,
    progress: bool | None,
) -> xr.Dataset:
    for bed in grid.beds:
        check_inputs(bed, waves)
    rows = [
        [
            NotApplicableError(obstacle)
            if (obstacle := entry.obstacle(shared))
            else Case(bed, waves, entry.model.name, where, entry.with_shared(shared))
            for bed, shared in zip(grid.beds, grid.options)
        ]
        for entry in entries
    ]
    outcomes = run_rows(rows, executor, store, progress)
    results = [None if isinstance(o, BaseException) else o for o in outcomes]
    frame = Report("comparison", None, waves if isinstance(waves, Waves) else None, where)
    frame.attrs["gravity"] = waves.gravity
    status = [_reason(o) if isinstance(o, BaseException) else "ok" for o in outcomes]

    taken = set().union(
        *(names for p in [*filter(None, results), frame.parts()] for names in p[:2])
    )
    axes = {
        f"swept_{n}" if n in {*taken, "status", "distance"} else n: v for n, v in grid.axes.items()
    }
    dims, shape = ("model", *axes), (len(entries), *map(len, axes.values()))
    variables, coordinates = stack(results, dims, shape)
    coordinates = frame.parts()[1] | coordinates
    variables["status"] = _named("status", dims, np.reshape(status, shape))
    if not any(results):
        on = tuple(name for name in ("period", "angle") if coordinates.get(name, ((),))[0])
        blank = np.full((*shape, *(coordinates[name][1].size for name in on)), np.nan)
        for name in ("reflection", "transmission", "error_estimate"):
            variables[name] = _named(name, (*dims, *on), blank.copy())
    coordinates["model"] = _named("model", ("model",), [entry.label for entry in entries])
    coordinates["theory"] = _named("theory", ("model",), [entry.model.name for entry in entries])
    for name, values in axes.items():
        units = "m" if any(word in name for word in _LENGTHS) else "1"
        words = name.removeprefix("swept_").replace("_", " ")
        coordinates[name] = ((name,), np.array(values), {"units": units, "long_name": words})

    attrs = _attributes(frame.attrs, results, entries)
    if all(bed is grid.beds[0] for bed in grid.beds):
        attrs |= grid.beds[0]._attributes()
    else:
        attrs |= stack_beds(grid.beds)
        numbers = np.arange(len(grid.beds), dtype=np.int32).reshape(shape[1:])
        coordinates["bed_number"] = _named("bed_number", dims[1:], numbers)
    each = len(grid.beds)
    solved = [any(results[i * each : (i + 1) * each]) for i in range(len(entries))]
    best = max(range(len(entries)), key=lambda i: (solved[i], entries[i].rank(grid.options[0])))
    attrs["reference_model"] = entries[best].label
    variables["distance"] = _named("distance", *_distance(variables, best, where))
    attrs["warnings"] = _warnings(entries, results, status)
    lines = {parts[1]["x"][1].tobytes() for parts in results if parts and "x" in parts[1]}
    if len(lines) > 1:
        attrs["warnings"] = f"{attrs['warnings']}\n{_OWN_POINTS}".strip()
    return announce(xr.Dataset(variables, coordinates, attrs))


def _named(name: str, dims: tuple[str, ...], values: Any) -> Any:
    return dims, np.asarray(values), VARIABLES[name].attributes()


def _reason(error: BaseException) -> str:
    if isinstance(error, NotApplicableError):
        return f"does not apply: {error}"
    known = isinstance(error, InputError | SolverError)
    return f"failed: {error}" if known else f"failed: {type(error).__name__}: {error}"


def _attributes(
    own: dict[str, Any], results: list[Parts | None], entries: list[Entry]
) -> dict[str, Any]:
    """The comparison's own attributes, each label's options, and whatever the cases agree on."""
    agreed: dict[str, Any] = {}
    disputed = {"warnings", *own}
    for _, _, attrs in filter(None, results):
        for name in attrs.keys() - disputed:
            value, known = attrs[name], agreed.setdefault(name, attrs[name])
            if "bed_" in name or not (value is known or np.array_equal(value, known)):
                disputed.add(name)
    each = len(results) // len(entries)
    options = []
    for i, entry in enumerate(entries):
        texts = {parts[2]["options"] for parts in results[i * each : (i + 1) * each] if parts}
        used = [json.loads(text) for text in sorted(texts)] or [entry.options]
        options.append({k: v for k, v in used[0].items() if all(u.get(k) == v for u in used)})
    labelled = to_json({entry.label: chosen for entry, chosen in zip(entries, options)})
    kept = {name: agreed[name] for name in sorted(agreed.keys() - disputed)}
    return own | kept | {"options": labelled}


def _distance(variables: Arrays, best: int, where: Sampling) -> tuple[tuple[str, ...], np.ndarray]:
    """Each model's distance from model `best`: in R, or failing that in the field."""
    dims, gap = variables["status"][0], np.full(variables["status"][1].shape, np.nan)
    if "reflection" in variables:
        dims, R, _ = variables["reflection"]
        if "reflection_phase" in variables and variables["reflection_phase"][0] == dims:
            R = R * np.exp(1j * variables["reflection_phase"][1])
        gap = np.abs(R - R[best])
    if where.dims and "amplification" in variables:
        on, field, _ = variables["amplification"]
        kept = on[: -len(where.dims)]
        if kept == dims or "reflection" not in variables:
            apart = np.abs(field - field[best]).reshape(*field.shape[: len(kept)], -1)
            largest = np.fmax.reduce(apart, axis=-1)
            dims, gap = kept, np.where(np.isnan(gap), largest, gap) if kept == dims else largest
    return dims, gap


def _warnings(entries: list[Entry], results: list[Parts | None], status: list[str]) -> str:
    """Each kind of warning once per model: its first wording, and how many cases have it."""
    each, lines = len(results) // len(entries), []
    for i, entry in enumerate(entries):
        kinds: dict[str, list[str]] = {}
        for j in range(i * each, (i + 1) * each):
            parts = results[j]
            texts = parts[2]["warnings"].splitlines() if parts else [f"{entry.label} {status[j]}"]
            for text in texts:
                kinds.setdefault(re.sub(r"[-+]?\d[\d.e+-]*", "", text), []).append(text)
        for texts in kinds.values():
            count = f" ({len(texts)} of {each} cases; this is the first.)" if len(texts) > 1 else ""
            lines.append(texts[0] + count)
    return "\n".join(dict.fromkeys(lines))
