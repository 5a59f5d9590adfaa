"""Bed friction, breaking and amplitude dispersion."""

import numpy as np
import pytest

import coastwaves as cw
from coastwaves.planview.losses import finite_wavenumber
from validation.planview.helpers.cases import eta

FLAT = cw.Profile([0, 60], [2, 2])


def test_amplitude_dispersion_has_stokes_and_hedges_as_limits():
    k = finite_wavenumber(1.0, np.array([200.0]), np.array([0.1]))
    assert k * (1 + (0.1 * k) ** 2) == pytest.approx(1.0, rel=1e-7)
    k = finite_wavenumber(1e-5, np.array([1.0]), np.array([0.2]))
    assert 1e-5 / k**2 == pytest.approx(1.2, rel=1e-3)


def test_higher_waves_are_longer():
    x, waves = np.linspace(15, 45, 31), cw.Waves(4.0, 0.5)
    result = cw.solve(FLAT, waves, "mse_2d", x=x, amplitude_dispersion=True, tolerance=1e-2)
    k = np.polyfit(x, np.unwrap(result.phase), 1)[0]
    expected = finite_wavenumber((np.pi / 2) ** 2 / 9.81, np.array([2.0]), np.array([0.25]))
    assert k == pytest.approx(expected.item(), rel=0.005)
    assert k < 0.97 * cw.wavenumber(4.0, 2.0)


def test_friction_takes_the_energy_that_the_bed_stress_dissipates():
    """c_g dE/dx = −(2/3π) ρ f u³ makes 1/a grow linearly."""
    x, friction, omega, k = np.linspace(10, 50, 21), 0.2, np.pi / 2, cw.wavenumber(4.0, 2.0)
    result = cw.solve(FLAT, cw.Waves(4.0, 0.5), "mse_2d", x=x, friction=friction, tolerance=1e-2)
    rate = 2 * friction * (omega / np.sinh(2 * k)) ** 3 / (3 * np.pi * 9.81)
    growth = np.polyfit(x, 2 / result.wave_height, 1)[0]
    assert growth == pytest.approx(rate / cw.group_speed(4.0, 2.0), rel=0.05)


def test_the_depth_limits_breaking_waves():
    bed, x = cw.Profile([0, 150], [4, -1]), np.linspace(0, 118, 60)
    options = {"x": x, "breaking": True, "tolerance": 1e-2}
    result = cw.solve(bed, cw.Waves(7.0, 1.2), "mse_2d", **options)
    ratio = result.wave_height / result.depth
    assert 0.65 < ratio.max() < 0.85
    assert not result.breaking[x < 50].any()
    assert result.breaking[x > 90].all()
    np.testing.assert_allclose(result.wave_height[0], 1.2, rtol=0.05)


def test_small_waves_feel_no_losses():
    options = {"x": [20, 40], "structures": [cw.Cylinder(30, 0, 4)]}
    linear = cw.solve(FLAT, cw.Waves(6.0, 1e-5), "mse_2d", **options)
    effects = {"friction": 0.05, "breaking": True, "amplitude_dispersion": True}
    small = cw.solve(FLAT, cw.Waves(6.0, 1e-5), "mse_2d", **options, **effects)
    assert np.abs(eta(small) - eta(linear)).max() < 1e-3
