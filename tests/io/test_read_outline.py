import json

import numpy as np
import pytest

import coastwaves as cw

pyproj = pytest.importorskip("pyproj")
pytestmark = pytest.mark.filterwarnings("error::coastwaves.ValidityWarning")

RING = [(4.1, 52.1), (4.11, 52.1), (4.11, 52.105), (4.1, 52.107), (4.1, 52.1)]
QUAY = "x,y\n0,0\n120,0\n120,40\n0,40\n"


def points(form, joint="\n"):
    return joint.join(form.format(*point) for point in RING)


def feature(name, kind, coordinates):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"Name": name}, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


OSM = "<osm>{}<way id='9'>{}</way></osm>".format(
    "".join(f"<node id='{i}' lon='{RING[i][0]}' lat='{RING[i][1]}'/>" for i in (2, 0, 3, 1)),
    "".join(f"<nd ref='{i}'/>" for i in (0, 1, 2, 3, 0)),
)
TWO = collection(feature("Mole", "Polygon", [RING]), feature("Pier", "LineString", RING[:2]))
FORMS = {
    "a.geojson": collection(feature("a", "Point", RING[0]), feature("b", "Polygon", [RING])),
    "b.json": json.dumps({"type": "MultiLineString", "coordinates": [[(*p, 0) for p in RING]]}),
    "c.csv": "Latitude;Longitude\n" + points("{1};{0}").replace(".", ","),
    "d.txt": points("{} {}"),
    "e.osm": OSM,
    "f.kml": "<?xml version='1.0'?><kml xmlns='http://www.opengis.net/kml/2.2'><Placemark>"
    f"<LineString><coordinates>{points('{},{},0')}</coordinates></LineString></Placemark></kml>",
    "g.wkt": f"POLYGON (({points('{} {}', ', ')}))",
    "h.ldb": "* made up\nL001\n5 2\n" + points("{} {}"),
}


@pytest.fixture
def read(tmp_path):
    def run(content, name="outline.txt", **options):
        (tmp_path / name).write_text(content)
        return cw.read_outline(tmp_path / name, **options)

    return run


@pytest.mark.parametrize("name", FORMS)
def test_every_format_gives_the_ring_in_true_metres(read, name):
    outline = read(FORMS[name], name)
    sides = np.hypot(*(np.roll(outline, -1, axis=0) - outline.vertices).T)
    assert outline.closed
    np.testing.assert_allclose(sides, pyproj.Geod(ellps="WGS84").line_lengths(*zip(*RING)), 2e-4)
    assert outline[1][0] > outline[0][0]
    assert outline[3][1] > outline[0][1]


def test_lengths_stay_and_serve_as_vertices(read):
    quay = read(QUAY)
    assert not quay.closed
    assert cw.Polygon(quay).vertices == ((0, 0), (120, 0), (120, 40), (0, 40))
    assert read(QUAY, units="ft")[2].tolist() == pytest.approx([36.576, 12.192])
    assert read(QUAY, offshore="east")[2].tolist() == [-120, -40]
    assert len(read(QUAY.replace("120,0", "60,0.1\n60,0.1\n120,0"), simplify=0.5)) == 4


@pytest.mark.parametrize("select", ["pier", 2, {"name": "Pier"}])
def test_one_of_several_is_chosen(read, select):
    pier = read(TWO, select=select)
    assert (pier.name, len(pier), pier.closed) == ("Pier", 2, False)


def test_two_outlines_share_a_map(read):
    mole = read(TWO, select="Mole", offshore=200)
    np.testing.assert_allclose(read(TWO, select="Pier", bed=mole), mole[:2], atol=1e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TWO, "1 'Mole'; 2 'Pier'"),
        (TWO[:-9], "not valid GeoJSON.*line 1"),
        (collection(feature("a", "Point", RING[0])), "no line or polygon"),
        (collection(feature("a", "LineString", [[1, 2], [3, None]])), "pair of numbers"),
        (OSM.replace("node id='3'", "node id='4'"), "uses node 3"),
        ("name,x,y\na,0,0\na,9,0\nb,0,5\nb,9,5\n", "column 1 'name' has a, b"),
        (QUAY.replace("120,40", "120,"), "line 4"),
        ("1,2,3\n4,5,7\n8,8,9\n", "x= and y="),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, content, message):
    with pytest.raises(cw.InputError, match=message):
        read(content)


def test_holes_and_crossings_are_pointed_out(read):
    with pytest.warns(cw.ValidityWarning, match="holes"):
        read(collection(feature("a", "Polygon", [RING, RING])))
    with pytest.warns(cw.ValidityWarning, match="crosses itself"):
        read("0,0\n90,90\n90,0\n0,90\n")


def test_the_pieces_of_one_line_are_joined(read):
    pieces = collection(feature("Coast", "MultiLineString", [RING[1:4], RING[:2]]))
    whole = collection(feature("Coast", "LineString", RING[:4]))
    np.testing.assert_array_equal(read(pieces), read(whole))
