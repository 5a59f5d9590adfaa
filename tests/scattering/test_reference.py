"""The published and independently computed values, and the exact solutions."""

import numpy as np
import pytest

import coastwaves as cw
from validation.scattering.exact import dean
from validation.scattering.helpers import reference
from validation.scattering.helpers.reference import ROWS, TABLES

OURS = [row for row in ROWS if not row["model"].startswith("hump")]


@pytest.mark.parametrize("row", OURS, ids=lambda row: row["name"])
def test_row(row):
    bed, tight = reference.bed(row["bed"]), 1e-6 if row["model"] == "full_linear" else 1e-7
    result = cw.solve(
        bed, reference.waves(row), row["model"], x=bed.x[:1], tolerance=tight, **row["options"]
    )
    assert result.error_estimate <= tight
    for name, key in (("reflection", "R"), ("transmission", "T")):
        if row[key]:
            assert abs(cw.as_complex(result, name) - complex(*row[key])) <= row["tolerance"]
    if "modulus" in row:
        assert abs(result.reflection - row["modulus"]) <= row["tolerance"]
    for mode, value in enumerate(row.get("decaying_at_x0", ()), 1):
        ours = cw.as_complex(result, "mode_amplitude").sel(mode=mode).item()
        assert abs(ours - complex(*value)) <= row["tolerance"]


@pytest.mark.parametrize("name", ["booij_modulus_thesis_scaling", "booij_modulus_period_2s"])
def test_booijs_table(name):
    table = TABLES[name]
    result = cw.sweep(
        cw.beds.booij,
        cw.Waves(table["period"]),
        reference.BOOIJ_MODELS,
        length=table["length"],
        tolerance=1e-6,
    )
    for label in reference.BOOIJ_MODELS:
        np.testing.assert_allclose(result.reflection.sel(model=label), table[label], atol=1e-6)


@pytest.mark.parametrize(("depth", "steepness"), [(0.25, 0.5), (0.6, 0.85), (0.05, 0.3)])
def test_roseaus_exact_modulus(depth, steepness):
    periods = np.array([1.5, 3.0, 9.0])
    result = cw.solve(
        cw.beds.roseau(1, depth, steepness), cw.Waves(periods), "full_linear", tolerance=1e-6
    )
    exact = reference.roseau_modulus(periods, 1, depth, steepness)
    np.testing.assert_allclose(result.reflection, exact, atol=1e-6)


@pytest.mark.parametrize("model", ["shallow_water", "mse", "mmse", "coupled_mode", "full_linear"])
def test_long_waves_at_a_step_follow_lamb(model):
    result = cw.solve(cw.beds.step(1, 0.25), cw.Waves(2000), model)
    assert result.reflection == pytest.approx(1 / 3, abs=1e-5)
    assert result.transmission == pytest.approx(4 / 3, abs=1e-5)


def test_a_thin_barrier_in_deep_water_follows_dean():
    assert dean().gap < 1e-6
