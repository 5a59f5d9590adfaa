import json
import warnings

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw

BED, WAVES = cw.beds.booij(1.0), cw.Waves([2.0, 3.0], angle=[0, 20])


def test_a_comparison_holds_each_solve_and_its_distance_from_the_fullest():
    result = cw.compare(BED, WAVES, ["full_linear", "mse"], x=[0.0, 0.5])
    alone = cw.solve(BED, WAVES, "mse", x=[0.0, 0.5])
    assert result.wave_height.dims == ("model", "period", "angle", "x")
    for name in alone.data_vars:
        np.testing.assert_array_equal(result[name].sel(model="mse"), alone[name])
    R = cw.as_complex(result, "reflection")
    assert result.attrs["reference_model"] == "full_linear"
    np.testing.assert_allclose(
        result.distance, abs(R - R.sel(model="full_linear", drop=True)), atol=1e-15
    )


def test_one_model_runs_twice_under_labels_and_uneven_modes_are_filled():
    models = {"few": ("coupled_mode", {"modes": 2}), "many": {"model": "coupled_mode", "modes": 5}}
    result = cw.compare(BED, cw.Waves(2), models, x=[0.5])
    assert result.attrs["reference_model"] == "many"
    assert result.mode_amplitude.notnull().sum("mode").values.ravel().tolist() == [2, 5]
    assert json.loads(result.attrs["options"])["few"]["modes"] == 2
    labels = cw.compare(BED, cw.Waves(2), ["mse", ("mse", {"matching": "classical"})]).model
    assert labels.values.tolist() == ["mse", "mse(matching=classical)"]


def test_a_model_that_does_not_apply_leaves_a_reason_and_the_rest_go_on():
    with pytest.warns(cw.ValidityWarning, match="hump_integral does not apply") as caught:
        result = cw.compare(BED, WAVES, ["hump_integral", "mse"])
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert "full_linear" in result.status[0].item()
    assert result.reflection[0].isnull().all()
    assert result.reflection[1].notnull().all()
    assert result.attrs["reference_model"] == "mse"


def test_a_wall_is_never_dropped_for_a_model_without_one():
    result = cw.compare(cw.beds.hump(), cw.Waves(3), ["hump_integral"], x=[0.0])
    assert result.status.item() == "ok"
    result = cw.compare(cw.beds.hump(), cw.Waves(3), ["hump_integral", "mse"], wall=1.0)
    assert "does not take the option wall" in result.status[0].item()
    assert cw.compare(BED, WAVES, ["hump_integral"]).reflection.isnull().all()


@pytest.mark.parametrize(
    "waves", [WAVES, cw.Waves(2.0), cw.Waves(2.0, angle=30, deep_water=True)], ids=repr
)
@pytest.mark.parametrize("model", ["shallow_water", "mse", "mmse"])
def test_a_sweep_equals_its_solves(model, waves):
    def bed(end, length):
        return cw.Profile([0, length, length + 3], [0.6, 0.3, end])

    result = cw.sweep(bed, waves, model, end=[0.2, -0.1, 0.9], length=[0, 2])
    assert result.status.dims == ("model", "end", "length")
    for end, length in [(0.2, 2), (-0.1, 0), (0.9, 0), (0.9, 2)]:
        case, alone = (
            result.sel(model=model, end=end, length=length),
            cw.solve(bed(end, length), waves, model),
        )
        for name in ("reflection", "transmission"):
            np.testing.assert_allclose(
                cw.as_complex(case, name), cw.as_complex(alone, name), atol=1e-7
            )
        np.testing.assert_array_equal(cw.bed_of(case).depth, [0.6, 0.3, end])


def test_a_sweep_round_trips_and_renames_a_dimension_that_clashes(tmp_path):
    result = cw.sweep(cw.beds.hump, cw.Waves(3), "mmse", x=[1.0], depth=[1, 2], height=0.4)
    assert result.depth.dims == ("model", "swept_depth", "x")
    cw.save(result, tmp_path / "sweep.nc")
    xr.testing.assert_identical(again := cw.load(tmp_path / "sweep.nc"), result)
    assert cw.bed_of(again.sel(swept_depth=2)).depth_at(2.5) == pytest.approx(1.6)


def test_validity_is_warned_of_once_with_the_figure_and_the_limit():
    with pytest.warns(cw.ValidityWarning) as caught:
        result = cw.sweep(
            cw.beds.booij, cw.Waves(2), ["shallow_water", "mse"], length=[0.2, 0.4, 2, 4]
        )
    assert len(caught) == 1
    assert "kh up to 0.31, and kh reaches 0.864" in result.attrs["warnings"]
    assert "mse holds for slopes up to 0.33, and the bed's reaches 2" in str(caught[0].message)
    assert "2 of 4 cases" in result.attrs["warnings"]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert cw.solve(cw.beds.booij(1.2), cw.Waves(2), "mse").attrs["warnings"] == ""


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cw.solve(BED, WAVES, "msee"), "Did you mean 'mse'"),
        (lambda: cw.solve(BED, WAVES, "mse", tolerence=1), "Did you mean 'tolerance'"),
        (lambda: cw.solve(BED, WAVES, "mse", tolerance=0), "tolerance is 0"),
        (lambda: cw.solve(BED, WAVES, "mse", wall=2), "wall is 2"),
        (lambda: cw.solve(BED, WAVES, "mse", z=[0]), "without x"),
        (lambda: cw.solve(BED, WAVES, "coupled_mode", modes=0), "modes is 0"),
        (lambda: cw.solve(BED, 2.0, "mse"), "give Waves"),
        (lambda: cw.solve([0, 1], WAVES, "mse"), "give a Profile"),
        (
            lambda: cw.compare(BED, WAVES, ["mse", "mmse"], matching="clasical"),
            "Did you mean 'classical'",
        ),
        (lambda: cw.compare(BED, WAVES, ["mse", "mse"]), "its own label"),
        (lambda: cw.compare(BED, WAVES, ["mse"], modes=3), "no option of any"),
        (lambda: cw.compare(BED, WAVES, []), "models is empty"),
        (lambda: cw.sweep(cw.beds.booij, WAVES, "mse", lenght=[1, 2]), "Did you mean 'length'"),
        (lambda: cw.sweep(cw.beds.booij, WAVES, "mse", length=[]), "flat list"),
        (
            lambda: cw.sweep(cw.beds.booij, WAVES, "mse", length=[1, 2, 3, 4], tolerance=-1),
            "tolerance is -1",
        ),
    ],
)
def test_mistakes_are_named_with_their_mend(call, words):
    with pytest.raises(cw.InputError, match=words):
        call()
