"""The surface and the flow under it."""

import numpy as np
import pytest

import coastwaves as cw
from coastwaves.scattering.depth_averaged.theories import coefficients

MODELS = [
    "shallow_water",
    "eckart",
    "eckart_improved",
    "mse",
    "mmse",
    "coupled_mode",
    "full_linear",
]


def field(result, name):
    return cw.as_complex(result, name).values


@pytest.mark.parametrize("model", MODELS)
def test_the_flow_on_a_flat_bed_has_its_closed_form(model):
    omega, h, a, angle = np.pi, 0.8, 0.05, np.radians(30)
    x, z = np.array([-3, -0.2, 0, 0.77, 2, 2.3, 6]), np.array([[-0.8], [-0.33], [0]])
    waves = cw.Waves(2, height=2 * a, angle=30)
    result = cw.solve(cw.Profile([0, 2], [h, h]), waves, model, x=x, z=z.ravel(), tolerance=1e-6)
    k = coefficients(model if model in MODELS[:3] else "mse", omega**2 / 9.81, h).k
    shape, rising = np.cosh(k * (z + h)) / np.cosh(k * h), k * np.sinh(k * (z + h)) / np.cosh(k * h)
    if model == "shallow_water":
        shape, rising = np.ones_like(z), k * k * (z + h)
    eta = a * np.exp(1j * k * np.cos(angle) * x)
    phi = -1j * 9.81 / omega * eta
    expected = {
        "elevation": eta,
        "potential": phi * shape,
        "velocity_x": 1j * k * np.cos(angle) * phi * shape,
        "velocity_y": 1j * k * np.sin(angle) * phi * shape,
        "velocity_z": phi * rising,
        "dynamic_pressure": 9.81 * eta * shape,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(field(result, name), values, atol=1e-6, err_msg=name)
    np.testing.assert_allclose(result.bed_velocity, np.abs(k * phi * shape[0]), atol=1e-6)


@pytest.mark.parametrize(
    "bed", [cw.beds.booij(0.7), cw.beds.hump(2, 0.5, shape="cosine")], ids=repr
)
def test_full_linear_meets_the_bed_and_surface_conditions_off_its_mesh(bed):
    x = np.random.default_rng(1).uniform(-1, 3, 25)
    result = cw.solve(
        bed, cw.Waves(2, angle=20), "full_linear", x=x, z=np.r_[0, -bed.depth_at(x)], tolerance=1e-6
    )
    phi, u, w = (field(result, name) for name in ("potential", "velocity_x", "velocity_z"))
    scale = np.nanmax(np.abs(u))
    assert np.abs(w[0] - np.pi**2 / 9.81 * phi[0]).max() < 1e-4 * scale
    assert np.abs(w[1:].diagonal() + bed.slope_at(x) * u[1:].diagonal()).max() < 2e-4 * scale


@pytest.mark.parametrize(
    ("model", "options"),
    [("mmse", {}), ("coupled_mode", {"sloping_mode": True}), ("full_linear", {})],
)
def test_velocity_is_the_gradient_of_the_potential(model, options):
    step = np.array([-1e-4, 0, 1e-4])
    result = cw.solve(
        cw.beds.hump(2, 0.5), cw.Waves(2), model, x=0.43 + step, z=step - 0.31, **options
    )
    phi = field(result, "potential")
    assert field(result, "velocity_x")[1, 1] == pytest.approx(
        (phi[1, 2] - phi[1, 0]) / 2e-4, rel=1e-5
    )
    assert field(result, "velocity_z")[1, 1] == pytest.approx(
        (phi[2, 1] - phi[0, 1]) / 2e-4, rel=1e-5
    )


@pytest.mark.parametrize("model", MODELS[3:])
def test_far_fields_follow_r_and_t_in_any_order_of_points(model):
    points = np.array([(30, 2), (-25, -1), (30, 0), (-31, 4)], dtype=float)
    result = cw.solve(
        cw.Profile([3, 4], [0.6, 0.2]), cw.Waves(2, height=2, angle=35), model, points=points
    )
    (x, y), k = points.T, cw.wavenumber(2, np.array([0.6, 0.2]))
    ky = k[0] * np.sin(np.radians(35))
    sea, shore = np.exp(1j * np.sqrt(k**2 - ky**2)[:, None] * [x - 3, x - 4])
    eta = np.where(
        x < 0, sea + field(result, "reflection") / sea, field(result, "transmission") * shore
    )
    np.testing.assert_allclose(field(result, "elevation"), eta * np.exp(1j * ky * y), atol=1e-10)


def test_the_modes_add_up_to_the_surface_and_approach_the_full_answer():
    bed, x = cw.beds.booij(1), np.linspace(-1, 2, 23)
    series = cw.solve(bed, cw.Waves(2, height=2), "coupled_mode", x=x, modes=10, sloping_mode=True)
    np.testing.assert_allclose(
        field(series, "mode_amplitude").sum(axis=0), field(series, "elevation"), atol=1e-12
    )
    exact = cw.solve(bed, cw.Waves(2, height=2), "full_linear", x=x)
    np.testing.assert_allclose(field(series, "elevation"), field(exact, "elevation"), atol=5e-4)


def test_deep_water_height_shoals_in_to_the_offshore_edge():
    waves = cw.Waves(8, height=2, deep_water=True)
    result = cw.solve(cw.Profile([0, 1], [5, 5]), waves, "mse", x=[0.5])
    assert result.wave_height.item() == pytest.approx(
        2 * np.sqrt(cw.group_speed(8, 1e4) / cw.group_speed(8, 5))
    )
