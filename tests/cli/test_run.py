import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner

import coastwaves as cw
from coastwaves.cli.run import command

RAMP = 'model = "mse"\n[bed]\nkind = "booij"\n[waves]\nperiod = 2\n'


@pytest.fixture
def write(tmp_path):
    def make(text, name="case.toml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return make


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False).stdout


def test_a_case_gives_what_the_call_gives_and_carries_its_text(write):
    text = RAMP + "angle = [0, 20]\n[options]\nwall = 0.5\n"
    text += "[field]\nx = {from = 0.1, to = 0.3, step = 0.1}\n"
    ds = cw.run_case(write(text.replace("\n", "\r\n"), encoding="utf-8-sig"))
    waves = cw.Waves(2, angle=[0, 20])
    expected = cw.solve(cw.beds.booij(), waves, "mse", x=[0.1, 0.2, 0.3], wall=0.5)
    xr.testing.assert_identical(ds, expected.assign_attrs(case=text))


def test_files_are_found_beside_the_case_and_a_readers_option_is_swept(write, tmp_path):
    write("x,depth\n0,6\n40,3\n", "bed.csv")
    write("frequency,density\n0.1,2\n0.2,1\n", "sea.csv")
    case = write(
        'models = ["mse", {model = "mse", label = "=old", matching = "classical"}]\n'
        'bed.file = "bed.csv"\nspectrum = {file = "sea.csv", angle = 10, refined = 2}\n'
        "sweep.water_level = [0.0, 1.0]\n"
    )
    printed = run(case, "--out", tmp_path / "r.nc", "--out", tmp_path / "r.csv")
    sea = cw.Spectrum([0.1, 0.2], [2, 1], 10).refined(2)
    expected = cw.solve(cw.Profile([0, 40], [7, 4]), sea, "mse", matching="classical")
    found = cw.load(tmp_path / "r.nc").reflection.sel(model="=old", water_level=1).item()
    assert found == expected.reflection.item() and f"{found:.4g}" in printed
    assert set(pd.read_csv(tmp_path / "r.csv")["model"]) == {"mse", "'=old"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("period", "peroid", r"\[waves\]: unknown key 'peroid'. Did you mean 'period'"),
        ("[waves]", "[wave]", "unknown key 'wave'. Did you mean 'waves'"),
        ('"mse"', '"mmes"', "Did you mean 'mmse'"),
        ('"mse"', '["mse", {model = "mse", maching = 1}]', "Did you mean 'matching'"),
        ('"booij"', '"booy"', "Did you mean 'booij'"),
        ('"booij"', '"_np"', "kind is '_np'"),
        ('"booij"', '"booij"\nlenght = 2', r"\[bed\].*Did you mean 'length'"),
        ('kind = "booij"', 'file = "absent.csv"', "absent.csv does not exist"),
        ('kind = "booij"', "x = [0, 1]", "depth is missing"),
        ("= 2", "= 2\n[options]\ntolerence = 1", "Did you mean 'tolerance'"),
        ("= 2", "= 2\n[options]\ntolerance = -1", "case.toml: tolerance is -1"),
        ("= 2", "= 2\n[sweep]\nlenght = [1]", "Did you mean 'length'"),
        ("= 2", "= 2\n[sweep]\nlength = [[1, 2], [3]]", "a flat list"),
        ("= 2", "= 2\n[spectrum]\nhm0 = 1", "either"),
        ("= 2", '= 2\n[[structures]]\nkind = "cylinder"', "mse_2d"),
        ("= 2", '= "1 + 1"', "give real numbers"),
        ("= 2", "= -2", r"\[waves\]: period is -2"),
        ("= 2", "= 2,5", "line 5.*decimals with a point"),
        ("= 2", "= {from = 1, to = 2, stpe = 1}", "Did you mean 'step'"),
        ("= 2", "= {from = 1, to = 2, step = 1e-12}", "under 10,000,000 steps"),
        ('"mse"', "“mse”", "straight quotes"),
        ('"mse"', '"mse"\nformat_version = 2', "Upgrade"),
        ('"mse"', '"tank"', "a tank case has no waves"),
        ('model = "mse"', "", "above the first"),
    ],
)
def test_a_mistake_is_named_with_its_table_and_its_mend(write, old, new, words):
    with pytest.raises(cw.InputError, match=words):
        cw.run_case(write(RAMP.replace(old, new)))


def test_a_bad_output_is_refused_before_the_case_is_read(tmp_path):
    for flag, name in (("--out", "r.txt"), ("--plot", "r.doc")):
        with pytest.raises(cw.InputError, match=name):
            run(tmp_path / "absent.toml", flag, tmp_path / name)


def test_a_comparison_without_any_result_is_a_failed_solve(write):
    with pytest.raises(cw.SolverError, match="No case"):
        run(write(RAMP.replace('"mse"', '["hump_integral"]')))


def test_a_silent_scheduler_is_an_input_error(write, monkeypatch):
    def refuse(address, **options):
        raise OSError("Timed out")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    with pytest.raises(cw.InputError, match="No Dask scheduler answers at somewhere"):
        run(write(RAMP), "--scheduler", "somewhere")
