"""Finding the periods at which a harbour resonates."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError
from coastwaves.core.progress import progress_bar
from coastwaves.core.result import Report, announce
from coastwaves.core.sampling import Sampling
from coastwaves.core.waves.regular import Waves
from coastwaves.planview.model import solve

_BEND = 0.12  # of the largest response nearby: how far a straight line may miss a sample
_HALVINGS = 6
_PRECISION = 1e-5  # of a resonant period


def resonances(
    bed: Profile | Bathymetry, waves: Waves, *, points: Any = None, **options: Any
) -> xr.Dataset:
    """Scan the periods with `mse_2d`, and find and refine the peaks of the response.

    The response is the largest amplification at the `points` and over the `berths`. Periods are
    added to the scan wherever the wave changes quickly, which a resonance between two of them
    usually betrays; one that hardly couples to the sea can still be missed.

    Parameters
    ----------
    bed : Profile or Bathymetry
        The bed.
    waves : Waves
        One angle, and the periods to start from. Two periods are the ends of a scan of 25.
    points : sequence of (x, y), optional
        Where the response is read, such as the back wall of a basin.
    **options
        Those of `mse_2d`, such as `structures`, `wall` and `berths`.

    Returns
    -------
    Dataset
        `response` and the model's results along `period`, for every period solved, and
        `resonant_period` and `resonant_amplification` along `resonance`, longest first.
    """
    if not isinstance(bed, Profile | Bathymetry) or not isinstance(waves, Waves):
        raise InputError("resonances takes a Profile or a Bathymetry, and then Waves.")
    for name in options:
        checks.choice("An option", name, solve.__kwdefaults__ or ())
    periods = np.unique(waves.period)
    if periods.size < 2 or np.size(waves.angle) > 1:
        raise InputError(f"waves is {waves!r}; give two or more periods, and one angle.")
    if points is None and not options.get("berths"):
        raise InputError("Neither points nor berths were given; say where to read the response.")
    if periods.size == 2:
        periods = np.geomspace(periods[0], periods[1], 25)
    where, angle = Sampling(points=points), float(np.ravel(waves.angle)[0])
    results: dict[float, xr.Dataset] = {}
    with progress_bar(periods.size, "resonances", unit="period") as bar:

        def at(period: float) -> xr.Dataset:
            if period not in results:
                wave = Waves([period], waves.height, angle, waves.gravity, waves.deep_water)
                results[period] = _with_response(solve(bed, wave, where, **options))
                bar.total = max(bar.total, len(results))
                bar.update(1)
            return results[period]

        scan = _filled(periods.tolist(), at)
        peaks = _peaks(scan, lambda period: at(float(period))["response"].item())
    return announce(_joined([results[period] for period in sorted(results)], peaks))


def _with_response(result: xr.Dataset) -> xr.Dataset:
    """One period's result, without the points along the walls, whose number depends on it."""
    sizes = [
        result[name].values.ravel() for name in ("amplification", "berth_max") if name in result
    ]
    values = np.concatenate(sizes)
    if np.isnan(values).all():
        raise InputError("points are all on land; give one in the water, or on a wall.")
    report = Report("mse_2d", None)
    report.add("response", ["period"], [np.nanmax(values)])
    result["response"] = report.dataset()["response"]
    return result.drop_dims("wall_point", errors="ignore")


def _signal(result: xr.Dataset) -> np.ndarray:
    """The response with a phase that turns quickly at a resonance, and not with the incident's."""
    if "phase" not in result:
        return result["response"].values + 0j
    eta = np.nan_to_num((result["amplification"] * np.exp(1j * result["phase"])).values.ravel())
    return np.append(eta, result["response"].values)


def _filled(periods: list[float], at: Callable[[float], xr.Dataset]) -> list[float]:
    """Halve the intervals on both sides of any period that its neighbours fail to predict."""
    for _ in range(_HALVINGS):
        signal = np.array([_signal(at(period)) for period in periods])
        frequency = 1 / np.array(periods)
        if signal.shape[1] > 1:  # take out the steady turning of the phase on the way in
            turn = np.angle((signal[1:, :-1] * signal[:-1, :-1].conj()).sum(1)) / np.diff(frequency)
            signal[:, :-1] *= np.exp(-1j * np.median(turn) * frequency)[:, None]
        share = ((frequency[1:-1] - frequency[:-2]) / (frequency[2:] - frequency[:-2]))[:, None]
        miss = np.abs(signal[:-2] + share * (signal[2:] - signal[:-2]) - signal[1:-1]).max(1)
        bent = miss > _BEND * np.maximum(np.abs(signal[1:-1]).max(1), 1.0)
        halved = np.flatnonzero(np.append(bent, False) | np.append(False, bent))
        if not halved.size:
            break
        periods = sorted([*periods, *(math.sqrt(periods[i] * periods[i + 1]) for i in halved)])
    return periods


def _peaks(periods: list[float], response: Callable[[float], float]) -> list[tuple[float, float]]:
    """The period and response of each maximum that stands out by 1%, longest first."""
    from scipy.optimize import minimize_scalar
    from scipy.signal import find_peaks

    peaks = []
    for i in find_peaks(np.log([response(t) + 1e-9 for t in periods]), prominence=0.01)[0][::-1]:
        # Near a resonance the inverse square of the response is a parabola.
        best = minimize_scalar(
            lambda period: response(period) ** -2,
            bounds=(periods[i - 1], periods[i + 1]),
            method="bounded",
            options={"xatol": _PRECISION * periods[i], "maxiter": 14},
        )
        period = max(float(best.x), periods[i], key=response)
        peaks.append((period, response(period)))
    return peaks


def _joined(results: list[xr.Dataset], peaks: list[tuple[float, float]]) -> xr.Dataset:
    joined = xr.concat(
        results, "period", data_vars="minimal", coords="minimal", compat="override", join="exact"
    )
    report = Report("mse_2d", None)
    for name, values in zip(
        ("resonant_period", "resonant_amplification"), np.reshape(peaks, (-1, 2)).T
    ):
        report.add(name, ["resonance"], values)
    for result in sorted(results, key=lambda one: -one["error_estimate"].item())[:1]:
        joined.attrs = dict(result.attrs)  # the worst period speaks for the scan
    return joined.assign(report.dataset().data_vars)
