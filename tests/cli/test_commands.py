import subprocess
import sys

import pytest
from click.testing import CliRunner

import coastwaves as cw
from coastwaves.cli.main import main
from validation.harness import ROOT

SURVEY = ROOT / "data" / "examples" / "beach_survey.csv"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_booij_prints_every_theory_and_draws(run, tmp_path):
    done = run("booij", "--length", "1,6", "--out", "booij.nc")
    assert done.exit_code == 0
    row = done.stdout.splitlines()[3].split()
    assert (row[0], row[-2], row[-1]) == ("1", "0.1288", "coupled_mode")
    assert (tmp_path / "booij.png").read_bytes().startswith(b"\x89PNG")
    assert cw.load("booij.nc").reflection.shape == (8, 2)


def test_compare_says_how_it_read_the_file_and_what_is_enough(run, tmp_path):
    done = run(
        "compare", SURVEY, "--period", 8, "--period", "10:12:1", "--out", "r.nc", "--plot", "r.png"
    )
    assert done.exit_code == 0
    for words in (
        "elevations",
        "within 0.01 of full_linear is mse",
        "halved",
        "doubled",
        "Left out: hump",
    ):
        assert words in done.stdout
    result = cw.load("r.nc")
    assert result.period.values.tolist() == [8, 10, 11, 12]
    assert f"{result.reflection.sel(model='mmse', period=8).item():.4f}" in done.stdout
    assert (tmp_path / "r.png").exists()


def test_compare_on_a_hump_includes_its_models(run, tmp_path):
    (tmp_path / "hump.csv").write_text("x,depth\n0,1\n1,0.4\n2,1\n")
    done = run("compare", "hump.csv", "--period", 3)
    assert "hump_integral" in next(
        line for line in done.stdout.splitlines() if line.startswith("period")
    )
    assert "Left out" not in done.stdout
    assert "Warning: mse holds for slopes" in done.stderr
    oblique = run("compare", "hump.csv", "--period", "3,4", "--angle", "0,30", "--plot", "r.svg")
    assert oblique.exit_code == 0
    assert "Left out: hump" in oblique.stdout


def test_compare_runs_the_egmond_survey(run, shared_data):
    done = run(
        "compare", shared_data("field/egmond-profile/prof1018.txt"), "--period", 8, "--period", 20
    )
    assert done.exit_code == 0
    assert "2520 points" in done.stdout
    assert "within 0.01 of full_linear is mse" in done.stdout


def test_wave_and_models(run):
    lines = run("wave", "--period", 8, "--depth", 10).stdout
    assert "70.8984" in lines
    assert "does not break" in lines
    assert "wave breaks" in run("wave", "--period", 8, "--depth", 1).stdout
    listed = run("models", "--options").stdout
    assert all(name in listed for name in [*cw.models().index, "matching='conservative'"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("compare", "absent.csv", "--period", 8), "absent.csv"),
        (("compare", SURVEY, "--period", -8), "above zero"),
        (("compare", SURVEY, "--period", "4:20"), "4:20:0.5"),
        (("compare", SURVEY, "--period", "4:20:0"), "step"),
        (
            ("compare", SURVEY, "--period", 8, "--models", "mse,ful_linear"),
            "Did you mean 'full_linear'",
        ),
        (("compare", SURVEY, "--period", 8, "--models", "hump_integral"), "No model gave"),
        (("compare", SURVEY, "--period", 8, "--shore-depth", 50), "Give a smaller one"),
        (("compare", SURVEY, "--period", 8, "--out", "r.xls"), ".nc"),
        (("booij", "--plot", "r.doc"), ".png"),
        (("wave", "--period", 8, "--depth", -1), "--depth is -1"),
    ],
)
def test_a_mistake_exits_with_2_and_a_message(run, words, message):
    done = run(*words)
    assert done.exit_code == 2
    assert message in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, coastwaves.cli.main; print({'numpy', 'numba', 'xarray'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT) == "set()\n"
