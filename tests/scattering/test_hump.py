import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coastwaves as cw
from coastwaves.scattering.hump import progressive
from coastwaves.scattering.hump.shape import Hump
from validation.scattering.helpers import reference
from validation.scattering.helpers.humps import distance, random_hump
from validation.scattering.humps import barrier, dean, matched_block

MODELS = ["hump_integral", "hump_progressive"]
ROWS = [row for row in reference.ROWS if row["model"] in MODELS]
BLOCK = cw.beds.hump(2.0, 0.5, shape="block")
PARABOLA = cw.beds.hump()
WAVES = cw.Waves([1.6, 3.0, 9.0])
seeds = st.integers(0, 10**6)


def values(result, name):
    return cw.as_complex(result, name).values


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_reference_rows(row):
    bed, waves = reference.bed(row["bed"]), reference.waves(row)
    result = cw.solve(bed, waves, row["model"], **row["options"])
    assert abs(values(result, "reflection") - complex(*row["R"])) <= row["tolerance"]
    if row["T"]:
        assert abs(values(result, "transmission") - complex(*row["T"])) <= row["tolerance"]


def test_a_thin_barrier_tends_to_deans_solution_in_deep_water():
    errors = np.array([barrier(depth) for depth in (40, 80, 160)]) - dean()
    assert np.abs(np.log2(errors[1] / errors[2]) - 2).max() < 0.05
    assert np.abs(np.array([1, -12, 32]) @ errors / 21).max() < 2e-7


def test_a_block_agrees_with_matched_modes():
    coarse, fine = matched_block(40), matched_block(80)
    result = cw.solve(BLOCK, cw.Waves(2.5), "hump_integral", tolerance=1e-8)
    assert abs(values(result, "reflection") - (4 * fine - coarse) / 3) < 2e-8


def test_long_waves_over_a_long_block_follow_lamb():
    phase = 2 * np.pi / 4000 * 400 / np.sqrt(0.5)
    ratio = 0.5 * (np.sqrt(2) - np.sqrt(0.5)) * np.sin(phase)
    bed = cw.Profile([0, 0, 400, 400], [1, 0.5, 0.5, 1])
    result = cw.solve(bed, cw.Waves(4000.0, gravity=1.0), "hump_integral", tolerance=1e-3)
    assert abs(result.reflection - ratio / np.hypot(1, ratio)) < 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_full_linear(seed):
    bed, waves = random_hump(seed)
    x = np.linspace(bed.x[0] - 1, bed.x[-1] + 1, 9)
    ours = cw.solve(bed, waves, "hump_integral", x=x)
    assert distance(ours, cw.solve(bed, waves, "full_linear", x=x, tolerance=1e-6)).max() < 1e-5


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=10)
@given(seed=seeds, tolerance=st.sampled_from([1e-3, 1e-6]), field=st.booleans())
def test_the_error_is_within_its_estimate(model, seed, tolerance, field):
    bed, waves = random_hump(seed)
    x = np.linspace(bed.x[0] - 1, bed.x[-1] + 1, 9) if field else None
    result = cw.solve(bed, waves, model, x=x, tolerance=tolerance)
    exact = cw.solve(bed, waves, model, x=x, tolerance=1e-3 * tolerance)
    assert (result.error_estimate <= tolerance).all()
    assert (distance(result, exact) <= result.error_estimate + exact.error_estimate).all()


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=10)
@given(seed=seeds)
def test_energy_and_reciprocity(model, seed):
    bed, waves = random_hump(seed)
    left, right = (cw.solve(side, waves, model) for side in (bed, bed.reversed()))
    R1, T1, R2, T2 = (values(r, n) for r in (left, right) for n in ("reflection", "transmission"))
    assert np.abs(np.abs(R1) ** 2 + np.abs(T1) ** 2 - 1).max() < 1e-6
    assert np.abs(T1 - T2).max() < 2e-6
    assert np.abs(T1 * R2.conj() + R1 * T2.conj()).max() < 2e-6


@pytest.mark.parametrize("model", MODELS)
def test_shifting_scaling_and_a_collinear_point_change_nothing(model):
    bed = cw.Profile([0, 1, 3, 3], [1, 0.5, 0.7, 1])
    moved = cw.Profile(4e5 + 9 * np.array([0, 1, 2, 3, 3]), 9 * np.array([1, 0.5, 0.6, 0.7, 1]))
    scaled = cw.Waves(6 * WAVES.period, gravity=9.81 / 4)
    assert distance(cw.solve(bed, WAVES, model), cw.solve(moved, scaled, model)).max() < 2e-6


def test_a_sweep_equals_its_periods_one_by_one():
    periods = np.linspace(1.5, 8, 40)
    together = cw.solve(BLOCK, cw.Waves(periods, angle=[0.0]), "hump_integral")
    for i in (0, 17, 39):
        alone = cw.solve(BLOCK, cw.Waves(periods[i]), "hump_integral")
        assert distance(together.isel(period=i, angle=0), alone) < 2e-6


def test_the_truncated_kernel_converges_at_first_order():
    results = [
        values(
            cw.solve(PARABOLA, cw.Waves(5.0), "hump_integral", kernel_terms=n, sine_terms=6),
            "reflection",
        )
        for n in (20, 40, 80)
    ]
    first, second = np.abs(np.diff(results))
    assert np.log2(first / second) == pytest.approx(1, abs=0.05)


def test_a_truncation_reports_its_distance_from_the_converged_answer():
    options = {"x": np.linspace(-2, 7, 10), "z": [-0.3]}
    exact = cw.solve(PARABOLA, cw.Waves(5.0), "hump_integral", **options)
    with pytest.warns(cw.ValidityWarning, match="not the tolerance"):
        cut = cw.solve(
            PARABOLA, cw.Waves(5.0), "hump_integral", kernel_terms=40, sine_terms=10, **options
        )
    assert 1e-3 < distance(cut, exact) <= cut.error_estimate < 5e-3
    assert np.abs(values(cut, "velocity_x") - values(exact, "velocity_x")).max() < 0.01


def test_flat_margins_do_not_change_a_truncation():
    options = {"kernel_terms": 20, "sine_terms": 8}
    bare = cw.solve(cw.Profile([0, 1, 3], [1, 0.6, 1]), WAVES, "hump_integral", **options)
    wide = cw.Profile([-4, 0, 1, 3, 5], [1, 1, 0.6, 1, 1])
    assert (
        np.abs(cw.solve(wide, WAVES, "hump_integral", **options).reflection - bare.reflection).max()
        < 1e-8
    )


def test_progressive_steps_are_of_fourth_order():
    hump, k, none = Hump(PARABOLA, "hump_progressive"), np.array([1.0]), np.empty(0)
    nodes = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
    results = []
    for n in (20, 40, 80):
        height = hump.height((np.arange(n)[:, None] + nodes) * 5 / n)
        results.append(
            progressive._march(k, np.full(n, 5 / n), height, none.astype(int), none)[0][0, 0]
        )
    first, second = np.abs(np.diff(results))
    assert np.log2(first / second) == pytest.approx(4, abs=0.1)


def test_progressive_takes_a_face_as_the_limit_of_a_steep_slope():
    steep = cw.Profile([0, 1e-7, 2 - 1e-7, 2], [1, 0.5, 0.5, 1])
    results = (cw.solve(bed, WAVES, "hump_progressive", x=[-1, 1, 3]) for bed in (steep, BLOCK))
    assert distance(*results).max() < 2e-6


@pytest.mark.parametrize("model", MODELS)
def test_flow_over_a_flat_bed(model):
    x, z, depth, omega = np.array([-3.0, 1.5, 9.0]), np.array([[0.0], [-1.0], [-2.0]]), 2.0, 2.0
    waves = cw.Waves(np.pi, height=0.4, gravity=9.0)
    result = cw.solve(cw.Profile([1, 4], [depth, depth]), waves, model, x=x, z=z.ravel())
    k = cw.wavenumber(np.pi, depth, 9.0)
    wave = -0.2j * 9.0 / omega * np.exp(1j * k * (x - 1)) / np.cosh(k * depth)
    phi = wave * np.cosh(k * (z + depth))
    exact = {
        "potential": phi,
        "velocity_x": 1j * k * phi,
        "velocity_z": k * wave * np.sinh(k * (z + depth)),
        "dynamic_pressure": 1j * omega * phi,
    }
    for name, expected in exact.items():
        assert np.abs(values(result, name) - expected).max() < 1e-12
    assert np.abs(result.bed_velocity - k * np.abs(wave)).max() < 1e-12
    assert result.reflection < 1e-14


@pytest.mark.parametrize("bed", [PARABOLA, cw.Profile([0, 0, 2, 5], [2, 1.2, 0.9, 2])])
def test_the_flow_meets_the_bed_and_surface_conditions(bed):
    x = np.array([-0.7, 0.31, 1.13, 2.57, 4.41, 5.9])
    result = cw.solve(bed, cw.Waves(3.0), "hump_integral", x=x, z=[0, *-bed.depth_at(x)])
    phi, u, w = (values(result, name) for name in ("potential", "velocity_x", "velocity_z"))
    assert np.abs(w[0] - (2 * np.pi / 3) ** 2 / 9.81 * phi[0]).max() < 1e-8
    assert np.abs(np.diag(w[1:]) + bed.slope_at(x) * np.diag(u[1:])).max() < 1e-4
    assert (
        np.abs(result.bed_velocity - np.hypot(abs(np.diag(u[1:])), abs(np.diag(w[1:])))).max()
        < 1e-6
    )


def test_no_water_crosses_a_vertical_face():
    result = cw.solve(BLOCK, cw.Waves(3.0), "hump_integral", x=[-1e-9, 1.0, 2.0], z=[-0.8])
    assert np.isnan(result.velocity_x[0, 1])
    assert (result.velocity_x[0, ::2] < 1e-4).all() and (result.velocity_z[0, ::2] > 0.05).all()


@pytest.mark.parametrize("model", MODELS)
def test_the_velocity_is_the_gradient_of_the_potential(model):
    bed, step = cw.beds.hump(6.0, 1.0, 2.0), 1e-3 * np.array([-1, 0, 1])
    result = cw.solve(bed, cw.Waves(3.0), model, x=1.4 + step, z=-0.6 + step, tolerance=1e-9)
    phi = values(result, "potential")
    assert abs((phi[1, 2] - phi[1, 0]) / 2e-3 - values(result, "velocity_x")[1, 1]) < 1e-5
    assert abs((phi[2, 1] - phi[0, 1]) / 2e-3 - values(result, "velocity_z")[1, 1]) < 1e-5


@pytest.mark.parametrize("model", MODELS)
def test_the_far_field_is_made_of_r_and_t(model):
    x = np.array([-40.0, -10.0, 12.0, 45.0])
    result = cw.solve(BLOCK, cw.Waves(2.5, height=2.0), model, x=x)
    k, R, T = cw.wavenumber(2.5, 1.0), values(result, "reflection"), values(result, "transmission")
    far = np.where(
        x < 0, np.exp(1j * k * x) + R * np.exp(-1j * k * x), T * np.exp(1j * k * (x - 2))
    )
    assert np.abs(values(result, "elevation") - far).max() < 1e-8


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("bed", "angle", "reason"),
    [
        (cw.beds.booij(), 0, "ends are"),
        (cw.beds.trench(), 0, "below its ends"),
        (cw.Profile([0, 1, 2], [1, -0.1, 1]), 0, "runs dry"),
        (PARABOLA, [0, 20], "normal incidence"),
    ],
)
def test_other_cases_are_sent_to_full_linear(model, bed, angle, reason):
    with pytest.raises(cw.NotApplicableError, match=f"{reason}.*full_linear"):
        cw.solve(bed, cw.Waves(2.0, angle=angle), model)


@pytest.mark.parametrize(
    ("bed", "options", "message"),
    [
        (PARABOLA, {"kernel_terms": 40}, "Give both"),
        (PARABOLA, {"kernel_terms": 40, "sine_terms": 0}, "sine_terms is 0"),
        (PARABOLA, {"kernel_terms": 10**6, "sine_terms": 10}, "memory"),
        (PARABOLA, {"tolerance": -1}, "tolerance is -1"),
        (PARABOLA, {"z": [0]}, "without x"),
        (BLOCK, {"kernel_terms": 40, "sine_terms": 10}, "vertical face"),
        (cw.Profile([0, 0, 50, 50], [1, 1e-6, 1e-6, 1]), {}, "full_linear"),
        (cw.Profile([0, 1e9, 2e9], [1, 0.5, 1]), {}, "full_linear"),
    ],
)
def test_bad_options_and_huge_jobs_are_refused(bed, options, message):
    with pytest.raises(cw.InputError, match=message):
        cw.solve(bed, cw.Waves(2.0), "hump_integral", **options)


def test_compare_gives_the_reason_on_other_beds():
    on_hump, on_ramp = (
        cw.compare(bed, cw.Waves(3.0), ["mse", *MODELS]) for bed in (PARABOLA, cw.beds.booij())
    )
    assert on_hump.reflection.notnull().all()
    assert on_ramp.reflection.isnull().values.tolist() == [False, True, True]
    assert "only humps" in on_ramp.status.sel(model="hump_integral").item()
