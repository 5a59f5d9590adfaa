from datetime import datetime

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw

ARCHIVE = """\
#YY  MM DD hh mm .0500 .1000 .2000
2021 03 04 05 40  1.00  4.00  0.50
2021 03 04 06 40  2.00  9.00  1.00
2021 03 04 07 40  1.00  2.00  0.25
2021 03 04 08 40  1.00 999.00 0.50
"""
LIVE = """\
#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >
2021 03 04 07 40 9.999 1.000 (0.050) 2.000 (0.100) 0.250 (0.200)
2021 03 04 06 40 0.150 2.000 (0.050) 9.000 (0.100) 1.000 (0.200)
"""
LATEST = [1, 2, 0.25]


@pytest.fixture
def write(tmp_path):
    def make(text, name="sea.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return make


@pytest.mark.parametrize("text", [ARCHIVE, LIVE], ids=["archive", "live"])
@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text, "utf-8-sig"),
        (lambda text: "Bouée 7\r\n\r\n" + text.replace("\n", "\r\n"), "utf-16"),
        (lambda text: "\n".join(",".join(row.split()) + "," for row in text.splitlines()), "ascii"),
        (lambda text: text.replace(".", ",").replace("  ", " ").replace(" ", ";"), "ascii"),
        (lambda text: text.replace(".", ",").lower(), "ascii"),
        (lambda text: text.replace("\n", ",\n"), "ascii"),
    ],
)
def test_a_buoy_file_gives_its_latest_complete_record_however_saved(write, text, change, encoding):
    sea = cw.read_spectrum(write(change(text), encoding=encoding), angle=10)
    assert sea.frequency.tolist() == [0.05, 0.1, 0.2] and sea.mean_angle == 10
    assert sea.density == pytest.approx(LATEST)
    assert "2021-03-04 07:40 (the latest)" in sea.source["record"]


@pytest.mark.parametrize(
    "select", [2, "highest", "2021-03-04 06:30", "2021-03-04T07:40+01:00", datetime(2021, 3, 4, 7)]
)
def test_a_record_is_chosen_by_number_height_or_time(write, select):
    assert cw.read_spectrum(write(ARCHIVE), select=select).density == pytest.approx([2, 9, 1])


def test_the_whole_series_keeps_its_order_and_its_gaps(write):
    efth = cw.read_spectra(write(ARCHIVE))
    assert efth.dims == ("time", "freq") and efth.units == "m2 s"
    assert efth[:, 1].values == pytest.approx([4, 9, 2, np.nan], nan_ok=True)
    old = cw.read_spectra(write("YY MM DD hh .03 .04\n96 01 02 03 1 2\n"))
    assert old.time.values[0] == np.datetime64("1996-01-02T03")


def test_a_buoys_directions_are_read_from_beside_it(write):
    def constant(value):
        return "#YY MM DD hh mm .05 .1 .2\n2021 03 04 07 40" + f" {value}" * 3

    energy, directions = write(ARCHIVE, "41001w2021.txt"), write(constant(70), "41001d2021.txt")
    with pytest.raises(cw.InputError, match="give angle, not shoreward"):
        cw.read_spectrum(energy, shoreward=270)
    write(constant(95), "41001j2021.txt")
    sea = cw.read_spectrum(energy, shoreward=270)
    moment = sea.variance.sum(0) @ np.exp(1j * np.radians(sea.angle)) / sea.variance.sum()
    assert moment == pytest.approx(0.95 * np.exp(1j * np.radians(20)), abs=1e-3)
    assert sea.density == pytest.approx(LATEST, rel=1e-3)
    with pytest.raises(cw.InputError, match="directions, not its energy"):
        cw.read_spectrum(directions)


def test_a_table_of_sea_states_says_that_its_shape_is_assumed(write):
    text = "#YY MM DD hh mm WDIR WVHT DPD MWD\n#yr mo dy hr mn degT m sec degT\n"
    text += "2021 03 04 08 40 10 MM MM MM\n2021 03 04 07 40 MM 1.5 10 270\n"
    with pytest.warns(cw.ValidityWarning, match="JONSWAP shape is assumed"):
        sea = cw.read_spectrum(write(text))
    assert sea.hm0 == pytest.approx(1.5) and sea.peak_period == pytest.approx(10, rel=0.02)
    assert cw.read_spectrum(write(text), shoreward=100).mean_angle == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize("end", ["\n", ",,\n"])
@pytest.mark.parametrize("rows", ["1 2 3\n4 5 6", "1 4\n2 5\n3 6", "1,2,3\n4,5,6"])
def test_xbeach_densities_may_lie_either_way(write, rows, end):
    sea = cw.read_spectrum(write(f"2\n0.1\n0.2\n3\n-10\n0\n10\n{rows}\n".replace("\n", end)))
    assert sea.variance == pytest.approx(np.array([[1, 2, 3], [4, 5, 6]]))
    assert sea.angle.tolist() == [-10, 0, 10]


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("", lambda f, S: (f, S)),
        ("S (cm2/Hz),Frequency (Hz)", lambda f, S: (1e4 * S, f)),
        ("omega (rad/s),S (m2 s/rad)", lambda f, S: (2 * np.pi * f, S / 2 / np.pi)),
        ("Period (s),density (m2/Hz)", lambda f, S: (1 / f, S)),
    ],
)
def test_a_plain_table_obeys_its_headings(write, header, columns):
    rows = [f"{a},{b}" for a, b in zip(*columns(np.array([0.05, 0.1, 0.2]), np.array(LATEST)))]
    sea = cw.read_spectrum(write("\n".join([header, *rows])))
    assert sea.frequency == pytest.approx([0.05, 0.1, 0.2])
    assert sea.density == pytest.approx(LATEST)


def test_netcdf_in_the_wavespectra_layout(tmp_path):
    times = np.array(["2021-01-01", "2021-01-02"], dtype="datetime64[ns]")
    coords = {"site": [7], "time": times, "dir": [350.0, 0, 10], "freq": [0.1, 0.2]}
    efth = xr.DataArray(np.arange(12.0)[::-1].reshape(1, 2, 3, 2), coords, name="efth")
    efth.to_netcdf(tmp_path / "sea.nc")
    sea = cw.read_spectrum(tmp_path / "sea.nc", shoreward=180, select="highest")
    assert sea.variance == pytest.approx(np.array([[7, 9, 11], [6, 8, 10]]))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (ARCHIVE.replace("9.00  1", "9.O0  1"), {}, "line 3: '9.O0' in column 7"),
        (ARCHIVE.replace("  0.25", ""), {}, "line 4: there are 7 values where 8"),
        (ARCHIVE.replace("03 04 06", "13 04 06"), {}, "line 3.*not a date"),
        (ARCHIVE + ARCHIVE.replace(".2000", ".3000"), {}, "line 6: a second header"),
        (ARCHIVE, {"select": 4}, "Record 4.*missing"),
        (ARCHIVE, {"select": 0}, "from 1 to 4"),
        (ARCHIVE, {"select": "2022-01-01"}, "nearest is at 2021-03-04 08:40"),
        (ARCHIVE, {"select": "03/04/2021"}, "such as '2020-06-03 12:00'"),
        (LIVE.replace("1.000 (0.200)", "1.000 (0.300)"), {}, "line 3: the frequencies differ"),
        ("2\n0.1\n0.2\n3\n-10\n0\n10\n1 2 3\n4 5\n", {}, "holds 5 densities"),
        ("1 2 3\n4 5 6\n", {}, "not a spectrum"),
        ("f,S\n0.1,1\n0.2,\n0.3,1\n0.4,2\n", {}, "line 3: a value is missing"),
        ("0.1 1\n0.2 -3\n", {}, "negative"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place(write, text, options, words):
    with pytest.raises(cw.InputError, match=words):
        cw.read_spectrum(write(text), **options)


def test_the_field_spectra_have_their_published_heights_and_run(shared_data):
    buoys = shared_data("field/ndbc-buoys")
    series = cw.read_spectra(buoys / "41010.data_spec")
    heights = 4 * np.sqrt(series.integrate("freq"))
    assert series.shape == (149, 46)
    assert [heights.min(), heights.max()] == pytest.approx([0.748, 2.988], abs=5e-4)
    states = 4 * np.sqrt(cw.read_spectra(buoys / "41010.spec").integrate("freq"))
    assert [states.size, states.min(), states.max()] == pytest.approx([149, 0.8, 3.0], abs=1e-3)
    older = [cw.read_spectrum(buoys / "44004w2000.txt", select=n) for n in (1, 2, 3)]
    assert [sea.hm0 for sea in older] == pytest.approx([1.289, 1.755, 1.726], abs=5e-4)
    latest = cw.read_spectrum(buoys / "41010.data_spec")
    assert latest.hm0 == pytest.approx(1.119, abs=5e-4)
    duck = cw.read_spectrum(shared_data("field/duck-delilah-xbeach") / "vardens.txt")
    row, column = np.unravel_index(duck.variance.argmax(), duck.variance.shape)
    assert (round(duck.hm0, 2), duck.frequency[row], duck.angle[column]) == (1.82, 0.093, -20)
    for sea in (latest, older[0], duck, cw.read_spectrum(buoys / "41010.spec")):
        ds = cw.solve(cw.Profile([0, 60], [8, 3]), sea, "mmse", x=[60])
        assert ds.hm0.item() == pytest.approx(ds.transmission.item() * sea.hm0)
