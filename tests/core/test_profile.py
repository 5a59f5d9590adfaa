import math
import pickle

import numpy as np
import pytest

import coastwaves as cw


def test_a_step_belongs_to_its_shoreward_side_and_the_ends_are_flat():
    bed = cw.Profile([0, 1, 1, 3], [2, 1.5, 1, -1])
    assert bed.depth_at([-5, 0.5, 1, 9]).tolist() == [2, 1.75, 1, -1]
    assert bed.slope_at([-5, 0.5, 2]).tolist() == [0, -0.5, -1]
    assert bed.shoreline == 2


def test_a_function_of_single_numbers_is_matched_to_rounding():
    bed = cw.Profile.from_function(lambda x: 2 + math.sin(3 * x), 0, 10)
    x = np.linspace(0.01, 9.99, 57)
    np.testing.assert_allclose(bed.depth_at(x), 2 + np.sin(3 * x), atol=1e-12)
    np.testing.assert_allclose(bed.curvature_at(x), -9 * np.sin(3 * x), atol=1e-7)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(bed)).depth_at(x), bed.depth_at(x))


@pytest.mark.parametrize("breaks", [(1.0, 2.0), ()])
@pytest.mark.parametrize("model", ["mse", "coupled_mode", "full_linear"])
def test_a_function_with_a_corner_and_a_step_equals_its_polyline(breaks, model):
    def depth(x):
        return np.where(x < 2, 1 - 0.3 * np.minimum(x, 1), 0.4)

    beds = (
        cw.Profile.from_function(depth, 0, 3, breaks),
        cw.Profile([0, 1, 2, 2, 3], [1, 0.7, 0.7, 0.4, 0.4]),
    )
    a, b = (cw.as_complex(cw.solve(bed, cw.Waves(3), model), "reflection") for bed in beds)
    assert abs(a - b) < (1e-4 if model == "full_linear" else 1e-6)


@pytest.mark.parametrize("model", ["mse", "coupled_mode", "full_linear"])
def test_deans_profile_runs_dry_at_its_end(model):
    bed = cw.Profile.from_function(lambda x: 0.1 * (300 - x) ** (2 / 3), 0, 300)
    result = cw.solve(bed, cw.Waves(8), model)
    assert bed.shoreline == pytest.approx(300)
    assert result.reflection < 0.05
    assert np.isnan(result.transmission)


def test_the_callers_arrays_are_copied():
    x, depth = np.array([0.0, 1]), np.array([1.0, 2])
    bed = cw.Profile(x, depth)
    depth[0] = 5
    assert bed.depth[0] == 1
    assert x.flags.writeable


def test_a_name_stays_text_in_a_notebook():
    page = cw.Profile([0, 1], [1, 1], name="<script>")._repr_html_()
    assert "<svg" in page
    assert "<script>" not in page


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: cw.Waves(0), "period is 0; give a period above zero"),
        (lambda: cw.Waves([4, -1]), r"period\[1\] is -1"),
        (lambda: cw.Waves(4, angle=90), "angle is 90.*reversed"),
        (lambda: cw.Waves(4, height=-1), "height is -1"),
        (lambda: cw.Profile([0, 2, 1], [1, 1, 1]), r"x\[2\] is 1 after 2. Sort"),
        (lambda: cw.Profile([0, 1], [1, np.nan]), r"depth\[1\] is nan; remove or fill"),
        (lambda: cw.Profile([0, 1], [0, 0]), "dry everywhere"),
        (lambda: cw.Profile([0, 1], [-5, 1]), "if these are elevations, pass their negative"),
        (lambda: cw.Profile([0, 1], [1]), "one depth per x"),
        (lambda: cw.Profile([0, 1], [1, -1]).reversed(), "ends on land"),
        (lambda: cw.Profile.from_function(lambda x: np.sqrt(x - 1), 0, 2), "gives nan"),
        (lambda: cw.beds.booij(-1), "length is -1"),
        (lambda: cw.beds.hump(height=1), "reaches the surface"),
        (lambda: cw.beds.roseau(steepness=0.95), "overhangs"),
    ],
)
def test_bad_input_names_the_value_and_the_mend(make, words):
    with pytest.raises(cw.InputError, match=words):
        make()
