import io
from pathlib import Path

import pytest
from click.testing import CliRunner

import coastwaves as cw
from coastwaves.cli.inspect import command
from coastwaves.cli.reader_options import describe

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"
LINES = "line,x,z\n7,0,-4\n7,50,-1\n7,80,1\n8,0,-5\n8,50,-2\n8,90,1\n"
MATRIX = "5 4 3 2 1\n5.1 4 3 2 1\n"
PIER = '{"type": "LineString", "coordinates": [[500000, 5800000], [500030, 5800040]]}'


def inspect(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False).output


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "file.txt").write_text(content)
        return tmp_path / "file.txt"

    return write


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("beach_survey.csv", ["profile of 155 points", "1 Chainage (m); 2 Elevation (m MSL)"]),
        ("soundings.xyz", ["782 soundings", "to the west"]),
    ],
)
def test_the_examples_are_described_and_drawn(tmp_path, name, words):
    output = inspect(EXAMPLES / name, "--plot", tmp_path / "bed.png")
    assert [word for word in words if word not in output] == []
    assert (tmp_path / "bed.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (LINES, "--select line=8 --units ft --water-level 1", "x 0 to 27.432 m"),
        (LINES, "--select 7", "x 0 to 80 m"),
        (MATRIX, "--spacing 2", "grid of 5 by 2"),
        (MATRIX, "--spacing 2 --select 2", "profile of 5 points"),
        (MATRIX, "--spacing 2,7 --offshore west", "y 0 to 7 m"),
        ("0 0 -4\n0 90 -4\n80 10 -1\n90 70 -1\n", "", "4 soundings"),
        (PIER, "", "open outline of 2 vertices"),
        (PIER, "--crs local", "open outline of 2 vertices"),
        ("0,0\n9,0\n9,9\n0,0\n", "--as outline", "closed outline of 3 vertices"),
        ("x,depth\n0,-3\n5,-2\n9,1\n", "", "give --positive up."),
    ],
)
def test_the_kind_is_found_and_the_flags_arrive(file, content, flags, words):
    assert words in " ".join(inspect(file(content), *flags.split()).split())


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (LINES, "", "such as --select line=7"),
        ("x,z\n0,1\n9,4\n", "", "Give --positive down or another --water-level"),
        ("1,0,-4\n2,9,-1\n3,18,-2\n", "", "Choose with --x and --z"),
        (PIER, "--positive up", "--positive does not apply to this outline"),
        (LINES, "--select 7 --plot bed.doc", "end the name in .png"),
    ],
)
def test_errors_name_flags(file, content, flags, words):
    with pytest.raises(cw.InputError, match=words):
        inspect(file(content), *flags.split())


def test_a_files_words_stay_text(file):
    bed = cw.read_profile(file("x \x1b[31m,z\n0,-4\n9,-1\n"))
    assert "\x1b" not in describe(bed)
    bed.name = r"$\oops$"
    figure = cw.plot.bed(bed)
    figure.savefig(io.BytesIO(), format="svg")
    assert figure.axes[0].lines[0].get_ydata().tolist() == [-4, -4, -1, -1]


def test_an_outline_is_drawn_over_a_grid(file):
    sea = cw.read_bathymetry(file(MATRIX), spacing=10)
    ax = cw.plot.bed(sea).axes[0]
    cw.plot.bed(cw.read_outline(file("5,2\n30,8\n"), bed=sea), ax=ax)
    assert ax.collections[0].get_array().tolist() == sea.depth.tolist()
    assert ax.lines[0].get_xydata().tolist() == [[5, 2], [30, 8]]


def test_an_error_carries_its_option_and_flags_end_with_the_command(file):
    with pytest.raises(cw.InputError, match="--units parsec is not") as as_flag:
        inspect(file(LINES), "--select", "7", "--units", "parsec")
    with pytest.raises(cw.InputError, match="units='parsec' is not") as as_keyword:
        cw.read_profile(file(LINES), select=7, units="parsec")
    assert as_flag.value.subject == as_keyword.value.subject == "units"


def test_a_cell_that_looks_like_a_keyword_is_quoted_as_it_stands(file):
    with pytest.raises(cw.InputError, match="'at x=3' is not a number"):
        inspect(file("x,z\n0,-4\n5,at x=3\n7,-1\n9,1\n"))
