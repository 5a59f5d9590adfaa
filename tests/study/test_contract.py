"""Every row of the table of models keeps the dataset's contract."""

import json
from functools import cache

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from coastwaves.core.schema import VARIABLES
from validation.families import slope

MODELS = list(cw.models().index)
every_model = pytest.mark.parametrize("model", MODELS)
X0 = 3.0
BED_X, BED_DEPTH = X0 + np.array([0.0, 1.5, 3.0]), np.array([0.5, 0.45, 0.5])
X = X0 + np.array([0.0, 0.2, 1.2, 3.0])
PERIOD, HEIGHT = 2.0, 0.001


@cache
def solved(model, **changes):
    waves = cw.Waves(**{"period": PERIOD, "height": HEIGHT} | changes)
    given = BED_X.copy(), BED_DEPTH.copy(), X.copy()
    result = cw.solve(cw.Profile(*given[:2]), waves, model, x=given[2])
    for now, before in zip(given, (BED_X, BED_DEPTH, X)):
        np.testing.assert_array_equal(now, before)
        assert now.flags.writeable
        assert not any(np.shares_memory(now, v.values) for v in result.variables.values())
    return result


@every_model
def test_names_units_and_attributes(model):
    result = solved(model)
    assert {"depth", "wave_height", "amplification", "error_estimate"} <= set(result.data_vars)
    for name, variable in result.variables.items():
        assert variable.attrs["long_name"] == VARIABLES[name].long_name
        assert variable.attrs["units"] == VARIABLES[name].units
        assert variable.dtype.kind in "fiuU"
    assert result.wave_height.dims == ("x",)
    assert result.period.dims == result.angle.dims == ()
    assert np.isfinite(result.wave_height).all()
    np.testing.assert_allclose(result.depth, np.interp(X, BED_X, BED_DEPTH))
    np.testing.assert_allclose(result.wave_height, HEIGHT * result.amplification)
    assert (result.attrs["model"], result.attrs["gravity"]) == (model, 9.81)
    assert {"format_version", "coastwaves_version", "warnings"} <= set(result.attrs)
    assert set(json.loads(result.attrs["options"])) <= set(cw.models()["options"][model])
    np.testing.assert_array_equal(cw.bed_of(result).depth, BED_DEPTH)


@every_model
def test_the_phase_is_zero_at_the_offshore_edge_and_grows_shoreward(model):
    result = solved(model)
    if model == "mq_refraction":  # it follows no phase
        assert "phase" not in result
        return
    eta = cw.as_complex(result, "elevation").values / (HEIGHT / 2)
    assert np.abs(eta[:3] - np.exp(1j * cw.wavenumber(PERIOD, 0.49) * (X[:3] - X0))).max() < 0.2
    if "reflection" in result:
        R, T = (cw.as_complex(result, name).item() for name in ("reflection", "transmission"))
        np.testing.assert_allclose(eta[[0, -1]], [1 + R, T], atol=0.005)


@every_model
def test_a_result_round_trips(model, tmp_path):
    cw.save(solved(model), tmp_path / "result.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "result.nc"), solved(model))


@every_model
def test_gravity_enters_through_the_froude_number(model):
    plain, heavy = solved(model), solved(model, period=PERIOD / 2, gravity=4 * 9.81)
    assert heavy.attrs["gravity"] == 4 * 9.81
    np.testing.assert_allclose(heavy.amplification, plain.amplification, atol=1e-5)
    assert np.abs(plain.amplification - 1).max() > 1e-3  # so a gravity left out would show


@every_model
def test_the_height_scales_the_field(model):
    higher = solved(model, height=2 * HEIGHT)
    np.testing.assert_allclose(higher.wave_height, 2 * solved(model).wave_height, rtol=1e-3)


@every_model
def test_an_angle_has_its_effect_or_is_refused(model):
    if model in ("hump_progressive", "hump_integral", "nonlinear"):
        with pytest.raises(cw.InputError, match="angle"):
            solved(model, angle=40.0)
    else:
        assert (
            abs(solved(model, angle=40.0).amplification - solved(model).amplification).max() > 1e-3
        )


@every_model
def test_a_misspelt_option_is_refused(model):
    with pytest.raises(cw.InputError, match="no option 'tolerence'"):
        cw.solve(cw.Profile(BED_X, BED_DEPTH), cw.Waves(PERIOD), model, tolerence=1e-3)


def test_one_bed_goes_through_all_four_families():
    result = slope.compared()
    assert (result.status == "ok").all()
    heights = result.wave_height
    assert (heights.max("model", skipna=False) / heights.min("model") < 1.02).all()
