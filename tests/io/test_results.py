import csv
import errno
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import coastwaves as cw
from coastwaves.core.report import Report
from coastwaves.core.sampling import Sampling
from tests.io.cf_check import cf_complaints

BED = cw.Profile.from_function(lambda x: 1 - 0.3 * np.sin(x), 0, 2, name="côte")


def result(period=(1.0, 2.0), **where):
    waves, sampling = cw.Waves(period), Sampling(**where)
    report = Report("mse", BED, waves, sampling, {"tolerance": 1e-6})
    random = np.random.default_rng(0).random
    shape = (np.size(period), 1)
    report.coefficients(random(shape) * np.exp(1j), np.full(shape, np.nan))
    if where:
        report.field("depth", random(sampling.size))
        report.elevation(random((*shape, sampling.size)) + 1j, np.ones(shape))
    return report.dataset()


def labelled(labels):
    joined = xr.concat([result(x=[0, 1])] * len(labels), "model", data_vars="all")
    joined["status"] = ("model", ["ok", *["failed, at 20°"] * (len(labels) - 1)])
    return joined.assign_coords(model=labels)


def in_time():
    report = Report("tank", BED, gravity=1.0)
    report.coordinate("time", [0.0, 0.5, 1.0])
    report.add("phase", ("time", "gauge"), np.arange(6.0).reshape(3, 2))
    report.add("breaking", ("node",), np.array([0, 1, 1, 0], dtype=np.int8))
    return report.dataset()


SHAPES = {
    "grid": lambda: result(x=[0, 1, 2], y=[5, 3]),
    "unsorted": lambda: result([2, 1, 3], x=[0, 1, 1, 2]),
    "labels": lambda: labelled(["mse", "=1+1", "Überlagerung"]),
    "one label": lambda: labelled(["mse", "mmse"]).sel(model="mmse"),
    "swept depth": lambda: result().expand_dims(depth=[1.0, 2.0], wall=[True, False]),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_netcdf_round_trips_passes_cf_and_opens_in_plain_xarray(shape, tmp_path):
    original = SHAPES[shape]()
    before = original.copy(deep=True)
    cw.save(original, tmp_path / "r.nc")
    loaded = cw.load(tmp_path / "r.nc")
    xr.testing.assert_identical(original, before)
    xr.testing.assert_identical(loaded, original)
    plain = xr.load_dataset(tmp_path / "r.nc")
    for name, variable in original.variables.items():
        assert loaded[name].dtype == variable.dtype
        np.testing.assert_array_equal(plain[name].values, variable.values)
    assert cw.bed_of(loaded).depth_at(0.7) == BED.depth_at(0.7)
    assert cf_complaints(tmp_path / "r.nc") == []


def test_plain_xarray_selects_by_label_and_its_own_files_load(tmp_path):
    cw.save(labelled(["mse", "mmse"]), tmp_path / "r.nc")
    assert xr.load_dataset(tmp_path / "r.nc").sel(model="mse", period=2).status == "ok"
    result().to_netcdf(tmp_path / "own.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "own.nc"), result())


@settings(max_examples=8)
@given(st.lists(st.text(st.characters(codec="utf-8", min_codepoint=1)), min_size=1, max_size=3))
def test_any_label_and_attribute_survives(tmp_path, labels):
    original = labelled(labels)
    original.attrs |= {"note": labels[0] + "\0", "list": labels, "none": None, "flag": True}
    original.attrs |= {"one": np.ones(1), "empty": np.empty(0), "table": {"a": [1, 2]}}
    cw.save(original, tmp_path / "r.nc")
    loaded = cw.load(tmp_path / "r.nc")
    xr.testing.assert_identical(loaded, original)
    assert loaded.attrs["one"].shape == (1,) and loaded.attrs["flag"] is True


def test_csv_is_tidy_with_units_and_exact_numbers(tmp_path):
    original = result(x=[0, 1, 2])
    cw.save(original, tmp_path / "r.CSV")
    table = pd.read_csv(
        tmp_path / "r.CSV", converters=dict.fromkeys(["wave_height (m)", "reflection"], float)
    )
    assert list(table)[:5] == ["model", "period (s)", "x (m)", "angle (degree)", "reflection"]
    assert table["wave_height (m)"].tolist() == original.wave_height.values.ravel().tolist()
    assert table["reflection"].tolist() == np.repeat(original.reflection.values, 3).tolist()
    assert table["transmission"].isna().all()


def test_csv_does_not_multiply_unrelated_dimensions(tmp_path):
    cw.save(in_time(), tmp_path / "r.csv")
    table = pd.read_csv(tmp_path / "r.csv")
    assert len(table) == 6 + 4
    assert table.dropna(subset="gauge")["phase (rad)"].tolist() == list(range(6))
    assert table.dropna(subset="node")["breaking"].tolist() == [0, 1, 1, 0]


def test_csv_labels_stay_text_and_negative_numbers_stay_numbers(tmp_path):
    labels = ["=1+1", "+a", "-b", "@c", " =d", "e\r=f", "é"]
    original = labelled(labels).isel(x=0, period=0).assign({"=sum": -1.5})
    cw.save(original, tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["model"] for row in rows] == [f"'{text}" for text in labels[:5]] + labels[5:]
    assert rows[0]["'=sum"] == "-1.5"


@pytest.mark.parametrize("name", ["r.nc", "r.csv"])
def test_a_failed_write_leaves_the_old_file_and_no_litter(name, tmp_path, monkeypatch):
    def fill_the_disk(self, path, **options):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    cw.save(result(), tmp_path / name)
    old = (tmp_path / name).read_bytes()
    monkeypatch.setattr(xr.Dataset, "to_netcdf", fill_the_disk)
    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(cw.InputError, match="No space left"):
        cw.save(result(3.0), tmp_path / name)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [old]


def test_saving_through_a_link_or_over_an_open_file_or_in_threads(tmp_path):
    cw.save(result(), tmp_path / "r.nc")
    (tmp_path / "link.nc").symlink_to(tmp_path / "r.nc")
    with xr.open_dataset(tmp_path / "r.nc"):
        cw.save(result(3.0), tmp_path / "link.nc")
    assert (tmp_path / "link.nc").is_symlink() and cw.load(tmp_path / "r.nc").period == 3

    def round_trip(period):
        cw.save(result(period), tmp_path / f"{period}.nc")
        return float(cw.load(tmp_path / f"{period}.nc").period)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(round_trip, range(1, 9))) == list(range(1, 9))


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (result, "r.xlsx", r"End the name in \.nc"),
        (result, "absent/r.nc", "does not exist"),
        (lambda: result().reflection, "r.nc", "DataArray"),
        (lambda: result().assign(R=1j), "r.nc", "R is complex"),
        (lambda: result().assign_attrs(bed=BED), "r.nc", "holds a Profile"),
    ],
)
def test_save_says_what_it_cannot_write(content, name, words, tmp_path):
    with pytest.raises(cw.InputError, match=words):
        cw.save(content(), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_load_says_what_it_cannot_read(tmp_path):
    cw.save(result().assign_attrs(format_version=99), tmp_path / "newer.nc")
    cw.save(result(), tmp_path / "table.csv")
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "foreign.nc")
    (tmp_path / "cut.nc").write_bytes((tmp_path / "newer.nc").read_bytes()[:3000])
    (tmp_path / "blank.nc").touch()
    for name, words in {
        "blank.nc": "is empty",
        "newer.nc": "format_version 99.*Upgrade",
        "table.csv": "read_csv",
        "foreign.nc": "not a coastwaves result",
        "cut.nc": "damaged",
        "absent.nc": "does not exist",
    }.items():
        with pytest.raises(cw.InputError, match=words):
            cw.load(tmp_path / name)
