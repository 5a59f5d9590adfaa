"""Tolerances are met, estimates are honest, and each method converges at its order."""

import numpy as np
import pytest

import coastwaves as cw
from validation.scattering.helpers import orders, random_beds


@pytest.mark.parametrize(
    ("model", "tolerance", "count"),
    [
        ("mse", 1e-6, 105),
        ("eckart", 1e-4, 35),
        ("coupled_mode", 1e-5, 42),
        ("full_linear", 1e-3, 42),
    ],
)
def test_the_estimate_holds_on_random_beds(model, tolerance, count):
    error, estimate = np.array([random_beds.errors(n, model, tolerance) for n in range(count)]).T
    assert (estimate <= tolerance).all()
    assert np.mean(error <= estimate) >= 0.95
    assert (error <= 3 * estimate).all()


@pytest.mark.parametrize(
    ("model", "tolerance"), [("mmse", 1e-8), ("coupled_mode", 1e-8), ("full_linear", 1e-6)]
)
@pytest.mark.parametrize(
    "bed", [cw.beds.trench(), cw.beds.barred_beach(), cw.beds.ripples()], ids=repr
)
def test_the_tightest_promised_tolerance_is_reached(bed, model, tolerance):
    assert cw.solve(bed, cw.Waves(5), model, tolerance=tolerance).error_estimate <= tolerance


@pytest.mark.parametrize("model", ["mse", "coupled_mode", "full_linear"])
def test_a_tolerance_out_of_reach_is_warned_of(model):
    with pytest.warns(cw.ValidityWarning, match="not the tolerance of 1e-15"):
        result = cw.solve(cw.beds.booij(2), cw.Waves(2), model, tolerance=1e-15)
    assert result.error_estimate < 1e-8


def test_magnus_steps_are_of_sixth_order():
    assert orders.magnus_order() == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize("model", ["coupled_mode", "full_linear"])
def test_each_order_of_the_elements_gains_a_digit(model):
    assert orders.digits_per_order(model) > 1


def test_the_sloping_mode_speeds_up_the_series():
    plain, sloping = (orders.mode_errors(2.0, [4, 8, 16], flag) for flag in (False, True))
    assert -orders.slope([4, 8, 16], plain) == pytest.approx(1, abs=0.2)
    assert -orders.slope([4, 8, 16], sloping) > 1.5
    assert (sloping < plain / 10).all()


@pytest.mark.parametrize(
    "bed", [cw.beds.booij(0.4), cw.beds.step(), cw.beds.hump(1, 0.5)], ids=repr
)
def test_the_series_is_stable_to_thirty_modes(bed):
    exact = cw.as_complex(cw.solve(bed, cw.Waves(2), "full_linear", tolerance=1e-6), "reflection")
    result = cw.sweep(bed, cw.Waves(2), "coupled_mode", modes=[1, 4, 12, 30], executor="serial")
    errors = abs(cw.as_complex(result, "reflection") - exact).values.ravel()
    assert (result.error_estimate <= 1e-6).all()
    assert (np.diff(errors) < 0).all()
    assert errors[-1] < 0.003


def test_a_face_that_is_nearly_upright_tends_to_the_step():
    result = cw.sweep(
        cw.beds.booij, cw.Waves(2), "full_linear", length=[0, 1e-12, 1e-7, 1e-5], tolerance=1e-6
    )
    R = cw.as_complex(result, "reflection").values.ravel()
    assert (abs(R - R[0]) < 2e-6 + result.length.values).all()
