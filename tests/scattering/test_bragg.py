import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from validation.scattering.bragg import PATCH, period_at


def test_the_peak_is_found_by_mmse_and_missed_by_mse():
    peak = cw.bragg_reflection(period_at(1.0), **PATCH)
    result = cw.compare(cw.beds.ripples(**PATCH), cw.Waves(period_at(1.0)), ["mmse", "mse"])
    assert peak == pytest.approx(0.717, abs=5e-4)
    assert abs(result.reflection[0] - peak) < 0.01 and result.reflection[1] < 0.5 * peak


def test_it_is_the_limit_of_many_low_ripples():
    errors = []
    for count in (10, 20, 40):
        patch = PATCH | {"count": count, "amplitude": 0.5 / count}
        periods = period_at(1 + np.linspace(-1.5, 1.5, 13) / count)
        exact = cw.solve(cw.beds.ripples(**patch), cw.Waves(periods), "mmse").reflection
        errors.append(np.abs(exact - cw.bragg_reflection(periods, **patch)).max())
    assert np.log2(errors[1] / errors[2]) == pytest.approx(1, abs=0.2)


def test_labels_gravity_and_extremes():
    periods = xr.DataArray([1.2, 1.3], coords={"case": ["a", "b"]})
    result = cw.bragg_reflection(periods, **PATCH)
    assert result.case.values.tolist() == ["a", "b"]
    xr.testing.assert_allclose(result, cw.bragg_reflection(2 * periods, **PATCH, gravity=9.81 / 4))
    assert cw.bragg_reflection(period_at(1.0), **PATCH | {"count": 1e6}) == 1
    assert cw.bragg_reflection(1.3, **PATCH | {"amplitude": 0}) == 0
    assert cw.bragg_reflection(1.3, **PATCH | {"depth": 1e4}) == 0


@pytest.mark.parametrize(
    ("period", "change", "message"),
    [(0, {}, "period is 0"), (1, {"amplitude": 1}, "surface"), (1, {"count": -2}, "count is -2")],
)
def test_bad_input(period, change, message):
    with pytest.raises(cw.InputError, match=message):
        cw.bragg_reflection(period, **PATCH | change)
