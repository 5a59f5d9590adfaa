"""What must hold on any bed, in any units."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coastwaves as cw


@st.composite
def beds(draw):
    """Level water one deep, then ramps and vertical steps, ending in a wall."""
    count = draw(st.integers(1, 3))
    runs = draw(st.lists(st.sampled_from([0.0, 0.4, 1.5, 3.0]), min_size=count, max_size=count))
    depths = draw(st.lists(st.floats(0.5, 1.4), min_size=count, max_size=count))
    x = 14 + np.cumsum([0, *np.ravel([(run, 1.0) for run in runs])])
    return cw.Profile([0, *x], [1, 1, *np.repeat(depths, 2)])


@settings(max_examples=6)
@given(beds(), st.floats(0.03, 0.15))
def test_volume_and_energy_are_kept_over_any_bed(bed, height):
    result = cw.tank.run(bed, 14.0, initial=cw.tank.SolitaryWave(height, 1.0, 7.0, 1.0))
    assert result.stop_reason == "finished"
    np.testing.assert_allclose(result.volume, result.volume[0], rtol=2e-3)
    np.testing.assert_allclose(result.energy, result.energy[0], rtol=2e-3)


def on_a_beach(h=1.0, g=1.0, x0=0.0):
    unit = np.sqrt(h / g)
    return cw.tank.run(
        cw.Profile(x0 + h * np.array([0, 6, 9]), h * np.array([1, 1, -1])),
        16 * unit,
        wavemaker=cw.tank.SolitaryPiston(0.15 * h, truncation=0.02),
        gauges=[x0 + 4 * h],
        gravity=g,
        interval=0.25 * unit,
        snapshots=0,
    )


@pytest.fixture(scope="module")
def unscaled():
    return on_a_beach()


@settings(max_examples=5)
@given(h=st.floats(0.02, 3000), g=st.floats(0.5, 30), x0=st.floats(-1e5, 1e5))
def test_units_and_the_origin_of_x_change_nothing(unscaled, h, g, x0):
    result = on_a_beach(h, g, x0)
    for name, unit in (
        ("runup", h),
        ("elevation", h),
        ("volume", h**2),
        ("force", g * h**2),
        ("moment", g * h**3),
        ("energy", g * h**3),
    ):
        size = float(abs(unscaled[name]).max())
        np.testing.assert_allclose(result[name] / unit, unscaled[name], atol=1e-4 * size)


@settings(max_examples=6)
@given(st.floats(0.001, 0.7))
def test_solitary_waves_obey_starrs_identity(height):
    wave = cw.tank.SolitaryWave(2 * height, 2.0)
    assert 3 * wave.potential_energy == pytest.approx(
        (wave.celerity**2 - 2 * wave.gravity) * wave.volume, rel=1e-7
    )
    assert wave.elevation(3 * wave.celerity, time=3.0) == pytest.approx(2 * height)
