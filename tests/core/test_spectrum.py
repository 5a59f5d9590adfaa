import pickle

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import coastwaves as cw

FREQUENCY = np.geomspace(0.04, 0.5, 25)


def efth(direction, values=1.0, **attrs):
    density = np.ones((FREQUENCY.size, len(direction))) * values
    coords = {"freq": FREQUENCY, "dir": np.array(direction, dtype=float)}
    return xr.DataArray(density, coords, ("freq", "dir"), "efth", attrs)


@given(st.floats(0.01, 15), st.floats(0.5, 25), st.floats(1, 10), st.integers(4, 90))
def test_jonswap_has_the_height_and_peak_asked_for(hm0, period, gamma, count):
    sea = cw.Spectrum.jonswap(hm0, period, gamma=gamma, frequencies=count)
    assert (sea.hm0, sea.peak_period) == pytest.approx((hm0, period), rel=1e-12)
    assert sea.variance.shape == (count, 1)
    assert sea.dropped_share == 0


def test_pierson_moskowitz_converges_to_its_closed_form_at_second_order():
    errors = []
    for count in (100, 200, 400):
        f = np.geomspace(0.03, 100, count)
        exact = 5 / 16 * 2.0**2 * 0.1**4 * f**-5 * np.exp(-1.25 * (0.1 / f) ** 4)
        sea = cw.Spectrum.pierson_moskowitz(2.0, 10.0, frequencies=f)
        errors.append(np.abs(sea.density - exact).max() / exact.max())
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.05)
    assert errors[-1] < 1e-4


def test_jonswap_enhances_the_peak_by_gamma_with_the_two_widths():
    f = np.array([0.04, 0.093, 0.1, 0.109, 0.4])
    ratio = (
        cw.Spectrum.jonswap(1, 10, gamma=5, frequencies=f).density
        / cw.Spectrum.pierson_moskowitz(1, 10, frequencies=f).density
    )
    assert ratio / ratio[-1] == pytest.approx(5 ** np.array([0, np.e**-0.5, 1, np.e**-0.5, 0]))


def test_tma_is_jonswap_in_deep_water_and_gains_f_squared_in_shallow():
    deep = cw.Spectrum.jonswap(1, 10)
    assert cw.Spectrum.tma(1, 10, 1e5).density == pytest.approx(deep.density)
    gain = cw.Spectrum.tma(1, 10, 1e-4).density / deep.density / deep.frequency**2
    assert gain == pytest.approx(gain[0], rel=1e-4)


@given(st.floats(-100, 100), st.floats(8, 81))
def test_dropped_share_is_the_integral_of_the_spreading(angle, spread):
    s = 2 / np.radians(spread) ** 2 - 1

    def weight(theta):
        return abs(np.cos(np.radians(theta - angle) / 2)) ** (2 * s)

    kept = quad(weight, -90, 90)[0] / quad(weight, angle - 180, angle + 180)[0]
    sea = cw.Spectrum.jonswap(2, 8, angle=angle, spread=spread)
    assert sea.dropped_share == pytest.approx(1 - kept, abs=1e-6)
    assert sea.hm0 == pytest.approx(2 * np.sqrt(kept), rel=1e-5)
    assert np.abs(sea.angle).max() < 90


def test_spread_is_the_circular_standard_deviation():
    sea = cw.Spectrum.jonswap(1, 8, angle=20, spread=10)
    moment = sea.variance.sum(0) @ np.exp(1j * np.radians(sea.angle)) / sea.variance.sum()
    assert np.degrees(np.sqrt(2 * (1 - abs(moment)))) == pytest.approx(10, rel=1e-3)
    assert sea.mean_angle == pytest.approx(20)


@given(st.permutations(range(24)), st.floats(0, 360), st.booleans())
def test_efth_in_any_order_gives_the_same_sea_and_loses_no_variance(order, bearing, transposed):
    given = efth(np.arange(0, 360, 15), np.random.default_rng(1).random((25, 24)))
    shuffled = given.isel(dir=list(order), freq=slice(None, None, -1))
    sea = cw.Spectrum.from_efth(shuffled.T if transposed else shuffled, shoreward=bearing)
    assert sea.variance == pytest.approx(cw.Spectrum.from_efth(given, shoreward=bearing).variance)
    total = 15 * np.gradient(FREQUENCY) @ given.values.sum(1)
    assert sea.variance.sum() == pytest.approx(total * (1 - sea.dropped_share))


def test_compass_directions_become_angles_of_travel():
    from_southwest = efth([225, 235, 215], [1, 0, 0])
    assert cw.Spectrum.from_efth(from_southwest).mean_angle == pytest.approx(45)
    assert cw.Spectrum.from_efth(from_southwest, shoreward=0).mean_angle == pytest.approx(-45)


def test_a_sector_across_north_keeps_its_own_bin_width():
    sea = cw.Spectrum.from_efth(efth([350, 0, 10]), shoreward=180)
    assert sea.angle == pytest.approx([-10, 0, 10])
    assert sea.density == pytest.approx(30)


def test_uneven_and_repeated_directions_cover_the_circle_once():
    for direction in ([0, 50, 90, 150, 200, 260, 310], np.arange(0, 361, 30)):
        sea = cw.Spectrum.from_efth(efth(direction), shoreward=185)
        assert sea.density / (1 - sea.dropped_share) == pytest.approx(360)


def test_attributes_for_radians_and_going_to_are_obeyed():
    usual = efth(np.arange(0, 360, 30), np.arange(12.0))
    other = efth(np.arange(180, 540, 30) % 360, np.degrees(np.arange(12.0)), units="m2 s rad-1")
    other["dir"].attrs["standard_name"] = "sea_surface_wave_to_direction"
    other = other.rename(freq="frequency", dir="direction").expand_dims("time").to_dataset()
    expected = cw.Spectrum.from_efth(usual).variance
    assert cw.Spectrum.from_efth(other).variance == pytest.approx(expected)


def test_frequency_spectra_take_an_angle():
    for array in (efth([0]), efth([0]).squeeze(drop=True)):
        sea = cw.Spectrum.from_efth(array, angle=15)
        assert (sea.angle.tolist(), sea.density) == ([15], pytest.approx(1))


def test_zero_frequency_is_left_out_and_the_callers_arrays_are_kept():
    frequency, density = np.array([0.2, 0.0, 0.1]), np.array([1.0, 50.0, 3.0])
    sea = pickle.loads(pickle.dumps(cw.Spectrum(frequency, density)))
    assert sea.hm0 == pytest.approx(4 * np.sqrt(0.4))
    assert frequency.tolist() == [0.2, 0, 0.1] and density.flags.writeable
    assert "hm0=2.53 m, peak_period=10 s" in repr(sea) and "<svg" in sea._repr_html_()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: cw.Spectrum([0.1, 0.2], [1, -1]), r"density\[1\] is -1"),
        (lambda: cw.Spectrum([0.1, 0.2], [1, np.nan]), r"density\[1\] is nan"),
        (lambda: cw.Spectrum([0.1, 0.1], [1, 1]), "0.1 twice"),
        (lambda: cw.Spectrum([0.1, 0.2], [0, 0]), "zero at every frequency"),
        (lambda: cw.Spectrum([0.1, 0.2], [1, 1, 1]), "2 frequencies"),
        (lambda: cw.Spectrum([0.1, 0.2], np.ones((2, 3)), [0, 1]), "one angle per column"),
        (lambda: cw.Spectrum.jonswap(0, 8), "hm0 is 0"),
        (lambda: cw.Spectrum.jonswap(1, 8, gamma=0.5), "gamma is 0.5"),
        (lambda: cw.Spectrum.jonswap(1, 8, spread=90), "spread is 90"),
        (lambda: cw.Spectrum.jonswap(1, 8, angle=90), "No part of this sea"),
        (lambda: cw.Spectrum.jonswap(1, 8, angle=180, spread=5), "No part of this sea"),
        (lambda: cw.Spectrum.jonswap(1, 8, frequencies=[4, 8, 12]), "in Hz"),
        (lambda: cw.Spectrum.from_efth(efth([80, 90])), "shoreward="),
        (lambda: cw.Spectrum.from_efth(efth([260, 270]), angle=5), "not angle"),
        (lambda: cw.Spectrum.from_efth(efth([270]).expand_dims(time=2)), r"isel\(time=0\)"),
        (lambda: cw.Spectrum.from_efth(np.ones((3, 3))), "xarray"),
    ],
)
def test_bad_input_names_the_value_and_the_mend(make, words):
    with pytest.raises(cw.InputError, match=words):
        make()
