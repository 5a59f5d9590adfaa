"""The published and independently computed values."""

import pytest

import coastwaves as cw
from validation.tank.helpers.cases import REFERENCE, RUNS, peaks, run_case


@pytest.mark.parametrize("entry", REFERENCE["solitary"], ids=lambda entry: str(entry["height"]))
def test_exact_solitary_wave(entry):
    wave = cw.tank.SolitaryWave(entry["height"], 1.0, gravity=1.0)
    for name, value in entry.items():
        assert getattr(wave, name) == pytest.approx(value, abs=1e-7 if wave.height <= 0.7 else 1e-5)


@pytest.mark.parametrize("name", RUNS)
def test_runup_force_and_crests(name):
    case = RUNS[name]
    result = run_case(case)
    assert result.stop_reason == "finished"
    assert not result.warnings
    for expected, ours in peaks(case, result).values():
        assert ours == pytest.approx(expected, rel=case["relative_tolerance"])
    assert result.runup.idxmax() == pytest.approx(case["time_of_max_runup"], rel=1e-3)


def test_breaking_on_a_gentle_slope():
    case = REFERENCE["breaking"]
    result = run_case(case, 46.0, stop_at_breaking=True)
    assert result.stop_reason == "breaking"
    assert not result.warnings
    for key, name in (("time", "time"), ("crest_x", "x"), ("crest_height", "height")):
        assert result[f"breaking_{name}"] == pytest.approx(case[key], abs=case["tolerance"][key])
    assert result.breaking_depth == pytest.approx(1 - (float(result.breaking_x) - 10) / 35)
    assert result.breaking_index == pytest.approx(1.45, abs=0.02)
