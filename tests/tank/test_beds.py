"""Beds that are hard on a boundary integral."""

import numpy as np
import pytest

import coastwaves as cw
from coastwaves.tank.flume import capped


def solitary(height, crest):
    return cw.tank.SolitaryWave(height, 1.0, crest, 1.0)


def test_the_flow_past_a_thin_barrier_has_converged():
    bed, x = cw.Profile([-3, 0, 0, 0.04, 0.04, 3], [1, 1, 0.2, 0.2, 1, 1]), np.linspace(-3, 3, 61)
    start = cw.tank.InitialSurface(x, 0 * x, 1e-3 * np.sin(np.pi * x / 6))
    coarse, fine = (
        cw.tank.run(bed, 1e-3, initial=start, resolution=r, probes=[(0.02, -0.1)]) for r in (1, 2)
    )
    np.testing.assert_allclose(
        coarse.horizontal_velocity[0], fine.horizontal_velocity[0], rtol=5e-3
    )


def test_a_collapse_on_the_beach_ends_the_run_before_a_false_jet():
    bed = cw.Profile([0, 20, 26.875], [1, 1, -1.5])
    with pytest.warns(cw.ValidityWarning, match="stopped"):
        result = cw.tank.run(bed, 25.0, initial=solitary(0.2, 10.0))
    assert result.stop_reason in ("touchdown", "dried")
    assert result.runup[-1] < 0
    assert result.runup.max() == pytest.approx(2.831 * 2.75**0.5 * 0.2**1.25, rel=0.02)
    assert result.energy_error < 0.01


def test_a_dip_of_a_surveys_noise_is_no_crest():
    x, depth = [0, 24, 28.2, 28.25, 28.3, 32], np.array([1, 1, -0.05, -0.047, -0.075, -1])
    noisy, plane = (
        cw.tank.run(bed, 21.0, initial=solitary(0.06, 12.0))
        for bed in (cw.Profile(x, depth), cw.Profile([0, 24, 32], [1, 1, -1]))
    )
    assert noisy.stop_reason == "finished"
    assert noisy.runup.max() == pytest.approx(float(plane.runup.max()), rel=0.02)


def test_still_water_presses_on_a_beach_as_on_a_wall():
    bed = cw.Profile([0, 60, 62, 63, 65], [1, 1, 0.5, 0, -0.5])
    still = cw.tank.run(bed, 0.1, initial=solitary(0.2, 20.0)).isel(time=0).sel(side="shore")
    assert still.force == pytest.approx(0.5**2 / 2, rel=1e-3)
    assert still.moment == pytest.approx(0.5 * (1 + 0.5**2) / 6, rel=1e-2)


def test_a_periodic_tank_may_be_as_deep_as_the_ocean():
    wave = cw.tank.StreamFunctionWave(1.0, 4000.0, length=20.0)
    bed = cw.Profile([0, 20], [4000, 4000])
    result = cw.tank.run(bed, 2.0, initial=wave, periodic=True, gauges=[3.0])
    np.testing.assert_allclose(result.elevation[:, 0], wave.elevation(3.0, result.time), atol=1e-3)


def test_cutting_off_deep_water_keeps_the_slopes():
    x, depth = capped(np.array([0.0, 4, 6, 6]), np.array([5.0, 1, 1, 3]), 2.0)
    np.testing.assert_allclose(x, [0, 3, 4, 6, 6, 6])
    np.testing.assert_allclose(depth, [2, 2, 1, 1, 2, 2])
