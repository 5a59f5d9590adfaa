import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import coastwaves as cw
from coastwaves.numerics import surfaces


def wavy(x, y):
    return 8 - 0.02 * x + 0.3 * np.sin(2 * np.pi * y / 200)


def plane(x, y):
    return 8 - 0.02 * x + 0.005 * y


def survey(depth_of_xy, count=3000):
    x, y = np.random.default_rng(1).random((2, count)) * [[300], [200]]
    return x, y, depth_of_xy(x, y)


def test_a_plane_is_reproduced_to_the_edges_of_scattered_soundings():
    bed = cw.Bathymetry(*survey(plane))
    x, y = np.linspace(*bed.bounds[0], 30), np.linspace(*bed.bounds[1], 20)[:, None]
    assert_allclose(bed.depth_at(x, y), plane(x, y), atol=1e-10)
    assert_allclose(bed.depth_at(x, y, smoothing=15), plane(x, y), atol=1e-10)
    assert_allclose(bed.slope_at(150, 100), (-0.02, 0.005), atol=1e-10)


def test_every_layout_of_a_grid_is_one_bed():
    x, y = np.linspace(0, 300, 31), np.linspace(0, 200, 21)
    X, Y = np.meshgrid(x, y)
    Z = wavy(X, Y)
    at = survey(wavy, 50)[:2]
    expected = cw.Bathymetry(x, y, Z).depth_at(*at)
    for layout in (X, Y, Z), (X.T, Y.T, Z.T), (x, y[::-1], Z[::-1]), map(np.ravel, (X, Y, Z)):
        assert_array_equal(cw.Bathymetry(*layout).depth_at(*at), expected)


def test_missing_cells_are_filled():
    depth = np.full((4, 5), 3.0)
    depth[1, 2] = np.nan
    assert cw.Bathymetry(range(5), range(4), depth).depth_at(2, 1) == 3


@pytest.mark.parametrize(("kind", "error"), [("function", 1e-5), ("grid", 0.01), ("noisy", 0.15)])
def test_slope_and_curvature(kind, error):
    smoothing, wavenumber = None, 2 * np.pi / 200
    bed = cw.Bathymetry.from_function(wavy, x=(0, 300), y=(0, 200))
    if kind == "grid":
        bed = cw.Bathymetry(bed.x, bed.y, bed.depth)
    if kind == "noisy":
        x, y, depth = survey(wavy, 10_000)
        noise = np.random.default_rng(2).normal(0, 0.01, x.size)
        bed, smoothing = cw.Bathymetry(x, y, depth + noise), 14
    assert_allclose(bed.slope_at(150, 100, smoothing=smoothing), (-0.02, -0.3 * wavenumber), error)
    curvature = np.array(bed.curvature_at(150, 50, smoothing=smoothing))
    assert_allclose(curvature / (0.3 * wavenumber**2), (0, 0, -1), atol=error)


def test_order_repeats_mirror_and_offset_change_nothing():
    x, y, depth = survey(wavy)
    u, v, _ = survey(wavy, 40)
    expected = cw.Bathymetry(x, y, depth).depth_at(u, v, smoothing=9)
    again = np.random.default_rng(3).permutation(np.r_[: x.size, :500])
    moved = cw.Bathymetry(x[again] + 5e6, 5e6 - y[again], depth[again])
    assert_allclose(moved.depth_at(u + 5e6, 5e6 - v, smoothing=9), expected, atol=1e-8)


def test_a_curved_outer_track_is_not_bridged_by_slivers():
    x = np.tile(np.linspace(0, 400, 401), 3)
    y = np.repeat([0, 40, 80], 401) + 3 * np.sin(np.pi * x / 400)
    bed = cw.Bathymetry(x, y, 6 - 0.01 * x - 2 * np.exp(-(((x - 200) / 30) ** 2)))
    assert bed.depth_at(200, 0.5) == pytest.approx(2, abs=0.01)
    assert bed.spacing == pytest.approx(40, rel=0.05)


def test_very_many_soundings_are_averaged_in_cells(monkeypatch):
    monkeypatch.setattr(surfaces, "MOST_TRIANGULATED", 1000)
    bed = cw.Bathymetry(*survey(wavy, 20_000))
    assert bed.depth_at(150, 50) == pytest.approx(wavy(150, 50), abs=0.01)
    assert bed._surface.z.size <= 1000


def test_outside_the_box():
    box = {"x": (0, 300), "y": (0, 200)}
    bed = cw.Bathymetry.from_function(wavy, **box)
    assert bed.depth_at(-50, 50) == wavy(0, 50)
    assert bed.slope_at(-50, 50)[0] == 0
    bed = cw.Bathymetry.from_function(wavy, **box, background=cw.Profile([0, 300], [8, 2]))
    assert bed.depth_at(150, 250) == pytest.approx(5)
    assert_allclose(bed.slope_at(150, 250), (-0.02, 0))


def test_a_profile_along_a_slanted_line():
    cut = cw.Bathymetry(*survey(plane)).profile((20, 20), (140, 180))
    assert_allclose(cut.x[[0, -1]], (20, 220))
    assert cut.depth_at(120) == pytest.approx(plane(80, 100))


def test_a_function_is_frozen_and_picklable():
    beds = [
        cw.Bathymetry.from_function(lambda x, y: level if x < 1 else 1, (0, 2), (0, 1))  # noqa: B023
        for level in (3, 4)
    ]
    assert [pickle.loads(pickle.dumps(bed)).depth_at(0.999, 0.5) for bed in beds] == [3, 4]


def test_attributes_round_trip_and_display():
    labels = {"name": "<b>", "source": {"file": "a"}, "georeference": {"origin": [1, 2]}}
    bed = cw.Bathymetry(*survey(wavy), background=cw.Profile([0, 300], [8, 2]), **labels)
    back = cw.Bathymetry._from_attributes(bed._attributes())
    assert_array_equal(back.depth, bed.depth)
    assert {key: getattr(back, key) for key in labels} == labels
    assert back.depth_at(150, 900) == pytest.approx(5)
    assert "<b>" not in bed._repr_html_()
    assert "3000 soundings" in bed._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0, 1, 2], [0, 1, 2], [1, 1, 1]), "one line"),
        (([0, 1, 0], [0, 0, 1], [-1, -1, -1]), "elevations"),
        (([0, 1, 0], [0, 0, 1], [1, np.nan, 1]), r"depth\[1\] is nan"),
        (([0, 1, 0], [0, 0, 1], [1, 1]), "shapes"),
        (([0, 1, 2], [0, 1], np.ones((3, 2))), "depth.T"),
        (([0, 1, 1], [0, 1], np.ones((2, 3))), "each once"),
    ],
)
def test_bad_soundings_are_refused(arguments, words):
    with pytest.raises(cw.InputError, match=words):
        cw.Bathymetry(*arguments)
