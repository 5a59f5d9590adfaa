"""Incident and reflected waves from gauge records."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coastwaves as cw

X, DEPTH = np.array([3.0, 3.25, 3.7]), 0.5


def records(t, period, amplitude, R, x=X):
    """Waves with the reflection `R` at x = 0, as (time, gauge)."""
    ahead = np.exp(1j * np.outer(cw.wavenumber(period, DEPTH), x))
    turns = np.exp(-2j * np.pi * np.outer(t, 1 / np.atleast_1d(period))) * amplitude
    return (turns @ (ahead + np.reshape(R, (-1, 1)) / ahead)).real


@given(st.floats(0.9, 2.5), st.complex_numbers(max_magnitude=1.0))
def test_regular_waves_give_their_reflection(period, R):
    t = np.arange(0, 9, 0.04)
    levels = 0.5 + records(t, period, 0.02, R) + records(t, period / 2, 0.003, 0.0)
    result = cw.tank.separate(levels, X, DEPTH, time=0.04, period=period, origin=0.0)
    assert complex(cw.as_complex(result, "reflection")) == pytest.approx(R, abs=1e-9)
    assert result.incident_height == pytest.approx(0.04)
    np.testing.assert_allclose(
        result.incident_elevation, 0.02 * np.cos(2 * np.pi * t / period), atol=1e-9
    )


def test_a_sea_gives_its_reflection_in_each_band():
    random, t = np.random.default_rng(4), np.arange(0, 400, 0.1)
    f = np.arange(160, 400) / 400
    waves = 1e-3 * np.exp(2j * np.pi * random.random(f.size))
    levels = records(t, 1 / f, waves, 0.7 - 0.5 * f) + random.normal(0, 1e-4, (t.size, 3))
    result = cw.tank.separate(pd.DataFrame(levels, index=t), X, DEPTH)
    assert result.hm0 == pytest.approx(4e-3 * np.sqrt(f.size / 2), rel=0.03)
    assert result.reflection == pytest.approx(np.sqrt(np.mean((0.7 - 0.5 * f) ** 2)), abs=0.01)
    bands = result.spectral_reflection.sel(frequency=slice(0.42, 0.98))
    assert bands.size > 20
    np.testing.assert_allclose(bands, 0.7 - 0.5 * bands.frequency, atol=0.02)
    assert not result.warnings


def test_a_wall_in_the_tank_reflects_all():
    maker = cw.tank.StreamFunctionWave(0.002, DEPTH, 1.5)
    run = cw.tank.run(cw.Profile([2, 5], [DEPTH, DEPTH]), 18.0, wavemaker=maker, gauges=X)
    result = cw.tank.separate(run.sel(time=slice(15, None)), period=1.5)
    exact = np.exp(6j * cw.wavenumber(1.5, DEPTH))
    assert complex(cw.as_complex(result, "reflection")) == pytest.approx(exact, abs=0.01)


def test_records_that_two_waves_cannot_explain_are_flagged():
    t = np.arange(0, 9, 0.04)
    levels = records(t, 1.5, 0.02, 0.3)
    with pytest.warns(cw.ValidityWarning, match="unexplained"):
        cw.tank.separate(levels, X, DEPTH, time=t, period=1.2)
    blind = np.array([0, np.pi / cw.wavenumber(1.5, DEPTH)])
    with pytest.raises(cw.InputError, match="half wavelengths"):
        cw.tank.separate(records(t, 1.5, 0.02, 0.3, blind), blind, DEPTH, time=t, period=1.5)
    with pytest.raises(cw.InputError, match="one column per gauge"):
        cw.tank.separate(levels.T, X, DEPTH, time=t)
