"""A user's own theory, beside ours."""

import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import coastwaves as cw

STEP, WAVES = cw.beds.step(), cw.Waves([2.0, 3.0, 4.0])


def lamb(profile, period, angle):
    ratio = np.sqrt(profile.depth[-1] / profile.depth[0])
    return (1 - ratio) / (1 + ratio), 2 / (1 + ratio)


def borrowed(profile, period, angle):
    result = cw.solve(profile, cw.Waves(period, angle=angle), "mmse")
    return cw.as_complex(result, "reflection"), cw.as_complex(result, "transmission")


LAMB = cw.Theory("lamb", lamb)


@given(st.floats(0.2, 5), st.floats(0.2, 5))
def test_lambs_formula_is_the_shallow_water_step(offshore, shore_side):
    result = cw.compare(cw.beds.step(offshore, shore_side), WAVES, [LAMB, "shallow_water"])
    assert result.attrs["reference_model"] == "shallow_water"
    assert result.distance.max() < 1e-9
    np.testing.assert_allclose(*result.transmission)


def test_it_is_called_once_a_wave_with_floats_and_may_give_R_alone(tmp_path):
    calls = []
    mine = cw.Theory("mine", lambda *arguments: calls.append(arguments) or 0.1j)
    result = cw.solve(STEP, cw.Waves([2, 3], angle=[0, 30]), mine)
    assert calls == [(STEP, 2, 0), (STEP, 2, 30), (STEP, 3, 0), (STEP, 3, 30)]
    assert {type(value) for call in calls for value in call[1:]} == {float}
    np.testing.assert_allclose(cw.as_complex(result, "reflection"), 0.1j, atol=1e-15)
    assert result.transmission.isnull().all() and result.error_estimate.isnull().all()
    cw.save(result, tmp_path / "mine.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "mine.nc"), result)


@pytest.mark.parametrize(
    "waves",
    [
        cw.Waves(3, angle=50, deep_water=True),
        cw.Spectrum.jonswap(0.1, 3, spread=25, directions=3, frequencies=9),
    ],
    ids=["deep water", "sea"],
)
@pytest.mark.parametrize("bed", [cw.beds.booij(1.5), cw.beds.booij(1.5).reversed()])
def test_a_copy_of_one_of_our_models_gives_its_answers(bed, waves):
    result = cw.compare(bed, waves, {"mine": cw.Theory("copy", borrowed), "ours": "mmse"})
    assert result.theory.values.tolist() == ["copy", "mmse"]
    for name in {"reflection", "transmission", "reflected_spectrum"} & set(result):
        np.testing.assert_allclose(*result[name], atol=1e-6)


def test_an_error_costs_only_its_own_waves_and_is_shown():
    def fragile(profile, period, angle):
        return 1 / (period - 3) / 10 if profile.x[-1] < 2 else {}["missing"]

    with pytest.warns(cw.ValidityWarning, match="ZeroDivisionError"):
        result = cw.sweep(cw.beds.booij, WAVES, [cw.Theory("mine", fragile), "mse"], length=[1, 2])
    partly, wholly = result.status.sel(model="mine").values
    assert partly.startswith("failed in part") and "1 of 3 waves, first at 3 s" in partly
    assert wholly.startswith("failed: ") and "KeyError: 'missing'" in wholly
    np.testing.assert_array_equal(result.reflection[0], [[0.1, np.nan, 0.1], [np.nan] * 3])
    assert (result.status.sel(model="mse") == "ok").all()
    with pytest.raises(cw.SolverError, match="KeyError") as caught:
        cw.solve(cw.beds.booij(2), WAVES, cw.Theory("mine", fragile))
    assert isinstance(caught.value.__cause__, KeyError)


def test_a_sea_with_a_missing_component_has_no_answer():
    gap = cw.Theory("gap", lambda profile, period, angle: 0.1 if period < 4 else None)
    result = cw.compare(STEP, cw.Spectrum.jonswap(0.1, 3), [gap, LAMB])
    assert "returned None" in result.status[0].item() and np.isnan(result.reflection[0])
    assert result.reflection[1] == pytest.approx(lamb(STEP, 0, 0)[0])


@pytest.mark.parametrize(
    "returned", [None, "0.1", True, np.nan, (0.1,), (1, 2, 3), np.ones((2, 2)), ([1], [1]), {}]
)
def test_the_wrong_shape_is_named(returned):
    result = cw.compare(STEP, WAVES, [cw.Theory("mine", lambda *_: returned), "mse"])
    assert "return one finite number R, or a pair" in result.status[0].item()
    assert result.reflection[0].isnull().all() and result.reflection[1].notnull().all()


@pytest.mark.parametrize("part", [{"wall": 1}, {"breaking": True}, {"friction": 0.1}])
def test_it_does_not_apply_to_what_its_function_is_not_told(part):
    result = cw.compare(STEP, WAVES, [LAMB, "mse"], **part)
    assert result.status[0].item().startswith("does not apply")
    assert result.attrs["reference_model"] == ("mse" if "wall" in part else "")


def test_it_warns_of_a_field_that_it_lacks_and_of_energy_that_it_makes():
    with pytest.warns(cw.ValidityWarning, match=r"(?s)\|R\| = 1.2.*no field"):
        cw.solve(STEP, WAVES, cw.Theory("mine", lambda *_: 1.2), x=[0])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cw.Theory("mse", lamb), "choose another"),
        (lambda: cw.Theory(lamb, "lamb"), "give a label"),
        (lambda: cw.Theory("mine", 0.3), "function is a float"),
        (lambda: pickle.dumps(cw.Theory("mine", threading.Lock().acquire)), "leave executor out"),
        (lambda: cw.compare(STEP, WAVES, [lamb]), "give it a name"),
        (lambda: cw.compare(STEP, WAVES, [LAMB, LAMB]), "twice"),
        (lambda: cw.solve(STEP, WAVES, LAMB, tolerance=1), "no option 'tolerance'"),
    ],
)
def test_mistakes_are_named_with_their_mend(call, words):
    with pytest.raises(cw.InputError, match=words):
        call()


def test_every_theory_has_a_line_of_its_own_in_the_figures():
    models = [*(cw.Theory(name, lamb) for name in "abcdefg"), "mse", "full_linear"]
    lines = cw.plot.reflection(cw.compare(STEP, WAVES, models)).axes[0].lines
    assert [line.get_label() for line in lines] == [*"abcdefg", "mse", "full_linear"]
    assert len({(line.get_color(), line.get_linestyle()) for line in lines}) == 9
    figure = cw.plot.spectra(cw.solve(STEP, cw.Spectrum.jonswap(0.1, 3), LAMB))
    assert figure.axes[1].lines[0].get_label() == "reflected, lamb: bulk 0.268"


def test_a_function_with_no_file_runs_in_new_processes():
    typed = """
import multiprocessing, concurrent.futures as futures, numpy as np, coastwaves as cw
scale = 0.1
def helper(length): return scale / np.sqrt(length)
mine = cw.Theory("mine", lambda profile, period, angle: helper(profile.x[-1]))
with futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
    result = cw.sweep(cw.beds.booij, cw.Waves(2), mine, length=[1, 4], executor=pool)
print(*result.reflection.data[0])
"""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    printed = subprocess.check_output([sys.executable, "-c", typed], text=True, env=environment)
    assert printed.split() == ["0.1", "0.05"]
