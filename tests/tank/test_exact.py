"""Exact solutions, conservation and orders of convergence."""

import numpy as np
import pytest

import coastwaves as cw
from validation.tank.helpers.cases import steady_error

G = 9.81


def test_a_high_solitary_wave_crosses_fifty_depths_unchanged():
    wave = cw.tank.SolitaryWave(0.5, 1.0, 15.0, 1.0)
    result = cw.tank.run(cw.Profile([0, 80], [1, 1]), 50 / wave.celerity, initial=wave, snapshots=1)
    energy = wave.kinetic_energy + wave.potential_energy
    for name, exact in (("crest_height", 0.5), ("volume", wave.volume), ("energy", energy)):
        np.testing.assert_allclose(result[name], exact, rtol=1e-4)
    assert result.crest_x[-1] == pytest.approx(65, abs=0.005)


def test_a_steep_periodic_wave_overturns_and_lands():
    wave = cw.tank.SineWave(0.333, 1.0, 1.85, gravity=1.0)
    with pytest.warns(cw.ValidityWarning, match="touchdown"):
        result = cw.tank.run(cw.Profile([0, 1.85], [1, 1]), 3.0, initial=wave, periodic=True)
    assert result.stop_reason == "touchdown"
    past = float(result.breaking_time) * 1.2
    assert (result.surface_x.sel(snapshot=past, method="ffill").diff("node") < 0).any()
    np.testing.assert_allclose(result.energy.sel(time=slice(0, past)), result.energy[0], rtol=1e-3)
    assert result.time[-1] == pytest.approx(float(result.snapshot[-1]))
    assert all(np.isfinite(values).all() for values in result.data_vars.values())


def test_the_default_scheme_is_of_fourth_order():
    resolutions = (0.7, 1.0, 1.4, 2.0)
    errors = [steady_error(resolution=r) for r in resolutions]
    assert -np.polyfit(np.log(resolutions), np.log(errors), 1)[0] > 3.8
    assert errors[1] < 3e-4


def test_the_taylor_series_is_of_second_order():
    steps = (0.08, 0.04, 0.02)
    errors = [steady_error(scheme="taylor", time_step=step) for step in steps]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(2, abs=0.2)


def test_flow_under_a_low_wave_is_linear_theory():
    H, h, length = 1e-4, 2.0, 9.0
    wave, k = cw.tank.SineWave(H, h, length), 2 * np.pi / length
    x, z = np.array([1.0, 4.0, 8.9, 3.0]), np.array([-0.05, -1.0, -2.0, 0.5])
    result = cw.tank.run(
        cw.Profile([0, length], [h, h]), 3.0, initial=wave, periodic=True, probes=np.c_[x, z]
    )
    omega = 2 * np.pi / wave.period
    turn = H / 2 * np.exp(1j * (k * x - omega * result.time.values[:, None]))
    turn[:, -1] *= np.nan  # in the air
    cosh, sinh = np.cosh(k * (z + h)), np.sinh(k * (z + h))
    for ours, exact, size in (
        (result.horizontal_velocity, omega * cosh / np.sinh(k * h) * turn.real, omega),
        (result.vertical_velocity, omega * sinh / np.sinh(k * h) * turn.imag, omega),
        (result.pressure + G * z, G * cosh / np.cosh(k * h) * turn.real, G),
    ):
        np.testing.assert_allclose(ours, exact, atol=2e-3 * size * H / 2)


def test_loads_of_a_low_standing_wave_are_linear_theory():
    a, h, length = 1e-4, 2.0, 5.0
    x, k = np.linspace(0, length, 101), np.pi / length
    surface = cw.tank.InitialSurface(x, a * np.cos(k * x))
    result = cw.tank.run(cw.Profile([0, length], [h, h]), 4.0, initial=surface)
    omega = np.sqrt(G * k * np.tanh(k * h))
    level = a * np.outer(np.cos(omega * result.time.values), (1, -1))
    arm = h * np.tanh(k * h) / k - (1 - 1 / np.cosh(k * h)) / k**2
    for ours, exact in (
        (result.runup, level[:, 1]),
        (result.force - G * h**2 / 2, G * level * np.tanh(k * h) / k),
        (result.moment - G * h**3 / 6, G * level * arm),
    ):
        np.testing.assert_allclose(ours, exact, atol=2e-3 * exact.max())


def test_two_waves_that_meet_equal_one_at_a_wall():
    one = cw.tank.SolitaryWave(0.2, 1.0, -12.0, 1.0)
    other = cw.tank.SolitaryWave(0.2, 1.0, 12.0, 1.0, direction=-1)
    pair = cw.tank.run(cw.Profile([-24, 24], [1, 1]), 13.0, initial=[one, other], gauges=[0.0])
    alone = cw.tank.run(cw.Profile([-24, 0], [1, 1]), 13.0, initial=one)
    np.testing.assert_allclose(pair.elevation[:, 0], alone.runup, atol=2e-4)
