"""From a run's records, taken at uneven steps, to its report."""

from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

from coastwaves.core.report import Report
from coastwaves.tank.checkpoints import describe
from coastwaves.tank.instruments import COLUMNS, INDEX
from coastwaves.tank.potential import curves
from coastwaves.tank.potential.simulation import Simulation
from coastwaves.tank.wavemakers.forcing import Paddle

_ENERGY_WARNING = 0.01


def resampled(t: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Columns of `values` at the times `at`, by a spline through each stretch without NaN."""
    whole = np.isfinite(values).all(axis=0)
    out = np.full((at.size, values.shape[1]), np.nan)
    if t.size == 1:
        return out if not at.size else np.repeat(values, at.size, axis=0)
    if whole.any():
        out[:, whole] = make_interp_spline(t, values[:, whole], min(t.size - 1, 3))(at)
    for column in np.flatnonzero(~whole):
        edges = np.flatnonzero(np.diff(np.isfinite(values[:, column]), prepend=False, append=False))
        for a, b in edges.reshape(-1, 2):
            within = (at >= t[a]) & (at <= t[b - 1])
            out[within, column] = resampled(t[a:b], values[a:b, [column]], at[within])[:, 0]
    return out


def report(simulation: Simulation, duration: float, reason: str, why: str) -> Report:
    """The report of a run that was asked for `duration` and stopped for `reason`."""
    setup, geometry = simulation.setup, simulation.tank.geometry
    records = np.array(simulation.history.records)
    t, end = records[:, 0], min(duration, simulation.time)
    interval = setup.interval or default_interval(geometry.time_step)
    times = np.append(interval * np.arange(np.ceil(end / interval - 1e-6)), end)
    values = resampled(t, records, times)
    series = dict(zip(COLUMNS, values.T))
    series["crest_x"] = np.interp(times, t, records[:, INDEX["crest_x"]])
    series["energy"] = series["kinetic_energy"] + series["potential_energy"]

    options = describe(setup) | {"duration": duration}
    result = Report("tank", setup.bed, options=options, gravity=setup.gravity)
    result.coordinate("time", times)
    names = ["volume", "energy", "kinetic_energy", "potential_energy", "crest_x", "crest_height"]
    if not setup.periodic:
        names += ["runup", "shoreline_x"]
        result.coordinate("side", ["offshore", "shore"])
        for load in ("force", "moment"):
            ends = series[f"offshore_{load}"], series[f"shore_{load}"]
            result.add(load, ("time", "side"), np.column_stack(ends))
    for name in names + ["paddle_position"] * isinstance(simulation.tank.forcing, Paddle):
        result.add(name, ("time",), series[name])
    _add_instruments(result, simulation, values[:, len(COLUMNS) :])
    _add_surfaces(result, simulation, duration)
    _add_breaking(result, simulation, records[: t.searchsorted(end) + 1], end)
    result.attrs |= {"stop_reason": reason, "steps": t.size - 1}
    if why:
        result.warn(
            f"The run stopped at t = {end:.6g} s of {duration:g} s ({reason}): {why}. The result "
            "ends at the last good state."
        )
    _add_validity(result, simulation, records, float(series["runup"].max()))
    return result


def default_interval(time_step: float) -> float:
    """A round number of seconds, fine enough that sampling clips no peak."""
    decade = 10.0 ** np.floor(np.log10(time_step / 4))
    return float(max(n * decade for n in (1, 2, 5) if n * decade <= time_step / 3.99))


def _add_instruments(result: Report, simulation: Simulation, values: np.ndarray) -> None:
    gauges, probes, _ = simulation.instruments
    if gauges.size:
        result.coordinate("gauge", gauges)
        result.add("elevation", ("time", "gauge"), values[:, : gauges.size])
    if probes.size:
        result.coordinate("probe_x", probes.real, ("probe",))
        result.coordinate("probe_z", probes.imag, ("probe",))
        parts = np.split(values[:, gauges.size :], 3, axis=1)
        for name, part in zip(("horizontal_velocity", "vertical_velocity", "pressure"), parts):
            result.add(name, ("time", "probe"), part)


def _add_surfaces(result: Report, simulation: Simulation, duration: float) -> None:
    """Every surface on the same number of points, between and on its own nodes."""
    surfaces, length = list(simulation.history.surfaces), simulation.tank.geometry.length
    surfaces = [surface for surface in surfaces if surface.t <= duration * (1 + 1e-12)]
    if simulation.time <= duration:
        surfaces.append(simulation.stepper.surface)
    if not surfaces:
        return
    count = 2 * max(surface.z.size for surface in surfaces) - 1
    shapes = np.empty((2, len(surfaces), count), complex)
    for i, surface in enumerate(surfaces):
        z, phi = surface.unrolled(length)
        first, last = (curves.HALO, z.size - curves.HALO) if length else (0, z.size - 1)
        for kind, f in enumerate((z, phi)):
            shapes[kind, i] = curves.interpolate(
                np.arange(z.size), f, np.linspace(first, last, count)
            )
    result.coordinate("snapshot", [float(f"{surface.t:.13g}") for surface in surfaces])
    parts = {"surface_x": shapes[0].real, "surface_z": shapes[0].imag}
    for name, values in (parts | {"surface_potential": shapes[1].real}).items():
        result.add(name, ("snapshot", "node"), values.copy())


def _add_breaking(result: Report, simulation: Simulation, records: np.ndarray, end: float) -> None:
    """The first vertical tangent, between the two steps on either side of it."""
    angle, geometry = records[:, INDEX["face_angle"]], simulation.tank.geometry
    k = int(np.argmax(angle > np.pi / 2))
    if k == 0:
        return
    before, after = records[k - 1 : k + 1].copy()
    X, Z = INDEX["face_crest_x"], INDEX["face_crest_z"]
    if geometry.length:
        before[X] += geometry.length * round((after[X] - before[X]) / geometry.length)
    at = before + (after - before) * (np.pi / 2 - angle[k - 1]) / (angle[k] - angle[k - 1])
    if at[0] > end:
        return
    depth = float(simulation.setup.bed.depth_at(at[X]))
    found: dict[str, Any] = {"time": at[0], "x": at[X], "height": at[Z], "depth": depth}
    for name, value in (found | ({"index": at[Z] / depth} if depth > 0 else {})).items():
        result.add(f"breaking_{name}", (), value)


def _add_validity(
    result: Report, simulation: Simulation, records: np.ndarray, runup: float
) -> None:
    bed = simulation.setup.bed
    if bed.shoreline is not None and runup > -bed.depth.min():
        result.warn(
            f"The water ran up to {runup:.3g} m, above the bed's highest point at "
            f"{abs(bed.depth.min()):.3g} m, on a straight extension of its last slope."
        )
    if not simulation.conservative or len(records) < 4:
        return
    t = records[:, 0]
    energy = records[:, INDEX["kinetic_energy"]] + records[:, INDEX["potential_energy"]]
    work = CubicSpline(t, records[:, INDEX["power"]]).antiderivative()(t)
    geometry = simulation.tank.geometry
    least = 0.01 * geometry.gravity * geometry.height**2 * geometry.offshore_depth
    error = float(np.abs(energy - energy[0] - work).max() / max(energy.max(), least))
    result.attrs["energy_error"] = error
    if error > _ENERGY_WARNING:
        result.warn(
            f"The energy is off its budget by {error:.1%} (over {_ENERGY_WARNING:.0%}); raise "
            "resolution."
        )
