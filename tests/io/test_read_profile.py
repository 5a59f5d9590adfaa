import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import coastwaves as cw
from coastwaves.io import text

pytestmark = pytest.mark.filterwarnings("error")

BEACH = "0,2\n50,-1\n100,-3\n300,-6\n"
LINES = "Profile,Date,Chainage,Elevation\n" + "".join(
    f"{line},{date},{x},{top - x / 20}\n"
    for line, date, top in [("A", "2020-05-01", 1), ("A", "2021-05-01", 2), ("B", "2020-05-01", 3)]
    for x in (0, 40, 100, 200)
)
BMAP = "1+00 2020\n3\n0 10\n100.5 -5\n300 -20\n2+00 2020\n 7 \n0 12\n150.5 -6\n400 -25\n"
ROW = " ".join(map(str, np.linspace(-8, 2, 41))) + "\n"


@pytest.fixture
def read(tmp_path):
    def run(content, name="survey.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return cw.read_profile(tmp_path / name, **options)

    return run


def test_a_seaward_chainage_is_negated_and_every_choice_is_stored(read):
    bed = read(BEACH, water_level=0.5)
    assert bed.x.tolist() == [-300, -100, -50, 0]
    assert bed.depth.tolist() == [6.5, 3.5, 1.5, -1.5]
    assert bed.source["positive"] == "up: the values are elevations (most are negative)"
    assert bed.source["offshore"] == "the last point (the other is dry)"
    assert bed.source["water_level"].startswith("0.5 m")
    assert "assumed" in bed.source["units"]


@pytest.mark.parametrize(
    ("content", "options", "x", "depth"),
    [
        ("0,0.6\n2,0.2\n", {}, [0, 2], [0.6, 0.2]),
        ("0,0.2\n2,0.6\n", {}, [-2, 0], [0.6, 0.2]),
        ("0,0.2\n2,0.6\n", {"offshore": "first"}, [0, 2], [0.2, 0.6]),
        ("2,0.6\n0,0.2\n", {"offshore": "last"}, [0, 2], [0.2, 0.6]),
        ("0,5\n10,5\n10,2\n20,2\n", {}, [0, 10, 10, 20], [5, 5, 2, 2]),
        ("20,2\n10,2\n10,5\n0,5\n", {}, [0, 10, 10, 20], [5, 5, 2, 2]),
        ("x,depth\n0,-4\n9,-1\n", {"positive": "up"}, [0, 9], [4, 1]),
        ("x,z\n0,1\n9,4\n", {"water_level": 3}, [0, 9], [2, -1]),
        ("0,-10\n100,-5\n", {"units": "ft"}, [0, 30.48], [3.048, 1.524]),
        ("0,-10\n100,-5\n", {"units": "m,ft"}, [0, 100], [3.048, 1.524]),
        ("x (m),z\n0,-10\n100,-5\n", {"units": "cm"}, [0, 100], [0.1, 0.05]),
        ("All in feet\n0,-10\n100,-5\n", {}, [0, 30.48], [3.048, 1.524]),
        ("a,b,c\n7,0,-3\n8,5,-1\n", {"x": "B", "z": 3}, [0, 5], [3, 1]),
        ("0,-3\n5,-77\n9,-1\n", {"nodata": -77}, [0, 9], [3, 1]),
        ("0,1200\n5000,999\n9000,800\n", {}, [0, 5000, 9000], [1200, 999, 800]),
        ("-3\n-2\n1\n", {"spacing": 5}, [0, 5, 10], [3, 2, -1]),
        ("-3 -2 1\n", {"spacing": 5}, [0, 5, 10], [3, 2, -1]),
        ("9 8 7 6\n5 4 3 2\n", {"spacing": 2}, range(0, 16, 2), range(9, 1, -1)),
        ("1,250;-3\n2,500;-1\n", {"decimal": ","}, [1.25, 2.5], [3, 1]),
        ("1,250;-3\n2,500;-1\n", {"decimal": "."}, [1250, 2500], [3, 1]),
        ("Station,Elev\n0+00,-3\n12+50,-1\n", {}, [0, 1250], [3, 1]),
        (LINES, {"select": "b"}, [-200, -100, -40, 0], [7, 2, -1, -3]),
        (LINES, {"select": {1: "A", "date": "2021-05-01"}}, [-200, -100, -40, 0], [8, 3, 0, -2]),
        (BMAP, {"select": "2+00"}, [-400, -150.5, 0], [25, 6, -12]),
        ("100 2021\n2\n0 -1\n9 4\n", {}, [0, 9], [1, -4]),
        ("t\n1 ->ILINE\n2 ->NBINP\n0 -1 .01\n9 4 .01\n5 ->NPINP\n", {}, [0, 9], [1, -4]),
    ],
)
def test_options_and_conventions(read, content, options, x, depth):
    bed = read(content, **options)
    np.testing.assert_allclose([bed.x, bed.depth], [x, depth])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("x,z\n0,-3\n\n5,-2.O\n9,-1\n", {}, r"line 4, column 2 'z': '-2.O' is not a number"),
        ("0,inf\n5,-2\n9,-1\n12,-1\n", {}, "line 1, column 2"),
        ("0,-3\n5,-2,5\n9,-1\n12,-1\n", {}, "line 2, column 3"),
        (b"0,-3\n5,-2\x005\n9,-1\n12,-1\n", {}, "line 2, column 2"),
        ("x y z\n0 0 -3\n5 -2\n9 0 -1\n11 0 -1\n", {}, "line 3 has fewer values"),
        ("x,z\n0,5,-3,2\n5,5,-2,1\n9,5,-1,3\n", {}, "save it with semicolons"),
        ("x,y,z\n0,1,\n5,2,\n", {}, "column 3 'z' is empty"),
        ("1,250;-3\n2,500;-1\n", {}, "decimal="),
        ("0,3\n5,1\n9,-1\n12,-3\n", {}, "as many are negative as positive.*positive='up'"),
        ("0,3\n5,2\n9,1\n300,-8\n", {}, "positive='up'"),
        ("x,depth\n0,-4\n9,-1\n", {}, "no point under water.*positive='up'"),
        ("x,z\n0,1\n5,-3\n9,1\n", {}, "dry at both ends"),
        (BEACH, {"offshore": "first"}, "is the dry end"),
        ("x,z (ft)\n0,-4\n9,-1\n", {}, "units='ft'"),
        ("x,z 2019,z 2020\n0,-4,-5\n9,-1,-2\n", {}, "could each be the bed.*z="),
        ("1,0,-4\n2,9,-1\n3,12,-2\n", {}, "x= and z="),
        ("-6,0\n-3,50\n-1,90\n2,200\n", {}, "second column looks more like the chainage"),
        (LINES, {}, "2 lines or surveys: column 1 'Profile' has A, B"),
        (LINES, {"select": "A"}, "column 2 'Date'"),
        (LINES, {"select": {"Profile": "C"}}, "holds A, B"),
        (BEACH + "0,2.5\n60,-1\n110,-3\n290,-5\n", {}, "about 2 times"),
        (BMAP, {}, "1 '1.00 2020'; 2 '2.00 2020'"),
        (BMAP.replace("-6", "-6x"), {"select": 2}, "line 9, column 2"),
        ("Distance,z\n0,-4\n9,-1\n", {"x": "distanse"}, "Did you mean 'Distance'"),
        (BEACH, {"x": 0}, "numbered from 1"),
        (BEACH, {"units": "cubits"}, "not a unit"),
        (BEACH, {"positive": "upward"}, "Did you mean 'up'"),
        (BEACH, {"water_level": np.nan}, "water_level"),
        (BEACH, {"spacing": 2}, "spacing is for files without positions"),
        (BEACH, {"sheet": "a"}, "does not apply"),
        (BEACH, {"encoding": "klingon"}, "not a text encoding"),
        ("-3\n-2\n1\n", {}, "spacing="),
        (ROW * 3, {}, "spacing="),
        (ROW + ROW.replace("-8.0", "-9.0"), {"spacing": 1}, "rows that differ"),
        ("x,z\n0,-3\n", {}, "fewer than two points"),
        ("x,z\n", {}, "no rows of numbers"),
        (" \n", {}, "is empty"),
        (bytes(range(256)), {}, "binary"),
        (b"PK\x03\x04 cut short", {}, "not a readable Excel workbook"),
        ('{"type": "Point", "coordinates": [1, 2]}', {}, "read_outline"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, content, options, message):
    with pytest.raises(cw.InputError, match=message):
        read(content, **options)


def test_an_unknown_flag_is_pointed_out(read):
    content = "".join(f"{x},{-888 if x == 4 else x - 9}\n" for x in range(9))
    with pytest.warns(cw.ValidityWarning, match="nodata=-888") as caught:
        assert "-888" in read(content).source["caution"]
    assert caught[0].filename == __file__


def test_a_wrong_count_in_bmap_is_reported(read):
    assert read(BMAP, select=2).source["count"] == "the file declares 7 points and holds 3"


@pytest.mark.parametrize("header", ["Easting,Northing,Level\n", ""])
def test_chainage_comes_from_eastings_and_northings(read, header):
    points = [(500000 - 0.6 * s, 5800000 + 0.8 * s, 1 - s / 50) for s in (0, 100, 250, 400)]
    bed = read(header + "".join("{},{},{}\n".format(*point) for point in points))
    np.testing.assert_allclose([bed.x, bed.depth], [[0, 150, 300, 400], [7, 4, 1, -1]], atol=1e-6)


def test_chainage_comes_from_degrees(read):
    geod = pytest.importorskip("pyproj").Geod(ellps="WGS84")
    points = [(*geod.fwd(4.6, 52.6, 290, s)[1::-1], s / 100) for s in (100, 900, 2100)]
    bed = read("lat,lon,depth\n" + "".join("{},{},{}\n".format(*point) for point in points))
    np.testing.assert_allclose(bed.x, [0, 1200, 2000], atol=0.1)


@pytest.mark.parametrize("joint", [" ", "\n"])
def test_xbeach_takes_positions_and_sign_from_the_files_beside(read, tmp_path, joint):
    (tmp_path / "cross.grd").write_text(joint.join(["0", "20", "30", "35", "37"]))
    (tmp_path / "params.txt").write_text(
        "nx = 4\nny = 0\nvardx = 1\nposdwn = -1\ndepfile = bed.dep\nxfile = cross.grd\n"
    )
    bed = read(joint.join(["-2", "1", "2", "3", "4"]), "bed.dep")
    assert (bed.x.tolist(), bed.depth.tolist()) == ([0, 20, 30, 35, 37], [2, -1, -2, -3, -4])


def test_workbooks(tmp_path, monkeypatch):
    pytest.importorskip("openpyxl")
    path = tmp_path / "survey.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["made up"]}).to_excel(book, sheet_name="About")
        for name, z in (("North", [-5, -2, 1]), ("South", [-4, "deep", 2])):
            table = pd.DataFrame({"Chainage": [0, 50, 90], "Level": z})
            table.to_excel(book, sheet_name=name, startrow=2, startcol=1, index=False)
    assert cw.read_profile(path, sheet="north").depth.tolist() == [5, 2, -1]
    with pytest.raises(cw.InputError, match=r"'North', 'South'\. Choose one with sheet="):
        cw.read_profile(path)
    with pytest.raises(cw.InputError, match="line 5, column 3 'Level'"):
        cw.read_profile(path, sheet="South")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(cw.InputError, match=r"coastwaves\[files\]"):
        cw.read_profile(path)


def test_an_old_workbook():
    pytest.importorskip("xlrd")
    bed = cw.read_profile(Path(__file__).parent / "samples" / "beach.xls")
    assert (bed.x.tolist(), bed.depth.tolist()) == ([0, 120, 200], [6.5, 2.25, -1])


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(cw.InputError, match="does not exist"):
        cw.read_profile(tmp_path / "absent.csv")
    with pytest.raises(cw.InputError, match="is a folder"):
        cw.read_profile(tmp_path)


def test_too_many_points_are_refused(read, monkeypatch):
    assert text.MAX_POINTS >= 10**7
    monkeypatch.setattr(text, "MAX_POINTS", 3)
    with pytest.raises(cw.InputError, match="the limit is 3"):
        read(BEACH)


def test_a_long_column_with_text_in_it(read):
    content = "".join(f"{x}.5,{x / 1000 - 9:.3f}\n" for x in range(6000))
    bed = read(content + "6000.5,−2 m\nEnd of survey\n")
    np.testing.assert_allclose(bed.depth, [*(9 - np.arange(6000) / 1000), 2])
    with pytest.raises(cw.InputError, match="line 5501, column 2"):
        read(content.replace(",-3.500", ",-3.5oo"))
