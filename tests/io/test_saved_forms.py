"""A file as people save it gives the same bed as a clean one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coastwaves as cw

pytestmark = pytest.mark.filterwarnings("error")

X = np.array([0, 12.5, 30, 55.5, 120, 260, 480.25, 1250.5, 1800])
Z = np.array([-12, -9.125, -4.6, -1.75, -2.35, -0.9, 0.4, 1.8, 3.25])


def rows(form="{:g},{:g}", x=X, z=Z):
    return "".join(form.format(*point) + "\n" for point in zip(x, z))


def commas(text):
    return text.replace(".", ",")


def insert(text, line, at=4):
    lines = text.splitlines(keepends=True)
    return "".join([*lines[:at], line + "\n", *lines[at:]])


CLEAN = "x,z\n" + rows()
SPACED = rows("{:g} {:g}")
ORDER = [0, 1, 2, 3, 4, 5, 7, 6, 8]
FORMS = {
    "no header": rows(),
    "no last newline": rows().strip(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "byte-order mark on a number": rows().encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": ("Entfernung;Höhe ü. NN\n" + commas(rows("{:g};{:g}"))).encode("cp1252"),
    "cp1251": ("Расстояние,Глубина\n" + rows(z=-Z)).encode("cp1251"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "semicolons and decimal commas": commas(rows("{:g};{:g}")),
    "three decimal commas": commas(rows("{:.3f};{:.3f}")),
    "tabs and decimal commas": commas(rows("{:g}\t{:g}")),
    "spaces and decimal commas": commas(rows("{:9.3f} {:9.3f}")),
    "quoted decimal commas": commas(rows('"{:g}"@"{:g}"')).replace("@", ","),
    "grouped thousands": rows('"{:,.2f}",{:g}'),
    "declared separator": "sep=;\nx;z\n" + rows("{:g};{:g}"),
    "comma and space": "x, z\n" + rows("{:g}, {:g}"),
    "padded with tabs": rows("\t{:g}\t\t{:g}"),
    "tabs or spaces": SPACED.replace(" ", "\t", 4),
    "no-break spaces": SPACED.replace(" ", "\xa0"),
    "fortran exponents": rows("{:.6E} {:.6E}").replace("E", "D"),
    "minus signs": CLEAN.replace("-", "−"),
    "titles": "Beach survey, line 4\nSurveyed 2021-03-14 by boat\n\n" + CLEAN,
    "titles and no header": "Line 4, 14 March 2021\n" + rows(),
    "titles from a spreadsheet": "Beach survey,\n,\n" + CLEAN + ",\n,\n",
    "details above the header": "Line,4\nPoints,9\nTide,0.5\n" + CLEAN,
    "title with two numbers": "Line 4 of 12\n" + SPACED,
    "count line": "9\n" + SPACED,
    "commented header": "# made up\n# x (m)  depth (m)\n" + rows("{:g} {:g}", z=-Z),
    "comment among the rows": insert(CLEAN, "# moved the boat, 10, 20"),
    "comment after a row": SPACED.replace("-1.75", "-1.75  # bar 1"),
    "comment against a cell": CLEAN.replace("-1.75", "-1.75 # bar"),
    "ruled header": "distance  level\n--------  -----\n" + SPACED,
    "empty rows": insert(insert(CLEAN, ""), " , "),
    "repeated header": insert(CLEAN, "x,z"),
    "footer": CLEAN + "End of survey\n",
    "trailing separators": "x;z;;\n" + rows("{:g};{:g};;"),
    "leading separators": ",x,z\n" + rows(",{:g},{:g}"),
    "index column": ",x,z\n" + "".join(f"{i},{a},{b}\n" for i, (a, b) in enumerate(zip(X, Z))),
    "row names from R": '"x" "z"\n'
    + "".join(f'"{i}" {a} {b}\n' for i, (a, b) in enumerate(zip(X, Z), 1)),
    "remarks": "x,z,remark\n" + rows('{:g},{:g},"sand, fine"'),
    "some remarks": "x,z,remark\n" + rows().replace("-1.75", "-1.75,bar"),
    "wrapped header": '"Chainage\n(m)","Depth\n(cm)"\n' + rows(z=-100 * Z),
    "wrapped remark": "x,z,remark\n" + rows().replace("-1.75", '-1.75,"bar\ncrest"'),
    "ditto marks": "x,z,remark\n" + rows('{:g},{:g},"'),
    "capitals": "CHAINAGE,BED LEVEL\n" + rows(),
    "swapped columns": "Depth,Distance\n" + rows(x=-Z, z=X),
    "x and y": "x,y\n" + rows(),
    "title that names the bed": "Elevation data\n" + SPACED,
    "title that names both": "Elevation against distance\n" + SPACED,
    "x, y and z": "x y z\n" + rows("{:g} 25 {:g}"),
    "units in the header": "Distance [km],Depth (cm)\n" + rows(x=X / 1000, z=-100 * Z),
    "units in names": "dist_ft,elev_ft\n" + rows("{!s},{!s}", X / 0.3048, Z / 0.3048),
    "units row": "x,depth\nm,cm\n" + rows(z=-100 * Z),
    "units row under blanks": "x depth\n(m) (cm)\n" + rows("{:g} {:g}", z=-100 * Z),
    "units between blanks": "Distance (m) Water depth (cm)\n" + rows("{:g} {:g}", z=-100 * Z),
    "bare units between blanks": "Distance m Depth cm\n" + rows("{:g} {:g}", z=-100 * Z),
    "sentence of a header": "Cross-shore distance Bed level\n" + SPACED,
    "units in cells": "x,z\n" + rows("{:g} m,{:g} m"),
    "other units": "x (yd),z (in)\n" + rows("{!s},{!s}", X / 0.9144, Z / 0.0254),
    "a word like a unit": "Distance fm BM,Level in datum\n" + rows(),
    "station and offset": "Station,Offset,Elev\n" + rows("12+00,{:g},{:g}"),
    "count of rows and columns": "BL01\n9 2\n" + SPACED,
    "depth below datum": "x,Level below MSL\n" + rows(z=-Z),
    "stated sign": "x,z (positive down)\n" + rows(z=-Z),
    "descending": rows(x=X[::-1], z=Z[::-1]),
    "out of order": rows(x=X[ORDER], z=Z[ORDER]),
    "repeated points": rows(x=X.repeat(2), z=Z.repeat(2)),
    "pasted twice": rows() + rows(),
    "-999": insert(CLEAN, "40,-999"),
    "-99.9": insert(CLEAN, "40,-99.9"),
    "9999": insert(CLEAN, "40,9999.0"),
    "-999 in both": insert(CLEAN, "-999,-999"),
    "float32's lowest": insert(CLEAN, "40,-3.4028235e38"),
    "missing first value": "x,z\n-5,\n" + rows(),
    "NaN": insert(SPACED, "40 NaN"),
    "#N/A": insert(CLEAN, "40,#N/A"),
}


def read(folder, content):
    path = folder / "survey.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return cw.read_profile(path)


@pytest.mark.parametrize("form", FORMS)
def test_the_form_does_not_change_the_bed(tmp_path, form):
    bed = read(tmp_path, FORMS[form])
    np.testing.assert_allclose(bed.x, X, atol=1e-9)
    np.testing.assert_allclose(bed.depth, -Z, atol=1e-9)


@given(
    steps=st.lists(st.floats(0.5, 90), min_size=5, max_size=40),
    separator=st.sampled_from([",", ";", "\t", " ", ", ", "|"]),
    decimal=st.sampled_from(".,"),
    header=st.booleans(),
    seaward=st.booleans(),
    descending=st.booleans(),
    swap=st.integers(0, 4),
)
def test_any_beach_comes_back(
    tmp_path_factory, steps, separator, decimal, header, seaward, descending, swap
):
    x = np.cumsum([0, *steps]).round(2)
    z = np.linspace(-8, 1, x.size).round(2)
    order = np.arange(x.size)
    order[[swap, swap + 1]] = swap + 1, swap
    order = order[::-1] if descending else order
    text = rows("{:.2f}@{:.2f}", (-x if seaward else x)[order], z[order])
    text = text.replace(".", "." if "," in separator else decimal)
    text = ("x@z\n" * header + text).replace("@", separator)
    bed = read(tmp_path_factory.mktemp("beach"), text)
    np.testing.assert_array_equal([bed.x, bed.depth], [x, -z])
