import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import coastwaves as cw
from validation.refraction.helpers import field, snell

BEACH = cw.Profile([0, 240], [10, -2])


def solve(bed, waves, **options):
    return cw.solve(bed, waves, "mq_refraction", **options)


@given(st.floats(4, 20), st.floats(-80, 80), st.lists(st.floats(1, 10), min_size=1, max_size=5))
def test_snell_and_the_flux_hold_on_any_profile(period, angle, depths):
    bed = cw.Profile(50 * np.arange(len(depths) + 1), [10, *depths])
    result = solve(bed, cw.Waves(period, 0.1, angle), x=bed.x)
    angles, heights = snell.snell(period, bed.depth, 0.1, angle)
    assert_allclose(result.wave_angle, angles, atol=1e-8)
    assert_allclose(result.wave_height, heights, rtol=1e-9)
    assert_allclose(0.1 * result.shoaling_coefficient * result.refraction_coefficient, heights)
    assert_allclose(result.radiation_stress_xy, result.radiation_stress_xy[0].item(), atol=1e-10)


def test_heights_over_a_bar_are_integrated_to_1e_5():
    bed = cw.Profile([0, 200, 240, 280, 330, 445], [7, 3, 1.8, 3.8, 2.6, 0.3])
    x = np.linspace(0, 445, 90)
    result = solve(bed, cw.Waves(8, 1.6, 20), x=x)
    assert_allclose(result.wave_height, snell.surf_heights(bed, 8, 1.6, 20, x), rtol=1e-5)


def test_the_constants_of_breaking_are_options():
    bed, x = cw.Profile([0, 100], [2, 0.1]), np.linspace(50, 100, 6)
    options = {"breaker_index": 0.7, "decay": 0.2, "stable_index": 0.3}
    result = solve(bed, cw.Waves(2000, 0.9), x=x, **options)
    breaker_depth = (0.9 * 2**0.25 / 0.7) ** 0.8  # Green's law
    exact = snell.dally(bed.depth_at(x), breaker_depth, 0.019, *options.values())
    assert_allclose(result.wave_height, exact, rtol=2e-5)


def test_set_down_and_set_up():
    result = solve(cw.Profile([0, 600], [10, -2]), cw.Waves(10, 1.0), setup=True)
    outside = result.where(result.x < result.breaker_x, drop=True)
    depth = outside.depth + outside.setup
    k = cw.wavenumber(10, depth)
    exact = -(outside.wave_height**2) * k / (8 * np.sinh(2 * k * depth))
    assert_allclose(outside.setup, exact, rtol=0.03)  # the formula is of first order in η/d
    # On this slope H/d settles at Γ √(r/(r − 5/2)), with r = K over the slope of the total depth.
    inner = result.where(
        (result.depth + result.setup < 0.3) & result.wave_height.notnull(), drop=True
    )
    index2 = float((inner.wave_height / (inner.depth + inner.setup)).mean()) ** 2
    slope = np.polyfit(inner.x, inner.setup, 1)[0]
    assert slope == pytest.approx(0.02 / (1 + 8 / (3 * index2)), rel=0.01)
    assert inner.depth.min() < 0


@pytest.mark.parametrize("other", ["mse", "mse_2d"])
def test_a_gentle_slope_agrees_with_the_mild_slope_equation(other):
    bed, x = cw.Profile([0, 600], [10, 4]), np.linspace(0, 600, 13)
    result = cw.compare(bed, cw.Waves(8, 0.5, 20), [other, "mq_refraction"], x=x)
    assert_allclose(*result.wave_height.transpose("model", ...), rtol=0.01)


def test_a_small_wave_on_a_flume_s_slope_agrees_with_full_linear_theory():
    bed, x = cw.Profile([0, 15], [0.7, 0.4]), np.linspace(0, 15, 31)
    result = cw.compare(bed, cw.Waves(1.5, 0.004), ["full_linear", "mq_refraction"], x=x)
    assert_allclose(*result.wave_height.transpose("model", ...), rtol=0.02)


def test_set_up_carries_on_over_a_reef_s_edge():
    reef = cw.Profile([0, 50, 50, 300], [10, 10, 0.5, 0.5])
    result = solve(reef, cw.Waves(10, 2), x=[150, 300], setup=True)
    assert result.shadow.sum() == 0
    assert (result.setup > 0).all()
    assert_allclose(result.wave_height, 0.4 * (0.5 + result.setup), rtol=0.01)


def test_a_step_and_the_flat_beyond_the_ends():
    result = solve(cw.Profile([0, 10, 10, 20], [8, 8, 3, 3]), cw.Waves(9, 0.5, 30), x=[99, 10, -5])
    assert_allclose(result.wave_height[::-1], snell.snell(9, np.array([8, 3, 3]), 0.5, 30)[1])


def test_land_is_nan_and_a_lagoon_is_a_shadow():
    result = solve(cw.Profile([0, 200, 240], [5, -1, 2]), cw.Waves(8), x=[100, 200, 240])
    assert np.isnan(result.wave_height[1])
    assert (result.wave_height[2], result.shadow[2], result.caustic[2]) == (0, 1, 1)
    assert result.caustic[:2].sum() == 0


def test_deepening_water_turns_an_oblique_wave_back():
    bed = cw.Profile([0, 400], [3, 20])
    with pytest.warns(cw.ValidityWarning, match="Ray theory"):
        result = solve(bed, cw.Waves(10, 0.5, 50))
    speed = cw.phase_speed(10, np.array([3, result.first_caustic_depth]))
    assert speed[0] / speed[1] == pytest.approx(np.sin(np.radians(50)), rel=2e-3)
    assert result.caustic.sel(x=slice(result.first_caustic, None)).all()
    assert result.wave_height.where(result.caustic == 0).max() < 1.6


def test_many_waves_are_each_as_alone_and_gravity_scales():
    result = solve(BEACH, cw.Waves([6, 10], 1.5, [0, 20, 40]), x=[50, 170])
    alone = solve(BEACH, cw.Waves(20, 1.5, 20, gravity=9.81 / 4), x=[50, 170])
    assert result.breaker_x.dims == ("period", "angle")
    assert_allclose(result.wave_height.sel(period=10, angle=20), alone.wave_height)


def test_warnings_at_the_edge_and_without_breaking():
    with pytest.warns(cw.ValidityWarning, match="already breaking"):
        solve(BEACH, cw.Waves(12, 8.5))
    with pytest.warns(cw.ValidityWarning, match="from steepness"):
        solve(BEACH, cw.Waves(3, 2.5))
    with pytest.warns(cw.ValidityWarning, match="Breaking is off"):
        assert solve(BEACH, cw.Waves(8), breaking=False).breaking.sum() == 0


@pytest.mark.parametrize(
    ("height", "options", "words"),
    [
        (11, {}, "in only 10 m"),
        (1, {"sides": "periodc"}, "periodic"),
        (1, {"nodes": 3}, "at least 16"),
        (1, {"nodes": np.ones((20, 3))}, "pairs"),
        (1, {"nodes": 10**13}, "GB"),
        (1, {"nodes": 5000, "method": "global"}, "2500 at most"),
        (1, {"smoothing": -1}, "zero or more"),
        (1, {"stable_index": 0.9}, "smaller stable_index"),
        (1, {"shape_parameter": 90}, "global"),
        (1, {"setup": True, "nodes": 500}, "without nodes"),
    ],
)
def test_bad_input(height, options, words):
    with pytest.raises(cw.InputError, match=words):
        solve(BEACH, cw.Waves(8, height), **options)


@pytest.mark.parametrize("name", field.PROFILES)
def test_real_profiles_run_with_defaults(name, shared_data):
    shared_data(f"field/{name}")
    result = solve(field.survey(name), cw.Waves(9, 1.2, 15))
    assert (result.wave_height.notnull() == (result.depth > 0)).all()
    assert result.breaker_height / result.breaker_depth == pytest.approx(0.78)
    assert result.wave_height.max() == pytest.approx(1.55, abs=0.15)
