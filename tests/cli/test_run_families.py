"""Every model and every example through `coastwaves run`, and their results on disk."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner

import coastwaves as cw
from coastwaves.cli.main import main
from coastwaves.plot.overview import overview
from coastwaves.study.models import MODELS
from tests.io.cf_check import cf_complaints

DATA = Path(__file__).parents[2] / "data"
TANK = 'model = "Tank"\nbed = {x = [0, 12], depth = [1, 1]}\n[tank]\nduration = 0.3\n'


def ramps(ds):
    assert ds.reflection.sel(model="Berkhoff", length=1.2) == pytest.approx(0.0818, abs=1e-4)
    return ds.reflection.sel(model="full_linear", length=1.2)


def channel(ds):
    assert ds.reflection**2 + ds.transmission**2 == pytest.approx(1, abs=1e-4)
    return ds.reflection


def surf(ds):
    assert ds.breaker_height / ds.breaker_depth == pytest.approx(0.78)
    return ds.breaker_height


def harbour(ds):
    back = ds.wave_height.isel(point=1)
    assert back.idxmax() == 50 and back.max() > 10 * ds.incident_height  # 4 lengths take 45 s
    return back.max()


def lee(ds):
    assert (ds.amplification < 0.5).all() and ds.berth_mean < ds.berth_max
    return ds.berth_max


def wall(ds):
    assert ds.runup.max() == pytest.approx(2 * 0.2 + 0.2**2 / 2 + 0.75 * 0.2**3, rel=0.01)
    return ds.runup.max()


def flume(ds):
    sines = cw.tank.SpectrumPaddle(cw.Spectrum.jonswap(0.02, 2.0), seed=1).sines
    record, period = ds.elevation.sel(gauge=2, time=slice(8, None)), np.array(sines.period)
    phase = 2 * cw.wavenumber(period, 0.4) + sines.phase - np.outer(record.time, 2 * np.pi / period)
    linear = np.cos(phase) @ sines.height / 2
    assert (record - linear).std() < 0.2 * linear.std()  # the bar reflects about a tenth
    return ds.elevation.sel(gauge=2).max()


# Each checks its example's physics, and returns a number that must be printed.
EXAMPLES = {"booij": ramps, "sea": channel, "surf": surf, "harbour": harbour}
EXAMPLES |= {"breakwater": lee, "tank": wall, "flume": flume}


@pytest.mark.parametrize("case", sorted(DATA.glob("cases/*")), ids=lambda case: case.stem)
def test_an_example_runs_and_its_files_can_be_handed_on(case, tmp_path):
    nc, csv, png = (tmp_path / f"r.{suffix}" for suffix in ("nc", "csv", "png"))
    words = ["run", case, "--serial", "--out", nc, "--out", csv, "--plot", png]
    done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    ds = cw.load(nc)
    assert f"{EXAMPLES[case.stem](ds).item():.4g}" in done.stdout
    assert ds.warnings == "" or case.stem == "booij"
    assert cw.bed_of(ds.isel(length=0, missing_dims="ignore")).depth[0] > 0
    assert png.read_bytes().startswith(b"\x89PNG")
    plain, table = xr.load_dataset(nc), pd.read_csv(csv, dtype=str)
    for name, variable in ds.data_vars.items():
        np.testing.assert_array_equal(plain[name], variable)
        column = table[name if variable.units == "1" else f"{name} ({variable.units})"]
        assert set(column.dropna().astype(variable.dtype)) == set(
            pd.Series(variable.values.ravel()).dropna()
        )
    assert cf_complaints(nc) == []


def test_every_data_file_has_a_row_with_its_source():
    lines = (DATA / "README.md").read_text(encoding="utf-8").splitlines()
    rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]
    listed = {row[0] for row in rows if len(row) == 3 and row[2] and "." in row[0]}
    assert listed == {file.name for file in DATA.glob("*/**/*.*")}


@pytest.mark.parametrize("model", MODELS)
def test_every_model_runs_from_a_case_and_round_trips(model, tmp_path):
    (tmp_path / "case.toml").write_text(
        f'model = "{model}"\nbed = {{x = [0, 1, 2], depth = [0.5, 0.45, 0.5]}}\n'
        "waves = {period = 3, height = 0.002}\nfield.x = [3]"
    )
    ds = cw.run_case(tmp_path / "case.toml")
    assert ds.model == model and ds.wave_height.item() == pytest.approx(0.002, rel=0.02)
    cw.save(ds, tmp_path / "r.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "r.nc"), ds)


def test_a_tank_case_is_the_call_and_keeps_a_checkpoint(tmp_path):
    (tmp_path / "case.toml").write_text(
        TANK + "gravity = 1\ngauges = [6, 3]\nprobes = [[4, -0.5]]\n"
        'initial = {kind = "solitary_wave", height = 0.3, depth = 1, crest = 6}'
    )
    ds = cw.run_case(tmp_path / "case.toml", checkpoint=tmp_path / "state.npz")
    start = {"initial": cw.tank.SolitaryWave(0.3, 1, 6, gravity=1), "probes": [(4, -0.5)]}
    xr.testing.assert_equal(ds, cw.tank.run(cw.bed_of(ds), 0.3, gauges=[6, 3], **start))
    xr.testing.assert_equal(ds, cw.tank.resume(tmp_path / "state.npz"))
    cw.save(ds, tmp_path / "r.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "r.nc"), ds)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("guages = [1]", r"\[tank\].*Did you mean 'gauges'"),
        ('checkpoint = "elsewhere"', "unknown key 'checkpoint'"),
        ('initial.kind = "solitary"', "solitary_wave"),
        ('wavemaker = {kind = "sine_paddle", hieght = 1}', "Did you mean 'height'"),
        ('wavemaker = {kind = "spectrum_paddle", seed = 1}', "spectrum is missing"),
        ('wavemaker = "sine_paddle"', "must be one table"),
        ("absorber.sied = 1", "Did you mean 'side'"),
    ],
)
def test_a_mistake_in_a_tank_case_is_named(more, words, tmp_path):
    (tmp_path / "case.toml").write_text(TANK + more)
    with pytest.raises(cw.InputError, match=words):
        cw.run_case(tmp_path / "case.toml")


def test_a_figure_that_cannot_hold_every_case_says_which_it_shows():
    waves = cw.Waves([2, 3, 4], angle=np.arange(0, 60, 10))
    ds = cw.sweep(cw.beds.booij, waves, ["mse", "mmse"], length=[2, 3, 4, 5, 6])
    figure = overview(ds)
    assert figure.get_suptitle() == "Only length = 2, period = 2.0 is shown"
    assert figure.axes[0].lines[1].get_ydata() == pytest.approx(ds.reflection[1, 0, 0].values)
    grid = cw.compare(cw.beds.booij(2), cw.Waves(2), ["hump_integral", "mse"], x=[0, 1], y=[0, 1])
    assert overview(grid).get_suptitle() == "Only model = mse is shown"
