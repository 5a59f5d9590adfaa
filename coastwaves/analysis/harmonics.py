"""The harmonics of records of a known period."""

import numpy as np


def fit_harmonics(t: np.ndarray, records: np.ndarray, period: float, count: int) -> np.ndarray:
    """The mean and the complex amplitudes, for exp(−inωt), of records (time, gauge)."""
    phase = np.outer(2 * np.pi / period * t, np.arange(1, count + 1))
    basis = np.column_stack((np.ones(t.size), np.cos(phase), np.sin(phase)))
    fit = np.linalg.lstsq(basis, records, rcond=None)[0]
    return np.vstack((fit[:1], fit[1 : count + 1] + 1j * fit[count + 1 :]))
