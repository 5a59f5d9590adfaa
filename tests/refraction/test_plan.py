import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import coastwaves as cw
from coastwaves.refraction.stencils import column_weights, interpolate, nearest
from validation.refraction.helpers import field, snell
from validation.refraction.helpers.cases import CASES, bed_of, errors, scattered, solved, waves_of


def solve(bed, waves, **options):
    return cw.solve(bed, waves, "mq_refraction", **options)


def bumpy(x, y):
    return 9 - 0.02 * x - 1.5 * np.exp(-((x - 250) ** 2 + (y - 130) ** 2) / 70**2)


def island(x, y):
    return np.minimum(12, 0.08 * (np.hypot(x - 400, y) - 60))


@pytest.fixture(scope="module")
def around_an_island():
    return solve(cw.Bathymetry.from_function(island, (0, 1000), (-400, 400)), cw.Waves(9, 1, 10))


def test_the_column_stencil_amplifies_nothing():
    ripples = np.exp(1j * np.arange(6)[:, None] * np.linspace(0, np.pi, 100))
    assert np.abs(column_weights()[:-1] @ ripples).max() < 1 + 1e-12


@given(st.integers(0, 10**6), st.integers(14, 200))
def test_scattered_stencils_take_the_nearest_nodes_and_keep_quadratics(seed, count):
    places, at = np.split(np.random.default_rng(seed).random((count + 40, 2)) * [3, 9], [count])
    places = places[places[:, 1].argsort()]
    near, radius = nearest(places, at, 14)
    assert_array_equal(near, np.linalg.norm(places - at[:, None], axis=2).argsort()[:, :14])
    found, _ = interpolate(places, places**2 + places.prod(axis=1)[:, None], at, near, radius)
    assert_allclose(found, at**2 + at.prod(axis=1)[:, None], atol=1e-7)


@settings(max_examples=8)
@given(st.floats(5, 15), st.floats(-75, 75), st.sampled_from(["open", "periodic"]))
def test_straight_contours_give_the_profile_s_answer(period, angle, sides):
    bed = cw.Bathymetry.from_function(lambda x, y: 8 - x / 50, (0, 380), (-50, 50))
    waves, x = cw.Waves(period, 1.3, angle), np.linspace(0, 380, 20)
    result, exact = (
        solve(bed, waves, x=x, sides=sides, nodes=5000),
        solve(bed.profile(), waves, x=x),
    )
    for name in ("wave_height", "wave_angle", "radiation_stress_xx", "breaker_x", "breaker_angle"):
        assert_allclose(result[name], exact[name], rtol=3e-3, atol=1e-9)
    assert result.caustic.sum() == 0


def test_mirror_order_repeats_and_offset_change_nothing():
    x, y = scattered(2500, (0, 470), (0, 300), seed=4).T
    points = scattered(200, (10, 440), (10, 290), seed=5)
    plain = solve(cw.Bathymetry(x, y, bumpy(x, y)), cw.Waves(8, 1.2, 20), points=points)
    again = np.random.default_rng(6).permutation(np.r_[:2500, :700])
    bed = cw.Bathymetry(x[again] + 5e6, 5e6 - y[again], bumpy(x, y)[again])
    moved = solve(bed, cw.Waves(8, 1.2, -20), points=5e6 + points * [1, -1])
    assert plain.breaking.any()
    assert_allclose(moved.wave_height, plain.wave_height, atol=1e-6)
    assert_allclose(moved.wave_angle, -plain.wave_angle, atol=1e-5)
    for flag in ("breaking", "caustic", "side_affected"):
        assert_array_equal(moved[flag], plain[flag])


def test_noisy_soundings_give_the_smooth_bed_s_waves():
    case = CASES["noda_sinusoidal_60"]
    x, y = scattered(25_000, (0, 470), (0, 100)).T
    depth = bed_of(case).depth_at(x, y) + np.random.default_rng(7).normal(0, 0.01, x.size)
    found = errors(case, solved(case, cw.Bathymetry(x, y, depth)))
    assert found["angle_deg"] < 0.3
    assert found["height_rel"] < 0.02


@pytest.mark.parametrize("name", ["noda_sinusoidal_60", "noda_channel_0"])
def test_clean_soundings_are_not_blunted(name):
    case = CASES[name]
    x, y = scattered(25_000, *bed_of(case).bounds).T
    found = errors(case, solved(case, cw.Bathymetry(x, y, bed_of(case).depth_at(x, y))))
    assert found["angle_deg"] < 0.1
    assert found["height_rel"] < 0.01


@pytest.mark.parametrize("as_grid", [False, True])
def test_a_grid_with_holes_equals_its_mirror_image(as_grid):
    x, y = np.meshgrid(np.linspace(0, 470, 48), np.linspace(0, 300, 25))
    kept = (np.random.default_rng(8).random(x.shape) > 0.2) & (x + y < 700)
    depth, points = bumpy(x, y), scattered(300, (0, 470), (0, 300), seed=9).T
    if as_grid:
        one, other = (cw.Bathymetry(x, at, np.where(kept, depth, np.nan)) for at in (y, 5e6 - y))
    else:
        one, other = (cw.Bathymetry(x[kept], at[kept], depth[kept]) for at in (y, 5e6 - y))
        inner = points[:, points.sum(axis=0) < 680]
        assert snell.rms(one.depth_at(*inner) - bumpy(*inner)) < 0.02
    assert_allclose(one.depth_at(*points), other.depth_at(points[0], 5e6 - points[1]), atol=1e-8)


def test_the_caustic_flag_starts_before_the_crossing_and_covers_its_lee():
    case = CASES["noda_sinusoidal_0"]
    result = solve(bed_of(case), waves_of(case), x=np.arange(470.0), y=[25, 75], sides="periodic")
    focus = result.sel(y=25)
    assert 230 < focus.x[focus.caustic.argmax("x")] < result.first_caustic
    assert focus.caustic.sel(x=slice(263, None)).all()
    assert result.caustic.sel(y=75, x=slice(None, 330)).sum() == 0
    assert focus.breaker_x == pytest.approx(223, abs=1.5)


def test_no_absurd_height_leaves_an_island_unflagged(around_an_island):
    result = around_an_island
    assert (result.wave_height.notnull() == (result.depth > 0)).all()
    assert result.wave_height.max() < 2
    ratio = result.wave_height / result.depth
    assert ratio.where(result.caustic == 1).max() <= 0.78 + 1e-12
    assert ratio.max() <= 2
    assert result.caustic.sel(x=[480, 700, 900], y=30, method="nearest").all()
    assert result.shadow.sel(x=480, y=15, method="nearest")
    assert result.caustic.sel(x=slice(None, 300)).sum() == 0
    assert "Ray theory does not hold" in result.attrs["warnings"]


def test_the_open_side_feeds_a_wedge(around_an_island):
    row = around_an_island.sel(x=900, method="nearest")
    beyond = row.y[row.side_affected == 1].max() - (-400 + 900 * np.tan(np.radians(10)))
    assert 0 < beyond < 40  # the flag errs on the safe side


def test_a_background_carries_the_bed_beyond_its_box():
    beach = cw.Profile([-200, 400], [13, 1])
    bed = cw.Bathymetry.from_function(lambda x, y: 9 - x / 50, (0, 100), (-50, 50), beach)
    points, waves = [(-100, 0), (50, 0), (390, 200)], cw.Waves(8, 1.2, 30)
    result = solve(bed, waves, points=points)
    assert_allclose(result.wave_height, solve(beach, waves, points=points).wave_height, rtol=2e-3)
    assert result.side_affected.sum() == 0


def test_a_deep_edge_keeps_its_surf_zone():
    shelf = cw.Profile([0, 2000, 2600], [1000, 12, 0])
    bed = cw.Bathymetry.from_function(lambda x, y: shelf.depth_at(x), (0, 2600), (0, 1000))
    waves, x = cw.Waves(8, 0.7, 20), [2200, 2500, 2570]
    assert_allclose(solve(bed, waves, x=x).wave_height, solve(shelf, waves, x=x).wave_height, 2e-3)


def test_the_default_nodes_increase_until_the_heights_settle():
    def ridges(x, y):
        return 0.03 * (500 - x - 10 * np.sin(np.pi * y / 50))

    waves, points = cw.Waves(10, 0.3, 40), scattered(50, (0, 400), (0, 100))
    one, many = (cw.Bathymetry.from_function(ridges, (0, 470), (0, y)) for y in (100, 30_000))
    exact = solve(one, waves, points=points, sides="periodic").wave_height
    default, fixed = (
        snell.rms(solve(many, waves, points=points, sides="periodic", nodes=n).wave_height - exact)
        for n in (None, 40_000)
    )
    assert default < fixed / 4


def test_the_global_method_flags_where_it_goes_astray():
    bed = cw.Bathymetry.from_function(island, (0, 1000), (-400, 400))
    with pytest.warns(cw.ValidityWarning, match="global method"):
        result = solve(bed, cw.Waves(9, 1, 10), method="global")
    assert result.wave_height.where(result.caustic == 0).max() < 2


def test_nodes_may_be_a_grid_graded_or_repeated():
    case = CASES["noda_sinusoidal_60"]
    x, y = np.meshgrid(470 * np.linspace(0, 1, 240) ** 0.7, np.linspace(0, 100, 81))
    nodes = np.column_stack([x.ravel(), y.ravel()])[np.r_[: x.size, :50]]
    assert errors(case, solved(case, nodes=nodes))["angle_deg"] < 0.1
    result = solve(bed_of(case), waves_of(case), nodes=nodes, sides="periodic")
    assert_array_equal(result.x, nodes[:, 0])
    assert_array_equal(result.wave_height[:50], result.wave_height[-50:])


def test_edges_and_sides_that_do_not_suit():
    bed = cw.Bathymetry.from_function(lambda x, y: 5 - y / 50 - x / 100, (0, 300), (0, 300))
    with pytest.warns(cw.ValidityWarning, match="offshore edge is dry"):
        result = solve(bed, cw.Waves(8), nodes=3000)
    assert (result.wave_height.notnull() == (result.depth > 0)).all()
    with pytest.warns(cw.ValidityWarning, match="sides are periodic"):
        solve(bed, cw.Waves(8), nodes=3000, sides="periodic")
    with pytest.raises(cw.InputError, match="outside the bed"):
        solve(bed, cw.Waves(8), points=[(10, -50)])
    with pytest.raises(cw.NotApplicableError, match="needs a Profile"):
        solve(bed, cw.Waves(8), setup=True)
    with pytest.raises(cw.InputError, match="dry all along"):
        solve(cw.Bathymetry.from_function(lambda x, y: x - 1, (0, 9), (0, 9)), cw.Waves(8))


def test_too_few_nodes_are_reported():
    case = CASES["noda_sinusoidal_60"]
    with pytest.warns(cw.ValidityWarning, match="Give more nodes"):
        solve(bed_of(case), waves_of(case), nodes=150, sides="periodic")


def test_a_result_is_saved_and_drawn(around_an_island, tmp_path):
    cw.save(around_an_island, tmp_path / "island.nc")
    result = cw.load(tmp_path / "island.nc")
    assert len(result.to_dataframe()) == result.depth.size
    (ax,) = cw.plot.rays(result).axes
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["rays", "edge of breaking", "ray theory fails", "fed by a side"]
    x, y = ax.lines[-2].get_data()
    assert np.diff(y[:2]) / np.diff(x[:2]) == pytest.approx(np.tan(np.radians(10)))
    (ax,) = cw.plot.surf_zone(result, y=0).axes
    assert_array_equal(ax.lines[1].get_ydata(), result.wave_height.sel(y=0, method="nearest"))
    with pytest.raises(cw.InputError, match="on a grid"):
        cw.plot.rays(result.isel(y=0))


def test_a_tenth_of_the_duck_soundings_hardly_matters(shared_data):
    shared_data("field/duck-2015-soundings")
    change = field.thinning_change(field.survey("duck-2015-soundings"), cw.Waves(9, 1.2, 15), 0)
    assert 0 < snell.rms(change) < 0.03


@pytest.mark.parametrize("name", ["duck-delilah-xbeach", "okushiri-monai-xyz"])
def test_real_beds_run_with_defaults(name, shared_data):
    shared_data(f"field/{name}")
    result = solve(field.survey(name), cw.Waves(9, 1.2, 15))
    assert (result.wave_height.notnull() == (result.depth > 0)).all()
    assert result.wave_height.max() < 4
    assert result.caustic.sum() < 0.15 * result.wave_height.count()


@pytest.mark.parametrize("sides", ["open", "periodic"])
def test_the_nodes_themselves_get_what_any_points_would(sides):
    bed, waves = cw.Bathymetry.from_function(island, (0, 1000), (-400, 400)), cw.Waves(9, 1, 10)
    grid = solve(bed, waves, nodes=4000, sides=sides)
    points = solve(bed, waves, nodes=4000, sides=sides, x=grid.x, y=grid.y[::-1]).sortby("y")
    assert grid.caustic.any()
    for name in grid.data_vars:
        assert_allclose(grid[name], points[name], atol=1e-6, err_msg=name)
