"""The reference cases, and the solutions that are known in closed form."""

import numpy as np
import pytest
from scipy import special

import coastwaves as cw
from validation.planview.helpers.cases import (
    CASES,
    bed_of,
    computed,
    cubic,
    eta,
    level,
    maccamy_fuchs,
    period_of,
    solved,
    values_of,
)

RING = np.exp(2j * np.pi * np.arange(12) / 12)


def pairs(z):
    return np.column_stack([z.real, z.imag])


@pytest.mark.parametrize("name", CASES)
def test_reference_case(name):
    case = CASES[name]
    assert np.abs(computed(case) - values_of(case)).max() <= case["tolerance"]


@pytest.mark.parametrize(
    "name", ["four cylinders", "section 5.2, slope, 60 degrees", "island on a shoal"]
)
def test_five_digits_on_smooth_walls(name):
    case = CASES[name]
    result = solved(case, tolerance=1e-5)
    assert np.abs(eta(result) - values_of(case)).max() <= 1e-5
    assert result.error_estimate <= 1e-5


@pytest.mark.parametrize(
    "name", ["rubble breakwater on a kinked slope", "cylinder before a partly reflecting coast"]
)
def test_points_among_thousands_are_interpolated_to_the_tolerance(name):
    case = CASES[name]
    others = np.random.default_rng(0).uniform((0, -60), (180, 60), (3000, 2))
    many = solved(case | {"angle": [-10, case["angle"]]}, points=[*case["points"], *others])
    assert np.abs(eta(many)[1, : len(case["points"])] - values_of(case)).max() <= 1e-3


def test_no_spike_at_irregular_frequencies():
    zeros = [special.jn_zeros(0, 1)[0], special.jn_zeros(1, 1)[0], special.jnp_zeros(1, 1)[0]]
    k = np.add.outer(zeros, [-1e-2, -1e-5, 0, 1e-3]).ravel() / 10
    z = np.append(10 * RING, 17 * RING)
    waves, pile = cw.Waves(period_of(k, 8)), cw.Cylinder(0, 0, 10)
    result = cw.solve(level(8), waves, "mse_2d", points=pairs(z), structures=pile)
    assert np.abs(eta(result) - [maccamy_fuchs(each, 10, z) for each in k]).max() < 1e-4


def test_force_and_runup_on_a_cylinder():
    k, depth, radius, height = 0.12, 8.0, 10.0, 1.5
    waves = cw.Waves(period_of(k, depth), height)
    result = cw.solve(level(depth), waves, "mse_2d", structures=[cw.Cylinder(0, 0, radius)])
    force = 2 * 1025 * 9.81 * height * np.tanh(k * depth) / k**2 / special.h1vp(1, k * radius)
    assert cw.as_complex(result, "force_x").item() == pytest.approx(force, rel=1e-4)
    assert result.force_y.item() < 1e-6 * abs(force)
    exact = height / 2 * maccamy_fuchs(k, radius, (result.wall_x + 1j * result.wall_y).values)
    assert np.abs(cw.as_complex(result, "wall_runup") - exact).max() < 1e-3 * height / 2


def test_the_tip_of_a_breakwater_follows_sommerfeld():
    """A wall 30 wavelengths long. Its far tip sends a wave along it, of one sign on each face."""
    k, z = 0.2, 25 * RING * np.exp(0.1j)
    wall = cw.Breakwater([(0, 0), (0, -60 * np.pi / k)])
    waves = cw.Waves(period_of(k, 6))
    result = cw.solve(level(6), waves, "mse_2d", points=pairs(z), structures=[wall])
    r, angle = np.abs(z), np.mod(-np.pi / 2 - np.angle(z), 2 * np.pi)
    exact = 0
    for turn in (angle - np.pi / 2, angle + np.pi / 2):
        edge = -np.exp(-0.25j * np.pi) * np.sqrt(2 * k * r) * np.cos(turn / 2)
        exact += np.exp(-1j * k * r * np.cos(turn)) * special.erfc(edge) / 2
    grazing = -special.erfc(np.exp(-0.25j * np.pi) * np.sqrt(60 * np.pi))
    grazing /= 1 + special.erfc(np.exp(-0.25j * np.pi) * np.sqrt(120 * np.pi))  # its echoes
    edge = np.exp(-0.25j * np.pi) * np.sqrt(2 * k * r) * np.cos(angle / 2)
    far = np.abs(k * z + 60j * np.pi)
    exact += grazing * np.sqrt(60 * np.pi / far) * np.exp(1j * far) * special.erf(edge)
    assert np.abs(eta(result) - exact).max() < 1e-3


@pytest.mark.parametrize("equation", ["mse", "mmse"])
@pytest.mark.parametrize(
    ("bed", "options"),
    [
        (cubic(0, 70, 14, 0.5), {}),
        (cw.Profile([0, 20, 20, 45, 60], [8, 6, 4, 5, 3]), {}),
        (cw.Profile([0, 60], [8, 3]), {"wall": 0.7}),
        (cw.Profile([0, 100], [8, -1]), {}),
    ],
    ids=["cubic", "step", "wall", "beach"],
)
def test_without_structures_it_is_the_profile_model(bed, options, equation):
    waves, x = cw.Waves([5.0, 9.0], 0.5, [0, 40]), np.linspace(-20, 95, 47)
    matching = {"matching": "classical"} if equation == "mse" else {}
    line = cw.solve(bed, waves, equation, x=x, **options, **matching)
    plan = cw.solve(bed, waves, "mse_2d", x=x, equation=equation, tolerance=1e-5, **options)
    np.testing.assert_allclose(eta(plan), eta(line), atol=2e-5)


@pytest.mark.parametrize("equation", ["mse", "mmse"])
def test_a_channel_with_open_ends_shoals_like_its_profile(equation):
    bed, waves, x = cubic(0, 70, 14, 0.5), cw.Waves(5.0), np.linspace(0, 70, 29)
    channel = cw.Basin([(0, 0), (70, 0), (70, 10), (0, 10)], inlets=[1, 3])
    plan = cw.solve(bed, waves, "mse_2d", x=x, y=[0, 4], structures=[channel], equation=equation)
    matching = {"matching": "classical"} if equation == "mse" else {}
    assert np.abs(eta(plan) - eta(cw.solve(bed, waves, equation, x=x, **matching))).max() < 1e-3


def test_it_agrees_with_full_linear_theory_on_a_gentle_slope():
    bed, waves = cw.Profile([0, 15], [0.7, 0.4]), cw.Waves(1.5, 0.004)
    heights = cw.compare(bed, waves, ["full_linear", "mse_2d"], x=np.linspace(0, 15, 61))
    np.testing.assert_allclose(*heights.wave_height.values, rtol=0.02)


def test_the_gradient_of_greens_function_matches_differences():
    green = cw.GreensFunction(bed_of(CASES["Green's function on the slope"]), 5.0, equation="mmse")
    points, step = np.array([(60.3, 0.2), (30, -12), (90, 150)]), 1e-3 * np.eye(2)[:, None]
    differences = (green(points + step, (60, 0)) - green(points - step, (60, 0))).T / 2e-3
    np.testing.assert_allclose(green.gradient(points, (60, 0)), differences, rtol=1e-4)


def test_greens_function_by_a_wall_is_a_source_and_its_image():
    z = np.array([-3.001 + 1j, -1 + 2j, -50 + 400j, 0 - 9j])
    green = cw.GreensFunction(cw.Profile([-10, 0], [6, 6]), 5.0, wall=1.0)
    k, p = cw.wavenumber(5.0, 6), cw.phase_speed(5.0, 6) * cw.group_speed(5.0, 6)
    exact = sum(special.hankel1(0, k * np.abs(z - source)) for source in (-3 + 1j, 3 + 1j))
    np.testing.assert_allclose(green(pairs(z), (-3, 1)), 0.25j * exact / p, rtol=1e-7)
    assert np.isnan(green([(1, 0)], (-3, 1))).all()
