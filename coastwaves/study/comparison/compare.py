"""Several theories side by side, on one bed or on a family of beds."""

import inspect
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core.errors import InputError
from coastwaves.core.sampling import Sampling
from coastwaves.study.comparison.gather import Grid, tabulate
from coastwaves.study.comparison.lineup import check_shared, lineup, option_names

_LISTS = ("z", "structures", "nodes", "berths", "region")  # each one value, though a sequence


def compare(
    bed: Any,
    waves: Any,
    models: Any = None,
    x: Any = None,
    y: Any = None,
    points: Any = None,
    *,
    executor: Any = None,
    store: Any = None,
    progress: bool | None = None,
    **options: Any,
) -> xr.Dataset:
    """Send the same waves over one bed in several theories.

    Parameters
    ----------
    bed, waves, x, y, points
        As for `solve`.
    models : list or dict, optional
        Names, or pairs of a name and options: `["mse", ("coupled_mode", {"modes": 8})]`. A dict
        gives each its label: `{"Berkhoff": ("mse", {"matching": "classical"}), "new": "mse"}`.
        By default "mse", "mmse", "coupled_mode" and "full_linear".
    executor : Executor, dask Client or "serial", optional
        Where the cases run. By default all cores are used where that pays.
    store : path, optional
        A folder that keeps finished cases, so that a rerun does only the rest.
    progress : bool, optional
        Whether to show a bar. By default long work shows one in a terminal or notebook.
    **options
        Options for every model that has them, such as `tolerance` or `wall`.

    Returns
    -------
    xarray.Dataset
        The common dataset along a new dimension `model`. `status` is "ok", or says why a model
        has only NaN. `distance` is the modulus of the difference in complex R from the most
        complete theory, which the attribute `reference_model` names. For a model without R it is
        the largest difference in amplification.
    """
    entries = lineup(models)
    check_shared(entries, options)
    grid = Grid({}, [bed], [options])
    return tabulate(grid, waves, entries, Sampling(x, y, points), executor, store, progress)


def sweep(
    bed: Any,
    waves: Any,
    models: Any = None,
    x: Any = None,
    y: Any = None,
    points: Any = None,
    *,
    executor: Any = None,
    store: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> xr.Dataset:
    """Compare theories over a range of beds or of options.

    Parameters
    ----------
    bed : callable, Profile or Bathymetry
        A function that returns a bed, such as `beds.booij`, or one bed.
    waves, models, x, y, points, executor, store, progress
        As for `compare`.
    **parameters
        Arguments of the bed's function, and options of the models. Each one given as a sequence
        becomes a dimension of that name, and every combination is solved. Where the result has a
        variable of the same name, as `depth` beside fields, the dimension is `swept_depth`.

    Returns
    -------
    xarray.Dataset
        As from `compare`, with the swept dimensions after `model`.
    """
    entries = lineup(models)
    arguments = _arguments(bed, parameters, option_names(entries)) if callable(bed) else []
    check_shared(entries, [name for name in parameters if name not in arguments], arguments)
    axes = {
        name: _axis(name, values)
        for name, values in parameters.items()
        if (name in arguments or name not in _LISTS) and np.ndim(values) > 0
    }
    beds, options = [], []
    made: dict[tuple[Any, ...], Any] = {}
    for values in itertools.product(*axes.values()):
        chosen = parameters | dict(zip(axes, values))
        key = tuple(chosen[name] for name in axes if name in arguments)
        if key not in made:
            own = {name: value for name, value in chosen.items() if name in arguments}
            made[key] = bed(**own) if callable(bed) else bed
        beds.append(made[key])
        options.append({name: value for name, value in chosen.items() if name not in arguments})
    grid = Grid(axes, beds, options)
    return tabulate(grid, waves, entries, Sampling(x, y, points), executor, store, progress)


def _arguments(make: Callable[..., Any], given: dict[str, Any], options: list[str]) -> list[str]:
    """The names that go to the bed's function."""
    parameters = inspect.signature(make).parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    for parameter in named:
        if parameter.default is parameter.empty and parameter.name not in given:
            raise InputError(
                f"The bed's function needs {parameter.name!r}; give it a value or a list of them."
            )
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    return [p.name for p in named] + [n for n in given if takes_any and n not in options]


def _axis(name: str, values: Any) -> list[Any]:
    array = np.asarray(values)
    if array.ndim != 1 or not array.size or array.dtype.kind not in "biufU":
        raise InputError(f"{name} has shape {array.shape}; give a flat list of numbers or words.")
    return array.tolist()
