"""What every theory of a profile must obey, on random beds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coastwaves as cw
from coastwaves.scattering.depth_averaged.theories import coefficients
from validation.scattering.helpers.reference import BOOIJ_MODELS

THEORIES = {k: (v, {}) if isinstance(v, str) else v for k, v in BOOIJ_MODELS.items()}
THEORIES["sloping mode"] = ("coupled_mode", {"modes": 2, "sloping_mode": True})
every_theory = pytest.mark.parametrize("theory", THEORIES)
periods, angles = st.floats(1.2, 8), st.sampled_from([0.0, 25.0, -50.0])


@st.composite
def beds(draw):
    run = st.one_of(st.floats(0.2, 3), st.just(0.0))
    points = draw(st.lists(st.tuples(run, st.floats(0.2, 1.5)), min_size=2, max_size=4))
    runs, depth = np.array(points).T
    runs[1::2] += 0.1 * (len(points) > 2)  # no two steps at one x
    return cw.Profile(np.cumsum(runs), depth)


def scatter(bed, waves, theory, **options):
    """R and T, and the error that both may have."""
    model, own = THEORIES[theory]
    result = cw.solve(bed, waves, model, **own, **options)
    pair = [cw.as_complex(result, name).item() for name in ("reflection", "transmission")]
    return np.array(pair), float(result.error_estimate)


def ends(bed, period, angle, theory):
    """The energy flux of a unit wave at each end, and the sine of the angle at the second."""
    model = THEORIES[theory][0]
    model = model if model.startswith(("shallow", "eckart")) else "mse"
    k, A, _, _ = coefficients(model, (2 * np.pi / period) ** 2 / 9.81, bed.depth[[0, -1]])
    ky = k[0] * np.sin(np.radians(angle))
    return A * np.sqrt(np.maximum(k**2 - ky**2, 0)), ky / k[1]


@every_theory
@given(beds(), periods, angles)
def test_energy_balances_and_the_two_directions_are_reciprocal(theory, bed, period, angle):
    (R, T), error = scatter(bed, cw.Waves(period, angle=angle), theory)
    flux, sine = ends(bed, period, angle, theory)
    assert abs(R) ** 2 + abs(T) ** 2 * flux[1] / flux[0] == pytest.approx(1, abs=1e-8)
    if abs(sine) < 0.99:
        back = cw.Waves(period, angle=np.degrees(np.arcsin(sine)))
        (R_back, T_back), more = scatter(bed.reversed(), back, theory)
        assert abs(T_back * flux[0] / flux[1] - T) <= error + more * flux[0] / flux[1]
        assert abs(abs(R_back) - abs(R)) <= error + more


@every_theory
@given(beds(), periods, angles, st.floats(0.01, 100), st.floats(0.1, 0.9))
def test_a_shift_froude_scaling_and_a_collinear_point_change_nothing(
    theory, bed, period, angle, scale, at
):
    x, depth, waves = bed.x, bed.depth, cw.Waves(period, angle=angle)
    pair, error = scatter(bed, waves, theory)
    point = [np.insert(a, 1, a[0] + at * (a[1] - a[0])) for a in (x, depth)]
    scaled = cw.Waves(period * np.sqrt(scale * 9.81), angle=angle, gravity=1)
    others = [(cw.Profile(x + 5e5, depth), waves), (cw.Profile(scale * x, scale * depth), scaled)]
    for other in others + [(cw.Profile(*point), waves)] * bool(x[1] > x[0]):
        again, more = scatter(*other, theory)
        assert np.abs(again - pair).max() <= error + more + 1e-9


@every_theory
@given(st.floats(0.05, 20), st.floats(0, 10), periods, angles)
def test_a_flat_bed_reflects_nothing(theory, depth, length, period, angle):
    (R, T), error = scatter(
        cw.Profile([0, length], [depth, depth]), cw.Waves(period, angle=angle), theory
    )
    assert abs(R) <= error
    assert abs(abs(T) - 1) <= error


@given(beds(), periods, angles, st.sampled_from([None, 0.4, 1.0]))
def test_one_coupled_mode_is_the_modified_mild_slope_equation(bed, period, angle, wall):
    models = ["mmse", ("coupled_mode", {"modes": 1})]
    result = cw.compare(
        bed,
        cw.Waves(period, angle=angle),
        models,
        x=np.linspace(-1, 9, 12),
        wall=wall,
        tolerance=1e-8,
    )
    assert result.distance.max() < 2e-8
    elevation = cw.as_complex(result, "elevation")
    np.testing.assert_allclose(elevation[0], elevation[1], atol=2e-8)
