"""The record that a solver takes at each step, and the series that are drawn from the records."""

import numpy as np
from scipy.interpolate import make_interp_spline

# The columns of a record, which checkpoints store. The gauges follow, and then the probes'
# horizontal velocities, vertical velocities and pressures.
COLUMNS = (
    "time",
    "volume",
    "kinetic_energy",
    "potential_energy",
    "crest_x",
    "crest_height",
    "face_angle",
    "face_crest_x",
    "face_crest_z",
    "runup",
    "shoreline_x",
    "paddle_position",
    "power",
    "offshore_force",
    "shore_force",
    "offshore_moment",
    "shore_moment",
)
INDEX = {name: i for i, name in enumerate(COLUMNS)}


def energy_of(records: np.ndarray) -> np.ndarray:
    """The energy in one record, or in each row of several."""
    return records.T[INDEX["kinetic_energy"]] + records.T[INDEX["potential_energy"]]


def resampled(t: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Columns of `values` at the times `at`, by a spline through each stretch without NaN."""
    whole = np.isfinite(values).all(axis=0)
    out = np.full((at.size, values.shape[1]), np.nan)
    if t.size == 1:
        return np.repeat(values, at.size, axis=0)
    if whole.any():
        out[:, whole] = make_interp_spline(t, values[:, whole], min(t.size - 1, 3))(at)
    for column in np.flatnonzero(~whole):
        edges = np.flatnonzero(np.diff(np.isfinite(values[:, column]), prepend=False, append=False))
        for a, b in edges.reshape(-1, 2):
            within = (at >= t[a]) & (at <= t[b - 1])
            out[within, column] = resampled(t[a:b], values[a:b, [column]], at[within])[:, 0]
    return out
