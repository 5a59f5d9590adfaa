"""What must hold for any outline and bed, and the agreement of the two methods."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coastwaves as cw
from coastwaves.planview import problem
from validation.planview.helpers.cases import CASES, cubic, eta, level, solved, values_of

SLOPE = cubic(0, 80, 9, 3)
POINTS = np.array([(5, 3), (40, 31), (70, -12), (79, 20)])
periods, angles, reflections = st.floats(5, 12), st.floats(-60, 60), st.floats(0, 1)


@st.composite
def stars(draw):
    """Polygons about (40, 0), with convex and reflex corners."""
    radii = np.array(draw(st.lists(st.floats(6, 18), min_size=3, max_size=6)))
    z = 40 + radii * np.exp(2j * np.pi * (np.arange(radii.size) / radii.size + draw(reflections)))
    return np.column_stack([z.real, z.imag])


def around(structures, waves, bed=SLOPE, points=POINTS, **options):
    return eta(cw.solve(bed, waves, "mse_2d", points=points, structures=structures, **options))


@settings(max_examples=5)
@given(stars(), periods, angles)
def test_the_order_of_vertices_does_not_matter(vertices, period, angle):
    waves, walls = cw.Waves(period, angle=angle), np.linspace(0.2, 1, len(vertices))
    first = around([cw.Polygon(vertices, walls)], waves, level(7))
    for other in (
        cw.Polygon(vertices[::-1], np.roll(walls[::-1], -1)),
        cw.Polygon([vertices[0], *vertices, vertices[0]], walls),
    ):
        assert np.abs(around([other], waves, level(7)) - first).max() < 1e-6


@pytest.mark.parametrize("has_shoal", [False, True])
def test_five_thousand_kilometres_away_the_answer_is_the_same(has_shoal):
    def heights(x0, y0):
        bed = profile = cw.Profile([x0, x0 + 80], [9, 3])
        if has_shoal:
            x, y = np.linspace(0, 20, 5), np.linspace(-10, 10, 5)
            depth = profile.depth_at(x0 + x) - np.outer([0, 1, 1.4, 1, 0], [0, 1, 1.4, 1, 0])
            bed = cw.Bathymetry(x0 + x, y0 + y, depth, background=profile)
        caisson = cw.Polygon(np.add([(30, -8), (50, -5), (44, 12)], (x0, y0)), 0.8)
        return np.abs(around([caisson], cw.Waves(7.0, angle=25), bed, np.add(POINTS, (x0, y0))))

    assert np.abs(heights(5e6, -5e6) - heights(0, 0)).max() < (1e-3 if has_shoal else 1e-5)


@settings(max_examples=4)
@given(stars(), periods, angles, reflections)
def test_a_mirror_image_has_the_mirrored_field(vertices, period, angle, reflection):
    one, other = (
        around(
            [cw.Polygon(vertices * flip, reflection)],
            cw.Waves(period, angle=angle * flip[1]),
            points=POINTS * flip,
        )
        for flip in ((1, 1), (1, -1))
    )
    assert np.abs(one - other).max() < 1e-3


@settings(max_examples=6)
@given(stars(), periods, angles)
def test_rigid_walls_absorb_no_energy_and_others_do(vertices, period, angle):
    ring, step = np.exp(2j * np.pi * np.arange(64) / 64), 1e-3
    z = 40 + np.outer([30 - step, 30 + step], ring).ravel()
    inflow = []
    for reflection in (1.0, 0.3):
        field = around(
            [cw.Polygon(vertices, reflection)],
            cw.Waves(period, angle=angle),
            level(7),
            np.column_stack([z.real, z.imag]),
        ).reshape(2, -1)
        inflow.append((field[1].conj() * field[0]).imag.mean() / (2 * step))
    assert abs(inflow[0]) < 1e-4 * cw.wavenumber(period, 7) < inflow[1]


@settings(max_examples=6)
@given(st.lists(st.floats(1, 10), min_size=2, max_size=5), periods, st.booleans())
def test_greens_function_is_symmetric(depths, period, is_modified):
    bed = cw.Profile(np.linspace(0, 80, len(depths)), depths)
    green = cw.GreensFunction(bed, period, equation="mmse" if is_modified else "mse")
    assert green((12, 5), (61, -30)) == pytest.approx(green((61, -30), (12, 5)), rel=1e-6)


def test_angles_together_equal_angles_apart():
    pile, many = [cw.Cylinder(40, 0, 12, 0.7)], [-50.0, 0.0, 20.0]
    apart = [around(pile, cw.Waves(7.0, angle=angle)) for angle in many]
    assert np.abs(around(pile, cw.Waves(7.0, angle=many)) - apart).max() < 1e-4


def test_gravity_and_height_scale_as_they_should():
    pile = [cw.Cylinder(40, 0, 12)]
    earth, moon = (
        cw.solve(SLOPE, waves, "mse_2d", points=POINTS, structures=pile)
        for waves in (cw.Waves(7.0, 1.0, 20), cw.Waves(14.0, 3.0, 20, gravity=9.81 / 4))
    )
    np.testing.assert_allclose(moon.wave_height, 3 * earth.wave_height, rtol=1e-9)
    np.testing.assert_allclose(moon.force_x, 3 / 4 * earth.force_x, rtol=1e-9)


def test_overlapping_solids_act_as_their_union():
    waves = cw.Waves(7.0, angle=15)
    parts = [[(30, -9), (45, -9), (45, 9), (30, 9)], [(40, -9), (52, -9), (52, 9), (40, 9)]]
    whole = around([cw.Polygon([(30, -9), (52, -9), (52, 9), (30, 9)])], waves)
    assert np.abs(around([cw.Polygon(part) for part in parts], waves) - whole).max() < 1e-3


HARBOUR = [
    cw.Basin([(80, -12), (110, -12), (110, 15), (80, 15)], [0.9, 0.5, 1.0, 1.0]),
    cw.Breakwater([(80, 25), (60, 25), (55, 5)], 0.6),
]


@pytest.mark.parametrize(
    ("bed", "structures", "options"),
    [
        (SLOPE, HARBOUR, {"wall": 0.8}),
        (SLOPE, [cw.Cylinder(40, 0, 12, 0.5)], {"equation": "mmse"}),
        (cw.Profile([0, 100], [8, -1]), [cw.Polygon([(60, -4), (99, -4), (99, 4), (60, 4)])], {}),
        (level(8, 100), [cw.Cylinder(80, -10, 20), *HARBOUR[:1]], {"wall": 1.0}),
        (level(8, 100), [cw.Cylinder(90 - 1e-5, 0, 10)], {"wall": 1.0}),
    ],
    ids=["harbour", "mmse", "groyne", "cusp", "graze"],
)
def test_boundary_and_finite_elements_agree(bed, structures, options, monkeypatch):
    waves, points = cw.Waves(9.0, angle=20), [*POINTS, (105, 10)]
    boundary = around(structures, waves, bed, points, **options)
    monkeypatch.setattr(problem.PlanProblem, "needs_mesh", lambda *_: True)
    meshed = around(structures, waves, bed, points, **options)
    assert not np.array_equal(meshed, boundary, equal_nan=True)
    np.testing.assert_allclose(meshed, boundary, atol=1e-3)


@pytest.mark.parametrize(
    "structure", [cw.Cylinder(52, 0, 15), cw.Breakwater([(30, -30), (70, 30)], 0.5)]
)
def test_the_estimate_holds_where_a_wall_crosses_a_bar(structure, monkeypatch):
    bar, waves = cw.Profile([0, 25, 50, 75, 110], [9, 7, 3.5, 6, 3]), cw.Waves(9.0, angle=25)
    result = cw.solve(bar, waves, "mse_2d", structures=[structure])
    monkeypatch.setattr(problem.PlanProblem, "needs_mesh", lambda *_: True)
    exact = cw.solve(bar, waves, "mse_2d", structures=[structure], tolerance=1e-4)
    gap = cw.as_complex(result, "wall_runup") - cw.as_complex(exact, "wall_runup")
    assert 2 * np.abs(gap).max() <= result.error_estimate <= 1e-3


@pytest.mark.parametrize("name", ["square caisson", "island on a shoal"])
def test_the_error_follows_the_tolerance_and_is_under_its_estimate(name):
    case = CASES[name]
    for tolerance in (3e-2, 3e-3, 3e-4):
        result = solved(case, tolerance=tolerance)
        assert np.abs(eta(result) - values_of(case)).max() <= result.error_estimate <= tolerance
