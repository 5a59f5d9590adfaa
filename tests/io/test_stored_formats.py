"""Files written in format 1, which every later release must still read. Never write them again."""

from pathlib import Path

import pytest
import xarray as xr

import coastwaves as cw

SAMPLES = Path(__file__).parent / "samples"


def test_a_result_of_format_1_loads_with_its_bed_and_inputs():
    ds = cw.load(SAMPLES / "result-format-1.nc")
    assert ds.wave_height.dims == ("model", "length", "period", "x")
    assert ds.period.values.tolist() == [2, 1.5, 3] and ds.period.units == "s"
    one = ds.sel(model="=Berkhoff", length=1.2, period=2)
    assert one.reflection.item() == pytest.approx(0.08177, abs=5e-6) and one.status == "ok"
    bed = cw.bed_of(one)
    assert (bed.x.tolist(), bed.depth.tolist()) == ([0, 1.2], [0.6, 0.2])
    assert ds.format_version == 1 and ds.incident_height == 0.02 and "classical" in ds.options


def test_a_case_of_format_1_still_gives_its_stored_result():
    stored = cw.load(SAMPLES / "result-format-1.nc").drop_vars("error_estimate")
    ds = cw.run_case(SAMPLES / "case-format-1.toml")
    xr.testing.assert_allclose(ds[list(stored)], stored, atol=1e-5)
    assert ds.case == stored.case
    assert all(ds[name].units == stored[name].units for name in stored.variables)
