import mpmath
import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from validation.scattering.helpers.reference import TABLES

KH = np.geomspace(1e-6, 1e4, 61)
PERIODS = 2 * np.pi / np.sqrt(KH * np.tanh(KH))  # in water of depth 1, with gravity 1


def test_roots_and_speeds_hold_13_digits_from_very_shallow_to_very_deep():
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        k, group = cw.wavenumber(PERIODS, 1, gravity=1), cw.group_speed(PERIODS, 1, gravity=1)
        rates = cw.evanescent_wavenumbers(PERIODS, 1, 30, gravity=1)
    np.testing.assert_allclose(k, KH, rtol=1e-13)
    np.testing.assert_allclose(
        cw.phase_speed(PERIODS, 1, gravity=1), np.sqrt(np.tanh(KH) / KH), rtol=1e-13
    )
    with mpmath.workdps(40):
        for kh, speed, row in zip(map(mpmath.mpf, KH), group, rates):
            y = kh * mpmath.tanh(kh)
            exact = mpmath.sqrt(y) / kh * (0.5 + kh / mpmath.sinh(2 * kh))
            assert abs(speed / exact - 1) < 1e-13
            for n in (1, 2, 30):
                root = mpmath.findroot(
                    lambda b, n=n, y=y: b + mpmath.atan(y / b) - n * mpmath.pi, 3 * n
                )
                assert abs(row[n - 1] / root - 1) < 1e-13


def test_roots_match_the_thesis():
    for alpha, tau, H, *roots in TABLES["roots"]["rows"]:
        period, depth = 2 * np.pi / (alpha * np.sqrt(tau)), H * tau
        ours = [cw.wavenumber(period, depth, 1), *cw.evanescent_wavenumbers(period, depth, 4, 1)]
        np.testing.assert_allclose(ours, roots, atol=2e-6, rtol=1e-8)


def test_modes_are_orthogonal_and_do_not_overflow():
    z, weights = np.polynomial.legendre.leggauss(80)
    modes = cw.vertical_modes(3.0, 2.0, z - 1, modes=6)
    products = modes.T * weights @ modes
    assert np.abs(products - np.diag(products.diagonal())).max() < 1e-13
    deepest = cw.vertical_modes(PERIODS[-1], 1, np.array([0, -1e-4, -1]), gravity=1)[:, 0]
    np.testing.assert_allclose(deepest, [1, np.exp(-1), 0], atol=1e-13)


def test_labels_and_masked_land_are_kept():
    period = xr.DataArray([4.0, 8.0], coords={"period": [4.0, 8.0]})
    k = cw.wavenumber(period, xr.DataArray([1.0, np.nan, 9.0], dims="x"))
    assert k.dims == ("period", "x")
    assert k.attrs["units"] == "m-1"
    assert k.isnull().values.tolist() == [[False, True, False]] * 2


@pytest.mark.parametrize(
    ("period", "depth", "words"), [(0, 1, "period is 0"), (5, [1, -2], r"depth\[1\] is -2")]
)
def test_bad_values_are_named(period, depth, words):
    with pytest.raises(cw.InputError, match=words):
        cw.wavenumber(period, depth)
