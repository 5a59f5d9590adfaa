"""Beds in plan, shores, and outlines from real files."""

import numpy as np
import pytest

import coastwaves as cw
from validation.planview.helpers.cases import eta, level

WAVES = cw.Waves(12.0, angle=10)


def test_a_grid_with_straight_contours_is_its_profile():
    x, depth = np.array([0, 60, 150, 200]), np.array([8, 5, 1, -1])
    grid, at = cw.Bathymetry(x, [-50, 0, 50], np.tile(depth, (3, 1))), np.linspace(0, 190, 20)
    plan, line = (cw.solve(bed, WAVES, "mse_2d", x=at) for bed in (grid, cw.Profile(x, depth)))
    np.testing.assert_allclose(eta(plan), eta(line), atol=1e-6)


def test_a_sunken_shoal_is_no_shore_however_shallow():
    def depth(x, y):
        return 20 - 19.3 * np.exp(-(x * x + y * y) / 400)

    bed = cw.Bathymetry.from_function(depth, (-90, 90), (-90, 90), level(20))
    ring = np.exp(2j * np.pi * np.arange(48) / 48)
    z = np.outer([99.99, 100.01], ring).ravel()
    result = cw.solve(bed, WAVES, "mse_2d", points=np.column_stack([z.real, z.imag]))
    inner, outer = eta(result).reshape(2, -1)
    assert abs((outer.conj() * inner).imag.mean()) / 0.02 < 1e-4 * cw.wavenumber(12.0, 20)


def test_a_lagoon_behind_a_barrier_is_calm():
    x, y = np.array([0, 100, 120, 124, 128, 160, 170]), np.array([-60, -20, 20, 60])
    depth = np.tile([6, 1, 0, -0.5, 0.2, 0.2, -1], (4, 1)) * 1.0
    depth[1:3, 1] = 1.3
    with pytest.warns(cw.ValidityWarning, match="No wave reaches 1 of the points"):
        result = cw.solve(
            cw.Bathymetry(x, y, depth), WAVES, "mse_2d", x=[50, 118, 124, 145], tolerance=1e-2
        )
    assert (result.amplification[:2] > 1).all()
    np.testing.assert_array_equal(result.amplification[2:], [np.nan, 0])


def test_a_point_on_a_wall_is_exact_among_distant_structures():
    piles = [cw.Cylinder(0, 0, 2), cw.Cylinder(0, 4000, 2)]
    points = [(0, 2), (0, 2.01), (0, 2.02)]
    on, near, far = eta(
        cw.solve(level(5), cw.Waves(2.0), "mse_2d", points=points, structures=piles)
    )
    assert abs(on - (4 * near - far) / 3) < 2e-5


def test_the_harbour_of_lyttelton(shared_data):
    path = shared_data("field/lyttelton-harbour/lyttelton.osm")
    outline = cw.read_outline(path, offshore="south")
    mouth = outline.vertices[:, 0].min() + 100
    result = cw.solve(
        cw.Profile([mouth - 200, mouth], [10, 10]),
        cw.Waves(1e4),
        "mse_2d",
        points=[(300, 0), (0, 500)],
        structures=[cw.Basin(outline)],
        wall=1.0,
        tolerance=1e-2,
    )
    assert result.amplification[0] == pytest.approx(2, abs=0.03)  # it rises with the sea outside
    assert np.isnan(result.amplification[1])
