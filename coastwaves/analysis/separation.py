"""Incident and reflected waves from a row of gauges over a level bed."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from coastwaves.analysis.harmonics import fit_harmonics
from coastwaves.analysis.spectra import band_sums, fourier_amplitudes, to_record
from coastwaves.core import InputError, Report, checks
from coastwaves.core.dispersion import linear_wavenumber
from coastwaves.core.result import bed_of

# Goda and Suzuki's (1976) limit: two gauges no nearer than 0.05 wavelengths to a multiple of half.
_SEPARABLE = np.sin(0.1 * np.pi) ** 2
_MISFIT, _LOST = 0.2, 0.1


class GaugeArray(NamedTuple):
    """Checked `records` (time, gauge) at the times `t`, of gauges at `x` from the origin."""

    t: np.ndarray
    records: np.ndarray
    x: np.ndarray
    depth: float
    gravity: float


def two_waves(
    amplitudes: np.ndarray, x: np.ndarray, k: Any, k_back: Any = None
) -> tuple[Any, Any, Any, Any]:
    """The least-squares waves exp(ikx) and exp(−i `k_back` x), for amplitudes (..., gauge).

    Returns their amplitudes at x = 0, the squared residual per gauge, and the determinant, which
    runs from 1 for well-placed gauges to 0 for gauges that cannot tell the two apart.
    """
    forward = np.exp(1j * np.multiply.outer(k, x))
    back = np.exp(-1j * np.multiply.outer(k if k_back is None else k_back, x))
    overlap = (forward.conj() * back).mean(axis=-1)
    p, q = (amplitudes * forward.conj()).mean(axis=-1), (amplitudes * back.conj()).mean(axis=-1)
    determinant = np.maximum(1 - np.abs(overlap) ** 2, 1e-12)
    a, b = (p - overlap * q) / determinant, (q - overlap.conj() * p) / determinant
    residual = amplitudes - a[..., None] * forward - b[..., None] * back
    return a, b, (np.abs(residual) ** 2).mean(axis=-1), determinant


def separate(
    elevation: ArrayLike | pd.DataFrame | xr.DataArray | xr.Dataset,
    x: ArrayLike | None = None,
    depth: float | None = None,
    *,
    time: ArrayLike | None = None,
    period: float | None = None,
    origin: float | None = None,
    bands: int = 64,
    gravity: float | None = None,
) -> xr.Dataset:
    """Split gauge records into incident and reflected waves, by linear theory and least squares.

    The gauges stand on a level bed, a depth or more from any slope or paddle. Three or more,
    unevenly spaced, serve best. Pass only the steady part of a record.

    Args:
        elevation (array of shape (time, gauge), DataFrame, DataArray, or a result of `run`):
            Records in m; their means are ignored. A result supplies the other arguments itself, and
            a DataFrame's index or a DataArray's coordinate `time` supplies the times.
        x (sequence of float): The gauges' positions in m, growing in the direction of the incident
            waves.
        depth: Still-water depth in m.
        time (float or sequence of float): The times in s, or the interval between samples.
        period: Of regular waves, in s. Without it the records are taken as an irregular sea.
        origin: The x to which phases and separated records refer: by default the first gauge, or
            for a result the bed's first x. Give a profile's first x to compare phases with `solve`.
        bands: How many bands an irregular sea's spectra are averaged into, at most.
        gravity: In m/s²: by default the result's, or 9.81.

    Returns:
        `reflection`, `misfit`, `incident_elevation` and `reflected_elevation`. Regular waves add
        `reflection_phase` and `incident_height`, of the first harmonic. For a sea, `reflection` is
        the ratio of the two Hm0, and there are `hm0` (incident), `incident_spectrum`,
        `reflected_spectrum` and `spectral_reflection`, over the frequencies that the gauges can
        separate.

    >>> import numpy as np, coastwaves as cw
    >>> t, x, k = np.arange(200)[:, None] / 20, np.array([0, 0.3, 0.75]), cw.wavenumber(2, 0.5)
    >>> records = 0.05 * np.cos(k * x - np.pi * t) + 0.01 * np.cos(k * x + np.pi * t)
    >>> round(cw.tank.separate(records, x, 0.5, time=0.05, period=2).reflection.item(), 2)
    0.2
    """
    if isinstance(elevation, xr.Dataset):
        result = elevation
        if "elevation" not in result or result.elevation.ndim != 2:
            raise InputError(
                "This dataset has no records of two or more gauges; run with gauges.",
                subject="elevation",
            )
        elevation, x = result.elevation, result.gauge.values if x is None else x
        gravity = result.attrs.get("gravity") if gravity is None else gravity
        if depth is None:
            depth, start = _level_depth(result)
            origin = start if origin is None else origin
    t, records, x = _checked(elevation, x, time)
    depth = checks.positive("depth", depth)
    g = 9.81 if gravity is None else checks.positive("gravity", gravity)
    origin = float(x.min()) if origin is None else checks.number("origin", origin)
    bands = checks.whole("bands", bands)
    options = {"x": x, "depth": depth, "period": period, "origin": origin, "bands": bands}
    report = Report("separation", None, options=options, gravity=g)
    report.coordinate("time", t)
    gauges = GaugeArray(t, records, x - origin, depth, g)
    if period is None:
        misfit = _irregular(report, gauges, bands)
    else:
        misfit = _regular(report, gauges, checks.positive("period", period))
    report.add("misfit", (), misfit)
    if misfit > _MISFIT:
        report.warn(
            f"Two linear waves leave {misfit:.0%} of the records unexplained (over {_MISFIT:.0%}). "
            "Check x, depth, period and the gauges' calibration, and pass only the steady part."
        )
    return report.dataset()


def _level_depth(result: xr.Dataset) -> tuple[float, float]:
    bed: Any = bed_of(result)
    depths = bed.depth_at(np.linspace(result.gauge.values.min(), result.gauge.values.max(), 200))
    if np.ptp(depths) > 0.02 * depths.max():
        raise InputError(
            f"The bed under these gauges is from {depths.min():g} to {depths.max():g} m deep. "
            "Select gauges over a level stretch, with result.sel(gauge=[...]).",
            subject="elevation",
        )
    same = abs(bed.depth[0] - depths[0]) < 1e-9 * depths[0]
    return float(depths.mean()), float(bed.x[0] if same else result.gauge.values.min())


def _checked(elevation: Any, x: Any, time: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    if isinstance(elevation, xr.DataArray) and "time" in elevation.coords and elevation.ndim == 2:
        elevation = elevation.transpose("time", ...)
        time = elevation["time"].values if time is None else time
        x = elevation["gauge"].values if x is None and "gauge" in elevation.coords else x
    elif time is None and hasattr(elevation, "columns") and elevation.index.dtype.kind == "f":
        time = elevation.index.to_numpy()
    if x is None or time is None:
        raise InputError("Give x, the gauges' positions, and time, the times or their interval.")
    records, x = checks.array("elevation", elevation, ndim=2), checks.array("x", x)
    if records.shape[1] != x.size:
        raise checks.fault(
            "elevation",
            f"has shape {records.shape} for {x.size} gauges; give one column per gauge.",
        )
    if np.unique(x).size < 2:
        raise checks.fault("x", "holds one position; separation needs gauges at two or more.")
    if np.ndim(time) == 0:
        time = checks.positive("time", time) * np.arange(len(records))
    t = checks.array("time", time)
    if t.size != len(records) or t.size < 8 or (np.diff(t) <= 0).any():
        raise checks.fault(
            "time",
            f"has {t.size} values for {len(records)} rows; give one increasing time per row, and "
            "eight rows or more.",
        )
    if not np.ptp(records, axis=0).all():
        raise InputError(
            f"The gauge at x = {x[np.ptp(records, axis=0).argmin()]:g} m never moves.",
            subject="elevation",
        )
    return t, records, x


def _regular(report: Report, gauges: GaugeArray, T: float) -> float:
    t, records, x, h, g = gauges
    samples = T / np.median(np.diff(t))
    if t[-1] - t[0] < 0.9 * T or samples < 3:
        raise checks.fault(
            "period",
            f"is {T:g} s, but the records last {t[-1] - t[0]:g} s with {samples:.3g} samples per "
            "period. Give a whole period or more, with three samples or more in each.",
        )
    count = int(min(4, (samples - 1) / 2))
    fit, k = fit_harmonics(t, records, T, count), linear_wavenumber(T, h, g)
    a, b, residual, determinant = two_waves(fit[1], x, k)
    if determinant < _SEPARABLE:
        raise InputError(
            f"The gauges are nearly a whole number of half wavelengths ({np.pi / k:.3g} m) apart, "
            "so they cannot tell the two waves apart. Move one by about a quarter wavelength.",
            subject="x",
        )
    turn = np.exp(-2j * np.pi * t / T)
    noise = (records - (np.vander(turn, count + 1, increasing=True) @ fit).real).var()
    report.coordinate("period", T)
    report.add("reflection", (), np.complex128(b / a))
    report.add("incident_height", (), 2 * abs(a))
    report.add("incident_elevation", ("time",), (a * turn).real)
    report.add("reflected_elevation", ("time",), (b * turn).real)
    return float(np.sqrt((residual / 2 + noise) / records.var(axis=0).mean()))


def _irregular(report: Report, gauges: GaugeArray, bands: int) -> float:
    from scipy.interpolate import CubicSpline

    t, records, x, h, g = gauges
    even, step = np.linspace(t[0], t[-1], t.size, retstep=True)
    if np.diff(t).max() > 3 * step:
        raise checks.fault(
            "time", f"has a gap of {np.diff(t).max():g} s; pass one unbroken stretch."
        )
    records = CubicSpline(t, records - records.mean(axis=0))(even)
    f = np.fft.rfftfreq(t.size, step)[1:]
    k, tapered = linear_wavenumber(1 / f, h, g), fourier_amplitudes(records, taper=0.1)
    a, b, residual, determinant = two_waves(tapered, x, k)
    total, usable = (np.abs(tapered) ** 2).mean(axis=1), determinant > _SEPARABLE
    lost = 1 - total[usable].sum() / total.sum()
    if lost > 0.9:
        raise InputError(
            f"The gauges cannot separate {lost:.0%} of these waves' variance. Place them about a "
            "quarter wavelength apart.",
            subject="x",
        )
    if lost > _LOST:
        report.warn(
            f"{lost:.0%} of the variance (over {_LOST:.0%}) lies at frequencies that these gauges "
            "cannot separate, and is left out. Add a gauge at another spacing."
        )
    variance = np.abs((a, b)) ** 2 * usable / 2
    middle, width, sums = band_sums(f, variance, usable, bands)
    report.coordinate("frequency", middle)
    report.add("bandwidth", ("frequency",), width)
    report.add("spectral_reflection", ("frequency",), np.sqrt(sums[1] / sums[0]))
    report.add("reflection", (), np.sqrt(variance[1].sum() / variance[0].sum()))
    report.add("hm0", (), 4 * np.sqrt(variance[0].sum()))
    whole = two_waves(fourier_amplitudes(records), x, k)
    for name, band, wave in zip(("incident", "reflected"), sums, whole):
        report.add(f"{name}_spectrum", ("frequency",), band / width)
        series = to_record(wave * usable, t.size)
        report.add(f"{name}_elevation", ("time",), CubicSpline(even, series)(t))
    return float(np.sqrt(residual[usable].sum() / total[usable].sum()))
